/** To two decimals. Rounding must not hide a missed fault, so anything short of all stays below 100. */
export function percent(part: number, whole: number): number {
  return part === whole ? 100 : Math.min(99.99, Math.round((part / whole) * 10_000) / 100);
}

export function significant(figure: number, digits = 6): number {
  return Number(figure.toPrecision(digits));
}

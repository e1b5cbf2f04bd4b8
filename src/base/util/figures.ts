/** To two decimals. Rounding must not hide a missed fault, so anything short of all stays below 100. */
export function percent(part: number, whole: number): number {
  return part === whole ? 100 : Math.min(99.99, Math.round((part / whole) * 10_000) / 100);
}

export function significant(figure: number, digits = 6): number {
  return Number(figure.toPrecision(digits));
}

const NAMES_SHOWN = 5;

/** `where` says where the rest can be found. */
export function firstFew(names: readonly string[], where = ''): string {
  const more = names.length > NAMES_SHOWN ? ` and ${names.length - NAMES_SHOWN} more${where}` : '';
  return `${names.slice(0, NAMES_SHOWN).join(', ')}${more}`;
}

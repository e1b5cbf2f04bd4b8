/** By bit of a pattern's response: 1 where the tester does not compare it, so that nothing is detected there. */
export type Mask = Uint8Array;

/** By pattern. One that has no mask compares its whole response. */
export type Masks = readonly (Mask | undefined)[];

/** What neither of two applications of one vector compares. */
export function commonMask(first: Mask | undefined, second: Mask | undefined): Mask | undefined {
  return first && second && first.map((bit, at) => bit & second[at]);
}

export function maskedCount(mask: Mask | undefined): number {
  return mask?.reduce((count, bit) => count + bit, 0) ?? 0;
}

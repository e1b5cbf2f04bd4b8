import { Bit } from '../../design/circuit/gate-graph.js';

export const FILLS = ['random', '0', '1', 'adjacent', 'x'] as const;
export type Fill = (typeof FILLS)[number];

/** Adjacent fill repeats the nearest bit before, which keeps toggling low while a chain shifts. */
export function fillFixed(cube: Uint8Array, fill: Exclude<Fill, 'random'>): Uint8Array {
  if (fill === 'x') return cube;
  let filler = fill === 'adjacent' ? (cube.find((bit) => bit !== Bit.Unknown) ?? Bit.Zero) : Number(fill);
  return cube.map((bit) => {
    if (bit === Bit.Unknown) return filler;
    if (fill === 'adjacent') filler = bit;
    return bit;
  });
}

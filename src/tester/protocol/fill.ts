import { Bit } from '../../design/circuit/gate-graph.js';
import type { ChainLoads } from '../power/activity.js';

export const FILLS = ['random', '0', '1', 'adjacent', 'x'] as const;
export type Fill = (typeof FILLS)[number];

/** Adjacent fill repeats the nearest bit before, in its chain if it is in one, which keeps toggling low in the shift. */
export function fillFixed(cube: Uint8Array, fill: Exclude<Fill, 'random'>, loads: ChainLoads = []): Uint8Array {
  if (fill === 'x') return cube;
  let filler = fill === 'adjacent' ? (cube.find((bit) => bit !== Bit.Unknown) ?? Bit.Zero) : Number(fill);
  const filled = cube.map((bit) => {
    if (bit === Bit.Unknown) return filler;
    if (fill === 'adjacent') filler = bit;
    return bit;
  });
  if (fill === 'adjacent') fillChains(cube, loads, filled);
  return filled;
}

/** Sets the cube's open bits in the chains. `toggles` is asked at each of them whether it shall differ from the one before. */
export function fillChains(cube: Uint8Array, loads: ChainLoads, filled: Uint8Array, toggles?: () => number): void {
  const given = (code: number): number => {
    if (code < 0) return ~code;
    return cube[code >> 1] === Bit.Unknown ? Bit.Unknown : cube[code >> 1] ^ (code & 1);
  };
  for (const load of loads) {
    let level = given(load.find((code) => given(code) !== Bit.Unknown) ?? ~0);
    for (const code of load) {
      const own = given(code);
      level = own === Bit.Unknown ? level ^ (toggles?.() ?? 0) : own;
      if (own === Bit.Unknown) filled[code >> 1] = level ^ (code & 1);
    }
  }
}

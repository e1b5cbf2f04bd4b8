// A bridge that counts fewer vectors than there are slices counts none in some slice. Two causes of that show in
// single lines, without looking at pairs: a line is never met there, or two lines have the same values there.
import type { VectorSets } from './vector-sets.js';

/** Whether a row has no vector in one of `slices` equal slices. */
export function missesASlice(sets: VectorSets, row: number, slices: number): boolean {
  for (let slice = 0; slice < slices; slice++) {
    if (signatureIn(sets, row, slice, slices) === 0) return true;
  }
  return false;
}

/** The groups of two or more rows that are equal, and not empty, in one slice. */
export function equalInSlice(sets: VectorSets, rows: Int32Array, slice: number, slices: number): number[][] {
  const groups = new Map<number, number[]>();
  for (const row of rows) {
    const signature = signatureIn(sets, row, slice, slices);
    const group = groups.get(signature);
    if (group) group.push(row);
    else if (signature !== 0) groups.set(signature, [row]);
  }
  return [...groups.values()].filter((group) => group.length > 1);
}

function signatureIn(sets: VectorSets, row: number, slice: number, slices: number): number {
  const first = Math.floor((slice * sets.vectorCount) / slices);
  return sets.signature(row, first, Math.floor(((slice + 1) * sets.vectorCount) / slices));
}

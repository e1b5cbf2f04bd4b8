// The true size of a smallest test set, by exhaustive search over all input vectors.
import type { GateGraph } from '../../../src/design/circuit/gate-graph.js';
import type { FaultList } from '../../../src/faults/lists/fault-list.js';
import { detects } from '../../support/naive-simulator.js';

/** For each fault, the indices of the vectors that detect it. */
export function detectors(circuit: GateGraph, faults: FaultList, vectors: readonly Uint8Array[]): number[][] {
  return Array.from({ length: faults.faultCount }, (_, fault) =>
    [...vectors.keys()].filter((at) => detects(circuit, faults, fault, vectors[at])),
  );
}

/** The fewest vectors that hold `detect` of each list, or all of a shorter one. */
export function smallestSize(lists: readonly number[][], detect = 1): number {
  const chosen = new Set<number>();
  const barred = new Set<number>();
  const missing = (list: number[]) => Math.min(detect, list.length) - list.filter((at) => chosen.has(at)).length;
  const byLength = lists.toSorted((first, second) => first.length - second.length);
  function fits(room: number): boolean {
    const open = byLength.filter((list) => missing(list) > 0);
    if (open.length === 0) return true;
    if (open.some((list) => missing(list) > room)) return false;
    const choices = open[0].filter((at) => !chosen.has(at) && !barred.has(at));
    const isFound = choices.some((at) => {
      chosen.add(at);
      const result = fits(room - 1);
      chosen.delete(at);
      barred.add(at);
      return result;
    });
    for (const at of choices) barred.delete(at);
    return isFound;
  }
  let size = 0;
  while (!fits(size)) size++;
  return size;
}

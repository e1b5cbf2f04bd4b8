// Finds values of the inputs under which the chains shift, whatever the gates look like and the ports are called.
// Random trials add values that link more cells, and then every value that is not needed is released again.

import { Random } from '../../base/util/random.js';
import { Edge } from '../../design/clocking/clocking.js';
import type { StorageGates } from '../../design/clocking/registers.js';
import { withSettings } from '../../design/clocking/settings.js';
import type { TracedChain } from './chains.js';
import { Hold } from './plan.js';
import type { Links, ShiftSimulator } from './shift-simulator.js';

const MOST_ROUNDS = 12;
const ATTEMPTS = { most: 24, least: 3, work: 2e4 };
/** Trials of a round, for the smallest and for the largest designs, and cells times trials between the two. */
const TRIALS = { most: 512, least: 32, work: 2e6 };
/** By trial, in turn: how many in 8 of the open inputs get a value, and how many in 8 of those a 1. */
const MIXES = [
  [8, 4],
  [4, 4],
  [6, 1],
  [6, 4],
  [4, 1],
  [8, 1],
  [6, 7],
  [2, 4],
];

export interface ShiftSearch {
  readonly simulator: ShiftSimulator;
  readonly storage: readonly StorageGates[];
  /** The gates of the primary outputs. */
  readonly outputs: Int32Array;
  /** The cells that belong in a chain. */
  readonly wanted: Uint8Array;
  readonly wantedCount: number;
  readonly primaryCount: number;
  /** A condition that links fewer cells is not followed up. */
  readonly leastLinked: number;
  trace(links: Links, condition: Uint8Array): TracedChain[];
}

/** How many wanted cells are in a chain. */
export function chained(chains: readonly TracedChain[], wanted: Uint8Array): number {
  return chains.reduce((sum, { members }) => members.reduce((count, cell) => count + wanted[cell], sum), 0);
}

/**
 * Each start has a `Hold` for each primary input, and only its free ones are set. Paths of the design's own function can
 * lead a search astray, so it begins again, at each start in turn, until the chains are whole.
 */
export function findShiftCondition(search: ShiftSearch, starts: readonly Uint8Array[]): Uint8Array {
  const { simulator, wanted, wantedCount, storage, trace } = search;
  const random = new Random(1);
  const attempts = Math.max(ATTEMPTS.least, Math.min(ATTEMPTS.most, ATTEMPTS.work / storage.length));
  let best = { condition: starts[0], count: -1 };
  for (let attempt = 0; attempt < attempts && best.count < wantedCount; attempt++) {
    const start = starts[attempt % starts.length];
    const condition = improved(search, start, random);
    const [count] = simulator.try([condition], (links) => chained(trace(links, condition), wanted));
    if (count > best.count) best = { condition, count };
    if (condition === start && attempt >= starts.length - 1) break;
  }
  return best.condition;
}

/** Gives `start` itself back if nothing is better. */
function improved(search: ShiftSearch, start: Uint8Array, random: Random): Uint8Array {
  const { simulator, storage, wanted, wantedCount, primaryCount, leastLinked, trace } = search;
  const inChains = (links: Links, condition: Uint8Array): number => chained(trace(links, condition), wanted);
  const linked = (links: Links): number =>
    storage.filter((_, cell) => wanted[cell] && predecessor(links, storage, cell, primaryCount) >= 0).length;
  // A whole chain counts most, but cells that are linked, and the inputs and outputs at their ends, lead the way there.
  const merit = (links: Links, condition: Uint8Array): number =>
    4 * inChains(links, condition) + 2 * linked(links) + openEnds(search, links);
  const trials = Math.max(TRIALS.least, Math.min(TRIALS.most, TRIALS.work / storage.length));
  let condition = start;
  for (let round = 0; round < MOST_ROUNDS && simulator.try([condition], inChains)[0] < wantedCount; round++) {
    let [best] = simulator.try([condition], (links) => ({ condition, merit: merit(links, condition) }));
    for (
      let trial = 0;
      trial < trials && (trial < TRIALS.least || best.condition === condition);
      trial += simulator.width
    ) {
      const batch = Array.from({ length: simulator.width }, (_, at) => {
        const [set, ones] = MIXES[at % MIXES.length];
        return condition.map((hold) =>
          hold === Hold.Free && random.below(8) < set ? Number(random.below(8) < ones) : hold,
        );
      });
      for (const it of simulator.try(batch, (links, each) => ({
        condition: each,
        merit: linked(links) < leastLinked ? 0 : merit(links, each),
      })))
        if (it.merit > best.merit) best = it;
    }
    if (best.condition === condition) break;
    condition = released(simulator, best.condition, start, merit);
  }
  // With no whole chain, what links most cells still shows where it breaks.
  return simulator.try([condition], inChains)[0] > 0 ? released(simulator, condition, start, inChains) : condition;
}

/** Frees every input that `start` leaves free and that the merit does not need: many at once if it can, else by halves. */
function released(
  simulator: ShiftSimulator,
  condition: Uint8Array,
  start: Uint8Array,
  merit: (links: Links, condition: Uint8Array) => number,
): Uint8Array {
  let [kept, [least]] = [condition, simulator.try([condition], merit)];
  const blocks = [[...start.keys()].filter((input) => start[input] !== condition[input])];
  for (let block = blocks.pop(); block?.length; block = blocks.pop()) {
    const freed = withSettings(
      kept,
      block.map((input) => ({ input, value: Hold.Free })),
    );
    const [found] = simulator.try([freed], merit);
    if (found >= least) [kept, least] = [freed, found];
    else if (block.length > 1) blocks.push(block.slice(block.length >> 1), block.slice(0, block.length >> 1));
  }
  return kept;
}

/** The other cell that a cell follows, or a negative number. */
export function predecessor(
  { source, edge }: Links,
  storage: readonly StorageGates[],
  cell: number,
  primaryCount: number,
): number {
  const other = (source[storage[cell].data] >> 1) - primaryCount;
  return edge[cell] === Edge.None || other === cell || other >= storage.length ? -1 : other;
}

/** How many runs of linked cells start at an input, and how many end at an output. */
function openEnds({ storage, wanted, outputs, primaryCount }: ShiftSearch, links: Links): number {
  const { source, edge } = links;
  const isFollowed = new Uint8Array(storage.length);
  for (const cell of storage.keys()) isFollowed[predecessor(links, storage, cell, primaryCount)] = 1;
  const heads = storage.filter(
    ({ data }, cell) =>
      wanted[cell] && isFollowed[cell] && edge[cell] !== Edge.None && source[data] >>> 1 < primaryCount,
  );
  const shown = new Set(Array.from(outputs, (gate) => (source[gate] >> 1) - primaryCount));
  return (
    heads.length +
    [...shown].filter(
      (cell) => wanted[cell] && !isFollowed[cell] && predecessor(links, storage, cell, primaryCount) >= 0,
    ).length
  );
}

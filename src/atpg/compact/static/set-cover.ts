// Picks few tests from a pool, with their bits unchanged, that keep every needed detection. Tests that cannot be
// spared are taken first. For the faults that those leave, a greedy cover is improved by a weighted local search.
import type { Random } from '../../../base/util/random.js';
import { isTurnDue, nextTurn } from '../../../base/util/turn.js';
import { countDetections, detects, type Test } from '../coverage.js';
import { PatternIndex } from '../pattern-index.js';
import { DetectionMatrix } from './detection-matrix.js';
import { steepestFirst } from './order.js';

/** How many of the tests that detect a lacking fault are compared. */
const MOST_CANDIDATES = 64;

export interface CoverLimits {
  readonly work: number;
  readonly shouldStop: () => boolean;
}

/** The pool must have all the `needed` detections in different patterns. */
export async function smallestCover(
  pool: readonly Test[],
  needed: Int32Array,
  random: Random,
  limits: CoverLimits,
): Promise<Test[]> {
  const seen = new PatternIndex();
  const distinct = pool.filter(({ bits, mask }) => mask !== undefined || seen.add(bits));
  const spare = countDetections(distinct, needed.length).map((count, fault) => count - needed[fault]);
  const scarce = Int32Array.from(needed.keys()).filter((fault) => needed[fault] > 0 && spare[fault] === 0);
  const forced = new Set(distinct.filter((test) => scarce.some((fault) => detects(test, fault))));
  const left = countDetections([...forced], needed.length).map((count, fault) => needed[fault] - count);
  const open = Int32Array.from(left.keys()).filter((fault) => left[fault] > 0);
  const original = new Map(distinct.filter((test) => !forced.has(test)).map((test) => [narrowed(test, open), test]));
  const chosen = await searchCover(
    [...original.keys()],
    open.map((fault) => left[fault]),
    random,
    limits,
  );
  return [...forced, ...chosen.map((test) => original.get(test) as Test)];
}

/** The same test, with only the listed faults, numbered by their place in the list. */
function narrowed(test: Test, faults: Int32Array): Test {
  const row = new Int32Array((faults.length + 31) >> 5);
  for (let at = 0; at < faults.length; at++) if (detects(test, faults[at])) row[at >> 5] |= 1 << at;
  return { bits: test.bits, detects: row };
}

async function searchCover(
  pool: readonly Test[],
  needed: Int32Array,
  random: Random,
  limits: CoverLimits,
): Promise<Test[]> {
  let best = steepestFirst(pool, needed.slice());
  const matrix = new DetectionMatrix(best, needed);
  const inUse = new Set(best);
  const weights = new Float64Array(needed.length).fill(1);
  const least = needed.reduce((most, count) => Math.max(most, count), 0);
  let dropped: Test | undefined;
  function dropWeakest(spared: number): void {
    const places = matrix.ranked(matrix.weigh(matrix.essentials(), weights), random);
    const place = places.find((it) => it !== spared) ?? spared;
    dropped = matrix.tests[place] as Test;
    inUse.delete(dropped);
    matrix.put(place, undefined);
  }
  for (let work = 0; best.length > least && !limits.shouldStop(); ) {
    if (isTurnDue()) await nextTurn();
    if (matrix.lacking.size === 0) {
      best = matrix.list();
      if (best.length > least) dropWeakest(-1);
      continue;
    }
    if (work + matrix.work >= limits.work) break;
    const lacking = [...matrix.lacking];
    const target = lacking[random.below(lacking.length)];
    const all = pool.filter((test) => detects(test, target) && !inUse.has(test));
    const candidates = all.length > 1 ? all.filter((test) => test !== dropped) : all;
    const added = heaviest(candidates, lacking, weights, random);
    const place = matrix.tests.indexOf(undefined);
    inUse.add(added);
    matrix.put(place, added);
    dropWeakest(place);
    for (const fault of matrix.lacking) weights[fault]++;
    work += (pool.length + Math.min(candidates.length, MOST_CANDIDATES) * lacking.length) >> 3;
  }
  return matrix.lacking.size === 0 ? matrix.list() : best;
}

/** The test that detects the most weight among the faults, from a run of the rivals that starts at random. */
function heaviest(candidates: readonly Test[], faults: readonly number[], weights: Float64Array, random: Random): Test {
  const first = random.below(candidates.length);
  let best = candidates[first];
  let bestWeight = 0;
  for (let step = 0; step < Math.min(candidates.length, MOST_CANDIDATES); step++) {
    const test = candidates[(first + step) % candidates.length];
    let weight = 0;
    for (const fault of faults) if (detects(test, fault)) weight += weights[fault];
    if (weight <= bestWeight) continue;
    best = test;
    bestWeight = weight;
  }
  return best;
}

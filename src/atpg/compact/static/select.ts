// Picks a given number of tests that cover most: the steepest ones, improved by swaps for as long as one gains.
import type { Test } from '../coverage.js';
import { Roster } from './detection-matrix.js';
import { arrange, positive } from './order.js';

const MOST_PASSES = 8;
/** Smaller gains, as a share of what is at stake, may be rounding errors. */
const LEAST_GAIN = 1e-9;

/** The tests come steepest first. `wanted` is 1 for each fault that counts. */
export function mostCovering(
  tests: readonly Test[],
  count: number,
  wanted: Int32Array,
  weights?: Float64Array,
): Test[] {
  const roster = new Roster(tests.slice(0, count), wanted);
  if (count === 0 || roster.lacking.size === 0) return roster.list();
  const worth = weights ? positive(weights) : new Float64Array(wanted.length).fill(1);
  const spare = tests.slice(count);
  let stakes = roster.weigh(roster.essentials(), worth);
  for (let pass = 0, hasGained = true; hasGained && pass < MOST_PASSES; pass++) {
    hasGained = false;
    spare.forEach((test, index) => {
      const scarce = roster.essentials(test);
      const won = scarce.reduce((sum, fault) => sum + (roster.counts[fault] === 0 ? worth[fault] : 0), 0);
      const losses = roster.weigh(scarce, worth).map((shared, place) => stakes[place] - shared);
      const place = losses.indexOf(losses.reduce((least, loss) => Math.min(least, loss)));
      if (won - losses[place] <= stakes[place] * LEAST_GAIN) return;
      spare[index] = roster.tests[place] as Test;
      roster.put(place, test);
      stakes = roster.weigh(roster.essentials(), worth);
      hasGained = true;
    });
  }
  return arrange(roster.list(), wanted, wanted, weights);
}

// Picks a given number of tests that cover most: the steepest ones, improved by swaps for as long as one gains.
import type { Test } from '../coverage.js';
import { DetectionMatrix } from './detection-matrix.js';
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
  const matrix = new DetectionMatrix(tests.slice(0, count), wanted);
  if (count <= 0 || matrix.lacking.size === 0) return matrix.list();
  const worth = weights ? positive(weights) : new Float64Array(wanted.length).fill(1);
  const spare = tests.slice(count);
  let stakes = matrix.weigh(matrix.essentials(), worth);
  for (let pass = 0, hasGained = true; hasGained && pass < MOST_PASSES; pass++) {
    hasGained = false;
    spare.forEach((test, index) => {
      const scarce = matrix.essentials(test);
      const won = scarce.reduce((sum, fault) => sum + (matrix.counts[fault] === 0 ? worth[fault] : 0), 0);
      const losses = matrix.weigh(scarce, worth).map((shared, place) => stakes[place] - shared);
      const place = losses.indexOf(losses.reduce((least, loss) => Math.min(least, loss)));
      if (won - losses[place] <= stakes[place] * LEAST_GAIN) return;
      spare[index] = matrix.tests[place] as Test;
      matrix.put(place, test);
      stakes = matrix.weigh(matrix.essentials(), worth);
      hasGained = true;
    });
  }
  return arrange(matrix.list(), wanted, wanted, weights);
}

// Exact, equal-tailed confidence intervals for the coverage of a population, from a sample drawn without replacement.

import { firstWhere } from '../base/util/arrays.js';
import type { CoverageInterval } from './result.js';

/** Percentages have two decimals. */
const STEPS = 10_000;
/** A tail that equals its limit rules a value out, however the sum was rounded. */
const TIE = 1 + 1e-12;
/** Terms this far below the largest change no sum. */
const NEGLIGIBLE = 1e-40;

/** A distribution with one peak, given by the ratios of neighbouring probabilities, which never overflow. */
interface Distribution {
  readonly least: number;
  readonly most: number;
  readonly mean: number;
  /** P(count + 1) / P(count). */
  ratio(count: number): number;
}

export function coverageInterval(
  detected: number,
  size: number,
  population: number | undefined,
  confidence: number,
): CoverageInterval {
  function lowestSteps(hits: number): number {
    if (population === undefined) return lowestShare(hits, size, confidence);
    return Math.floor((lowestCount(hits, size, population, confidence) * STEPS) / population);
  }
  return {
    confidence,
    low: lowestSteps(detected) / 100,
    // The most that can be detected is what the fewest that can be missed leave.
    high: (STEPS - lowestSteps(size - detected)) / 100,
    method: population === undefined ? 'clopper-pearson' : 'hypergeometric',
  };
}

/** The fewest hits in the population that `hits` in a sample of `size` do not rule out. */
export function lowestCount(hits: number, size: number, population: number, confidence: number): number {
  return firstWhere(hits, population - (size - hits), (count) =>
    isPlausible(hits, confidence, {
      least: Math.max(0, size - (population - count)),
      most: Math.min(size, count),
      mean: (size * count) / population,
      ratio: (x) => ((count - x) * (size - x)) / ((x + 1) * (population - count - size + x + 1)),
    }),
  );
}

/** The same for an endless population, in `STEPS` and rounded down. */
function lowestShare(hits: number, size: number, confidence: number): number {
  const firstPlausible = firstWhere(1, STEPS, (steps) =>
    isPlausible(hits, confidence, {
      least: 0,
      most: size,
      mean: (size * steps) / STEPS,
      ratio: (x) => ((size - x) * steps) / ((x + 1) * (STEPS - steps)),
    }),
  );
  return firstPlausible - 1;
}

/** Whether `hits` or more are likelier than the tail that the confidence leaves on one side. */
function isPlausible(hits: number, confidence: number, { least, most, mean, ratio }: Distribution): boolean {
  const peak = Math.min(most, Math.max(least, Math.round(mean)));
  let all = 0;
  let tail = 0;
  function add(count: number, weight: number): void {
    all += weight;
    if (count >= hits) tail += weight;
  }
  add(peak, 1);
  for (let count = peak, weight = 1; count < most && weight > NEGLIGIBLE; count++) {
    weight *= ratio(count);
    add(count + 1, weight);
  }
  for (let count = peak - 1, weight = 1; count >= least && weight > NEGLIGIBLE; count--) {
    weight /= ratio(count);
    add(count, weight);
  }
  return tail / all > ((100 - confidence) / 200) * TIE;
}

import { bucketIndices, sharedInts } from '../../base/util/arrays.js';
import type { Random } from '../../base/util/random.js';
import { isTurnDue, nextTurn } from '../../base/util/turn.js';
import type { BlockSimulator } from '../../sim/block-simulator.js';

/** How many random patterns the faults are graded with. */
export const TRIALS = 512;
/** Estimates beyond this mean little, and count as equal. */
const MOST_COST = 4095;

/** Weights within this factor count as equal, which leaves hardness room to keep the set small. */
const WEIGHT_STEP = 10;
const WEIGHT_CLASSES = 8;

/** Tests for hard faults detect most easy ones on the way, and never the other way round. */
export interface Hardness {
  /** The faults, heavy ones first where there are weights, and then hardest first: by `hits`, then by estimated cost. */
  readonly order: Int32Array;
  /** By fault: how many of the random patterns detect it. */
  readonly hits: Int32Array;
}

/** After a stop the grades are rough, and good for nothing that must repeat. */
export async function gradeHardness(
  costs: Int32Array,
  simulator: BlockSimulator,
  random: Random,
  weights?: Float64Array,
  shouldStop?: () => boolean,
): Promise<Hardness> {
  const faultCount = costs.length;
  const faults = new Int32Array(faultCount);
  for (let fault = 0; fault < faultCount; fault++) faults[fault] = fault;
  const { inputOnes, lanes } = simulator;
  for (let done = 0; done < TRIALS; done += lanes) {
    if (isTurnDue()) await nextTurn();
    if (shouldStop?.()) break;
    random.fill(inputOnes);
    simulator.simulateGood(lanes);
    simulator.detect(faults);
    simulator.countDetections();
  }
  const hits = sharedInts(faultCount);
  hits.set(simulator.detectionCounts);

  const ease = costs.map((cost) => MOST_COST - Math.min(cost, MOST_COST));
  const order = sortedBy(sortedBy(faults, ease, MOST_COST + 1), hits, TRIALS + 1);
  return { order: weights ? sortedBy(order, weightClasses(weights), WEIGHT_CLASSES) : order, hits };
}

/** 0 for the heaviest. */
function weightClasses(weights: Float64Array): Int32Array {
  const heaviest = weights.reduce((most, weight) => Math.max(most, weight), Number.MIN_VALUE);
  return Int32Array.from(weights, (weight) =>
    Math.min(WEIGHT_CLASSES - 1, Math.floor(Math.log(heaviest / weight) / Math.log(WEIGHT_STEP))),
  );
}

function sortedBy(faults: Int32Array, keyOf: Int32Array, keyCount: number): Int32Array {
  const keys = new Int32Array(faults.length);
  for (let index = 0; index < faults.length; index++) keys[index] = keyOf[faults[index]];
  const { items } = bucketIndices(keys, keyCount);
  for (let index = 0; index < items.length; index++) items[index] = faults[items[index]];
  return items;
}

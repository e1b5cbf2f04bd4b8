// In arithmetic, a search can fail on a fault that one vector in a thousand detects. This looks for such tests among
// random vectors, and among the neighbours of recent patterns, which have reached rare states already.

import type { Random } from '../../base/util/random.js';
import type { Problem } from '../../faults/lists/fault-list.js';
import { BlockSimulator } from '../../sim/block-simulator.js';
import { fillNeighbours, fillRandom, vectorIn } from '../hard/blocks.js';

export interface RandomTest {
  readonly fault: number;
  readonly vector: Uint8Array;
}

export class RandomTests {
  private readonly simulator: BlockSimulator;

  constructor({ circuit, faults }: Problem) {
    this.simulator = new BlockSimulator(circuit, faults, 'wide');
    this.simulator.faultWorth.fill(1);
  }

  get work(): number {
    return this.simulator.work;
  }

  /** Tries one block. Gives at most `most` vectors, each of which detects most of what the earlier ones leave. */
  find(
    faults: Int32Array,
    hits: Int32Array,
    recent: readonly Uint8Array[],
    random: Random,
    most: number,
  ): RandomTest[] {
    const { simulator } = this;
    if (recent.length > 0 && random.below(2) === 0) fillNeighbours(simulator.inputOnes, recent, random);
    else fillRandom(simulator.inputOnes, random.bits(), random.below(1 << 20));
    simulator.simulateGood(simulator.lanes);
    simulator.detect(faults);
    const tests: RandomTest[] = [];
    while (simulator.detected.length > 0 && tests.length < most) {
      const lane = simulator.bestLane(0, simulator.lanes);
      const fault = simulator.listLane(lane).reduce((rarest, it) => (hits[it] < hits[rarest] ? it : rarest));
      tests.push({ fault, vector: vectorIn(simulator.inputOnes, lane) });
      simulator.dropLane(lane);
    }
    return tests;
  }
}

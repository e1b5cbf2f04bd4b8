// In arithmetic, a search can fail on a fault that one random vector in a thousand detects. So work that searches
// waste is matched by random simulation of the open faults, and the tests that it finds are kept until asked for.

import { isTurnDue, nextTurn } from '../../base/util/turn.js';
import type { Problem } from '../../faults/lists/fault-list.js';
import { BlockSimulator } from '../../sim/block-simulator.js';
import { BLOCK_LANES, fillRandom, sift, vectorIn } from './blocks.js';

const NONE = -1;
/** Keeps a vector's number within 31 bits. The second stage takes the blocks from here on. */
export const BANK_BLOCKS = 2 ** 21;

export class TestBank {
  /** By fault: the number of a vector that detects it, from which the vector can be made again. */
  private readonly testOf: Int32Array;
  private readonly simulator: BlockSimulator;
  private nextBlock = 0;
  private granted = 0;

  constructor(
    { circuit, faults }: Problem,
    private readonly seed: number,
  ) {
    this.testOf = new Int32Array(faults.faultCount).fill(NONE);
    this.simulator = new BlockSimulator(circuit, faults, 'wide');
  }

  /** Simulates for this much more work. `open` names each fault once. */
  async invest(work: number, open: () => Int32Array, shouldStop?: () => boolean): Promise<void> {
    const { simulator, testOf } = this;
    this.granted += work;
    if (simulator.work >= this.granted) return;
    let faults: Int32Array = open().filter((fault) => testOf[fault] === NONE);
    while (simulator.work < this.granted && faults.length > 0 && this.nextBlock < BANK_BLOCKS) {
      if (isTurnDue()) await nextTurn();
      if (shouldStop?.()) return;
      const block = this.nextBlock++;
      fillRandom(simulator.inputOnes, this.seed, block);
      faults = sift(simulator, faults, (fault, lane) => {
        testOf[fault] = block * BLOCK_LANES + lane;
      });
    }
  }

  /** Gives each test once, so that a fault that needs several gets different ones. */
  take(fault: number): Uint8Array | undefined {
    const number = this.testOf[fault];
    if (number === NONE) return undefined;
    this.testOf[fault] = NONE;
    fillRandom(this.simulator.inputOnes, this.seed, Math.floor(number / BLOCK_LANES));
    return vectorIn(this.simulator.inputOnes, number % BLOCK_LANES);
  }
}

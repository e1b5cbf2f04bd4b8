// Turns cubes into patterns. A block of lanes costs the same however many are used, so with random fill the spare
// lanes hold X-fill candidates, and the one that detects most is kept.

import { TUNING, type Tuning } from '../../base/tuning.js';
import { Random } from '../../base/util/random.js';
import { isTurnDue, nextTurn } from '../../base/util/turn.js';
import { Bit } from '../../design/circuit/gate-graph.js';
import type { BlockSimulator } from '../../sim/block-simulator.js';
import { fillFixed } from '../../tester/protocol/fill.js';
import type { Settings } from '../settings.js';

/** A fault is worth less the more random patterns detect it, since later patterns will do so too. */
const worthOf = (hits: number): number => Math.ceil(4096 / (8 + hits));
/** Outweighs all other faults together. */
const TARGET_WORTH = 2 ** 31 - 1;

export interface Chosen {
  readonly pattern: Uint8Array;
  /** Listed faults that it detects. If one detection is enough, only the first pattern of the batch has them. */
  readonly detected: Int32Array;
}

export class FillSelector {
  random = new Random(0);
  private readonly tuning: Tuning;

  constructor(
    private readonly simulator: BlockSimulator,
    private readonly settings: Settings,
    hits: Int32Array,
  ) {
    this.tuning = settings.tuning ?? TUNING;
    for (let fault = 0; fault < hits.length; fault++) simulator.faultWorth[fault] = worthOf(hits[fault]);
  }

  /** Fills at most a block of cubes and simulates them against `faults`. */
  complete(cubes: readonly Uint8Array[], faults: Int32Array): Chosen[] {
    const { simulator } = this;
    const { fill, loads } = this.settings;
    if (fill !== 'random') {
      const patterns = cubes.map((cube) => fillFixed(cube, fill, loads));
      simulator.setPatterns(patterns);
      simulator.simulateGood(patterns.length);
      simulator.detect(faults);
      return patterns.map((pattern, lane) => ({ pattern, detected: this.claim(lane) }));
    }
    // A power of two, so that a cube's lanes are whole words or lie within one.
    const width = 1 << (31 - Math.clz32(Math.floor(simulator.lanes / cubes.length)));
    this.random.fill(simulator.inputOnes);
    simulator.inputUnknown.fill(0);
    for (let index = 0; index < cubes.length; index++) this.overlay(cubes[index], index * width, width);
    simulator.simulateGood(cubes.length * width);
    simulator.detect(faults);
    return cubes.map((pattern, index) => {
      return { pattern, detected: this.take(simulator.bestLane(index * width, width), pattern) };
    });
  }

  /** The same where each cube comes as the patterns that it may become. */
  choose(fills: readonly (readonly Uint8Array[])[], faults: Int32Array): Chosen[] {
    const { simulator } = this;
    const width = 1 << (31 - Math.clz32(Math.floor(simulator.lanes / fills.length)));
    const block = fills.flatMap((own) => Array.from({ length: width }, (_, lane) => own[lane % own.length]));
    simulator.setPatterns(block);
    simulator.simulateGood(block.length);
    simulator.detect(faults);
    return fills.map((_, index) => {
      const lane = simulator.bestLane(index * width, width);
      return { pattern: block[lane], detected: this.claim(lane) };
    });
  }

  /**
   * Improves a full pattern by flipping a few bits at a time, keeping only `target` for certain. This is for logic
   * such as multipliers, where a few faults use up every input and simulation is a better guide than search.
   */
  async climb(pattern: Uint8Array, target: number, faults: Int32Array, shouldStop: () => boolean): Promise<Chosen> {
    const { simulator } = this;
    const { inputOnes, words } = simulator;
    const worth = simulator.faultWorth[target];
    simulator.faultWorth[target] = TARGET_WORTH;
    for (let round = 1; ; round++) {
      if (isTurnDue()) await nextTurn();
      for (let input = 0; input < pattern.length; input++)
        inputOnes.fill(-pattern[input], input * words, (input + 1) * words);
      this.mutate(pattern.length);
      simulator.simulateGood(simulator.lanes);
      simulator.detect(faults);
      const best = simulator.bestLane(0, simulator.lanes);
      const detected = this.take(best, pattern);
      if (best !== 0 && round < this.tuning.climbRounds && !shouldStop()) continue;
      simulator.faultWorth[target] = worth;
      return { pattern, detected };
    }
  }

  /** Flips a few inputs in every lane but the first. */
  private mutate(inputCount: number): void {
    const { inputOnes, words, lanes } = this.simulator;
    for (let lane = 1; lane < lanes; lane++) {
      let bits = this.random.bits();
      for (let flips = 0; flips <= lane % this.tuning.climbFlips; flips++, bits >>>= 8) {
        inputOnes[(((bits & 255) * inputCount) >> 8) * words + (lane >> 5)] ^= 1 << lane;
      }
    }
  }

  private overlay(cube: Uint8Array, firstLane: number, width: number): void {
    const { inputOnes, words } = this.simulator;
    const mask = width >= 32 ? -1 : ((1 << width) - 1) << firstLane;
    for (let word = firstLane >> 5; word << 5 < firstLane + width; word++) {
      for (let input = 0; input < cube.length; input++) {
        if (cube[input] === Bit.Unknown) continue;
        inputOnes[input * words + word] = (inputOnes[input * words + word] & ~mask) | (-cube[input] & mask);
      }
    }
  }

  /** Copies a lane's inputs into a pattern, and returns its faults. */
  private take(lane: number, pattern: Uint8Array): Int32Array {
    const { inputOnes, words } = this.simulator;
    const word = lane >> 5;
    for (let input = 0; input < pattern.length; input++) pattern[input] = (inputOnes[input * words + word] >> lane) & 1;
    return this.claim(lane);
  }

  private claim(lane: number): Int32Array {
    const detected = this.simulator.listLane(lane);
    if (this.settings.detect === 1) this.simulator.dropLane(lane);
    return detected;
  }
}

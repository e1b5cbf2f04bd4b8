import { Random } from '../base/util/random.js';
import { textToBits } from '../design/circuit/bit-text.js';
import type { BlockSimulator } from './block-simulator.js';
import type { Masks } from './masks.js';
import { generatedRepeats, givenRepeats, pooledMasks, type RepeatFinder } from './repeats.js';

/** A sequence of input vectors that a simulator takes a block at a time. */
export interface Stimuli {
  readonly count: number;
  readonly hasUnknowns: boolean;
  /** Absent if every vector compares every output. */
  readonly masks?: Masks;
  /** The masks for counting different vectors, where the first of several equal ones stands for them all. */
  pooledMasks?(): Masks | undefined;
  /** After how many vectors the sequence starts over, once a `load` has come that far. */
  readonly period?: number;
  /** Sets the inputs to `count` vectors from `first` on, where `first` is a multiple of 32. */
  load(simulator: BlockSimulator, first: number, count: number): void;
  /** Gives nothing where no vector repeats within the period. */
  repeatFinder(inputCount: number): RepeatFinder | undefined;
}

/** From here on, the chance of any repeat among 2^31 random vectors is below 2^-66. */
const INPUTS_WITHOUT_REPEATS = 128;

/** Vectors spelled in `0`, `1` and `X`. */
export function givenStimuli(vectors: readonly string[], masks?: Masks): Stimuli {
  return {
    count: vectors.length,
    hasUnknowns: vectors.some((vector) => vector.includes('X')),
    masks,
    pooledMasks: () => masks && pooledMasks(vectors, masks),
    load(simulator, first, count): void {
      simulator.setPatterns(vectors.slice(first, first + count).map(textToBits));
    },
    repeatFinder: () => givenRepeats(vectors),
  };
}

export function randomStimuli(count: number, seed: number): Stimuli {
  return {
    count,
    hasUnknowns: false,
    load({ inputOnes, words }, first): void {
      fillRandom(inputOnes, words, first, seed);
    },
    repeatFinder: (inputCount) =>
      inputCount < INPUTS_WITHOUT_REPEATS ? generatedRepeats(count, inputCount) : undefined,
  };
}

/** Each 32 vectors have a random stream of their own, so the vectors do not depend on the width of a block. */
export function fillRandom(inputOnes: Int32Array, words: number, first: number, seed: number): void {
  for (let word = 0; word < words; word++) {
    const random = new Random(seed, first / 32 + word);
    for (let at = word; at < inputOnes.length; at += words) inputOnes[at] = random.bits();
  }
}

// Vectors from a linear feedback shift register whose output is shifted through all the inputs, as through a scan chain.

import type { BlockSimulator } from './block-simulator.js';
import { generatedRepeats, type RepeatFinder } from './repeats.js';
import type { Stimuli } from './stimuli.js';
import { transpose } from './transpose.js';

/** Its output starts with the seed, lowest bit first. Bit `t` after that is the XOR of bits `t - tap`. */
export interface Lfsr {
  /** The polynomial's exponents above 0, in descending order. The first is the degree. */
  readonly taps: readonly number[];
  readonly seed: bigint;
}

/** Each vector takes the next `inputCount` bits. The first of them travels furthest, to the last input. */
export class LfsrStimuli implements Stimuli {
  readonly hasUnknowns = false;
  period: number | undefined;

  private readonly degree: number;
  /** The first `degree` words of the output. */
  private readonly opening: Int32Array;
  /** The output from vector `position` on, of which `degree` words are valid between blocks. */
  private readonly stream: Int32Array;
  private position = 0;

  constructor(
    readonly count: number,
    private readonly lfsr: Lfsr,
    private readonly inputCount: number,
  ) {
    this.degree = lfsr.taps[0];
    this.opening = openingWords(lfsr);
    this.stream = new Int32Array(this.degree + inputCount + 1);
    this.stream.set(this.opening);
  }

  load({ inputOnes, words }: BlockSimulator, first: number): void {
    const { inputCount } = this;
    if (first < this.position) {
      this.stream.set(this.opening);
      this.position = 0;
    }
    const square = new Int32Array(32);
    while (this.position < first + words * 32) {
      this.extend();
      const word = (this.position - first) / 32;
      for (let bit = 0; word >= 0 && bit < inputCount; bit += 32) {
        for (let lane = 0; lane < 32; lane++) square[lane] = wordAt(this.stream, lane * inputCount + bit);
        transpose(square, 0);
        const end = Math.min(32, inputCount - bit);
        for (let at = 0; at < end; at++) inputOnes[(inputCount - 1 - bit - at) * words + word] = square[at];
      }
      if (this.period === undefined) this.lookForSeed();
      this.stream.copyWithin(0, inputCount, inputCount + this.degree);
      this.position += 32;
    }
  }

  /** A vector as long as the register holds its whole state, so none repeats within the period. */
  repeatFinder(): RepeatFinder | undefined {
    return this.inputCount >= this.degree ? undefined : generatedRepeats(this.count, this.inputCount);
  }

  /** Makes the bits of 32 vectors. As p(x)^32 = p(x^32), whole words follow the same recurrence as bits. */
  private extend(): void {
    const { stream, degree } = this;
    const { taps } = this.lfsr;
    for (let word = degree; word < degree + this.inputCount; word++) {
      let sum = 0;
      for (let tap = 0; tap < taps.length; tap++) sum ^= stream[word - taps[tap]];
      stream[word] = sum;
    }
  }

  private lookForSeed(): void {
    const { stream, opening, degree, inputCount, position } = this;
    for (let lane = position === 0 ? 1 : 0; lane < 32; lane++) {
      let bit = 0;
      while (bit < degree && wordAt(stream, lane * inputCount + bit) === opening[bit >> 5]) bit += 32;
      if (bit < degree) continue;
      this.period = position + lane;
      return;
    }
  }
}

function openingWords({ taps, seed }: Lfsr): Int32Array {
  const [degree] = taps;
  const bits = new Uint8Array(degree * 32);
  bits.set(Array.from(seed.toString(2), Number).reverse());
  for (let at = degree; at < bits.length; at++) for (const tap of taps) bits[at] ^= bits[at - tap];
  const words = new Int32Array(degree);
  for (let at = 0; at < bits.length; at++) words[at >> 5] |= bits[at] << at;
  return words;
}

/** The 32 bits from any bit on. */
function wordAt(words: Int32Array, bit: number): number {
  const low = words[bit >>> 5];
  return bit & 31 ? (low >>> bit) | (words[(bit >>> 5) + 1] << -bit) : low;
}

// Blocks of input vectors, laid out as the simulator takes them. A block depends only on its number.

import { Random } from '../../base/util/random.js';
import { type BlockSimulator, LANES } from '../../sim/block-simulator.js';

export const BLOCK_LANES = LANES.wide;
const WORDS = BLOCK_LANES / 32;
/** The rarer value of a biased block has a chance of 1/4, 1/8, and so on, in this many steps. */
const BIASES = 5;
/** In one word: the lanes whose number has bit 0, 1, 2, 3 or 4 set. */
const LANE_BITS = [0xaaaaaaaa, 0xcccccccc, 0xf0f0f0f0, 0xff00ff00, 0xffff0000];
const MOST_FLIPS = 4;
const LONGEST_RUN_BITS = 6;

/**
 * Even blocks are uniform. Odd ones have few ones, few zeros, or long runs of equal inputs, which is what long carries
 * and wide comparisons need.
 */
export function fillRandom(ones: Int32Array, seed: number, block: number): void {
  // Negative streams are used nowhere else.
  const random = new Random(seed, ~block);
  random.fill(ones);
  if (block % 2 === 0) return;
  const mask = new Int32Array(ones.length);
  for (let thinning = (block >> 2) % BIASES; thinning >= 0; thinning--) {
    random.fill(mask);
    for (let at = 0; at < ones.length; at++) ones[at] &= mask[at];
  }
  if (block & 2) for (let at = WORDS; at < ones.length; at++) ones[at] ^= ones[at - WORDS];
  for (let at = 1; at < ones.length; at += 2) ones[at] = ~ones[at];
}

/** How many blocks hold every combination of so many inputs. */
export function blocksToCount(inputCount: number): number {
  return Math.ceil(2 ** inputCount / BLOCK_LANES);
}

/** Gives `inputs` the bits of each vector's number. The other inputs stay as they are. */
export function fillCounting(ones: Int32Array, inputs: readonly number[], block: number): void {
  for (let bit = 0; bit < inputs.length; bit++) {
    for (let word = 0; word < WORDS; word++) {
      const isInWord = bit < LANE_BITS.length;
      ones[inputs[bit] * WORDS + word] = isInWord
        ? LANE_BITS[bit]
        : -(((block * WORDS + word) >>> (bit - LANE_BITS.length)) & 1);
    }
  }
}

/** Gives `inputs` their values in every lane, and then flips a few of them in all lanes but those of the first word. */
export function fillAround(ones: Int32Array, inputs: Int32Array, values: Int32Array, random: Random): void {
  random.fill(ones);
  for (let at = 0; at < inputs.length; at++) ones.fill(-values[at], inputs[at] * WORDS, (inputs[at] + 1) * WORDS);
  for (let lane = 32; lane < BLOCK_LANES && inputs.length > 0; lane++) {
    for (let flips = 0; flips <= lane % MOST_FLIPS; flips++) {
      ones[inputs[random.below(inputs.length)] * WORDS + (lane >> 5)] ^= 1 << lane;
    }
  }
}

/** Each word of lanes takes one of the patterns, the later ones more often, and each lane changes a few runs of its inputs. */
export function fillNeighbours(ones: Int32Array, patterns: readonly Uint8Array[], random: Random): void {
  const inputCount = ones.length / WORDS;
  for (let word = 0; word < WORDS; word++) {
    const pattern = patterns[patterns.length - 1 - random.below(1 + random.below(patterns.length))];
    for (let input = 0; input < inputCount; input++) ones[input * WORDS + word] = -(pattern[input] & 1);
  }
  for (let lane = 0; lane < BLOCK_LANES; lane++) {
    for (let changes = 0; changes <= lane % MOST_FLIPS; changes++) {
      const [from, kind, bit] = [random.below(inputCount), random.below(4), 1 << lane];
      const to = Math.min(
        inputCount,
        from + (kind === 0 ? 1 : 1 + random.below(1 << random.below(LONGEST_RUN_BITS + 1))),
      );
      // A flip, random bits, zeros or ones.
      for (let at = from * WORDS + (lane >> 5); at < to * WORDS; at += WORDS) {
        if (kind === 0 || (kind === 1 && random.bits() & 1)) ones[at] ^= bit;
        else if (kind > 1) ones[at] = kind === 2 ? ones[at] & ~bit : ones[at] | bit;
      }
    }
  }
}

export function vectorIn(ones: Int32Array, lane: number): Uint8Array {
  const vector = new Uint8Array(ones.length / WORDS);
  for (let input = 0; input < vector.length; input++) vector[input] = (ones[input * WORDS + (lane >> 5)] >> lane) & 1;
  return vector;
}

/** Simulates the block that the simulator holds. Reports the first lane that detects each fault, and returns the rest. */
export function sift(
  simulator: BlockSimulator,
  faults: Int32Array,
  onTest: (fault: number, lane: number) => void,
): Int32Array {
  const { detectedFaults, detectedLanes } = simulator;
  simulator.simulateGood(BLOCK_LANES);
  const detected = simulator.detect(faults);
  if (detected === 0) return faults;
  for (let index = 0; index < detected; index++) {
    let word = 0;
    while (detectedLanes[index * WORDS + word] === 0) word++;
    const lanes = detectedLanes[index * WORDS + word];
    onTest(detectedFaults[index], word * 32 + 31 - Math.clz32(lanes & -lanes));
  }
  let next = 0;
  return faults.filter((fault) => {
    const isDetected = next < detected && fault === detectedFaults[next];
    if (isDetected) next++;
    return !isDetected;
  });
}

// Finds the vectors that must not count as another detection, because they repeat an earlier one.
import { InputError } from '../base/io/errors.js';
import type { BlockSimulator } from './block-simulator.js';
import { commonMask, type Masks } from './masks.js';
import { transpose } from './transpose.js';

/** Sets a bit in `lanes` for each repeat in the block that is loaded. It must see every block, in order. */
export type RepeatFinder = (simulator: BlockSimulator, first: number, count: number, lanes: Int32Array) => void;

/** What remembering the vectors may cost: 512 MB. */
const MAX_WORDS = 2 ** 27;
/** A vector has up to four slots in the hash table. */
const SLOT_WORDS = 4;

/** For binary vectors that are made on the fly. It remembers each different one. */
export function generatedRepeats(vectorCount: number, inputCount: number): RepeatFinder {
  const width = Math.ceil(inputCount / 32);
  const capacity = Math.min(vectorCount, 2 ** inputCount);
  const most = Math.floor(MAX_WORDS / (width + SLOT_WORDS));
  if (capacity > most) {
    throw new InputError(`at most ${most} patterns of ${inputCount} inputs can be told apart for --detect`);
  }
  const seen = new VectorSet(capacity, width);
  const rows = new Int32Array(32 * width);
  return ({ inputOnes, words }, _first, count, lanes) => {
    for (let word = 0; word * 32 < count; word++) {
      for (let input = 0; input < rows.length; input++) {
        rows[input] = input < inputCount ? inputOnes[input * words + word] : 0;
      }
      for (let square = 0; square < rows.length; square += 32) transpose(rows, square);
      for (let lane = 0; lane < Math.min(32, count - word * 32); lane++) {
        if (!seen.add(rows, lane)) lanes[word] |= 1 << lane;
      }
    }
  };
}

/**
 * For vectors spelled in `0`, `1` and `X`. One counts only if no filling can make it equal to another that counts.
 * Those with the fewest X are taken first, as they rule out the fewest others.
 */
export function givenRepeats(vectors: readonly string[]): RepeatFinder {
  const firstPlace = new Map<string, number>();
  for (const [place, vector] of vectors.entries()) if (!firstPlace.has(vector)) firstPlace.set(vector, place);
  const different = [...firstPlace.keys()];
  const counted = different.some((vector) => vector.includes('X')) ? surelyDifferent(different) : different;
  const places = new Set(counted.map((vector) => firstPlace.get(vector)));
  return (_simulator, first, count, lanes) => {
    for (let lane = 0; lane < count; lane++) if (!places.has(first + lane)) lanes[lane >> 5] |= 1 << lane;
  };
}

/** Has the first of equal vectors compare whatever any of them does. Nothing if none with a mask is repeated. */
export function pooledMasks(vectors: readonly string[], masks: Masks): Masks | undefined {
  const firstPlace = new Map<string, number>();
  const pooled = [...masks];
  for (const [place, vector] of vectors.entries()) {
    const first = firstPlace.get(vector);
    if (first === undefined) firstPlace.set(vector, place);
    else pooled[first] = commonMask(pooled[first], masks[place]);
  }
  return pooled.some((mask, place) => mask !== masks[place]) ? pooled : undefined;
}

interface Cube {
  readonly text: string;
  readonly unknowns: number;
  readonly zeros: Int32Array;
  readonly ones: Int32Array;
}

function surelyDifferent(vectors: readonly string[]): string[] {
  const kept: Cube[] = [];
  for (const cube of vectors.map(toCube).sort((a, b) => a.unknowns - b.unknowns)) {
    if (cube.unknowns === 0 || kept.every((other) => conflict(cube, other))) kept.push(cube);
  }
  return kept.map(({ text }) => text);
}

function toCube(text: string): Cube {
  const zeros = new Int32Array(Math.ceil(text.length / 32));
  const ones = new Int32Array(zeros.length);
  let unknowns = 0;
  for (let input = 0; input < text.length; input++) {
    if (text[input] === 'X') unknowns++;
    else (text[input] === '1' ? ones : zeros)[input >> 5] |= 1 << input;
  }
  return { text, unknowns, zeros, ones };
}

function conflict(a: Cube, b: Cube): boolean {
  for (let word = 0; word < a.ones.length; word++) {
    if ((a.ones[word] & b.zeros[word]) | (a.zeros[word] & b.ones[word])) return true;
  }
  return false;
}

/** A hash set of whole vectors, each `width` words long. */
class VectorSet {
  /** The number of a vector, counted from 1. */
  private readonly slots: Int32Array;
  private readonly vectors: Int32Array;
  private size = 0;

  constructor(
    capacity: number,
    private readonly width: number,
  ) {
    this.slots = new Int32Array(2 ** Math.ceil(Math.log2(2 * capacity)));
    this.vectors = new Int32Array(capacity * width);
  }

  /** Adds the vector in every 32nd word of `rows` from `lane` on, and says whether it is new. */
  add(rows: Int32Array, lane: number): boolean {
    const { slots, vectors, width } = this;
    let hash = 0;
    for (let word = 0; word < width; word++) {
      hash = Math.imul(hash ^ rows[word * 32 + lane], 0x9e3779b1);
      hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
      hash ^= hash >>> 15;
    }
    let slot = hash & (slots.length - 1);
    for (; slots[slot] !== 0; slot = (slot + 1) & (slots.length - 1)) {
      const start = (slots[slot] - 1) * width;
      let word = 0;
      while (word < width && vectors[start + word] === rows[word * 32 + lane]) word++;
      if (word === width) return false;
    }
    for (let word = 0; word < width; word++) vectors[this.size * width + word] = rows[word * 32 + lane];
    slots[slot] = ++this.size;
    return true;
  }
}

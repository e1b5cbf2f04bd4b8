// Orders tests for the steepest coverage curve, so that a bad chip fails early and a cut at any point loses least.
import { bitCount, lowestBit } from '../../../base/util/bits.js';
import { countDetections, type Test } from '../coverage.js';

interface Ranked {
  gain: number;
  /** Of equal gains, the one that was reckoned last goes first. */
  recency: number;
}

/** The tests that give first detections, and then those that give the further ones that are `needed`. */
export function arrange(
  tests: readonly Test[],
  firsts: Int32Array,
  needed: Int32Array,
  weights?: Float64Array,
): Test[] {
  const front = steepestFirst(tests, firsts.slice(), weights);
  if (front.length === tests.length) return front;
  const isPlaced = new Set(front);
  const left = countDetections(front, needed.length).map((count, fault) => needed[fault] - count);
  return [
    ...front,
    ...steepestFirst(
      tests.filter((test) => !isPlaced.has(test)),
      left,
      weights,
    ),
  ];
}

/**
 * Takes, again and again, the test that gives the most of the `wanted` detections, and counts those down. Tests that
 * give none are left out. With `weights`, the heaviest gain wins, and the number of faults breaks ties.
 */
export function steepestFirst(tests: readonly Test[], wanted: Int32Array, weights?: Float64Array): Test[] {
  const open = new Int32Array((wanted.length + 31) >> 5);
  for (let fault = 0; fault < wanted.length; fault++) if (wanted[fault] > 0) open[fault >> 5] |= 1 << fault;
  const worth = weights && positive(weights);
  // After the first few tests, most words of `open` are empty.
  let words: Int32Array = Int32Array.from(open.keys());
  const gainOf = ({ detects }: Test): number =>
    worth ? weightOf(detects, open, words, worth) : countOf(detects, open, words);
  // Gains only fall, so only the test on top of the heap needs a fresh look.
  const heap = tests.map((test, at) => ({ test, gain: gainOf(test), recency: -at }));
  heap.sort((first, second) => second.gain - first.gain);
  const ordered: Test[] = [];
  for (let recency = 1; heap.length > 0; recency++) {
    const top = heap[0];
    top.gain = gainOf(top.test);
    top.recency = recency;
    if (top.gain > 0) {
      sinkTop(heap);
      if (heap[0] !== top) continue;
      ordered.push(top.test);
      words = take(top.test.detects, open, words, wanted);
    }
    heap[0] = heap[heap.length - 1];
    heap.pop();
    sinkTop(heap);
  }
  return ordered;
}

/** Weights with a trace added, so that a fault of no weight still counts for something. */
export function positive(weights: Float64Array): Float64Array {
  const trace = (weights.reduce((most, weight) => Math.max(most, weight), 0) || 1) * 1e-12;
  return weights.map((weight) => weight + trace);
}

function sinkTop(heap: Ranked[]): void {
  for (let at = 0, child = 1; child < heap.length; at = child, child = at * 2 + 1) {
    if (child + 1 < heap.length && isAhead(heap[child + 1], heap[child])) child++;
    const sinking = heap[at];
    if (isAhead(sinking, heap[child])) return;
    heap[at] = heap[child];
    heap[child] = sinking;
  }
}

function isAhead(first: Ranked, second: Ranked): boolean {
  return first.gain === second.gain ? first.recency > second.recency : first.gain > second.gain;
}

function countOf(row: Int32Array, open: Int32Array, words: Int32Array): number {
  let count = 0;
  for (let at = 0; at < words.length; at++) {
    const fresh = row[words[at]] & open[words[at]];
    if (fresh !== 0) count += bitCount(fresh);
  }
  return count;
}

function weightOf(row: Int32Array, open: Int32Array, words: Int32Array, weights: Float64Array): number {
  let sum = 0;
  for (let at = 0; at < words.length; at++) {
    const word = words[at];
    for (let rest = row[word] & open[word]; rest !== 0; rest &= rest - 1) sum += weights[(word << 5) + lowestBit(rest)];
  }
  return sum;
}

/** Returns those of the `words` that are still not empty. */
function take(row: Int32Array, open: Int32Array, words: Int32Array, wanted: Int32Array): Int32Array {
  let left = 0;
  for (let at = 0; at < words.length; at++) {
    const word = words[at];
    for (let rest = row[word] & open[word]; rest !== 0; rest &= rest - 1) {
      if (--wanted[(word << 5) + lowestBit(rest)] === 0) open[word] ^= rest & -rest;
    }
    if (open[word] !== 0) words[left++] = word;
  }
  return words.subarray(0, left);
}

// Event-driven propagation of one fault effect. Faulty values overwrite the good ones, and a trail restores them.

import { literalValue } from './good';
import {
  activeLanes,
  handedLanes,
  handedStems,
  intAt,
  marksAt,
  originLanes,
  sensitivities,
  setIntAt,
  trailNodes,
  trailValues,
  values,
} from './layout';
import { addLanes, BLOCK_BYTES, blockAt, copy, parity, signOf, surely, VECTOR_BYTES } from './logic';
import { scheduleSinks, takeNext } from './queue';
import { Node, nodeAt, OBSERVED, PARITY, regionAt } from './tables';

/** A node's lines. Its force mark has two bits for each: whether it is forced, and to what. */
export const LEFT_LINE = 0;
export const RIGHT_LINE = 1;
export const OUTPUT_LINE = 2;

let evaluations: i64 = 0;

export function evaluationCount(): i64 {
  return evaluations;
}

/**
 * Runs the `pending` events in the active lanes. Lanes that reach an output are added to the origin's. When one
 * event is left, its node dominates all that can still happen, so the rest is left to the stem of that node's region.
 */
export function propagate(origin: i32, from: i32, pending: i32, hasForces: bool): void {
  let index = from;
  let trailLength = 0;
  let evaluated = 0;
  setIntAt(handedStems, origin, 0);
  while (pending > 0) {
    index = inline.always(takeNext(index));
    pending--;
    evaluated++;
    const node = nodeAt(index);
    const value = blockAt(values, index);
    const good = blockAt(trailValues, trailLength);
    const marks = hasForces ? <i32>load<u8>(marksAt(index)) : 0;
    const changed = marks ? updateForced(node, marks, value, good) : inline.always(update(node, value, good));
    if (!changed) continue;
    setIntAt(trailNodes, trailLength++, index);
    if (pending === 0) handOn(origin, index, good);
    else if (!(node.flags & OBSERVED)) pending += inline.always(scheduleSinks(node));
    else if (!observe(origin, index, value, good)) break;
  }
  for (; pending > 0; pending--) index = takeNext(index);
  for (let at = 0; at < trailLength; at++) {
    inline.always(copy(blockAt(values, intAt(trailNodes, at)), blockAt(trailValues, at)));
  }
  evaluations += evaluated;
}

/** Stores one vector of a new value in the active lanes, saves the old one, and returns their difference. */
function replace(value: usize, good: usize, at: usize, faulty: v128): v128 {
  const old = v128.load(value + at);
  const difference = v128.and(v128.xor(old, faulty), v128.load(activeLanes + at));
  v128.store(good + at, old);
  v128.store(value + at, v128.xor(old, difference));
  return difference;
}

function update(node: Node, value: usize, good: usize): bool {
  const left = node.left;
  const right = node.right;
  let changed = i32x4.splat(0);
  if (node.flags & PARITY) {
    for (let at: usize = 0; at < BLOCK_BYTES; at += VECTOR_BYTES) {
      changed = v128.or(changed, replace(value, good, at, parity(literalValue(left, at), literalValue(right, at))));
    }
  } else {
    for (let at: usize = 0; at < BLOCK_BYTES; at += VECTOR_BYTES) {
      changed = v128.or(changed, replace(value, good, at, v128.and(literalValue(left, at), literalValue(right, at))));
    }
  }
  return v128.any_true(changed);
}

function updateForced(node: Node, marks: i32, value: usize, good: usize): bool {
  let changed = i32x4.splat(0);
  for (let at: usize = 0; at < BLOCK_BYTES; at += VECTOR_BYTES) {
    const left = lineValue(marks, LEFT_LINE, literalValue(node.left, at));
    const right = lineValue(marks, RIGHT_LINE, literalValue(node.right, at));
    const output = lineValue(marks, OUTPUT_LINE, node.flags & PARITY ? parity(left, right) : v128.and(left, right));
    changed = v128.or(changed, replace(value, good, at, output));
  }
  return v128.any_true(changed);
}

export function forceMark(line: i32, forced: i32): i32 {
  return (2 | forced) << (line * 2);
}

function lineValue(marks: i32, line: i32, driven: v128): v128 {
  const mark = marks >> (line * 2);
  return mark & 2 ? signOf(mark) : driven;
}

/** Retires the lanes in which an output differs and is compared. Returns whether any lane is still active. */
function observe(origin: i32, output: i32, value: usize, good: usize): bool {
  let remaining = i32x4.splat(0);
  for (let at: usize = 0; at < BLOCK_BYTES; at += VECTOR_BYTES) {
    const differs = surely(v128.xor(v128.load(value + at), v128.load(good + at)));
    const seen = v128.and(differs, v128.load(blockAt(sensitivities, output) + at));
    const active = v128.andnot(v128.load(activeLanes + at), seen);
    addLanes(blockAt(originLanes, origin) + at, seen);
    v128.store(activeLanes + at, active);
    remaining = v128.or(remaining, active);
  }
  return v128.any_true(remaining);
}

function handOn(origin: i32, dominator: i32, good: usize): void {
  const stem = regionAt(dominator).stem;
  setIntAt(handedStems, origin, stem);
  for (let at: usize = 0; at < BLOCK_BYTES; at += VECTOR_BYTES) {
    const flipped = surely(v128.xor(v128.load(blockAt(values, dominator) + at), v128.load(good + at)));
    const lanes = v128.and(flipped, v128.load(blockAt(sensitivities, dominator) + at));
    v128.store(blockAt(handedLanes, origin) + at, lanes);
    addLanes(blockAt(originLanes, stem) + at, lanes);
  }
}

/** Completes an origin's seen lanes, once those of the stem that it handed on to are known. */
export function collectHanded(origin: i32): void {
  const stem = intAt(handedStems, origin);
  if (stem === 0) return;
  for (let at: usize = 0; at < BLOCK_BYTES; at += VECTOR_BYTES) {
    const lanes = v128.and(v128.load(blockAt(handedLanes, origin) + at), v128.load(blockAt(originLanes, stem) + at));
    addLanes(blockAt(originLanes, origin) + at, lanes);
  }
}

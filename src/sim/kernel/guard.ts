// A guarded case counts only in lanes where its conditions stay definite with its forced sites unknown. The unknown
// is spread from the sites as a set of lanes for each node, no further than the last condition.

import { literalValue } from './good';
import { activeLanes, conditionList, intAt, marksAt, setIntAt, trailNodes, trailValues } from './layout';
import { BLOCK_BYTES, blockAt, surely, VECTOR_BYTES } from './logic';
import { forceMark, LEFT_LINE, OUTPUT_LINE, RIGHT_LINE } from './propagate';
import { scheduleSinks, takeNext } from './queue';
import { Case, nodeAt, PARITY } from './tables';

/** The two bits of a force mark that no line uses. An unknown node's lanes are its block in `trailValues`. */
const IS_CONDITION = 64;
const IS_UNKNOWN = 128;

/** The forces must be marked, and their `pending` nodes queued, none before `first`. Empties the queue. */
export function keepSteadyLanes(entry: Case, first: i32, pending: i32): void {
  let last = 0;
  for (let at = entry.conditionStart; at < entry.next.conditionStart; at++) {
    const node = intAt(conditionList, at) >> 1;
    setMarks(node, marksOf(node) | IS_CONDITION);
    last = max(last, node);
  }
  let unknownCount = 0;
  for (let index = first; pending > 0; pending--) {
    index = takeNext(index);
    if (index > last || !spreadUnknown(index)) continue;
    setMarks(index, marksOf(index) | IS_UNKNOWN);
    setIntAt(trailNodes, unknownCount++, index);
    pending += scheduleSinks(nodeAt(index));
  }
  for (let at = 0; at < unknownCount; at++) clearGuardMarks(intAt(trailNodes, at));
  for (let at = entry.conditionStart; at < entry.next.conditionStart; at++)
    clearGuardMarks(intAt(conditionList, at) >> 1);
}

/** Returns whether the node is unknown to its sinks in some active lane. */
function spreadUnknown(index: i32): bool {
  const node = nodeAt(index);
  const marks = marksOf(index);
  let any = i32x4.splat(0);
  for (let at: usize = 0; at < BLOCK_BYTES; at += VECTOR_BYTES) {
    const left = marks & forceMark(LEFT_LINE, 0) ? i32x4.splat(-1) : unknownLanes(node.left, at);
    const right = marks & forceMark(RIGHT_LINE, 0) ? i32x4.splat(-1) : unknownLanes(node.right, at);
    let unknown = v128.or(left, right);
    if (!(node.flags & PARITY)) {
      unknown = v128.andnot(unknown, v128.andnot(surely(literalValue(node.left ^ 1, at)), left));
      unknown = v128.andnot(unknown, v128.andnot(surely(literalValue(node.right ^ 1, at)), right));
    }
    // A force on the output line may belong to a buffer after the condition, so it counts for the sinks only.
    if (marks & IS_CONDITION) v128.store(activeLanes + at, v128.andnot(v128.load(activeLanes + at), unknown));
    if (marks & forceMark(OUTPUT_LINE, 0)) unknown = i32x4.splat(-1);
    unknown = v128.and(unknown, v128.load(activeLanes + at));
    v128.store(blockAt(trailValues, index) + at, unknown);
    any = v128.or(any, unknown);
  }
  return v128.any_true(any);
}

function unknownLanes(literal: i32, at: usize): v128 {
  return marksOf(literal >> 1) & IS_UNKNOWN ? v128.load(blockAt(trailValues, literal >> 1) + at) : i32x4.splat(0);
}

function marksOf(node: i32): i32 {
  return <i32>load<u8>(marksAt(node));
}

function setMarks(node: i32, marks: i32): void {
  store<u8>(marksAt(node), marks);
}

function clearGuardMarks(node: i32): void {
  setMarks(node, marksOf(node) & ~(IS_CONDITION | IS_UNKNOWN));
}

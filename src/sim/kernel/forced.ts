// Cases with several forced sites, whose effects can mask each other, and guarded ones. Each is propagated on its own.

import { literalValue } from './good';
import { keepSteadyLanes } from './guard';
import { activeLanes, forceList, handedStems, intAt, marksAt, originLanes, setIntAt } from './layout';
import { BLOCK_BYTES, blockAt, clear, isEmpty, surely, VECTOR_BYTES } from './logic';
import { forceMark, LEFT_LINE, propagate, RIGHT_LINE } from './propagate';
import { schedule } from './queue';
import { Case, nodeAt } from './tables';

/** The active lanes must be those where the case's conditions hold. A force is `node * 8 + line * 2 + value`. */
export function simulateForced(entry: Case): void {
  const start = entry.forceStart;
  const end = entry.next.forceStart;
  clear(blockAt(originLanes, entry.origin));
  setIntAt(handedStems, entry.origin, 0);
  keepExcitedLanes(start, end);
  if (isEmpty(activeLanes)) return;

  let first = i32.MAX_VALUE;
  for (let at = start; at < end; at++) {
    const force = intAt(forceList, at);
    const marks = marksAt(force >> 3);
    store<u8>(marks, <i32>load<u8>(marks) | forceMark((force >> 1) & 3, force & 1));
    first = min(first, force >> 3);
  }
  if (entry.isGuarded) keepSteadyLanes(entry, first, scheduleForced(start, end));
  propagate(entry.origin, first, scheduleForced(start, end), true);
  for (let at = start; at < end; at++) store<u8>(marksAt(intAt(forceList, at) >> 3), 0);
}

function scheduleForced(start: i32, end: i32): i32 {
  let pending = 0;
  for (let at = start; at < end; at++) pending += schedule(intAt(forceList, at) >> 3);
  return pending;
}

/** Where no site surely opposes its fault-free value, no output can. */
function keepExcitedLanes(start: i32, end: i32): void {
  for (let at: usize = 0; at < BLOCK_BYTES; at += VECTOR_BYTES) {
    let excited = i32x4.splat(0);
    for (let index = start; index < end; index++) {
      excited = v128.or(excited, surely(literalValue(excitation(intAt(forceList, index)), at)));
    }
    v128.store(activeLanes + at, v128.and(v128.load(activeLanes + at), excited));
  }
}

/** The literal that is 1 where a force changes its line. */
function excitation(force: i32): i32 {
  const node = nodeAt(force >> 3);
  const line = (force >> 1) & 3;
  const carried = line === LEFT_LINE ? node.left : line === RIGHT_LINE ? node.right : (force >> 3) << 1;
  return carried ^ (force & 1);
}

// The assignment. Variable 0 is always true, so that constants need no special case.

import { within } from '../../../base/util/kernel/bounds';
import { Bytes, bytes, Ints, ints } from '../../../base/util/kernel/memory';

export const NO_CLAUSE = 0;
/** The literal that is always false. */
export const NEVER = 1;

/** By literal: 1 true, -1 false, 0 open. */
export let value = changetype<Bytes>(0);
export let levelOf = changetype<Ints>(0);
/** By variable: a clause in the arena, or `~literal` for the other literal of a resident binary clause. */
export let reasonOf = changetype<Ints>(0);
export let trail = changetype<Ints>(0);
export let trailSize = 0;
export let decisionLevel = 0;
let levelStart = changetype<Ints>(0);

export function setUpTrail(capacity: i32): void {
  value = bytes(capacity * 2);
  levelOf = ints(capacity);
  reasonOf = ints(capacity);
  trail = ints(capacity);
  levelStart = ints(capacity + 1);
  assign(NEVER ^ 1, NO_CLAUSE);
}

export function assign(literal: i32, reason: i32): void {
  value[literal] = 1;
  value[literal ^ 1] = -1;
  levelOf[literal >> 1] = decisionLevel;
  reasonOf[literal >> 1] = reason;
  trail[trailSize++] = literal;
}

export function decide(literal: i32): void {
  levelStart[decisionLevel++] = trailSize;
  assign(literal, NO_CLAUSE);
}

/** The size that the trail had when `level` was complete. */
export function trailSizeAt(level: i32): i32 {
  return level < decisionLevel ? levelStart[level] : trailSize;
}

export function cutTrail(size: i32, level: i32): void {
  // Both literals of a variable at once.
  for (let index = size; index < trailSize; index++)
    store<u16>(within(changetype<usize>(value), <usize>(trail[index] & ~1), 2), 0);
  trailSize = size;
  decisionLevel = level;
}

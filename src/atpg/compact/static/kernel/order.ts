// The order of decisions: a queue in which a variable moves to the front when it takes part in a conflict.
// It starts with only the inputs that matter, so emptying it costs no more than filling it did.

import { ints } from '../../../../base/util/kernel/memory';
import { miterCapacity } from '../../../../sat/cnf/kernel/variables';
import { value } from '../../../../sat/solvers/kernel/trail';

/** Room for the fault-free nodes and many miters. */
export const capacity = miterCapacity * 3 + 100_000;

/** Variable 0 is the constant, which is never queued, so it marks both ends. */
const behind = ints(capacity);
const ahead = ints(capacity);
/** By variable: higher nearer the front, and 0 if it is not queued. */
const rank = ints(capacity);
const MIDDLE_RANK = 1 << 28;
let frontRank = MIDDLE_RANK;
let backRank = MIDDLE_RANK;
/** Every variable ahead of this one is assigned. */
let cursor = 0;

export function clearOrder(): void {
  for (let variable = behind[0]; variable !== 0; variable = behind[variable]) rank[variable] = 0;
  behind[0] = 0;
  ahead[0] = 0;
  frontRank = MIDDLE_RANK;
  backRank = MIDDLE_RANK;
  cursor = 0;
}

export function queueLast(variable: i32): void {
  if (rank[variable] !== 0) return;
  insertBehind(ahead[0], variable);
  rank[variable] = --backRank;
  reconsider(variable);
}

/** The variable must be assigned. */
export function moveToFront(variable: i32): void {
  if (cursor === variable) cursor = behind[variable];
  if (rank[variable] !== 0) {
    behind[ahead[variable]] = behind[variable];
    ahead[behind[variable]] = ahead[variable];
  }
  insertBehind(0, variable);
  rank[variable] = ++frontRank;
}

/** Call it for each variable that loses its value. */
export function reconsider(variable: i32): void {
  if (rank[variable] > rank[cursor]) cursor = variable;
}

/** The first open variable, or 0. */
export function nextOpen(): i32 {
  while (cursor !== 0 && value[cursor * 2] !== 0) cursor = behind[cursor];
  return cursor;
}

function insertBehind(place: i32, variable: i32): void {
  ahead[variable] = place;
  behind[variable] = behind[place];
  ahead[behind[place]] = variable;
  behind[place] = variable;
}

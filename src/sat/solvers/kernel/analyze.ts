// Conflict analysis: finds the first unique implication point, so that the same conflict never comes back.

import { list } from '../../../base/util/kernel/list';
import { Bytes, bytes, Ints, ints } from '../../../base/util/kernel/memory';
import { arena, clauseEnd, Field } from './arena';
import { backtrack } from './propagate';
import { assign, levelOf, NO_CLAUSE, reasonOf, setUpTrail, trail, trailSizeAt } from './trail';
import { setUpWatches, storeWatched } from './watch';

/** The variables that took part in the last conflict. */
export const involved = list();
/** The last learned clause: first the literal that it asserts, then one from the level to go back to. */
export const learned = list();
let seen = changetype<Bytes>(0);
let levelStamp = changetype<Ints>(0);
let conflictCount = 0;
let unresolved = 0;

/** Makes room in the whole solver for this many variables. */
export function setUpSolver(capacity: i32): void {
  setUpTrail(capacity);
  setUpWatches(capacity);
  seen = bytes(capacity);
  levelStamp = ints(capacity + 1);
}

/** Derives `learned` from a false clause. Returns the level to go back to, or -1 if the formula is refuted. */
export function analyze(conflict: i32): i32 {
  // A clause that was added during the search can be false since an earlier level.
  let conflictLevel = 0;
  for (let at = conflict + Field.Literals; at < clauseEnd(conflict); at++) {
    conflictLevel = max(conflictLevel, levelOf[arena[at] >> 1]);
  }
  if (conflictLevel === 0) return -1;

  involved.clear();
  learned.resize(1);
  unresolved = 0;
  let position = trailSizeAt(conflictLevel);
  let clause = conflict;
  do {
    if (clause < 0) collect(~clause, conflictLevel);
    else
      for (let at = clause + Field.Literals, end = clauseEnd(clause); at < end; at++) collect(arena[at], conflictLevel);
    do position--;
    while (!seen[trail[position] >> 1]);
    clause = reasonOf[trail[position] >> 1];
  } while (--unresolved > 0);
  learned[0] = trail[position] ^ 1;
  const jumpLevel = minimize();
  for (let index = 0; index < involved.length; index++) seen[involved[index]] = 0;
  return jumpLevel;
}

/** Goes back to the level that `analyze` gave, stores the learned clause and asserts its first literal. */
export function learn(jumpLevel: i32): void {
  let glue = 0;
  conflictCount++;
  for (let index = 0; index < learned.length; index++) {
    const level = levelOf[learned[index] >> 1];
    if (levelStamp[level] !== conflictCount) glue++;
    levelStamp[level] = conflictCount;
  }
  backtrack(jumpLevel);
  assign(learned[0], learned.length > 1 ? storeWatched(learned, glue) : NO_CLAUSE);
}

function collect(literal: i32, conflictLevel: i32): void {
  const variable = literal >> 1;
  if (seen[variable] || levelOf[variable] === 0) return;
  seen[variable] = 1;
  involved.push(variable);
  if (levelOf[variable] === conflictLevel) unresolved++;
  else learned.push(literal);
}

/** Drops the literals that the others imply, moves the deepest of the rest to second place, and gives its level. */
function minimize(): i32 {
  const literals = learned.items;
  let size = 1;
  for (let index = 1; index < learned.length; index++) {
    const literal = literals[index];
    if (isImplied(literal >> 1)) continue;
    literals[size++] = literal;
    if (levelOf[literal >> 1] > levelOf[literals[1] >> 1]) {
      literals[size - 1] = literals[1];
      literals[1] = literal;
    }
  }
  learned.length = size;
  return size > 1 ? levelOf[literals[1] >> 1] : 0;
}

function isImplied(variable: i32): bool {
  const clause = reasonOf[variable];
  if (clause === NO_CLAUSE) return false;
  if (clause < 0) return seen[~clause >> 1] === 1;
  for (let at = clause + Field.Literals, end = clauseEnd(clause); at < end; at++) {
    if (!seen[arena[at] >> 1] && levelOf[arena[at] >> 1] > 0) return false;
  }
  return true;
}

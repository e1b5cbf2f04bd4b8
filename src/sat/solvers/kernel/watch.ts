// Clauses that come and go: those of one fault, and learned ones. Each is watched on its first two literals, in
// linked lists that run through the arena, so dropping them all costs only as much as adding them did.

import { List, list } from '../../../base/util/kernel/list';
import { Bytes, bytes, Ints, ints } from '../../../base/util/kernel/memory';
import { arena, clauseEnd, Field, storeClause } from './arena';
import { assign, levelOf, NEVER, NO_CLAUSE, value } from './trail';

export let firstWatch = changetype<Ints>(0);
/** Clauses that were unit or false when added. Their watches may sleep through a backjump, so they are rescanned. */
export const lateClauses = list();
/** Where the resident clauses end. */
let firstWatched = 0;
const pending = list();
let isPending = changetype<Bytes>(0);

export function setUpWatches(capacity: i32): void {
  firstWatch = ints(capacity * 2);
  isPending = bytes(capacity * 2);
  markResident();
}

/** Declares all that is in the arena resident. No clause may be watched. */
export function markResident(): void {
  firstWatched = arena.length;
}

export function addLiteral(literal: i32): void {
  if (isPending[literal]) return;
  isPending[literal] = 1;
  pending.push(literal);
}

/** May be called at any decision level. What the clause implies shows in the next propagation. */
export function endClause(): void {
  let size = 0;
  let open = 0;
  let isSatisfied = false;
  for (let index = 0; index < pending.length; index++) {
    const literal = pending[index];
    isPending[literal] = 0;
    if (value[literal] === 0 || levelOf[literal >> 1] > 0) {
      pending[size++] = literal;
      if (value[literal] >= 0) open++;
    } else if (value[literal] > 0) isSatisfied = true;
  }
  pending.length = size;
  if (!isSatisfied) {
    while (pending.length < 2) pending.push(NEVER);
    if (open < size) {
      moveBestWatchTo(0);
      moveBestWatchTo(1);
    }
    const clause = storeWatched(pending, 0);
    if (open < 2) lateClauses.push(clause);
  }
  pending.clear();
}

/** Stores a clause whose first two literals are the right ones to watch. */
export function storeWatched(literals: List, glue: i32): i32 {
  const clause = storeClause(literals.items, 0, literals.length, glue);
  watch(clause);
  return clause;
}

export function dropWatched(): void {
  unwatchAll();
  arena.length = firstWatched;
}

/** Drops the older half of the learned clauses with more glue than `keptGlue`. Call it at level 0. */
export function reduceLearned(keptGlue: i32): void {
  let toDrop = 0;
  for (let clause = firstWatched; clause < arena.length; clause = clauseEnd(clause)) {
    if (arena[clause + Field.Glue] > keptGlue) toDrop++;
  }
  toDrop >>= 1;
  unwatchAll();
  let end = firstWatched;
  for (let clause = firstWatched; clause < arena.length; ) {
    const next = clauseEnd(clause);
    if (arena[clause + Field.Glue] <= keptGlue || toDrop-- <= 0) {
      for (let at = clause; at < next; at++) arena[end + at - clause] = arena[at];
      watch(end);
      end += next - clause;
    }
    clause = next;
  }
  arena.length = end;
}

/** Moves the watches off a literal that became false, or assigns what they imply. Returns a false clause, if any. */
export function visitWatches(falsified: i32): i32 {
  const items = arena.items;
  let link = 0;
  for (let clause = firstWatch[falsified]; clause !== NO_CLAUSE; ) {
    const first = clause + Field.Literals;
    const slot = <i32>(items[first] !== falsified);
    const other = items[first + 1 - slot];
    const next = items[clause + Field.Next + slot];
    if (value[other] <= 0) {
      const end = first + items[clause + Field.Size];
      let at = first + 2;
      while (at < end && value[items[at]] < 0) at++;
      if (at < end) {
        const replacement = items[at];
        items[at] = falsified;
        items[first + slot] = replacement;
        items[clause + Field.Next + slot] = firstWatch[replacement];
        firstWatch[replacement] = clause;
        if (link === 0) firstWatch[falsified] = next;
        else items[link] = next;
        clause = next;
        continue;
      }
      if (value[other] < 0) return clause;
      inline.always(assign(other, clause));
    }
    link = clause + Field.Next + slot;
    clause = next;
  }
  return NO_CLAUSE;
}

/** The best literal to watch is one that is not false, or else the one that was falsified last. */
function moveBestWatchTo(slot: i32): void {
  const literals = pending.items;
  let best = slot;
  for (let index = slot + 1; index < pending.length && value[literals[best]] < 0; index++) {
    if (value[literals[index]] >= 0 || levelOf[literals[index] >> 1] > levelOf[literals[best] >> 1]) best = index;
  }
  const literal = literals[best];
  literals[best] = literals[slot];
  literals[slot] = literal;
}

function watch(clause: i32): void {
  for (let slot = 0; slot < 2; slot++) {
    const literal = arena[clause + Field.Literals + slot];
    arena[clause + Field.Next + slot] = firstWatch[literal];
    firstWatch[literal] = clause;
  }
}

function unwatchAll(): void {
  for (let clause = firstWatched; clause < arena.length; clause = clauseEnd(clause)) {
    firstWatch[arena[clause + Field.Literals]] = NO_CLAUSE;
    firstWatch[arena[clause + Field.Literals + 1]] = NO_CLAUSE;
  }
  lateClauses.clear();
}

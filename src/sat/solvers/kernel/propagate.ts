// Unit propagation, and going back. `reset` costs only what was added since, because compaction makes tens of
// thousands of tiny solves.

import { within } from '../../../base/util/kernel/bounds';
import { List } from '../../../base/util/kernel/list';
import { spend } from '../../../base/util/kernel/work';
import { arena, Field, SCRATCH_CLAUSE } from './arena';
import { visitStart, visits } from './resident';
import { assign, cutTrail, decisionLevel, NO_CLAUSE, trail, trailSize, trailSizeAt, value } from './trail';
import { dropWatched, firstWatch, lateClauses, visitWatches } from './watch';

/** A literal that implies more others than this directly is a reset, an enable or the like. */
const WIDE_FANOUT = 64;

/** By resident variable: 64 bits, of which it must share one with `relevance` to be implied by earlier variables. */
let signatures: usize = 0;
let relevance: i64 = 0;
let isLocal = false;
let propagated = 0;
let lateScanned = 0;

/**
 * While local, a literal of wide fanout implies nothing about later variables; it only shows conflicts with them.
 * Whatever is refuted so is refuted, at a cost that does not grow with the fanout's own consequences.
 */
export function setLocal(local: bool): void {
  isLocal = local;
}

/** With no bits, all is relevant. Conflicts are found all the same, only later. */
export function setRelevance(table: usize, bits: i64): void {
  signatures = table;
  relevance = bits;
}

function isRelevant(literal: i32): bool {
  return relevance === 0 || (load<i64>(within(signatures, (<usize>(literal >> 1)) << 3, 8)) & relevance) !== 0;
}

export function backtrack(level: i32): void {
  if (level >= decisionLevel) return;
  cutTrail(trailSizeAt(level), level);
  propagated = min(propagated, trailSize);
  lateScanned = 0;
}

/** Drops every watched clause, and every assignment after the first `size`. */
export function reset(size: i32): void {
  cutTrail(size, 0);
  propagated = min(propagated, size);
  lateScanned = 0;
  dropWatched();
}

/** Assigns all that follows. Returns a false clause, or `NO_CLAUSE`. */
export function propagate(): i32 {
  for (; lateScanned < lateClauses.length; lateScanned++) {
    if (!scan(lateClauses[lateScanned])) return lateClauses[lateScanned];
  }
  if (decisionLevel === 0) {
    lateClauses.clear();
    lateScanned = 0;
  }
  const residentLiterals = (visitStart.length - 2) >> 1;
  const before = propagated;
  let conflict = NO_CLAUSE;
  while (propagated < trailSize && conflict === NO_CLAUSE) {
    const falsified = trail[propagated++] ^ 1;
    if (falsified < residentLiterals) conflict = visitResident(falsified);
    if (firstWatch[falsified] !== NO_CLAUSE && conflict === NO_CLAUSE) conflict = visitWatches(falsified);
  }
  spend(propagated - before);
  return conflict;
}

/** Assigns literals at level 0 and propagates. False on a conflict, after which the caller must `reset`. */
export function assumeAll(literals: List): bool {
  for (let index = 0; index < literals.length; index++) {
    if (value[literals[index]] < 0) return false;
    if (value[literals[index]] === 0) assign(literals[index], NO_CLAUSE);
  }
  return propagate() === NO_CLAUSE;
}

function visitResident(falsified: i32): i32 {
  const values = value;
  const items = visits.items;
  const longStart = visitStart[falsified * 2 + 1];
  const first = visitStart[falsified * 2];
  const ceiling = isLocal && longStart - first > WIDE_FANOUT ? falsified : i32.MAX_VALUE;
  for (let at = first; at < longStart; at++) {
    const other = items[at];
    if (values[other] < 0) return spellBinary(falsified, other);
    if (other <= ceiling && values[other] === 0 && (other < falsified || inline.always(isRelevant(other))))
      inline.always(assign(other, ~falsified));
  }
  for (let at = longStart, end = visitStart[falsified * 2 + 2]; at < end; at += 3) {
    // A negative sum means that neither is true and one is false.
    const one = values[items[at]];
    const sum = one + values[items[at + 1]];
    if (sum >= 0) continue;
    const clause = items[at + 2];
    if (clause > 0) {
      if (!inline.always(scan(clause))) return clause;
    } else if (sum === -1) {
      const open = items[at - one];
      if (inline.always(isRelevant(open)) || open < max(falsified, items[at + 1 + one]))
        inline.always(assign(open, ~clause));
    } else return ~clause;
  }
  return NO_CLAUSE;
}

/** Reads a whole clause and assigns its last open literal, if it has just one. False if the clause is false. */
function scan(clause: i32): bool {
  const items = arena.items;
  let open = -1;
  for (let at = clause + Field.Literals, end = at + items[clause + Field.Size]; at < end; at++) {
    const literal = items[at];
    if (value[literal] < 0) continue;
    if (value[literal] > 0 || (open >= 0 && open !== literal)) return true;
    open = literal;
  }
  if (open >= 0) inline.always(assign(open, clause));
  return open >= 0;
}

function spellBinary(first: i32, second: i32): i32 {
  arena[SCRATCH_CLAUSE + Field.Literals] = first;
  arena[SCRATCH_CLAUSE + Field.Literals + 1] = second;
  return SCRATCH_CLAUSE;
}

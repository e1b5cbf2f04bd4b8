// Clauses, one after another in a list: the fields below, then the literals. A clause is known by its offset.

import { list } from '../../../base/util/kernel/list';
import { Ints } from '../../../base/util/kernel/memory';

export enum Field {
  Size,
  /** The decision levels that a learned clause spanned; 0 for a given clause. */
  Glue,
  /** The next clause on the watch list of its first literal, and of its second. */
  Next,
  Literals = 4,
}

/** Where a false resident binary clause is spelled out for analysis. Offset 0 means no clause. */
export const SCRATCH_CLAUSE = 1;
const FIRST_CLAUSE = SCRATCH_CLAUSE + Field.Literals + 2;

export const arena = list();
clearArena();
arena[SCRATCH_CLAUSE + Field.Size] = 2;

export function clearArena(): void {
  arena.resize(FIRST_CLAUSE);
}

export function storeClause(literals: Ints, from: i32, size: i32, glue: i32): i32 {
  const clause = arena.length;
  arena.resize(clause + Field.Literals + size);
  const items = arena.items;
  items[clause + Field.Size] = size;
  items[clause + Field.Glue] = glue;
  for (let index = 0; index < size; index++) items[clause + Field.Literals + index] = literals[from + index];
  return clause;
}

/** One past its last literal, which is where the next clause starts. */
export function clauseEnd(clause: i32): i32 {
  return clause + Field.Literals + arena[clause + Field.Size];
}

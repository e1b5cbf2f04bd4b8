// Short clauses that stay, such as those of a fault-free circuit. Each is listed under all its literals, so no
// watch ever moves and nothing has to be restored between solves.

import { list } from '../../../base/util/kernel/list';
import { clearArena, storeClause } from './arena';
import { formulaLiterals, formulaStarts } from './formula';

const LONGEST_RESIDENT = 9;

/**
 * What to visit when literal `p` becomes false. From `visitStart[2p]`: the other literal of each binary clause.
 * From `visitStart[2p + 1]`: for each longer clause, two of its other literals and its offset in the arena,
 * complemented (`~`) if it has no further literal.
 */
export const visitStart = list();
export const visits = list();

export function canBeResident(size: i32): bool {
  return size >= 2 && size <= LONGEST_RESIDENT;
}

/** Empties the arena, and takes in those clauses of the formula that can be resident. */
export function indexFormula(variableCount: i32): void {
  const listCount = variableCount * 4;
  const clauseCount = formulaStarts.length - 1;
  // Counts two places ahead, so that filling the lists leaves each start where it belongs.
  visitStart.resize(listCount + 2);
  for (let slot = 0; slot < visitStart.length; slot++) visitStart[slot] = 0;
  for (let clause = 0; clause < clauseCount; clause++) {
    const size = formulaStarts[clause + 1] - formulaStarts[clause];
    if (!canBeResident(size)) continue;
    for (let at = formulaStarts[clause]; at < formulaStarts[clause + 1]; at++) {
      if (size === 2) visitStart[formulaLiterals[at] * 2 + 2] += 1;
      else visitStart[formulaLiterals[at] * 2 + 3] += 3;
    }
  }
  for (let slot = 0; slot <= listCount; slot++) visitStart[slot + 1] += visitStart[slot];
  visits.resize(visitStart[listCount + 1]);
  clearArena();
  for (let clause = 0; clause < clauseCount; clause++) {
    const size = formulaStarts[clause + 1] - formulaStarts[clause];
    if (canBeResident(size)) listClause(formulaStarts[clause], size);
  }
}

function listClause(first: i32, size: i32): void {
  const literals = formulaLiterals.items;
  if (size === 2) {
    append(literals[first] * 2, literals[first + 1]);
    append(literals[first + 1] * 2, literals[first]);
    return;
  }
  const clause = storeClause(literals, first, size, 0);
  for (let index = 0; index < size; index++) {
    const slot = literals[first + index] * 2 + 1;
    append(slot, literals[first + (index === 0 ? 1 : 0)]);
    append(slot, literals[first + (index <= 1 ? 2 : 1)]);
    append(slot, size === 3 ? ~clause : clause);
  }
}

function append(slot: i32, item: i32): void {
  visits[visitStart[slot + 1]] = item;
  visitStart[slot + 1] += 1;
}

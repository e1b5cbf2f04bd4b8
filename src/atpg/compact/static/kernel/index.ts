// The entry points of the multiple-target kernel. They are described in ../multiple-target.ts.

import { List, list } from '../../../../base/util/kernel/list';
import { witness } from '../../../../design/circuit/kernel/witness';
import { faultCount } from '../../../../faults/lists/kernel/cases';
import { loadCircuit } from '../../../../sat/cnf/kernel/clauses';
import { propagate, reset } from '../../../../sat/solvers/kernel/propagate';
import { assign, NO_CLAUSE, value } from '../../../../sat/solvers/kernel/trail';
import { Outcome } from '../../../../sat/solvers/outcome';
import { witnessDetects } from './detects';
import { findNecessaryAssignments, isRuledOut, reserves } from './necessary-assignments';
import { capacity } from './order';
import { solve } from './search';
import { addTarget, clearTargets, NO_ROOM } from './targets';

export { work } from '../../../../base/util/kernel/work';
export { refreshWitness } from '../../../../design/circuit/kernel/witness';
export { isRuledOut, reserves, witnessDetects };

const emptyTrailSize = loadCircuit(capacity);
const faults = list();
faults.resize(faultCount);

export function witnessInputs(): usize {
  return changetype<usize>(witness) + 1;
}

export function listToFill(length: i32): List {
  faults.length = length;
  return faults;
}

/** Forgets every target, and gets ready for the listed faults. */
export function clear(): void {
  reset(emptyTrailSize);
  clearTargets();
  for (let index = 0; index < faults.length; index++) findNecessaryAssignments(faults[index]);
}

export function keepRuledOut(): List {
  let kept = 0;
  for (let index = 0; index < faults.length; index++) if (isRuledOut(faults[index])) faults[kept++] = faults[index];
  faults.length = kept;
  return faults;
}

export function take(fault: i32, conflictLimit: i32, outputLimit: i32): Outcome {
  const goal = addTarget(fault, outputLimit);
  if (goal < 0) return goal === NO_ROOM ? Outcome.GaveUp : Outcome.Impossible;
  const outcome = solve(goal, conflictLimit);
  if (value[goal] === 0) assign(outcome === Outcome.Found ? goal : goal ^ 1, NO_CLAUSE);
  propagate();
  return outcome;
}

// Necessary assignments: what every test of a fault has, by implication. Only the literals that nothing below them explains are kept:
// they are few, and the rest follows from them.

import { List, list } from '../../../../base/util/kernel/list';
import { ints, unsetInts } from '../../../../base/util/kernel/memory';
import { spend } from '../../../../base/util/kernel/work';
import { NodeKind, nodeKind, operandStart, operands } from '../../../../design/circuit/kernel/graph';
import { caseStart, faultCount } from '../../../../faults/lists/kernel/cases';
import { traceEffect } from '../../../../sat/implication/kernel/effect';
import { assumeAll, reset, setLocal } from '../../../../sat/solvers/kernel/propagate';
import { trail, trailSize, value } from '../../../../sat/solvers/kernel/trail';
import { listNecessary, necessary } from '../../../search/kernel/necessary';

const MOST_ROUNDS = 4;

const assignmentStart = unsetInts(faultCount);
const assignmentEnd = ints(faultCount);
const stored = list();
const common = list();
const listed = list();

/** Only the constants may be assigned. Every other function here takes faults that have been through this one. */
export function findNecessaryAssignments(fault: i32): void {
  if (assignmentStart[fault] >= 0) return;
  const before = trailSize;
  let hasWay = false;
  common.clear();
  setLocal(true);
  for (let faultCase = caseStart[fault]; faultCase < caseStart[fault + 1]; faultCase++) {
    if (assumesCase(faultCase)) {
      if (hasWay) keepTrue(common);
      else for (let index = before; index < trailSize; index++) common.push(trail[index]);
      hasWay = true;
    }
    reset(before);
  }
  assumeAll(common);
  assignmentStart[fault] = stored.length;
  for (let index = before; index < trailSize; index++) if (!isExplained(trail[index])) stored.push(trail[index]);
  assignmentEnd[fault] = stored.length;
  setLocal(false);
  reset(before);
}

/** The list is valid until the next call. */
export function assignmentsOf(fault: i32): List {
  listed.clear();
  for (let at = assignmentStart[fault]; at < assignmentEnd[fault]; at++) listed.push(stored[at]);
  return listed;
}

/** Whether something that the fault needs is false now. */
export function isRuledOut(fault: i32): bool {
  spend(1);
  for (let at = assignmentStart[fault], end = assignmentEnd[fault]; at < end; at++)
    if (value[stored[at]] < 0) return true;
  return false;
}

/** Assigns a fault's needs at level 0, or nothing if they conflict. No clause may be watched. */
export function reserves(fault: i32): bool {
  const before = trailSize;
  if (isRuledOut(fault)) return false;
  if (assumeAll(assignmentsOf(fault))) return true;
  reset(before);
  return false;
}

function assumesCase(faultCase: i32): bool {
  if (!listNecessary(faultCase, true) || !assumeAll(necessary)) return false;
  for (let round = 0, known = -1; round < MOST_ROUNDS && known < trailSize; round++) {
    known = trailSize;
    necessary.clear();
    if (!traceEffect(faultCase, necessary) || !assumeAll(necessary)) return false;
  }
  return true;
}

function keepTrue(literals: List): void {
  let kept = 0;
  for (let index = 0; index < literals.length; index++)
    if (value[literals[index]] > 0) literals[kept++] = literals[index];
  literals.length = kept;
}

function isExplained(literal: i32): bool {
  const node = literal >> 1;
  if (nodeKind[node] === NodeKind.Free) return false;
  let isComplete = true;
  for (let at = operandStart[node]; at < operandStart[node + 1]; at++) {
    if (value[operands[at]] === 0) isComplete = false;
    else if (value[operands[at]] < 0 && nodeKind[node] === NodeKind.And) return true;
  }
  return isComplete;
}

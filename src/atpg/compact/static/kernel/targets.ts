// Gives each target fault a miter of its own on the resident circuit, under a literal that switches it on.

import { List, list } from '../../../../base/util/kernel/list';
import { bytes } from '../../../../base/util/kernel/memory';
import { spend } from '../../../../base/util/kernel/work';
import { inputCount } from '../../../../design/circuit/kernel/gates';
import { nodeCount, operandStart, operands } from '../../../../design/circuit/kernel/graph';
import { caseStart } from '../../../../faults/lists/kernel/cases';
import { startRecording } from '../../../../sat/cnf/kernel/clauses';
import { openCone } from '../../../../sat/cnf/kernel/cone';
import { askDetection, define } from '../../../../sat/cnf/kernel/miter';
import { isDefined, miterCapacity } from '../../../../sat/cnf/kernel/variables';
import { formulaLiterals, formulaStarts } from '../../../../sat/solvers/kernel/formula';
import { propagate } from '../../../../sat/solvers/kernel/propagate';
import { assign, decide, NO_CLAUSE, value } from '../../../../sat/solvers/kernel/trail';
import { addLiteral, endClause } from '../../../../sat/solvers/kernel/watch';
import { listNecessary, necessary } from '../../../search/kernel/necessary';
import { assignmentsOf, isRuledOut } from './necessary-assignments';
import { capacity, clearOrder, queueLast } from './order';
import { retreat } from './search';

/** What `addTarget` gives in place of a literal. */
const RULED_OUT = -1;
export const NO_ROOM = -2;
const END = -1;

/** The clauses of the target in hand, each followed by `END`. They wait until the solver is back at level 0. */
const clauses = list();
const selectors = list();
/** The nodes whose inputs have been queued. */
const supported = list();
const isSupported = bytes(nodeCount);
let variableCount = nodeCount;

export function clearTargets(): void {
  while (supported.length > 0) isSupported[supported.pop()] = 0;
  variableCount = nodeCount;
  clearOrder();
}

/** Returns a literal that implies the fault's detection, at one of the first `outputLimit` outputs of its cone. */
export function addTarget(fault: i32, outputLimit: i32): i32 {
  if (variableCount + miterCapacity > capacity) return NO_ROOM;
  if (isRuledOut(fault)) return RULED_OUT;
  const goal = variableCount++ * 2;
  clauses.clear();
  // What the fault needs blocks much of its cone.
  const result = supposes(goal, assignmentsOf(fault)) ? recordCases(fault, goal, outputLimit) : RULED_OUT;
  retreat(0);
  if (result < 0) return result;
  for (let at = 0; at < clauses.length; at++) {
    const literal = clauses[at];
    if (literal === END) endClause();
    else {
      addLiteral(literal);
      if (literal >> 1 < nodeCount && !isSupported[literal >> 1]) support(literal >> 1);
    }
  }
  spend(clauses.length >> 1);
  return goal;
}

function supposes(goal: i32, assignments: List): bool {
  if (propagate() !== NO_CLAUSE) return false;
  decide(goal);
  for (let index = 0; index < assignments.length; index++) {
    recordImplication(goal, assignments[index]);
    if (value[assignments[index]] < 0) return false;
    if (value[assignments[index]] === 0) assign(assignments[index], NO_CLAUSE);
  }
  return propagate() === NO_CLAUSE;
}

function recordCases(fault: i32, goal: i32, outputLimit: i32): i32 {
  selectors.clear();
  for (let faultCase = caseStart[fault]; faultCase < caseStart[fault + 1]; faultCase++) {
    if (!listNecessary(faultCase, true)) continue;
    if (variableCount + miterCapacity > capacity) return NO_ROOM;
    const selector = variableCount++ * 2;
    selectors.push(selector);
    for (let index = 0; index < necessary.length; index++) recordImplication(selector, necessary[index]);
    openCone(faultCase, outputLimit, false);
    recordImplication(selector, recordMiter(faultCase));
  }
  for (let index = 0; index < selectors.length; index++) clauses.push(selectors[index]);
  clauses.push(goal ^ 1);
  clauses.push(END);
  return selectors.length > 0 ? goal : RULED_OUT;
}

/** Writes the whole miter of the open cone on new variables, and returns its root. */
function recordMiter(faultCase: i32): i32 {
  const shift = (variableCount - nodeCount) * 2;
  startRecording();
  const root = renamed(askDetection(faultCase), shift);
  for (let clause = 0; clause + 1 < formulaStarts.length; clause++) {
    for (let at = formulaStarts[clause]; at < formulaStarts[clause + 1]; at++)
      clauses.push(renamed(formulaLiterals[at], shift));
    clauses.push(END);
  }
  return root;
}

/** Meeting a variable defines it, which adds to the formula that is being walked. */
function renamed(literal: i32, shift: i32): i32 {
  if (literal >> 1 < nodeCount) return literal;
  if (!isDefined(literal >> 1)) define(literal >> 1);
  variableCount = max(variableCount, ((literal + shift) >> 1) + 1);
  return literal + shift;
}

function recordImplication(premise: i32, conclusion: i32): void {
  clauses.push(premise ^ 1);
  clauses.push(conclusion);
  clauses.push(END);
}

/** Queues the inputs that feed a node. Once they are decided, propagation gives all else. */
function support(root: i32): void {
  const first = supported.length;
  isSupported[root] = 1;
  supported.push(root);
  for (let index = first; index < supported.length; index++) {
    const node = supported[index];
    if (node > 0 && node <= inputCount) queueLast(node);
    for (let at = operandStart[node]; at < operandStart[node + 1]; at++) {
      const operand = operands[at] >> 1;
      if (isSupported[operand]) continue;
      isSupported[operand] = 1;
      supported.push(operand);
    }
  }
  spend((supported.length - first) >> 1);
}

// One case as a whole formula, for any solver or a file: its miter, and the fault-free logic that feeds it.

import { List, list } from '../../../base/util/kernel/list';
import { unsetInts } from '../../../base/util/kernel/memory';
import { gateLiteral, nodeCount, TRUE, valueLiteral } from '../../../design/circuit/kernel/graph';
import { conditionStart, conditions, excitationLiteral, forceStart, forces } from '../../../faults/lists/kernel/cases';
import { formulaLiterals, formulaStarts } from '../../solvers/kernel/formula';
import { setUpTrail } from '../../solvers/kernel/trail';
import { Role } from '../role';
import { startRecording, writeEnd, writeLiteral, writeNode, writeUnit } from './clauses';
import { openCone } from './cone';
import { askDetection, askExcitation, define, faulty } from './miter';
import { gateOf, isDefined, miterCapacity, roleOf } from './variables';

/** For each variable of the formula, its node or its variable in the miter. */
const origin = list();
/** The inverse of `origin`; -1 for what the formula does not mention. */
const renamed = unsetInts(miterCapacity);

setUpTrail(nodeCount);

export function encode(faultCase: i32, needsDetection: bool): void {
  for (let index = 0; index < origin.length; index++) renamed[origin[index]] = -1;
  origin.clear();
  startRecording();
  writeUnit(TRUE);
  for (let at = conditionStart[faultCase]; at < conditionStart[faultCase + 1]; at++)
    writeUnit(valueLiteral(conditions[at]));
  if (needsDetection) {
    for (let at = forceStart[faultCase]; at < forceStart[faultCase + 1]; at++)
      writeLiteral(excitationLiteral(forces[at]));
    writeEnd();
    openCone(faultCase, i32.MAX_VALUE, false);
    writeUnit(askDetection(faultCase));
  } else writeUnit(askExcitation(faultCase));
  // The formula grows as it is walked, until every variable that a clause mentions is defined.
  for (let at = 0; at < formulaLiterals.length; at++) {
    const variable = formulaLiterals[at] >> 1;
    if (renamed[variable] < 0) {
      renamed[variable] = origin.length;
      origin.push(variable);
      if (variable < nodeCount) writeNode(variable);
      else if (!isDefined(variable)) define(variable);
    }
    formulaLiterals[at] = inFormula(formulaLiterals[at]);
  }
}

export function clauseStarts(): List {
  return formulaStarts;
}

export function literals(): List {
  return formulaLiterals;
}

/** The literal of the formula that is true when a gate is 1 in the fault-free circuit; negative if there is none. */
export function goodLiteral(gate: i32): i32 {
  return inFormula(gateLiteral[gate]);
}

export function faultyLiteral(gate: i32): i32 {
  return inFormula(faulty(gate));
}

export function variableOrigins(): List {
  return origin;
}

/** The gate for which a variable of the formula plays a role; -1 if it plays another. */
export function gateInRole(variable: i32, role: Role): i32 {
  return origin[variable] >= nodeCount && roleOf[origin[variable]] === role ? gateOf[origin[variable]] : -1;
}

function inFormula(literal: i32): i32 {
  return renamed[literal >> 1] * 2 + (literal & 1);
}

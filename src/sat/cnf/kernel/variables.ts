// The variables of the miter in hand. Those below `nodeCount` are the fault-free nodes.

import { list } from '../../../base/util/kernel/list';
import { bytes, ints } from '../../../base/util/kernel/memory';
import { faninCount, gateCount, isParity } from '../../../design/circuit/kernel/gates';
import { NodeKind, nodeCount } from '../../../design/circuit/kernel/graph';
import { witnessBit } from '../../../design/circuit/kernel/witness';
import { hasGuardedCases } from '../../../faults/lists/kernel/cases';
import { Role } from '../role';
import { writeDefinition } from './clauses';

export const NONE = -1;

/** An upper limit on the variables of any miter on this circuit. */
export const miterCapacity = countCapacity();
export const roleOf = bytes(miterCapacity);
export const gateOf = ints(miterCapacity);
export const kindOf = bytes(miterCapacity);
/** Once a variable is defined: its operands, or for a link the links that may follow. None if it is observed. */
export const partsStart = ints(miterCapacity);
export const partsEnd = ints(miterCapacity);
export const parts = list();

/** A variable's value under the witness as it was when the cone was opened. */
const suggested = bytes(miterCapacity);
let variableCount = nodeCount;

export function clearVariables(): void {
  parts.clear();
  variableCount = nodeCount;
}

export function newVariable(role: Role, gate: i32, suggestion: i32): i32 {
  const variable = variableCount++;
  roleOf[variable] = role;
  gateOf[variable] = gate;
  suggested[variable] = suggestion;
  partsStart[variable] = NONE;
  return variable;
}

export function isDefined(variable: i32): bool {
  return variable < nodeCount || partsStart[variable] !== NONE;
}

/** A literal's value under the witness. */
export function suggestedBit(literal: i32): i32 {
  return literal >> 1 < nodeCount ? witnessBit(literal) : suggested[literal >> 1] ^ (literal & 1);
}

/** Defines a variable as the AND or the XOR of the parts from `from` on. */
export function defineFromParts(variable: i32, kind: NodeKind, from: i32): void {
  kindOf[variable] = kind;
  partsStart[variable] = from;
  partsEnd[variable] = parts.length;
  writeDefinition(variable, kind, parts.items, from, parts.length);
}

/** The literal of a new variable that is the AND or the XOR of the parts from `from` on. */
export function combineParts(kind: NodeKind, from: i32): i32 {
  let bit = suggestedBit(parts[from]);
  for (let at = from + 1; at < parts.length; at++) {
    bit = kind === NodeKind.And ? bit & suggestedBit(parts[at]) : bit ^ suggestedBit(parts[at]);
  }
  const variable = newVariable(Role.Helper, NONE, bit);
  defineFromParts(variable, kind, from);
  return variable * 2;
}

export function combine(kind: NodeKind, first: i32, second: i32): i32 {
  parts.push(first);
  parts.push(second);
  return combineParts(kind, parts.length - 2);
}

/** A gate has a faulty value and a link, and under a guard two more. An XOR needs helpers for each pin. */
function countCapacity(): i32 {
  let count = nodeCount + 2 + gateCount * (hasGuardedCases ? 4 : 2);
  for (let gate = 0; gate < gateCount; gate++)
    if (isParity(gate)) count += faninCount(gate) * (hasGuardedCases ? 13 : 1);
  return count;
}

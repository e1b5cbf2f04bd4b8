// Writes clauses, either into the running solver or into the formula lists.

import { Ints } from '../../../base/util/kernel/memory';
import { NodeKind, nodeCount, nodeKind, operandStart, operands } from '../../../design/circuit/kernel/graph';
import { setUpSolver } from '../../solvers/kernel/analyze';
import { clearFormula, formulaLiterals, formulaStarts } from '../../solvers/kernel/formula';
import { propagate } from '../../solvers/kernel/propagate';
import { indexFormula } from '../../solvers/kernel/resident';
import { trailSize } from '../../solvers/kernel/trail';
import { addLiteral, endClause } from '../../solvers/kernel/watch';

let isRecording = false;

export function startRecording(): void {
  clearFormula();
  isRecording = true;
}

export function writeLiteral(literal: i32): void {
  if (isRecording) formulaLiterals.push(literal);
  else addLiteral(literal);
}

export function writeEnd(): void {
  if (isRecording) formulaStarts.push(formulaLiterals.length);
  else endClause();
}

export function writeUnit(literal: i32): void {
  writeLiteral(literal);
  writeEnd();
}

export function writeBinary(first: i32, second: i32): void {
  writeLiteral(first);
  writeUnit(second);
}

export function writeTernary(first: i32, second: i32, third: i32): void {
  writeLiteral(first);
  writeBinary(second, third);
}

/** Says that `variable` is the AND or the XOR of `literals[from]` up to `literals[to]`. */
export function writeDefinition(variable: i32, kind: NodeKind, literals: Ints, from: i32, to: i32): void {
  const output = variable * 2;
  if (kind === NodeKind.And) {
    for (let at = from; at < to; at++) writeBinary(output ^ 1, literals[at]);
    for (let at = from; at < to; at++) writeLiteral(literals[at] ^ 1);
    writeUnit(output);
  } else if (kind === NodeKind.Xor) {
    const left = literals[from];
    const right = literals[from + 1];
    writeTernary(output ^ 1, left, right);
    writeTernary(output ^ 1, left ^ 1, right ^ 1);
    writeTernary(output, left ^ 1, right);
    writeTernary(output, left, right ^ 1);
  }
}

export function writeNode(node: i32): void {
  writeDefinition(node, nodeKind[node], operands, operandStart[node], operandStart[node + 1]);
}

/** Sets up the solver with the fault-free circuit resident. Returns the size of the trail that constants give. */
export function loadCircuit(capacity: i32): i32 {
  startRecording();
  for (let node = 0; node < nodeCount; node++) writeNode(node);
  isRecording = false;
  indexFormula(nodeCount);
  setUpSolver(capacity);
  propagate();
  return trailSize;
}

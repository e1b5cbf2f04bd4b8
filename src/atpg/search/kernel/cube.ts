// Traces required nodes back to the inputs that give them their values under the witness.

import { List, list } from '../../../base/util/kernel/list';
import { bytes } from '../../../base/util/kernel/memory';
import { spend } from '../../../base/util/kernel/work';
import { inputCount } from '../../../design/circuit/kernel/gates';
import { NodeKind, nodeCount, nodeKind, operandStart, operands } from '../../../design/circuit/kernel/graph';
import { controlCost } from '../../../design/circuit/kernel/testability';
import { witness, witnessBit } from '../../../design/circuit/kernel/witness';
import { assumeAll } from '../../../sat/solvers/kernel/propagate';
import { isRequired } from './marks';

const UNKNOWN = 2;
const isNeeded = bytes(nodeCount);
/** The nodes that have been found to be needed and not traced yet. */
const pending = list();
const inputLiterals = list();

/** Makes all inputs unknown that no required node needs. Three-valued simulation still gives each its value. Returns their address. */
export function cube(): usize {
  traceRequired();
  for (let node = 1; node <= inputCount; node++) isNeeded[node] = isNeeded[node] ? witness[node] : UNKNOWN;
  return changetype<usize>(isNeeded) + 1;
}

/** Assigns the inputs of the cube, so that no later search changes them. */
export function fixRequired(): void {
  traceRequired();
  inputLiterals.clear();
  for (let node = 1; node <= inputCount; node++) if (isNeeded[node]) inputLiterals.push(node * 2 + (witness[node] ^ 1));
  // The witness has them all.
  if (!assumeAll(inputLiterals)) unreachable();
}

/** After that, assigns the further inputs that these literals need. */
export function fixAlso(literals: List): void {
  inputLiterals.clear();
  pending.clear();
  for (let index = 0; index < literals.length; index++) need(literals[index] >> 1);
  while (pending.length > 0) {
    const node = pending.pop();
    spend(1);
    if (node > inputCount) needOperands(node);
    else if (node > 0) inputLiterals.push(node * 2 + (witness[node] ^ 1));
  }
  if (!assumeAll(inputLiterals)) unreachable();
}

function traceRequired(): void {
  memory.copy(changetype<usize>(isNeeded), changetype<usize>(isRequired), nodeCount);
  pending.clear();
  for (let node = nodeCount - 1; node > inputCount; node--) if (isNeeded[node]) needOperands(node);
}

function need(node: i32): void {
  if (!isNeeded[node]) pending.push(node);
  isNeeded[node] = 1;
}

function needOperands(node: i32): void {
  const needsAll = nodeKind[node] === NodeKind.Xor || witness[node] === 1;
  let best = -1;
  for (let at = operandStart[node]; at < operandStart[node + 1]; at++) {
    const literal = operands[at] ^ 1;
    if (needsAll) need(literal >> 1);
    else if (witnessBit(literal)) {
      if (isNeeded[literal >> 1]) return;
      if (best < 0 || controlCost[literal] < controlCost[best]) best = literal;
    }
  }
  if (best >= 0) need(best >> 1);
}

// One full input vector with every node's value under it, kept up to date by events and able to undo.

import { List, list } from '../../../base/util/kernel/list';
import { bytes } from '../../../base/util/kernel/memory';
import { orderedQueue } from '../../../base/util/kernel/ordered-queue';
import { spend } from '../../../base/util/kernel/work';
import { inputCount } from './gates';
import { NodeKind, nodeCount, nodeKind, operandStart, operands, readerStart, readers } from './graph';

/** By node. */
export const witness = bytes(nodeCount);
/** The nodes that changed since the last commit, once for each change. */
export const witnessChanges = list();
const queue = orderedQueue(nodeCount);

witness[0] = 1;
refreshWitness();

/** A literal's value in the witness. */
export function witnessBit(literal: i32): i32 {
  return witness[literal >> 1] ^ (literal & 1);
}

export function witnessHoldsAll(literals: List): bool {
  for (let index = 0; index < literals.length; index++) if (!witnessBit(literals[index])) return false;
  return true;
}

/** Follows a change of any inputs that was made directly. Unknown bits become 0. */
export function refreshWitness(): void {
  for (let node = 1; node <= inputCount; node++) witness[node] &= 1;
  for (let node = inputCount + 1; node < nodeCount; node++) witness[node] = inline.always(evaluate(node));
  witnessChanges.clear();
  spend(nodeCount >> 2);
}

/** Toggles a node. Those after it follow in `settleWitness`. */
export function flipWitness(node: i32): void {
  witness[node] ^= 1;
  witnessChanges.push(node);
  for (let at = readerStart[node], end = readerStart[node + 1]; at < end; at++) queue.add(readers[at]);
}

export function settleWitness(): void {
  let evaluations = 0;
  for (let node = queue.take(); node >= 0; node = inline.always(queue.take())) {
    evaluations++;
    if (inline.always(evaluate(node)) !== witness[node]) inline.always(flipWitness(node));
  }
  spend(evaluations);
}

export function commitWitness(): void {
  witnessChanges.clear();
}

export function undoWitness(): void {
  for (let index = 0; index < witnessChanges.length; index++) witness[witnessChanges[index]] ^= 1;
  witnessChanges.clear();
}

function evaluate(node: i32): i32 {
  const from = operandStart[node];
  const left = witnessBit(operands[from]);
  const right = witnessBit(operands[from + 1]);
  let all = left & right;
  for (let at = from + 2; at < operandStart[node + 1]; at++) all &= witnessBit(operands[at]);
  return select(left ^ right, all, nodeKind[node] === NodeKind.Xor);
}

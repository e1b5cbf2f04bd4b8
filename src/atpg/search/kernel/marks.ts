// What the pattern relies on, and what the attempt in hand has dealt with.

import { List, list } from '../../../base/util/kernel/list';
import { bytes, ints } from '../../../base/util/kernel/memory';
import { nodeCount, TRUE } from '../../../design/circuit/kernel/graph';
import { miterCapacity } from '../../../sat/cnf/kernel/variables';

/** By node: whether an accepted case relies on its value. Every search keeps those values. */
export const isRequired = bytes(nodeCount);
const required = list();
/** By variable: the last attempt that justified it, or that took it on the witness's word. */
const justifiedIn = ints(miterCapacity);
const trustedIn = ints(nodeCount);
let attempt = 0;

export function requireAll(literals: List): void {
  for (let index = 0; index < literals.length; index++) {
    const node = literals[index] >> 1;
    if (node === TRUE || isRequired[node]) continue;
    isRequired[node] = 1;
    required.push(node);
  }
}

export function clearRequired(): void {
  while (required.length > 0) isRequired[required.pop()] = 0;
}

export function startAttempt(): void {
  if (++attempt < i32.MAX_VALUE) return;
  for (let variable = 0; variable < miterCapacity; variable++) justifiedIn[variable] = 0;
  for (let node = 0; node < nodeCount; node++) trustedIn[node] = 0;
  attempt = 1;
}

export function markJustified(variable: i32): void {
  justifiedIn[variable] = attempt;
}

export function isJustified(variable: i32): bool {
  return justifiedIn[variable] === attempt;
}

export function markTrusted(node: i32): void {
  trustedIn[node] = attempt;
}

export function isTrusted(node: i32): bool {
  return trustedIn[node] === attempt;
}

// The fault-free circuit as the search sees it: ANDs and XORs over literals, with buffers and inverters gone.
// Nothing else is simplified, so three-valued simulation gives the same values here as on the gates.
// A literal is `node * 2`, plus 1 if negated. Node 0 is the constant, and input `k` is node `k + 1`.

import { list } from '../../../base/util/kernel/list';
import { bytes, ints } from '../../../base/util/kernel/memory';
import {
  fanin,
  faninCount,
  faninStart,
  gateCount,
  inputCount,
  inputInversion,
  isParity,
  outputInversion,
} from './gates';

export enum NodeKind {
  /** The constant, or an input. */
  Free,
  And,
  /** Has exactly two operands. */
  Xor,
}

export const TRUE = 0;
export const FALSE = 1;
/** Wider gates become trees, so that looking at one node is always cheap. */
const MAX_OPERANDS = 8;

export const nodeCount = countNodes();
export const nodeKind = bytes(nodeCount);
export const operandStart = ints(nodeCount + 1);
export const operands = ints(faninStart[gateCount] + nodeCount);
/** The nodes that read each node. */
export const readerStart = ints(nodeCount + 2);
export const readers = ints(faninStart[gateCount] + nodeCount);
/** The literal that is true when a gate's output is 1. */
export const gateLiteral = ints(gateCount);

lowerGates();
listReaders();

/** The literal that says a gate has a value, from the `gate * 2 + value` code of a condition. */
export function valueLiteral(code: i32): i32 {
  return gateLiteral[code >> 1] ^ (code & 1) ^ 1;
}

/** The literal that says a pin does not decide its AND-like gate. */
export function passingLiteral(gate: i32, pin: i32): i32 {
  return gateLiteral[fanin[pin]] ^ inputInversion(gate);
}

function widthOf(gate: i32): i32 {
  return isParity(gate) ? 2 : MAX_OPERANDS;
}

function countNodes(): i32 {
  let count = 1 + inputCount;
  for (let gate = inputCount; gate < gateCount; gate++) {
    if (faninCount(gate) > 1) count += 1 + (faninCount(gate) - 2) / (widthOf(gate) - 1);
  }
  return count;
}

function lowerGates(): void {
  const pending = list();
  let node = 1 + inputCount;
  let end = 0;
  for (let input = 0; input < inputCount; input++) gateLiteral[input] = (input + 1) * 2;
  for (let gate = inputCount; gate < gateCount; gate++) {
    pending.clear();
    for (let pin = faninStart[gate]; pin < faninStart[gate + 1]; pin++) pending.push(passingLiteral(gate, pin));
    if (pending.length === 0) pending.push(isParity(gate) ? FALSE : TRUE);
    let next = 0;
    while (pending.length - next > 1) {
      for (const last = min(pending.length, next + widthOf(gate)); next < last; next++) operands[end++] = pending[next];
      nodeKind[node] = isParity(gate) ? NodeKind.Xor : NodeKind.And;
      operandStart[node + 1] = end;
      pending.push(node++ * 2);
    }
    gateLiteral[gate] = pending[next] ^ outputInversion(gate);
  }
}

/** Counts two places ahead, so that filling the lists leaves each start where it belongs. */
function listReaders(): void {
  for (let at = 0; at < operandStart[nodeCount]; at++) readerStart[(operands[at] >> 1) + 2] += 1;
  for (let node = 0; node < nodeCount; node++) readerStart[node + 2] += readerStart[node + 1];
  for (let node = 0; node < nodeCount; node++) {
    for (let at = operandStart[node]; at < operandStart[node + 1]; at++) {
      const slot = (operands[at] >> 1) + 1;
      readers[readerStart[slot]] = node;
      readerStart[slot] += 1;
    }
  }
}

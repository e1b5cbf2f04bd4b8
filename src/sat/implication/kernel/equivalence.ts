// Nodes that are the same function of equivalent operands are equivalent. One pass of hashing finds them all.

import { ints } from '../../../base/util/kernel/memory';
import { NodeKind, nodeCount, nodeKind, operandStart, operands } from '../../../design/circuit/kernel/graph';

/** By node: the literal of the first node that it is equivalent to. */
const leader = ints(nodeCount);
/** Each node's operands as leaders, sorted. An XOR's have their signs taken out. */
const canonical = ints(operandStart[nodeCount] + 1);
/** By node: 1 if an odd number of signs was taken out. */
const sign = ints(nodeCount);
const tableMask = (1 << (33 - clz(nodeCount))) - 1;
const table = ints(tableMask + 1);

for (let node = 0; node < nodeCount; node++)
  leader[node] = nodeKind[node] === NodeKind.Free ? node * 2 : findLeader(node);

export function leaderOf(literal: i32): i32 {
  return leader[literal >> 1] ^ (literal & 1);
}

function findLeader(node: i32): i32 {
  const from = operandStart[node];
  let hash = 0;
  for (let at = from; at < operandStart[node + 1]; at++) {
    let literal = leaderOf(operands[at]);
    if (nodeKind[node] === NodeKind.Xor) {
      sign[node] ^= literal & 1;
      literal &= ~1;
    }
    hash += rotl(literal * 0x2f0b4c47, 15) * 0x1b873593;
    let place = at;
    for (; place > from && canonical[place - 1] > literal; place--) canonical[place] = canonical[place - 1];
    canonical[place] = literal;
  }
  let slot = (hash ^ (hash >>> 15)) & tableMask;
  while (table[slot] !== 0 && !isSame(table[slot], node)) slot = (slot + 1) & tableMask;
  if (table[slot] === 0) table[slot] = node;
  return (table[slot] * 2) ^ sign[table[slot]] ^ sign[node];
}

function isSame(first: i32, second: i32): bool {
  const count = operandStart[first + 1] - operandStart[first];
  if (nodeKind[first] !== nodeKind[second] || count !== operandStart[second + 1] - operandStart[second]) return false;
  for (let index = 0; index < count; index++) {
    if (canonical[operandStart[first] + index] !== canonical[operandStart[second] + index]) return false;
  }
  return true;
}

// Every node's values under 64 fixed, random-looking input vectors.

import { within } from '../../../base/util/kernel/bounds';
import { allocate } from '../../../base/util/kernel/memory';
import { NodeKind, nodeCount, nodeKind, operandStart, operands } from './graph';

const signatures = allocate((<u64>nodeCount) << 3);

store<u64>(signatures, ~(<u64>0));
for (let node = 1; node < nodeCount; node++) store<u64>(within(signatures, (<usize>node) << 3, 8), evaluate(node));

/** The vectors under which a literal is true. */
export function signature(literal: i32): u64 {
  return load<u64>(within(signatures, (<usize>(literal >> 1)) << 3, 8)) ^ <u64>-(<i64>(literal & 1));
}

function evaluate(node: i32): u64 {
  if (nodeKind[node] === NodeKind.Free) return scramble(<u64>node);
  let result = signature(operands[operandStart[node]]);
  for (let at = operandStart[node] + 1; at < operandStart[node + 1]; at++) {
    result = nodeKind[node] === NodeKind.And ? result & signature(operands[at]) : result ^ signature(operands[at]);
  }
  return result;
}

function scramble(seed: u64): u64 {
  let bits = seed;
  for (let round = 0; round < 6; round++) bits = (bits ^ (bits >> 29)) * 0x1f3d5b79a3c59 + 0x632be59b;
  return bits ^ (bits >> 32);
}

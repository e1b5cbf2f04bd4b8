import { bytes } from '../../../base/util/kernel/memory';
import { inputCount } from '../../../design/circuit/kernel/gates';
import { NodeKind, nodeCount, nodeKind, operandStart, operands } from '../../../design/circuit/kernel/graph';
import { controlCost } from '../../../design/circuit/kernel/testability';
import { witness, witnessBit } from '../../../design/circuit/kernel/witness';
import { isRequired } from './marks';

const UNKNOWN = 2;
const isNeeded = bytes(nodeCount);

/**
 * Traces the required nodes back to the inputs that give them their values, and makes all other inputs unknown.
 * Three-valued simulation of the result gives every required node its value. Returns the address of the bits.
 */
export function cube(): usize {
  memory.copy(changetype<usize>(isNeeded), changetype<usize>(isRequired), nodeCount);
  for (let node = nodeCount - 1; node > inputCount; node--) if (isNeeded[node]) needOperands(node);
  for (let node = 1; node <= inputCount; node++) isNeeded[node] = isNeeded[node] ? witness[node] : UNKNOWN;
  return changetype<usize>(isNeeded) + 1;
}

function needOperands(node: i32): void {
  const needsAll = nodeKind[node] === NodeKind.Xor || witness[node] === 1;
  let best = -1;
  for (let at = operandStart[node]; at < operandStart[node + 1]; at++) {
    const literal = operands[at] ^ 1;
    if (needsAll) isNeeded[literal >> 1] = 1;
    else if (witnessBit(literal)) {
      if (isNeeded[literal >> 1]) return;
      if (best < 0 || controlCost[literal] < controlCost[best]) best = literal;
    }
  }
  if (best >= 0) isNeeded[best >> 1] = 1;
}

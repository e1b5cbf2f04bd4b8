// SCOAP-style estimates of effort. They steer choices and never decide a verdict.

import { Ints, ints } from '../../../base/util/kernel/memory';
import { fanin, faninStart, gateCount, isOutput, isParity, pinCount } from './gates';
import { FALSE, NodeKind, nodeCount, nodeKind, operandStart, operands, passingLiteral } from './graph';

export const MAX_COST = 1 << 24;

/** By literal: roughly how many inputs must be set to make it true. */
export const controlCost = ints(nodeCount * 2);

controlCost[FALSE] = MAX_COST;
for (let node = 1; node < nodeCount; node++) measureControl(node);

function measureControl(node: i32): void {
  let toOne = 1;
  let toZero = 1;
  if (nodeKind[node] === NodeKind.Xor) {
    const left = operands[operandStart[node]];
    const right = operands[operandStart[node] + 1];
    toOne = min(controlCost[left] + controlCost[right ^ 1], controlCost[left ^ 1] + controlCost[right]);
    toZero = min(controlCost[left] + controlCost[right], controlCost[left ^ 1] + controlCost[right ^ 1]);
  } else if (nodeKind[node] === NodeKind.And) {
    toOne = 0;
    toZero = MAX_COST;
    for (let at = operandStart[node]; at < operandStart[node + 1]; at++) {
      toOne += controlCost[operands[at]];
      toZero = min(toZero, controlCost[operands[at] ^ 1]);
    }
  }
  controlCost[node * 2] = min(toOne, MAX_COST);
  controlCost[node * 2 + 1] = min(toZero, MAX_COST);
}

/** By site: roughly how many inputs must be set to see it at an output. */
export function measureObservation(): Ints {
  const cost = ints(gateCount + pinCount);
  for (let gate = 0; gate < gateCount; gate++) cost[gate] = isOutput(gate) ? 0 : MAX_COST;
  for (let gate = gateCount - 1; gate >= 0; gate--) {
    let total = <i64>cost[gate];
    for (let pin = faninStart[gate]; pin < faninStart[gate + 1]; pin++) total += costToPass(gate, pin);
    for (let pin = faninStart[gate]; pin < faninStart[gate + 1]; pin++) {
      const throughPin = <i32>min<i64>(total - costToPass(gate, pin), MAX_COST);
      cost[gateCount + pin] = throughPin;
      cost[fanin[pin]] = min(cost[fanin[pin]], throughPin);
    }
  }
  return cost;
}

function costToPass(gate: i32, pin: i32): i32 {
  const literal = passingLiteral(gate, pin);
  return isParity(gate) ? min(controlCost[literal], controlCost[literal ^ 1]) : controlCost[literal];
}

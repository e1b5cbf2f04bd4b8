// The judge of the engine: one vector and one gate at a time. It shares types with the engine, and no code.
// Values are 0, 1, or 2 for X.

import type { GateGraph } from '../../src/design/circuit/gate-graph.js';
import type { FaultList } from '../../src/faults/lists/fault-list.js';

export const X = 2;
const INVERT_OUTPUT = 1;
const INVERT_INPUTS = 2;
const PARITY = 4;

function not(value: number): number {
  return value === X ? X : 1 - value;
}

function and(operands: number[]): number {
  if (operands.includes(0)) return 0;
  return operands.includes(X) ? X : 1;
}

function xor(operands: number[]): number {
  return operands.includes(X) ? X : operands.filter((operand) => operand === 1).length % 2;
}

/** Every gate's value, with the sites in `forced` held at the given values. */
function evaluate(circuit: GateGraph, vector: ArrayLike<number>, forced: ReadonlyMap<number, number>): Uint8Array {
  const values = new Uint8Array(circuit.gateCount);
  for (let gate = 0; gate < circuit.gateCount; gate++) {
    const kind = circuit.kind[gate];
    const operands: number[] = [];
    for (let pin = circuit.faninStart[gate]; pin < circuit.faninStart[gate + 1]; pin++) {
      const operand = forced.get(circuit.gateCount + pin) ?? values[circuit.fanin[pin]];
      operands.push(kind & INVERT_INPUTS ? not(operand) : operand);
    }
    let value = kind & PARITY ? xor(operands) : and(operands);
    if (kind & INVERT_OUTPUT) value = not(value);
    values[gate] = forced.get(gate) ?? (gate < circuit.inputCount ? vector[gate] : value);
  }
  return values;
}

/** Every gate's fault-free value. */
export function goodValues(circuit: GateGraph, vector: ArrayLike<number>): Uint8Array {
  return evaluate(circuit, vector, new Map());
}

export function goodResponse(circuit: GateGraph, vector: ArrayLike<number>): Uint8Array {
  const good = goodValues(circuit, vector);
  return Uint8Array.from(circuit.outputs, (gate) => good[gate]);
}

/** Every gate's value with a case's sites forced, whether or not its conditions hold. */
export function faultyValues(
  circuit: GateGraph,
  faults: FaultList,
  index: number,
  vector: ArrayLike<number>,
): Uint8Array {
  const forces = faults.forces.subarray(faults.forceStart[index], faults.forceStart[index + 1]);
  return evaluate(circuit, vector, new Map(Array.from(forces, (force) => [force >> 1, force & 1])));
}

function withSitesUnknown(circuit: GateGraph, faults: FaultList, index: number, vector: ArrayLike<number>): Uint8Array {
  const forces = faults.forces.subarray(faults.forceStart[index], faults.forceStart[index + 1]);
  return evaluate(circuit, vector, new Map(Array.from(forces, (force) => [force >> 1, X])));
}

export function conditionsHold(faults: FaultList, index: number, good: Uint8Array): boolean {
  return faults.conditions
    .subarray(faults.conditionStart[index], faults.conditionStart[index + 1])
    .every((condition) => good[condition >> 1] === (condition & 1));
}

/** Whether some case makes an output surely differ. Pass `good` to save computing it again. */
export function detects(
  circuit: GateGraph,
  faults: FaultList,
  fault: number,
  vector: ArrayLike<number>,
  good: Uint8Array = goodValues(circuit, vector),
): boolean {
  for (let index = faults.caseStart[fault]; index < faults.caseStart[fault + 1]; index++) {
    if (!conditionsHold(faults, index, good)) continue;
    if (faults.isGuarded[index] && !conditionsHold(faults, index, withSitesUnknown(circuit, faults, index, vector)))
      continue;
    const faulty = faultyValues(circuit, faults, index, vector);
    if (circuit.outputs.some((gate) => good[gate] !== X && faulty[gate] === not(good[gate]))) return true;
  }
  return false;
}

/** All binary vectors. Input `i` of vector `k` is bit `i` of `k`. */
export function allVectors(inputCount: number): Uint8Array[] {
  return Array.from({ length: 2 ** inputCount }, (_, code) =>
    Uint8Array.from({ length: inputCount }, (_, input) => (code >> input) & 1),
  );
}

/** All the binary vectors that detect a fault. */
export function testsOf(circuit: GateGraph, faults: FaultList, fault: number): Uint8Array[] {
  return allVectors(circuit.inputCount).filter((vector) => detects(circuit, faults, fault, vector));
}

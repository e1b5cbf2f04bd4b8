import type { GateGraph } from '../../src/design/circuit/gate-graph.js';
import type { FaultList } from '../../src/faults/lists/fault-list.js';
import { Verdict } from '../../src/faults/verdict.js';
import { allVectors, conditionsHold, detects, goodValues } from './naive-simulator.js';

/** A fault's verdict, by trying every input vector. */
export function trueVerdict(circuit: GateGraph, faults: FaultList, fault: number): Verdict {
  if (allVectors(circuit.inputCount).some((vector) => detects(circuit, faults, fault, vector))) return Verdict.Detected;
  if (casesOf(faults, fault).some((index) => faults.isGuarded[index])) return Verdict.NoSafeTest;
  const isExcited = allVectors(circuit.inputCount).some((vector) => {
    const good = goodValues(circuit, vector);
    return casesOf(faults, fault).some((index) => excites(circuit, faults, index, good));
  });
  return isExcited ? Verdict.Unpropagatable : Verdict.Unexcitable;
}

export function trueVerdicts(circuit: GateGraph, faults: FaultList): Verdict[] {
  return Array.from({ length: faults.faultCount }, (_, fault) => trueVerdict(circuit, faults, fault));
}

export function casesOf(faults: FaultList, fault: number): number[] {
  const first = faults.caseStart[fault];
  return Array.from({ length: faults.caseStart[fault + 1] - first }, (_, offset) => first + offset);
}

export function excites(circuit: GateGraph, faults: FaultList, index: number, good: Uint8Array): boolean {
  const differs = (force: number): boolean => {
    const site = force >> 1;
    return good[site < circuit.gateCount ? site : circuit.fanin[site - circuit.gateCount]] !== (force & 1);
  };
  const forces = faults.forces.subarray(faults.forceStart[index], faults.forceStart[index + 1]);
  return conditionsHold(faults, index, good) && forces.some(differs);
}

/** The same cases, each as a fault of its own. */
export function splitCases(faults: FaultList): FaultList {
  const caseStart = faults.forceStart.map((_, index) => index);
  return { ...faults, faultCount: caseStart.length - 1, caseStart };
}

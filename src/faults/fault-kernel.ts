import { Kernel, type KernelName } from '../base/util/wasm.js';
import type { GateGraph } from '../design/circuit/gate-graph.js';
import type { FaultList } from './lists/fault-list.js';

/** Starts a kernel with what circuit/kernel/gates.ts and faults/kernel/cases.ts declare. */
export function faultKernel<Exports>(name: KernelName, circuit: GateGraph, faults: FaultList): Kernel<Exports> {
  const { gateCount, inputCount, kind, faninStart, fanin, pinGate, fanoutStart, fanoutPin } = circuit;
  const { faultCount, caseStart, conditionStart, conditions, forceStart, forces, isGuarded } = faults;
  const cases = { caseStart, conditionStart, conditions, forceStart, forces, isGuarded };
  const gates = { gateKind: kind, faninStart, fanin, pinGate, fanoutStart, fanoutPin };
  const arrays = Object.entries({ ...gates, ...cases }).map(([array, content]) => [`${array}At`, content]);
  const hasGuardedCases = Number(faults.isGuarded.includes(1));
  return new Kernel(name, { gateCount, inputCount, faultCount, hasGuardedCases }, Object.fromEntries(arrays));
}

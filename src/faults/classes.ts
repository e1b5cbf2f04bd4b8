// The five fault classes, from which every coverage figure is computed.
import { type GateGraph, siteGate } from '../design/circuit/gate-graph.js';
import { faninCone } from '../design/circuit/reach.js';
import { hasVariant } from './lists/build.js';
import { type FaultList, forcesOf } from './lists/fault-list.js';
import type { NamedFaults } from './lists/named-faults.js';
import { isDetected, isRedundant, isUntestable, Verdict } from './verdict.js';

/** Detected, unused, redundant, ATPG untestable, and not detected. */
export type FaultClass = 'DT' | 'UU' | 'UR' | 'AU' | 'ND';

/** Gives each fault's class from the verdicts of a run on `circuit`, the unrestricted design. */
export function faultClasses(
  circuit: GateGraph,
  faults: FaultList,
  verdicts: Uint8Array,
): (fault: number) => FaultClass {
  let isUnused: ((fault: number) => boolean) | undefined;
  return (fault) => {
    const verdict = verdicts[fault];
    if (!isUntestable(verdict)) return isDetected(verdict) ? 'DT' : 'ND';
    if (!isRedundant(verdict)) return 'AU';
    isUnused ??= unusedFaults(circuit, faults);
    return isUnused(fault) ? 'UU' : 'UR';
  };
}

/** That a fault leads to nothing takes no search to prove, so a run that only simulates can say it too. */
export function proveUnused(circuit: GateGraph, faults: NamedFaults, verdicts: Uint8Array): void {
  // Such a list has only the sure cases, and may leave out sites.
  if (hasVariant(faults, 'refineVerdicts')) return;
  const isUnused = unusedFaults(circuit, faults.list);
  for (let fault = 0; fault < verdicts.length; fault++) {
    const isOpen = verdicts[fault] === Verdict.Undetected || verdicts[fault] === Verdict.NoSafeTest;
    if (isOpen && isUnused(fault)) verdicts[fault] = Verdict.Unpropagatable;
  }
}

function unusedFaults(circuit: GateGraph, faults: FaultList): (fault: number) => boolean {
  const isLive = faninCone(circuit, circuit.outputs);
  return (fault) => {
    const forces = forcesOf(faults, fault);
    return forces.length > 0 && forces.every((force) => !isLive[siteGate(circuit, force >> 1)]);
  };
}

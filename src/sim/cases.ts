import { IntList } from '../base/util/arrays.js';
import { faninCount, type GateGraph, pinSite, siteDriver, siteGate } from '../design/circuit/gate-graph.js';
import type { FaultList } from '../faults/lists/fault-list.js';
import { lineLiteral, type Network, NodeField, NodeFlag, sideLiteral, TRUE_LITERAL } from './network.js';
import { RegionField, type Regions } from './regions.js';

/** A fault list's cases in terms of a network. */
export interface NetworkCases {
  /** `CaseField`s for each case, and for one more that ends the last case's lists. */
  readonly cases: Int32Array;
  /** Literals that must be 1. */
  readonly conditions: Int32Array;
  /** `line * 2 + value`, for the cases that have several sites or a guard. */
  readonly forces: Int32Array;
  /** The stems, and after them one origin of events for each such case. */
  readonly originCount: number;
}

/** A case with one site changes `Node` where the literals `Excitation` and `Side` are 1. In others these three are 0. */
export enum CaseField {
  Node,
  Excitation,
  Side,
  Origin,
  IsGuarded,
  ConditionStart,
  ForceStart,
  Count,
}

/** Must come before the regions are found. */
export function flagGuardedNodes({ nodes, gateLiteral }: Network, faults: FaultList): void {
  const { isGuarded, conditionStart, conditions } = faults;
  for (let index = isGuarded.indexOf(1); index >= 0; index = isGuarded.indexOf(1, index + 1)) {
    for (let at = conditionStart[index]; at < conditionStart[index + 1]; at++) {
      nodes[(gateLiteral[conditions[at] >> 1] >> 1) * NodeField.Count + NodeField.Flags] |= NodeFlag.Guarded;
    }
  }
}

export function translateCases(
  circuit: GateGraph,
  faults: FaultList,
  network: Network,
  regions: Regions,
): NetworkCases {
  const { gateLiteral, siteLine } = network;
  const caseCount = faults.caseStart[faults.faultCount];
  const cases = new Int32Array((caseCount + 1) * CaseField.Count);
  const forces = new IntList();
  let originCount = regions.stems.length;

  function excitation(force: number): number {
    return gateLiteral[siteDriver(circuit, force >> 1)] ^ (force & 1);
  }

  for (let index = 0; index < caseCount; index++) {
    const fields = index * CaseField.Count;
    const start = faults.forceStart[index];
    const end = faults.forceStart[index + 1];
    if (end - start === 1 && !faults.isGuarded[index]) {
      const line = siteLine[faults.forces[start] >> 1];
      cases[fields + CaseField.Node] = line >> 2;
      cases[fields + CaseField.Excitation] = excitation(faults.forces[start]);
      cases[fields + CaseField.Side] = sideLiteral(network, line);
      cases[fields + CaseField.Origin] = regions.members[(line >> 2) * RegionField.Count + RegionField.Stem];
    } else {
      cases[fields + CaseField.Excitation] = cases[fields + CaseField.Side] = TRUE_LITERAL;
      cases[fields + CaseField.Origin] = originCount++;
      cases[fields + CaseField.IsGuarded] = faults.isGuarded[index];
      if (faults.isGuarded[index] && forcesOwnCondition(circuit, faults, index)) cases[fields + CaseField.Side] ^= 1;
      for (const [line, force] of lastForceOnEachLine(circuit, network, faults.forces.subarray(start, end))) {
        forces.push(line * 2 + (excitation(force) ^ lineLiteral(network, line)));
      }
    }
    cases[fields + CaseField.Count + CaseField.ConditionStart] = faults.conditionStart[index + 1];
    cases[fields + CaseField.Count + CaseField.ForceStart] = forces.length;
  }
  const conditions = faults.conditions.map((condition) => gateLiteral[condition >> 1] ^ (condition & 1) ^ 1);
  return { cases, conditions, forces: forces.toArray(), originCount };
}

/** Whether a condition is a forced site itself, seen through buffers at most. The network has no node to show that. */
function forcesOwnCondition(circuit: GateGraph, faults: FaultList, index: number): boolean {
  const sites = faults.forces.subarray(faults.forceStart[index], faults.forceStart[index + 1]).map((it) => it >> 1);
  return faults.conditions
    .subarray(faults.conditionStart[index], faults.conditionStart[index + 1])
    .some((condition) => {
      for (let gate = condition >> 1; !sites.includes(gate); gate = circuit.fanin[circuit.faninStart[gate]]) {
        if (faninCount(circuit, gate) !== 1) return false;
        if (sites.includes(pinSite(circuit, circuit.faninStart[gate]))) break;
      }
      return true;
    });
}

/** Of several forced sites on one line, the one nearest to the outputs hides the others. */
function lastForceOnEachLine(circuit: GateGraph, network: Network, forces: Int32Array): Map<number, number> {
  function position(force: number): number {
    return siteGate(circuit, force >> 1) * 2 + (force >> 1 < circuit.gateCount ? 1 : 0);
  }
  const last = new Map<number, number>();
  for (const force of forces) {
    const line = network.siteLine[force >> 1];
    const rival = last.get(line);
    if (rival === undefined || position(force) > position(rival)) last.set(line, force);
  }
  return last;
}

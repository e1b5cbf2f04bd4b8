// Proves that three-valued simulation from power-up never shows a fault. An effect is a definite good value
// against the opposite faulty one, so it can only pass through sites that the two machines can set to those values.
// The faulty machine has symbols of its own: a forced site may initialize what the good machine cannot.

import { IntList } from '../../base/util/arrays.js';
import { controllingValue, GateFlag, pinSite } from '../../design/circuit/gate-graph.js';
import type { FaultList } from '../../faults/lists/fault-list.js';
import { forcesOf } from '../../faults/lists/fault-list.js';
import { isObserved, type Machine, NO_GATE, sitesReachingOutputs } from './machine.js';
import { Symbols } from './symbols.js';

/** An effect is named by `site * 2 + faulty value`, like the force that would start it. */
export class InitializationCheck {
  private readonly symbols: Symbols;
  /** By site: 1 if a path to an output starts there on which the good machine alone has both values throughout. */
  private readonly isShown: Uint8Array;
  private readonly isVisited: Uint8Array;
  private readonly effects = new IntList();

  constructor(
    private readonly machine: Machine,
    private readonly faults: FaultList,
  ) {
    this.symbols = new Symbols(machine);
    this.isShown = sitesReachingOutputs(machine, (site) => [0, 1].every((it) => this.symbols.goodCan(site * 2 + it)));
    this.isVisited = new Uint8Array(this.isShown.length * 2);
  }

  isUninitializable(fault: number): boolean {
    const { symbols } = this;
    if (!forcesOf(this.faults, fault).some((force) => symbols.goodCan(force ^ 1))) return true;
    let active = this.activeForces(fault);
    if (active.some((force) => this.isShown[force >> 1])) return false;
    if (active.every((force) => symbols.goodCan(force))) return true;
    // What one case initializes may let the conditions of another hold.
    for (let known = 0; known < active.length; active = this.activeForces(fault)) {
      known = active.length;
      for (const force of active) symbols.grant(force);
    }
    const isSeen = this.reachesOutput(active);
    symbols.revoke();
    return !isSeen;
  }

  /** The forces of the cases whose conditions can be definitely true. */
  private activeForces(fault: number): number[] {
    const { caseStart, conditionStart, conditions, forceStart, forces } = this.faults;
    const active: number[] = [];
    for (let faultCase = caseStart[fault]; faultCase < caseStart[fault + 1]; faultCase++) {
      const needed = conditions.subarray(conditionStart[faultCase], conditionStart[faultCase + 1]);
      if (!needed.every((condition) => this.symbols.faultyCan(condition))) continue;
      for (let at = forceStart[faultCase]; at < forceStart[faultCase + 1]; at++) active.push(forces[at]);
    }
    return active;
  }

  private reachesOutput(forces: readonly number[]): boolean {
    const { circuit, stateOf } = this.machine;
    const { gateCount, kind, pinGate, fanoutStart, fanoutPin } = circuit;
    const { effects } = this;
    for (const force of forces) this.visit(force);
    let isSeen = false;
    for (let next = 0; next < effects.length && !isSeen; next++) {
      const effect = effects.items[next];
      const site = effect >> 1;
      if (site >= gateCount) {
        const gate = pinGate[site - gateCount];
        const passed = gate * 2 + ((effect & 1) ^ controllingValue(kind[gate]) ^ (kind[gate] & GateFlag.InvertOutput));
        this.visit(passed);
        if (kind[gate] & GateFlag.Parity) this.visit(passed ^ 1);
      } else if (stateOf[site] !== NO_GATE) this.visit(stateOf[site] * 2 + (effect & 1));
      else {
        for (let at = fanoutStart[site]; at < fanoutStart[site + 1]; at++)
          this.visit(pinSite(circuit, fanoutPin[at]) * 2 + (effect & 1));
      }
      isSeen = this.isShown[site] === 1 || (site < gateCount && isObserved(this.machine, site));
    }
    while (effects.length > 0) this.isVisited[effects.pop()] = 0;
    return isSeen;
  }

  private visit(effect: number): void {
    if (this.isVisited[effect] || !this.symbols.faultyCan(effect) || !this.symbols.goodCan(effect ^ 1)) return;
    this.isVisited[effect] = 1;
    this.effects.push(effect);
  }
}

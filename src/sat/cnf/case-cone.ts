import { GateFlag, type GateGraph, pinSite, siteGate } from '../../design/circuit/gate-graph.js';
import type { FaultList } from '../../faults/lists/fault-list.js';
import type { Question } from './encoder.js';

/**
 * The sites that a case can change, as a graph: its forced sites and the gates after them. Nothing leads into a forced
 * site. Where only excitation is asked for, the forced sites are the whole graph and count as observed.
 */
export class CaseCone {
  /** Each is `gate * 2 + value`. */
  readonly conditions: readonly number[];
  /** By site: its value. */
  readonly forced: ReadonlyMap<number, number>;
  /** In topological order. */
  readonly sites: readonly number[];
  private readonly edges = new Map<number, { inputs: readonly number[]; successors: readonly number[] }>();

  constructor(
    readonly circuit: GateGraph,
    faults: FaultList,
    faultCase: number,
    private readonly question: Question = 'detection',
  ) {
    const { conditionStart, forceStart } = faults;
    const forces = faults.forces.subarray(forceStart[faultCase], forceStart[faultCase + 1]);
    this.conditions = [
      ...new Set(faults.conditions.subarray(conditionStart[faultCase], conditionStart[faultCase + 1])),
    ];
    this.forced = new Map(Array.from(forces, (force) => [force >> 1, force & 1]));
    const members = new Set(this.forced.keys());
    for (const site of members) {
      this.edges.set(site, { inputs: this.findInputs(site), successors: this.findSuccessors(site) });
      for (const next of this.successors(site)) members.add(next);
    }
    const rank = (site: number): number => siteGate(circuit, site) * 2 + Number(site < circuit.gateCount);
    this.sites = [...members].sort((first, second) => rank(first) - rank(second));
  }

  has(site: number): boolean {
    return this.edges.has(site);
  }

  isObserved(site: number): boolean {
    return this.question === 'excitation' || isOutputGate(this.circuit, site);
  }

  /** What each pin of a gate reads in the faulty circuit: its driver, or itself if it is forced. */
  inputs(site: number): readonly number[] {
    return this.edges.get(site)?.inputs ?? [];
  }

  successors(site: number): readonly number[] {
    return this.edges.get(site)?.successors ?? [];
  }

  private findInputs(site: number): number[] {
    const { circuit, forced } = this;
    if (forced.has(site)) return [];
    return driversOf(circuit, site).map((driver, at) => {
      const own = pinSite(circuit, circuit.faninStart[site] + at);
      return forced.has(own) ? own : driver;
    });
  }

  private findSuccessors(site: number): number[] {
    const { circuit, forced } = this;
    const { gateCount, fanoutStart, fanoutPin, pinGate } = circuit;
    if (this.question === 'excitation') return [];
    const pins =
      site >= gateCount
        ? [site - gateCount]
        : [...fanoutPin.subarray(fanoutStart[site], fanoutStart[site + 1])].filter(
            (pin) => !forced.has(pinSite(circuit, pin)),
          );
    return pins.map((pin) => pinGate[pin]).filter((gate) => !forced.has(gate));
  }
}

export function driversOf({ fanin, faninStart }: GateGraph, gate: number): number[] {
  return [...fanin.subarray(faninStart[gate], faninStart[gate + 1])];
}

export function isOutputGate(circuit: GateGraph, site: number): boolean {
  return site < circuit.gateCount && (circuit.kind[site] & GateFlag.Output) !== 0;
}

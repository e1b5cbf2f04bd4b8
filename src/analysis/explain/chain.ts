// Refutes a case by implication alone, and keeps only the steps that the refutation needs.

import { decidingInput, ternaryValue } from '../../design/circuit/evaluate.js';
import { Bit, controllingValue, GateFlag, siteDriver } from '../../design/circuit/gate-graph.js';
import { type CaseCone, driversOf, isOutputGate } from '../../sat/cnf/case-cone.js';
import { type Claim, type Fact, Facts } from './facts.js';
import { dominators, neededStops } from './paths.js';

/** The facts in order, with the conflict last. Gives nothing if implication is not enough. */
export function findChain(cone: CaseCone): Fact[] | undefined {
  const end = new Refutation(cone).run();
  if (!end) return undefined;
  const needed = new Map<Fact, readonly Fact[]>([[end, []]]);
  for (const fact of needed.keys()) {
    needed.set(fact, fact.premises());
    for (const premise of needed.get(fact) ?? []) if (!needed.has(premise)) needed.set(premise, []);
  }
  return [...needed]
    .map(([fact, premises]) => ({ ...fact, premises: () => premises }))
    .sort((first, second) => first.index - second.index);
}

class Refutation {
  private readonly facts: Facts;
  /** By gate of the cone: the fact that gives its faulty value. */
  private readonly faulty = new Map<number, Fact>();
  /** In the order in which they were found. */
  private readonly stops = new Map<number, Fact>();

  constructor(private readonly cone: CaseCone) {
    this.facts = new Facts(cone.circuit);
  }

  run(): Fact | undefined {
    const { cone, facts } = this;
    for (const code of cone.conditions) {
      facts.learn({ rule: 'condition', net: code >> 1, value: code & 1, premises: () => [] });
    }
    facts.propagate();
    for (let known = -1; !facts.end && facts.good.size > known; ) {
      known = facts.good.size;
      const reached = this.followEffect();
      const passed = dominators(cone, reached);
      if (!passed) return facts.add({ rule: 'blocked', premises: this.stopsBefore((site) => cone.isObserved(site)) });
      for (const site of passed) {
        this.requirePassage(site, reached);
        facts.propagate();
        // Excitation alone often closes a path, which is a plainer reason than any that comes later.
        if (facts.end || (cone.forced.has(site) && facts.good.size > known)) break;
      }
    }
    return facts.end;
  }

  /** Finds faulty values and new stops. Returns the sites that may still differ. */
  private followEffect(): Set<number> {
    const { cone, facts, stops } = this;
    const reached = new Set<number>();
    for (const site of cone.sites) {
      if (stops.has(site)) continue;
      const isForced = cone.forced.has(site);
      const isReached = isForced || cone.inputs(site).some((input) => reached.has(input));
      const isOutput = isOutputGate(cone.circuit, site);
      if (!isForced && !isOutput && !this.faulty.has(site)) this.findFaultyValue(site, isReached);
      if (!isReached) continue;
      const value = this.faultyValue(site);
      if (value === Bit.Unknown || value !== facts.goodValue(siteDriver(cone.circuit, site))) reached.add(site);
      else stops.set(site, facts.add(this.stopAt(site, value)));
    }
    return reached;
  }

  private findFaultyValue(gate: number, isReached: boolean): void {
    const { cone, facts } = this;
    const good = facts.good.get(gate);
    if (!isReached) {
      if (!good) return;
      const stops = this.stopsBefore((site) => site === gate);
      const premises = (): Fact[] => [good, ...stops()];
      this.faulty.set(gate, facts.add({ rule: 'unreached', net: gate, value: good.value, faulty: true, premises }));
      return;
    }
    const kind = cone.circuit.kind[gate];
    const inputs = cone.inputs(gate);
    const values = inputs.map((input) => this.faultyValue(input));
    const value = ternaryValue(kind, values);
    if (value === Bit.Unknown) return;
    const deciding = decidingInput(kind, values);
    const premises = (deciding < 0 ? inputs : [inputs[deciding]]).flatMap((input) => this.faultyFacts(input));
    this.faulty.set(gate, facts.add({ rule: 'gate', net: gate, value, faulty: true, gate, premises: () => premises }));
  }

  /** An input that decides the gate in both circuits says it in one step. */
  private stopAt(site: number, value: number): Claim {
    const { cone, facts } = this;
    const { circuit } = cone;
    const goodFacts = (gate: number): Fact[] => [facts.good.get(gate) ?? []].flat();
    if (cone.forced.has(site)) {
      return { rule: 'stop', site, value, premises: () => goodFacts(siteDriver(circuit, site)) };
    }
    const [drivers, inputs] = [driversOf(circuit, site), cone.inputs(site)];
    const steady = drivers.map((driver, at) =>
      facts.goodValue(driver) === this.faultyValue(inputs[at]) ? facts.goodValue(driver) : Bit.Unknown,
    );
    const deciding = decidingInput(circuit.kind[site], steady);
    const [good, faulty] = deciding < 0 ? [site, site] : [drivers[deciding], inputs[deciding]];
    return { rule: 'stop', site, value, gate: site, premises: () => [...goodFacts(good), ...this.faultyFacts(faulty)] };
  }

  /** What must hold for a site that every open path passes to differ. */
  private requirePassage(site: number, reached: ReadonlySet<number>): void {
    const { cone, facts } = this;
    const { circuit } = cone;
    if (isOutputGate(circuit, site)) return;
    const detours = (input = -1): (() => Fact[]) =>
      this.stopsBefore((other) => other === input || cone.isObserved(other), site);
    const value = this.faultyValue(site) ^ 1;
    if (cone.forced.has(site)) {
      facts.learn({ rule: 'excitation', net: siteDriver(circuit, site), value, site, premises: detours() });
      return;
    }
    const kind = circuit.kind[site];
    for (const input of kind & GateFlag.Parity ? [] : cone.inputs(site)) {
      if (reached.has(input) || cone.forced.has(input)) continue;
      const passing = controllingValue(kind) ^ 1;
      facts.learn({ rule: 'passage', net: input, value: passing, gate: site, premises: detours(input) });
    }
    const faulty = this.faulty.get(site);
    if (!faulty) return;
    const stops = detours();
    facts.learn({ rule: 'difference', net: site, value, gate: site, premises: () => [faulty, ...stops()] });
  }

  /** Gives, when it is called, those of the stops known now that keep the effect from the targets. */
  private stopsBefore(isTarget: (site: number) => boolean, via?: number): () => Fact[] {
    const { cone, stops } = this;
    const count = stops.size;
    return () => {
      if (count === 0) return [];
      const known = new Map([...stops].slice(0, count));
      return neededStops(cone, (site) => known.has(site), isTarget, via).flatMap((site) => known.get(site) ?? []);
    };
  }

  private faultyValue(site: number): Bit {
    return this.cone.forced.get(site) ?? this.faultyFacts(site)[0]?.value ?? Bit.Unknown;
  }

  /** A forced site needs no fact, and a net outside the cone has the same value in both circuits. */
  private faultyFacts(site: number): Fact[] {
    const fact = this.cone.has(site) ? this.faulty.get(site) : this.facts.good.get(site);
    return fact ? [fact] : [];
  }
}

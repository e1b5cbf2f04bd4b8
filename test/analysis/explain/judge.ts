// Judges explanations as a reader would: from their names and the netlist, and with none of the code that made them.
import { expect } from 'vitest';
import type { Conflict, ExplainedCase, ExplainedTest, NamedGate, Step } from '../../../src/analysis/explain/result.js';
import { GateFlag, type GateGraph } from '../../../src/design/circuit/gate-graph.js';
import { cutScan, type ScanView } from '../../../src/design/circuit/scan-cut.js';
import { readBench } from '../../../src/design/netlist/bench.js';
import { type FaultList, FaultListBuilder } from '../../../src/faults/lists/fault-list.js';
import { SiteNames } from '../../../src/faults/lists/sites.js';
import { casesOf } from '../../support/judge.js';
import { allVectors, detects, faultyValues, goodValues, X } from '../../support/naive-simulator.js';
import { type CircuitSize, randomFaults } from '../../support/random-circuits.js';
import { randomScanBench } from '../../support/random-scan.js';

/** A random circuit, and some faults of every shape, each as a list of its own. */
export function randomProblem(
  seed: number,
  count: number,
  size?: CircuitSize,
): { view: ScanView; faults: FaultList[] } {
  const view = cutScan(readBench(randomScanBench(seed, size), 'random', 'random'));
  const all = randomFaults(view.circuit, seed, count);
  const faults = Array.from({ length: count }, (_, fault) => {
    const builder = new FaultListBuilder();
    for (const index of casesOf(all, fault)) {
      for (const code of all.conditions.subarray(all.conditionStart[index], all.conditionStart[index + 1])) {
        builder.require(view.netGate[view.gateNet[code >> 1]], code & 1);
      }
      for (const code of all.forces.subarray(all.forceStart[index], all.forceStart[index + 1])) {
        builder.force(code >> 1, code & 1);
      }
      builder.endCase(all.isGuarded[index] === 1);
    }
    builder.endFault();
    return builder.finish();
  });
  return { view, faults };
}

function outputOf(type: string, inputs: readonly number[]): number {
  const ones = inputs.filter(Boolean).length;
  const [all, any, odd] = [ones === inputs.length, ones > 0, ones % 2 === 1];
  const table = { AND: all, NAND: !all, OR: any, NOR: !any, XOR: odd, XNOR: !odd, BUF: any, NOT: !any };
  const output = { ...table, CONST0: false, CONST1: true }[type];
  if (output === undefined) throw new Error(`unknown gate type ${type}`);
  return Number(output);
}

export class CaseJudge {
  private readonly circuit: GateGraph;
  private readonly sites: SiteNames;
  private readonly index: number;
  private readonly forced: Map<number, number>;

  constructor(
    view: ScanView,
    private readonly fault: FaultList,
    private readonly explained: Pick<ExplainedCase, 'case' | 'reason'>,
  ) {
    this.circuit = view.circuit;
    this.sites = new SiteNames(view);
    this.index = explained.case - 1;
    const forces = fault.forces.subarray(fault.forceStart[this.index], fault.forceStart[this.index + 1]);
    this.forced = new Map(Array.from(forces, (code) => [code >> 1, code & 1]));
  }

  /** It detects under every fill, needs each of its inputs, and takes the path that it says. */
  checkTest({ inputs, stimulus, path, observedAt }: ExplainedTest): void {
    const { circuit, fault, sites } = this;
    const cube = [...stimulus].map((bit) => (bit === 'X' ? X : Number(bit)));
    const specified = [...cube.keys()].filter((input) => cube[input] !== X);
    expect(inputs).toEqual(specified.map((input) => ({ site: sites.name(input), value: cube[input] })));
    for (const input of specified) {
      const without = cube.map((bit, at) => (at === input ? X : bit));
      expect(detects(circuit, fault, 0, without)).toBe(false);
    }
    const onPath = path.map(({ site }) => sites.site(site));
    const end = sites.site(`${observedAt.name}/${observedAt.kind === 'output' ? 'out' : 1}`) - circuit.gateCount;
    expect(this.forced.has(onPath[0])).toBe(true);
    [...onPath.slice(1), circuit.pinGate[end]].forEach((gate, at) => {
      expect(this.reads(gate)).toContain(onPath[at]);
    });
    for (const fill of allVectors(circuit.inputCount)) {
      if (specified.some((input) => fill[input] !== cube[input])) continue;
      expect(detects(circuit, fault, 0, fill)).toBe(true);
      const [good, faulty] = [goodValues(circuit, fill), faultyValues(circuit, fault, this.index, fill)];
      const actual = onPath.map((site) => [good[this.driver(site)], this.forced.get(site) ?? faulty[site]]);
      expect(path.map((step) => [step.good, step.faulty])).toEqual(actual);
      expect(actual.every(([right, wrong]) => right !== wrong)).toBe(true);
    }
  }

  /** Each step follows from just those that it cites, each is cited, and the last cannot hold. */
  checkChain(steps: readonly Step[]): void {
    steps.forEach((step, at) => {
      expect(step.from.every((number) => number >= 1 && number <= at)).toBe(true);
      const premises = step.from.map((number) => steps[number - 1]);
      expect(this.follows(step, premises), JSON.stringify({ step, premises })).toBe(true);
      const isLast = at === steps.length - 1;
      expect(step.rule === 'contradiction' || step.rule === 'blocked').toBe(isLast);
      expect(steps.some(({ from }) => from.includes(at + 1))).toBe(!isLast);
    });
  }

  /** It rules out every test, and no longer does without any one member. */
  checkConflict({ conditions, gates, isMinimal }: Conflict): void {
    const codes = conditions.map(({ site, value }) => this.sites.net(site) * 2 + value);
    expect(this.conditions()).toEqual(expect.arrayContaining(codes));
    expect(this.allowsTest(codes, gates)).toBe(false);
    expect(isMinimal).toBe(true);
    const without = <T>(items: readonly T[], item: T): T[] => items.filter((other) => other !== item);
    for (const gate of gates) expect(this.allowsTest(codes, without(gates, gate))).toBe(true);
    for (const code of codes) expect(this.allowsTest(without(codes, code), gates)).toBe(true);
  }

  private follows(step: Step, premises: readonly Step[]): boolean {
    const { sites, forced } = this;
    const valuesIn = (faulty?: true): Map<number, number | undefined> =>
      new Map(premises.flatMap((it) => (it.net && it.faulty === faulty ? [[sites.net(it.net), it.value]] : [])));
    const [good, stated] = [valuesIn(undefined), valuesIn(true)];
    const cone = this.reachable([]);
    const faulty = new Map([...[...good].filter(([net]) => !cone.has(net)), ...stated, ...forced]);
    const stops = premises.filter(({ rule }) => rule === 'stop').map(({ site }) => sites.site(site as string));
    const [net, site] = [step.net, step.site].map((name) => (name === undefined ? -1 : sites.site(name)));
    const gate = step.gate ? this.checkedGate(step.gate) : -1;
    const isSeen = (closed: number[]): boolean => [...this.reachable(closed)].some((each) => this.isObserved(each));
    const forces = (known: typeof good, pins: number[], target: number): boolean =>
      known.get(target) === step.value || this.gateForces(step.gate as NamedGate, pins, known, target, step.value);
    switch (step.rule) {
      case 'condition':
        return this.conditions().includes(net * 2 + Number(step.value));
      case 'excitation':
        return net === this.driver(site) && forced.get(site) === 1 - Number(step.value) && !isSeen([...stops, site]);
      case 'gate':
        return step.faulty ? forces(faulty, this.reads(gate), net) : forces(good, this.drivers(gate), net);
      case 'passage': {
        const passing = { AND: 1, NAND: 1, OR: 0, NOR: 0 }[String(step.gate?.type)];
        const isSide = this.reads(gate).includes(net) && !this.reachable(stops).has(net);
        return isSide && step.value === passing && !isSeen([...stops, gate]);
      }
      case 'difference':
        return faulty.get(net) === 1 - Number(step.value) && !isSeen([...stops, net]);
      case 'unreached':
        return step.faulty === true && good.get(net) === step.value && !this.reachable(stops).has(net);
      case 'stop':
        if (gate < 0) return forced.get(site) === step.value && good.get(this.driver(site)) === step.value;
        return gate === site && forces(good, this.drivers(gate), gate) && forces(faulty, this.reads(gate), gate);
      case 'contradiction':
        return [0, 1].every((value) => premises.some((it) => it.net === step.site && !it.faulty && it.value === value));
      case 'blocked':
        return !isSeen(stops);
    }
  }

  /** Whether every row of the gate's truth table that fits the known values gives the target this value. */
  private gateForces(
    gate: NamedGate,
    pins: readonly number[],
    known: ReadonlyMap<number, number | undefined>,
    target: number,
    value: number | undefined,
  ): boolean {
    const distinct = [...new Set(pins)];
    return allVectors(distinct.length).every((bits) => {
      const row = new Map(distinct.map((pin, at) => [pin, bits[at]]));
      const inputs = pins.map((pin) => Number(row.get(pin)));
      row.set(this.sites.net(gate.net), outputOf(gate.type, inputs));
      return [...row].some(([site, bit]) => (known.get(site) ?? bit) !== bit) || row.get(target) === value;
    });
  }

  /** Tries every value for what the listed gates read. Other gates may differ wherever an input of theirs does. */
  private allowsTest(conditions: readonly number[], gates: readonly NamedGate[]): boolean {
    const { circuit, forced } = this;
    const types = new Map(gates.map((gate) => [this.checkedGate(gate), gate.type]));
    const matters = new Set([
      ...conditions.map((code) => code >> 1),
      ...[...forced.keys()].map((site) => this.driver(site)),
      ...[...types.keys()].flatMap((gate) => this.drivers(gate)),
    ]);
    const [good, faulty]: number[][] = [[], []];
    const faultyAt = (site: number): number => forced.get(site) ?? faulty[site];
    const differs = (site: number): boolean => good[this.driver(site)] !== faultyAt(site);
    const observed = this.explained.reason === 'unexcitable' ? [...forced.keys()] : [...circuit.outputs];
    const search = (gate: number): boolean => {
      if (gate === circuit.gateCount) return observed.some(differs);
      const type = types.get(gate);
      const mayDiffer = Number(this.reads(gate).some(differs));
      let pairs = [[0, mayDiffer]];
      if (type !== undefined) {
        const goodInputs = this.drivers(gate).map((driver) => good[driver]);
        pairs = [[outputOf(type, goodInputs), outputOf(type, this.reads(gate).map(faultyAt))]];
      } else if (matters.has(gate))
        pairs = [0, 1].flatMap((bit) => [...new Set([bit, bit ^ mayDiffer])].map((other) => [bit, other]));
      return pairs.some((pair) => {
        [good[gate], faulty[gate]] = pair;
        return !conditions.includes(gate * 2 + 1 - pair[0]) && search(gate + 1);
      });
    };
    return search(0);
  }

  /** The gate's number, once its line is seen to be that of the netlist. */
  private checkedGate({ net, type, inputs }: NamedGate): number {
    const gate = this.sites.net(net);
    const drivers = this.drivers(gate);
    expect(inputs.map((input) => this.sites.net(input))).toEqual(drivers);
    const simulated = goodValues(this.circuit, new Uint8Array(this.circuit.inputCount));
    const values = drivers.map((driver) => simulated[driver]);
    expect(outputOf(type, values)).toBe(simulated[gate]);
    return gate;
  }

  private reachable(closed: readonly number[]): Set<number> {
    const reached = new Set([...this.forced.keys()].filter((site) => !closed.includes(site)));
    for (let gate = 0; gate < this.circuit.gateCount; gate++) {
      if (!closed.includes(gate) && this.reads(gate).some((site) => reached.has(site))) reached.add(gate);
    }
    return reached;
  }

  private isObserved(site: number): boolean {
    if (this.explained.reason === 'unexcitable') return this.forced.has(site);
    return (this.circuit.kind[site] & GateFlag.Output) !== 0;
  }

  private conditions(): number[] {
    const { conditions, conditionStart } = this.fault;
    return [...conditions.subarray(conditionStart[this.index], conditionStart[this.index + 1])];
  }

  private driver(site: number): number {
    return site < this.circuit.gateCount ? site : this.circuit.fanin[site - this.circuit.gateCount];
  }

  private drivers(gate: number): number[] {
    return [...this.circuit.fanin.subarray(this.circuit.faninStart[gate], this.circuit.faninStart[gate + 1])];
  }

  /** What decides a gate in the faulty circuit. */
  private reads(gate: number): number[] {
    if (this.forced.has(gate)) return [];
    const first = this.circuit.gateCount + this.circuit.faninStart[gate];
    return this.drivers(gate).map((driver, at) => (this.forced.has(first + at) ? first + at : driver));
  }
}

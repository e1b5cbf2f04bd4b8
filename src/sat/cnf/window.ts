// A case's miter on a window of the circuit. The window's inputs are free, all that leaves its cone counts as observed,
// and a guard is left out. Each of these only admits more, so a formula with no model proves that the case has no test.
//
// A gate outside the cone is read at its fault-free value even if the case can change it. That is sound too: the cone
// holds every site, so if nothing that leaves it differs, no gate outside it does.
import { faninCount, fanoutCount, GateFlag, pinSite, siteDriver } from '../../design/circuit/gate-graph.js';
import type { Cnf } from '../solvers/solver.js';
import { constantLiteral, Formula, having } from './formula.js';
import { type Graph, type Parts, rootsOf, Walker } from './walker.js';

/** The most gates in a window: of those that the case can change, and in all. */
export interface WindowSize {
  readonly cone: number;
  readonly support: number;
}

export interface Window {
  readonly cnf: Cnf;
  /** Whether it holds all that the case can change. */
  readonly hasWholeCone: boolean;
  /** If the circuit's inputs are its only free signals, so that a model is a real vector: those that it holds. */
  readonly inputs?: Int32Array;
}

export class Windows {
  private readonly cone: Walker;
  private readonly support: Walker;
  /** Literals by gate. */
  private readonly good: Int32Array;
  private readonly faulty: Int32Array;
  private readonly link: Int32Array;

  constructor(private readonly graph: Graph) {
    const { gateCount } = graph.circuit;
    this.cone = Walker.forward(graph);
    this.support = Walker.backward(graph);
    this.good = new Int32Array(gateCount);
    this.faulty = new Int32Array(gateCount);
    this.link = new Int32Array(gateCount);
  }

  open(parts: Parts, size: WindowSize): Window {
    const { circuit } = this.graph;
    const { good, link } = this;
    const cone = this.cone.walk(parts.siteGates, size.cone);
    const support = this.support.walk(rootsOf(cone, parts), size.support);
    const formula = new Formula();
    this.encodeGood(formula, support.gates);
    this.encodeFaulty(formula, cone.gates, parts);
    this.encodeChain(formula, cone.gates);
    formula.clause(parts.siteGates.map((gate) => link[gate]));
    formula.clause(parts.forces.map((force) => having(good[siteDriver(circuit, force >> 1)], (force & 1) ^ 1)));
    for (const condition of parts.conditions) formula.clause([having(good[condition >> 1], condition & 1)]);
    const inputs = support.isWhole ? support.gates.filter((gate) => gate < circuit.inputCount) : undefined;
    return { cnf: formula.finish(), hasWholeCone: cone.isWhole, inputs };
  }

  /** The value that a model of the last window gives to one of its `inputs`. */
  valueOf(input: number, model: Uint8Array): number {
    return model[this.good[input] >> 1];
  }

  private encodeGood(formula: Formula, gates: Int32Array): void {
    const { good, support } = this;
    const { fanin, inputCount } = this.graph.circuit;
    const free = new Set<number>();
    function read(pin: number): number {
      const driver = fanin[pin];
      if (!support.has(driver) && !free.has(driver)) {
        free.add(driver);
        good[driver] = formula.variable();
      }
      return good[driver];
    }
    for (const gate of gates) good[gate] = gate < inputCount ? formula.variable() : this.encode(formula, gate, read);
  }

  private encodeFaulty(formula: Formula, gates: Int32Array, { forces, siteGates }: Parts): void {
    const { good, faulty, link, cone } = this;
    const { circuit } = this.graph;
    const { fanin, faninStart } = circuit;
    const forced = new Map(forces.map((force) => [force >> 1, constantLiteral(force & 1)]));
    const hasSite = new Set(siteGates);
    function read(pin: number): number {
      return forced.get(pinSite(circuit, pin)) ?? (cone.has(fanin[pin]) ? faulty : good)[fanin[pin]];
    }
    for (const gate of gates) {
      faulty[gate] = forced.get(gate) ?? this.encode(formula, gate, read);
      const driver = fanin[faninStart[gate]];
      // A buffer that is its driver's only reader goes on with the same link.
      const isRelay =
        !hasSite.has(gate) &&
        !this.graph.isCut &&
        faninCount(circuit, gate) === 1 &&
        fanoutCount(circuit, driver) === 1;
      link[gate] = isRelay ? link[driver] : formula.difference(good[gate], faulty[gate]);
    }
  }

  /** A D-chain goes on until it reaches an output or leaves the cone. */
  private encodeChain(formula: Formula, gates: Int32Array): void {
    const { link, cone } = this;
    const { kind } = this.graph.circuit;
    for (const gate of gates) {
      const readers = cone.neighbours(gate);
      if (kind[gate] & GateFlag.Output || !readers.every((reader) => cone.has(reader))) continue;
      const next = readers.map((reader) => link[reader]);
      if (!next.includes(link[gate])) formula.clause([link[gate] ^ 1, ...next]);
    }
  }

  private encode(formula: Formula, gate: number, read: (pin: number) => number): number {
    const { circuit, kind = circuit.kind, isCut } = this.graph;
    const { faninStart } = circuit;
    const operands: number[] = [];
    for (let pin = faninStart[gate]; pin < faninStart[gate + 1]; pin++) if (!isCut?.[pin]) operands.push(read(pin));
    return formula.gate(kind[gate], operands);
  }
}

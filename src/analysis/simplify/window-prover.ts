// Proves a stuck-at fault untestable in a circuit that keeps changing. Most redundancy is local, so the proof is
// tried in growing windows around the site. A window's inputs are free and all that leaves it counts as observed,
// so a fault with no test in a window has none in the circuit.
import { siteDriver, siteGate } from '../../design/circuit/gate-graph.js';
import { constantLiteral, Formula, having } from '../../sat/cnf/formula.js';
import type { Answer, Cnf } from '../../sat/solvers/solver.js';
import type { PrunedCircuit } from './pruned-circuit.js';

const FIRST_CONE_SIZE = 8;
const GROWTH = 4;
/** How many fault-free gates a window holds for each gate that the fault can change. */
const SUPPORT_RATIO = 6;

export class WindowProver {
  /** By gate: the number of the last window whose cone, or whose fault-free part, holds it. */
  private readonly coneStamp: Int32Array;
  private readonly supportStamp: Int32Array;
  private window = 0;
  private readonly good: Int32Array;
  private readonly faulty: Int32Array;
  private readonly link: Int32Array;

  constructor(
    private readonly pruned: PrunedCircuit,
    private readonly solve: (cnf: Cnf) => Promise<Answer>,
  ) {
    const byGate = (): Int32Array => new Int32Array(pruned.circuit.gateCount);
    this.coneStamp = byGate();
    this.supportStamp = byGate();
    this.good = byGate();
    this.faulty = byGate();
    this.link = byGate();
  }

  /** False if the fault has a test, and also if the search gave up. */
  async isRedundant(site: number, value: number): Promise<boolean> {
    const { pruned } = this;
    const { circuit } = pruned;
    const readers = (gate: number): number[] => pruned.readers(gate);
    const drivers = (gate: number): number[] => pruned.pins(gate).map((pin) => circuit.fanin[pin]);
    for (let size = FIRST_CONE_SIZE; ; size *= GROWTH) {
      this.window++;
      const cone = this.nearest([siteGate(circuit, site)], readers, size, this.coneStamp);
      const support = this.nearest(cone.gates, drivers, size * SUPPORT_RATIO, this.supportStamp);
      const formula = new Formula();
      this.encodeGood(formula, Int32Array.from(support.gates).sort());
      this.encodeFault(formula, Int32Array.from(cone.gates).sort(), site, value);
      const { status } = await this.solve(formula.finish());
      if (status !== 'satisfiable' || (cone.isWhole && support.isWhole)) return status === 'unsatisfiable';
    }
  }

  /** Breadth first. The gates are stamped with the window's number. */
  private nearest(
    roots: readonly number[],
    neighbours: (gate: number) => number[],
    limit: number,
    stamp: Int32Array,
  ): { gates: number[]; isWhole: boolean } {
    const gates = [...roots];
    for (const gate of gates) stamp[gate] = this.window;
    for (const gate of gates) {
      for (const next of neighbours(gate)) {
        if (stamp[next] === this.window) continue;
        if (gates.length >= limit) return { gates, isWhole: false };
        stamp[next] = this.window;
        gates.push(next);
      }
    }
    return { gates, isWhole: true };
  }

  private encodeGood(formula: Formula, support: Int32Array): void {
    const { pruned, good, supportStamp, window } = this;
    const { fanin, inputCount } = pruned.circuit;
    function read(pin: number): number {
      const driver = fanin[pin];
      if (supportStamp[driver] !== window) good[driver] = formula.variable();
      supportStamp[driver] = window;
      return good[driver];
    }
    for (const gate of support) {
      good[gate] =
        gate < inputCount ? formula.variable() : formula.gate(pruned.kind[gate], pruned.pins(gate).map(read));
    }
  }

  /** The faulty copy, and a D-chain from the site to an output or out of the window. */
  private encodeFault(formula: Formula, cone: Int32Array, site: number, value: number): void {
    const { pruned, good, faulty, link } = this;
    const { circuit } = pruned;
    const isInCone = (gate: number): boolean => this.coneStamp[gate] === this.window;
    function read(pin: number): number {
      if (circuit.gateCount + pin === site) return constantLiteral(value);
      const driver = circuit.fanin[pin];
      return isInCone(driver) ? faulty[driver] : good[driver];
    }
    for (const gate of cone) {
      faulty[gate] =
        gate === site ? constantLiteral(value) : formula.gate(pruned.kind[gate], pruned.pins(gate).map(read));
      link[gate] = formula.difference(good[gate], faulty[gate]);
    }
    for (const gate of cone) {
      const readers = pruned.readers(gate);
      if (pruned.isOutput(gate) || !readers.every(isInCone)) continue;
      formula.clause([link[gate] ^ 1, ...readers.map((reader) => link[reader])]);
    }
    formula.clause([link[cone[0]]]);
    formula.clause([having(good[siteDriver(circuit, site)], value ^ 1)]);
  }
}

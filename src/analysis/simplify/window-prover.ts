// Proves a stuck-at fault untestable in a circuit that keeps changing. Most redundancy is local, so the proof is
// tried in growing windows around the site.
import { siteGate } from '../../design/circuit/gate-graph.js';
import { Windows } from '../../sat/cnf/window.js';
import type { Answer, Cnf } from '../../sat/solvers/solver.js';
import type { PrunedCircuit } from './pruned-circuit.js';

const FIRST_CONE_SIZE = 8;
const GROWTH = 4;
/** How many fault-free gates a window holds for each gate that the fault can change. */
const SUPPORT_RATIO = 6;

export class WindowProver {
  private readonly windows: Windows;

  constructor(
    private readonly pruned: PrunedCircuit,
    private readonly solve: (cnf: Cnf) => Promise<Answer>,
  ) {
    this.windows = new Windows(pruned);
  }

  /** False if the fault has a test, and also if the search gave up. */
  async isRedundant(site: number, value: number): Promise<boolean> {
    const parts = { forces: [site * 2 + value], conditions: [], siteGates: [siteGate(this.pruned.circuit, site)] };
    for (let cone = FIRST_CONE_SIZE; ; cone *= GROWTH) {
      const { cnf, hasWholeCone, inputs } = this.windows.open(parts, { cone, support: cone * SUPPORT_RATIO });
      const { status } = await this.solve(cnf);
      if (status !== 'satisfiable' || (hasWholeCone && inputs)) return status === 'unsatisfiable';
    }
  }
}

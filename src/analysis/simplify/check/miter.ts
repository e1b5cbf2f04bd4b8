// Compares two literals of a graph by SAT, in growing windows. The inputs of a window are free, so what is equal in
// one is equal in the graph. Only a window that reaches the graph's inputs can show a difference.
import { type SearchSettings, Solvers } from '../../../atpg/search/solvers.js';
import { GateFlag } from '../../../design/circuit/gate-graph.js';
import { constantLiteral, Formula } from '../../../sat/cnf/formula.js';
import type { Answer, Cnf } from '../../../sat/solvers/solver.js';
import type { Graph } from './graph.js';

const FIRST_WINDOW = 32;
const GROWTH = 8;
/** What every search is granted, on the solver that is quick to start. */
const QUICK_CONFLICTS = 10_000;

export type Comparison = 'equal' | 'different' | 'open';

export class Miter {
  private readonly solvers: Solvers;
  /** By node: the number of the last window that holds it, and its literal in that window's formula. */
  private readonly stamp: Int32Array;
  private readonly literal: Int32Array;
  private window = 0;

  constructor(
    private readonly graph: Graph,
    solver: SearchSettings['solver'],
    private readonly shouldStop: () => boolean,
  ) {
    this.solvers = new Solvers({ solver }, shouldStop);
    this.stamp = new Int32Array(graph.capacity);
    this.literal = new Int32Array(graph.capacity);
  }

  /** `budget` is for the whole cones, if the quick search leaves them open. */
  async compare(first: number, second: number, budget = 0, mostGates = Infinity): Promise<Comparison> {
    const { graph, solvers } = this;
    if (first === second) return 'equal';
    if (graph.isSeenToDiffer(first, second)) return 'different';
    for (let size = FIRST_WINDOW; size <= mostGates && !this.shouldStop(); size *= GROWTH) {
      const { cnf, leaves } = this.encode(first, second, size);
      const isWhole = leaves.every((node) => graph.kind[node] === GateFlag.Input);
      let answer: Answer = await solvers.solve(solvers.quick, cnf, QUICK_CONFLICTS);
      if (answer.status === 'unknown' && isWhole && budget > QUICK_CONFLICTS && !this.shouldStop())
        answer = await solvers.solve(solvers.strong, cnf, budget);
      if (answer.status === 'unsatisfiable') return 'equal';
      if (!isWhole) continue;
      if (answer.status === 'unknown') break;
      const { model } = answer;
      graph.learn(new Map(leaves.map((node) => [node, model[this.literal[node] >> 1]])));
      return 'different';
    }
    return 'open';
  }

  /** Takes `size` gates, breadth first. The leaves are the nodes that it leaves free. */
  private encode(first: number, second: number, size: number): { cnf: Cnf; leaves: number[] } {
    const { kind, left, right } = this.graph;
    const { stamp, literal } = this;
    const window = ++this.window;
    const [reached, gates, leaves]: number[][] = [[], [], []];
    function reach(operand: number): void {
      const node = operand >> 1;
      if (node > 0 && stamp[node] !== window) reached.push(node);
      stamp[node] = window;
    }
    reach(first);
    reach(second);
    for (const node of reached) {
      if (kind[node] === GateFlag.Input || gates.length === size) leaves.push(node);
      else {
        gates.push(node);
        reach(left[node]);
        reach(right[node]);
      }
    }
    const formula = new Formula();
    const read = (operand: number): number => literal[operand >> 1] ^ (operand & 1);
    literal[0] = constantLiteral(1);
    for (const node of leaves) literal[node] = formula.variable();
    for (const node of Int32Array.from(gates).sort())
      literal[node] = formula.gate(kind[node], [read(left[node]), read(right[node])]);
    formula.clause([formula.difference(read(first), read(second))]);
    return { cnf: formula.finish(), leaves };
  }
}

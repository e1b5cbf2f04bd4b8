import { isTurnDue, nextTurn } from '../../base/util/turn.js';
import { Kernel, KernelFull, NO_LIMIT } from '../../base/util/wasm.js';
import { Outcome } from './outcome.js';
import type { Answer, Cnf, Limits, Solver } from './solver.js';

/** A search looks at the clock and for a stop after this many conflicts. That does not change its course. */
const SLICE = 32;
const LEAST_CAPACITY = 4096;

/** What kernel/solver.ts exports. */
interface SolverKernel {
  startsToFill(length: number): number;
  literalsToFill(length: number): number;
  load(variableCount: number, logsLemmas: boolean): void;
  search(conflictLimit: number): Outcome;
  model(): number;
  lemmas(): number;
}

/** A small CDCL solver that costs almost nothing to load. */
export class BuiltinSolver implements Solver {
  /** The kernel of the last solve, for the next to reuse. */
  private idle: { kernel: Kernel<SolverKernel>; capacity: number } | undefined;

  /** With `proves`, an unsatisfiable answer comes with its `lemmas`. */
  constructor(private readonly proves = false) {}

  /** A machine that has no memory even to start a kernel fails the run, and not just the fault. */
  async solve(cnf: Cnf, limits: Limits): Promise<Answer> {
    let held = this.idle;
    this.idle = undefined;
    try {
      if (!held || held.capacity <= cnf.variableCount) {
        const capacity = Math.max(LEAST_CAPACITY, cnf.variableCount * 2);
        held = { kernel: new Kernel('solver', { capacity }, {}), capacity };
      }
      const answer = await search(held.kernel, cnf, limits, this.proves);
      // A kernel that throws is not used again.
      this.idle = held;
      return answer;
    } catch (error) {
      if (error instanceof KernelFull) return { status: 'unknown', limit: 'memory' };
      throw error;
    }
  }
}

/** For small formulas, where the caller cannot wait. Gives a model, false if there is none, and nothing at the limit. */
export function solveNow(cnf: Cnf, conflicts: number): Uint8Array | false | undefined {
  const kernel = new Kernel<SolverKernel>('solver', { capacity: cnf.variableCount + 1 }, {});
  load(kernel, cnf, false);
  const outcome = kernel.exports.search(conflicts);
  if (outcome === Outcome.Found) return new Uint8Array(kernel.list(kernel.exports.model()));
  return outcome === Outcome.Impossible ? false : undefined;
}

function load(kernel: Kernel<SolverKernel>, cnf: Cnf, proves: boolean): void {
  const solver = kernel.exports;
  kernel.list(solver.startsToFill(cnf.clauseStart.length)).set(cnf.clauseStart);
  kernel.list(solver.literalsToFill(cnf.literals.length)).set(cnf.literals);
  solver.load(cnf.variableCount, proves);
}

async function search(kernel: Kernel<SolverKernel>, cnf: Cnf, limits: Limits, proves: boolean): Promise<Answer> {
  const solver = kernel.exports;
  const budget = Math.min(limits.conflicts, NO_LIMIT);
  load(kernel, cnf, proves);
  for (let limit = SLICE; ; limit += SLICE) {
    const outcome = solver.search(Math.min(limit, budget));
    if (outcome === Outcome.Found) return { status: 'satisfiable', model: new Uint8Array(kernel.list(solver.model())) };
    if (outcome === Outcome.Impossible) {
      return { status: 'unsatisfiable', ...(proves && { lemmas: kernel.list(solver.lemmas()).slice() }) };
    }
    if (limit >= budget) return { status: 'unknown', limit: 'budget' };
    if (isTurnDue()) await nextTurn();
    if (limits.shouldStop?.()) return { status: 'unknown', limit: 'stopped' };
  }
}

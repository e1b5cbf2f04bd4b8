// Which back end gets a formula, by the user's choice and the length of the search.

import { TUNING, type Tuning } from '../../base/tuning.js';
import { isTurnDue, nextTurn } from '../../base/util/turn.js';
import { NO_LIMIT } from '../../base/util/wasm.js';
import { Verdict } from '../../faults/verdict.js';
import { BuiltinSolver } from '../../sat/solvers/builtin.js';
import { OffloadedSolver } from '../../sat/solvers/offload.js';
import type { Answer, Cnf, Solver } from '../../sat/solvers/solver.js';
import type { Settings, SolverName } from '../settings.js';

export type SearchSettings = Pick<Settings, 'solver' | 'budget' | 'implications' | 'tuning'> & {
  readonly seed?: number;
};

export function limitVerdict({ limit }: Answer & { status: 'unknown' }): Verdict {
  return { budget: Verdict.OverBudget, memory: Verdict.OutOfMemory, stopped: Verdict.Undetected }[limit];
}

/** False where the user wants every proof from the whole formula, on one outside solver. */
export function allowsShortcuts(name: SolverName): boolean {
  return name === 'auto' || name === 'builtin';
}

export class Solvers {
  readonly takesShortcuts: boolean;
  readonly quick: Solver;
  readonly strong: Solver;
  private readonly tuning: Tuning;

  constructor(
    { solver: name, tuning = TUNING }: Pick<Settings, 'solver' | 'tuning'>,
    private readonly shouldStop: () => boolean,
  ) {
    this.tuning = tuning;
    this.takesShortcuts = allowsShortcuts(name);
    if (this.takesShortcuts) this.quick = new BuiltinSolver();
    else this.quick = new OffloadedSolver(name === 'minisat' ? name : 'cadical');
    this.strong = name === 'auto' ? new OffloadedSolver('cadical') : this.quick;
  }

  /** A solver that runs out of memory drops its heap, and the formula is tried once more: with `auto`, on the other. */
  async solve(solver: Solver, cnf: Cnf, conflicts: number): Promise<Answer> {
    if (isTurnDue()) await nextTurn();
    const limits = { conflicts: Math.min(conflicts, NO_LIMIT), shouldStop: this.shouldStop };
    const answer = await solver.solve(cnf, limits);
    if (answer.status !== 'unknown' || answer.limit !== 'memory') return answer;
    const again = await (solver === this.quick ? this.strong : this.quick).solve(cnf, limits);
    return again.status === 'unknown' && again.limit === 'budget' ? answer : again;
  }

  solveAtLength(cnf: Cnf, conflicts: number): Promise<Answer> {
    return this.solve(conflicts > this.tuning.cadicalConflicts ? this.strong : this.quick, cnf, conflicts);
  }
}

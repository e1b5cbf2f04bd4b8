// Classifies a primary fault, with searches of growing cost: nearly all end in the first, which loads nothing.

import { TUNING, type Tuning } from '../../base/tuning.js';
import { isTurnDue, nextTurn } from '../../base/util/turn.js';
import { NO_LIMIT } from '../../base/util/wasm.js';
import { hasGuard, type Problem } from '../../faults/lists/fault-list.js';
import { isAborted, Verdict } from '../../faults/verdict.js';
import { Encoder } from '../../sat/cnf/encoder.js';
import { LOOKAHEAD } from '../../sat/implication/screen.js';
import { Outcome } from '../../sat/solvers/outcome.js';
import type { Answer, Cnf, Solver } from '../../sat/solvers/solver.js';
import { roundsFor } from '../hard/rounds.js';
import type { HardFaultSolver } from '../hard/solver.js';
import type { Client } from '../hard/stage.js';
import type { CubeBuilder } from './cube-builder.js';
import { freshHabits, type Habits, isDue, noteOutcome } from './habits.js';
import { limitVerdict, type SearchSettings, Solvers } from './solvers.js';

export class PrimarySolver {
  /** The estimated work of the whole-formula solves. The cube builder counts its own. */
  work = 0;
  private madeEncoder: Encoder | undefined;
  private readonly solvers: Solvers;
  private readonly hasSecondStage: boolean;
  /** The conflicts that the case in hand may still cost. */
  private budget = 0;
  habits: Habits;
  private readonly tuning: Tuning;
  private hardSolver: HardFaultSolver | undefined;

  constructor(
    private readonly problem: Problem,
    private readonly cubeBuilder: CubeBuilder,
    private readonly settings: SearchSettings,
    private readonly shouldStop: () => boolean,
  ) {
    this.tuning = settings.tuning ?? TUNING;
    this.habits = freshHabits(this.tuning);
    this.solvers = new Solvers(settings, shouldStop);
    this.hasSecondStage = roundsFor(settings.budget, this.tuning).length > 0;
  }

  get encoder(): Encoder {
    this.madeEncoder ??= new Encoder(this.problem.circuit, this.problem.faults);
    return this.madeEncoder;
  }

  /** Solves any formula, with a budget of its own. */
  async solveAfresh(cnf: Cnf): Promise<Answer> {
    this.budget = this.settings.budget;
    const { quick, strong } = this.solvers;
    const answer = await this.solve(quick, cnf, quick === strong ? NO_LIMIT : this.tuning.wholeConflicts);
    const isOver = answer.status !== 'unknown' || answer.limit === 'stopped' || this.budget === 0;
    return isOver ? answer : this.solve(strong, cnf, NO_LIMIT);
  }

  /**
   * Starts a new cube with a test for the fault and says `Detected`, which the simulator has yet to confirm.
   * Otherwise says why there is none; `Undetected` if the run was stopped.
   */
  async target(fault: number): Promise<Verdict> {
    return (await this.attempt(fault)) ?? (await this.classifyHard([fault])).get(fault) ?? Verdict.Undetected;
  }

  /** The same with a small budget. Gives nothing if the fault is left to the second stage. */
  async attempt(fault: number): Promise<Verdict | undefined> {
    const { cubeBuilder } = this;
    const { caseStart } = this.problem.faults;
    cubeBuilder.clear();
    let failure: Verdict | undefined;
    for (let faultCase = caseStart[fault]; faultCase < caseStart[fault + 1]; faultCase++) {
      if (isTurnDue()) await nextTurn();
      if (faultCase > caseStart[fault] && this.shouldStop()) return Verdict.Undetected;
      this.budget = this.settings.budget;
      const verdict =
        this.searchNear(faultCase) ?? this.searchGuided(faultCase) ?? (await this.solveWhole(fault, faultCase));
      if (verdict === Verdict.Detected) return verdict;
      if (verdict !== Verdict.Unpropagatable) failure = verdict;
    }
    if (failure === undefined) {
      const verdict = await this.reasonForNoTest(fault);
      // A stop may have cut the search for the reason short, and a checkpoint would keep the guess.
      return this.shouldStop() ? Verdict.Undetected : verdict;
    }
    return isAborted(failure) && this.hasSecondStage ? undefined : failure;
  }

  /** Runs the second stage on this thread. A fault that a stop cut off gets no verdict. The cube builder keeps the last test. */
  async classifyHard(faults: Iterable<number>, onVerdict?: () => void): Promise<Map<number, Verdict>> {
    const { problem, settings, shouldStop } = this;
    const { HardStage } = await import('../hard/stage.js');
    this.hardSolver ??= new (await import('../hard/solver.js')).HardFaultSolver(problem, settings, shouldStop);
    const verdicts = new Map<number, Verdict>();
    function note(fault: number, verdict: Verdict): void {
      verdicts.set(fault, verdict);
      onVerdict?.();
    }
    const client: Client = {
      onTests: (tests) => {
        for (const { fault, vector } of tests) note(fault, this.adopt(fault, vector));
      },
      onRefuted: async (refuted, isExcitable) => {
        for (const fault of refuted) note(fault, await this.reasonForNoTest(fault, isExcitable));
      },
      onAborted: (aborted, verdict) => {
        for (const fault of aborted) note(fault, verdict);
      },
    };
    await new HardStage(problem, settings, this.hardSolver, client, shouldStop).classify(faults);
    return verdicts;
  }

  /** Starts a new cube with a vector that detects the fault, and reads off what the test relies on. */
  adopt(fault: number, vector: Uint8Array, firstCase = this.problem.faults.caseStart[fault]): Verdict.Detected {
    this.cubeBuilder.clear(vector);
    for (let faultCase = firstCase; faultCase < this.problem.faults.caseStart[fault + 1]; faultCase++) {
      if (this.cubeBuilder.keep(faultCase)) return Verdict.Detected;
    }
    throw new Error('a vector that was found for a fault is not a test');
  }

  /** The verdict of a fault that is proven to have no test. It may empty the cube. */
  async reasonForNoTest(fault: number, isExcitable?: boolean): Promise<Verdict> {
    const { caseStart } = this.problem.faults;
    if (hasGuard(this.problem.faults, fault)) return Verdict.NoSafeTest;
    if (isExcitable !== undefined) return isExcitable ? Verdict.Unpropagatable : Verdict.Unexcitable;
    this.cubeBuilder.clear();
    for (let faultCase = caseStart[fault]; faultCase < caseStart[fault + 1]; faultCase++) {
      if (isTurnDue()) await nextTurn();
      if (this.cubeBuilder.isExcitedAtRandom(faultCase) || (await this.mayBeExcited(faultCase)))
        return Verdict.Unpropagatable;
    }
    return Verdict.Unexcitable;
  }

  private searchNear(faultCase: number): Verdict | undefined {
    if (!this.solvers.takesShortcuts) return undefined;
    const { cubeBuilder, habits, tuning } = this;
    const { implications = true } = this.settings;
    if (implications && habits.expectsEasyProof && cubeBuilder.isRefutedByImplication(faultCase, 0))
      return Verdict.Unpropagatable;
    const outcome = cubeBuilder.add(faultCase, {
      conflicts: this.spend(tuning.nearConflicts),
      outputs: tuning.nearOutputs,
    });
    habits.expectsEasyProof = outcome === Outcome.Impossible;
    if (outcome !== Outcome.GaveUp || !implications || !isDue(habits.lookahead)) return verdictOf(outcome);
    const isRefuted = cubeBuilder.isRefutedByImplication(faultCase, LOOKAHEAD);
    noteOutcome(habits.lookahead, isRefuted, tuning.lookaheadReward);
    return isRefuted ? Verdict.Unpropagatable : undefined;
  }

  /** On a large formula the guided search beats a plain solver by far, which must assign every variable. */
  private searchGuided(faultCase: number): Verdict | undefined {
    const { habits, tuning } = this;
    if (!this.solvers.takesShortcuts || !isDue(habits.guidance)) return undefined;
    const isLarge = this.problem.circuit.gateCount > tuning.wholeGates;
    const conflicts = this.spend(tuning.guidedConflicts + (isLarge ? habits.wholeConflicts : 0));
    const outcome = this.cubeBuilder.add(faultCase, {
      conflicts,
      outputs: NO_LIMIT,
      ...(habits.expectsHardProof && { plainConflicts: tuning.guidedConflicts }),
    });
    if (outcome !== Outcome.GaveUp) habits.expectsHardProof = outcome === Outcome.Impossible;
    noteOutcome(habits.guidance, outcome !== Outcome.GaveUp);
    if (!isLarge || !this.hasSecondStage) return verdictOf(outcome);
    this.adapt(outcome !== Outcome.GaveUp);
    return verdictOf(outcome) ?? Verdict.OverBudget;
  }

  private adapt(isSuccess: boolean): void {
    const { habits, tuning } = this;
    habits.wholeConflicts = isSuccess
      ? Math.min(tuning.wholeConflicts, habits.wholeConflicts * 2)
      : Math.max(tuning.leastWholeConflicts, habits.wholeConflicts >> 1);
  }

  private async solveWhole(fault: number, faultCase: number): Promise<Verdict> {
    const { encoder } = this;
    const cnf = encoder.encode(faultCase, 'detection');
    const answer = await this.solve(
      this.solvers.quick,
      cnf,
      this.hasSecondStage ? this.habits.wholeConflicts : NO_LIMIT,
    );
    this.adapt(answer.status !== 'unknown');
    if (answer.status === 'unknown') return limitVerdict(answer);
    if (answer.status === 'unsatisfiable') return Verdict.Unpropagatable;
    const vector = this.cubeBuilder.witness();
    encoder.readInputs(answer.model, vector);
    return this.adopt(fault, vector, faultCase);
  }

  /** Only picks the reason of a fault that has no test, so it gets a budget of its own. */
  private async mayBeExcited(faultCase: number): Promise<boolean> {
    this.budget = Math.min(this.settings.budget, this.tuning.reasonConflicts);
    const { takesShortcuts, quick } = this.solvers;
    const outcome = takesShortcuts
      ? this.cubeBuilder.excite(faultCase, this.spend(this.tuning.guidedConflicts))
      : Outcome.GaveUp;
    if (outcome !== Outcome.GaveUp) return outcome === Outcome.Found;
    return (await this.solve(quick, this.encoder.encode(faultCase, 'excitation'), NO_LIMIT)).status !== 'unsatisfiable';
  }

  private async solve(solver: Solver, cnf: Cnf, wanted: number): Promise<Answer> {
    const conflicts = this.spend(wanted);
    const answer = await this.solvers.solve(solver, cnf, conflicts);
    this.work += cnf.literals.length * 2;
    if (answer.status === 'unknown' && answer.limit !== 'stopped') this.work += conflicts * this.tuning.conflictWork;
    return answer;
  }

  private spend(wanted: number): number {
    const granted = Math.min(wanted, this.budget);
    this.budget -= granted;
    return granted;
  }
}

function verdictOf(outcome: Outcome): Verdict | undefined {
  if (outcome === Outcome.GaveUp) return undefined;
  return outcome === Outcome.Found ? Verdict.Detected : Verdict.Unpropagatable;
}

// The second stage: the faults that outlasted a first attempt, in rounds of growing budgets. Results are taken in the
// order of the plan, whenever they come in.

import type { Stats } from '../../base/stats.js';
import { TUNING, type Tuning } from '../../base/tuning.js';
import type { Problem } from '../../faults/lists/fault-list.js';
import { Verdict } from '../../faults/verdict.js';
import { allowsShortcuts, type SearchSettings } from '../search/solvers.js';
import type { Job, Result, Runner, SearchJob, Test } from './job.js';
import { roundsFor } from './rounds.js';
import { type Sweep, Sweeps } from './sweeps.js';

/** Whoever has the faults. It hears of each at most once. */
export interface Client {
  /** False once a fault is settled by other means, such as a pattern that was made for another. */
  isOpen?(fault: number): boolean;
  onTests(tests: readonly Test[]): Promise<void> | void;
  /** The faults are proven to have no test. */
  onRefuted(faults: readonly number[], isExcitable?: boolean): Promise<void> | void;
  onAborted(faults: readonly number[], verdict: Verdict): Promise<void> | void;
}

export class HardStage {
  /** The faults of which the client has not heard yet, each with the verdict that it gets if that stays so. */
  private readonly waiting = new Map<number, Verdict>();
  /** The conflicts that may still be wasted. */
  private credit: number;
  private readonly tuning: Tuning;

  constructor(
    private readonly problem: Problem,
    private readonly settings: SearchSettings,
    private readonly runner: Runner,
    private readonly client: Client,
    private readonly shouldStop: () => boolean,
    private readonly stats?: Stats,
  ) {
    this.tuning = settings.tuning ?? TUNING;
    this.credit = Math.max(
      this.tuning.wastedBudgets * settings.budget,
      this.tuning.leastFailures * this.tuning.firstRoundConflicts,
    );
  }

  /** After a stop, the client hears no more. */
  async classify(faults: Iterable<number>): Promise<void> {
    const { budget, solver } = this.settings;
    for (const fault of faults) this.waiting.set(fault, Verdict.OverBudget);
    const planner = allowsShortcuts(solver) ? new Sweeps(this.problem, budget, this.tuning) : undefined;
    const rounds = roundsFor(budget, this.tuning);
    let searches = this.searchesFor(rounds[0]);
    for (let round = 0; round < rounds.length && this.openFaults().length > 0 && this.mayGoOn(); round++) {
      const sweeps = planner?.plan(this.openFaults(), rounds[round]) ?? [];
      // Threads that this round leaves idle start on the next.
      const next = this.searchesFor(rounds[round + 1]);
      this.runner.expect?.([...sweeps.flatMap(({ jobs }) => jobs), ...searches, ...next], (job) => this.isWanted(job));
      for (const sweep of sweeps) await this.sweep(sweep);
      for (const job of searches) if (this.mayGoOn() && this.isWanted(job)) await this.search(job);
      searches = next;
    }
    for (const verdict of [Verdict.OverBudget, Verdict.OutOfMemory]) {
      const aborted = this.openFaults().filter((fault) => this.waiting.get(fault) === verdict);
      if (aborted.length > 0 && !this.shouldStop()) await this.client.onAborted(aborted, verdict);
    }
  }

  private searchesFor(conflicts: number | undefined): SearchJob[] {
    if (conflicts === undefined) return [];
    return this.openFaults().map((fault) => ({ kind: 'search', faults: [fault], conflicts }));
  }

  private async sweep({ faults, jobs, isExhaustive }: Sweep): Promise<void> {
    let isProof = isExhaustive;
    for (const job of jobs) {
      if (this.shouldStop() || !this.isWanted(job)) return;
      const end = this.stats?.begin('hard faults: simulation');
      const result = await this.runner.run(job);
      end?.({ attempts: 1, successes: result.tests.length });
      isProof &&= result.isComplete;
      await this.passOnTests(result);
    }
    if (isProof) await this.passOnRefuted(faults);
  }

  private async search(job: SearchJob): Promise<void> {
    const end = this.stats?.begin('hard faults: search');
    const result = await this.runner.run(job);
    end?.({ attempts: 1, successes: Number(result.isComplete) });
    this.credit += result.isComplete ? job.conflicts : -job.conflicts - (result.extraConflicts ?? 0);
    await this.passOnTests(result);
    if (result.isComplete) await this.passOnRefuted(job.faults, result.isExcitable);
    else this.waiting.set(job.faults[0], result.limit ?? Verdict.OverBudget);
  }

  private async passOnTests(result: Result): Promise<void> {
    const tests = result.tests.filter(({ fault }) => this.isOpen(fault));
    for (const { fault } of tests) this.waiting.delete(fault);
    if (tests.length > 0) await this.client.onTests(tests);
  }

  private async passOnRefuted(faults: readonly number[], isExcitable?: boolean): Promise<void> {
    const refuted = faults.filter((fault) => this.isOpen(fault));
    for (const fault of refuted) this.waiting.delete(fault);
    if (refuted.length > 0) await this.client.onRefuted(refuted, isExcitable);
  }

  private mayGoOn(): boolean {
    return this.credit > 0 && !this.shouldStop();
  }

  private isOpen(fault: number): boolean {
    return this.waiting.has(fault) && (this.client.isOpen?.(fault) ?? true);
  }

  private isWanted(job: Job): boolean {
    return job.faults.some((fault) => this.isOpen(fault));
  }

  private openFaults(): number[] {
    return [...this.waiting.keys()].filter((fault) => this.isOpen(fault));
  }
}

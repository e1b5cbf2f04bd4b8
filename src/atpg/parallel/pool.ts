// Worker threads for the second stage. Each takes the next job as soon as it is free.

import { sharedInts } from '../../base/util/arrays.js';
import type { Problem } from '../../faults/lists/fault-list.js';
import { Verdict } from '../../faults/verdict.js';
import type { Job, Result, Runner } from '../hard/job.js';
import { HardFaultSolver } from '../hard/solver.js';
import type { SearchSettings } from '../search/solvers.js';
import { reportDeath, spawn, type Thread } from './spawn.js';

/** A job that has cost this many workers their lives is given to no more. */
const MOST_DEATHS = 2;
const STOPPED: Result = { tests: [], isComplete: false, limit: Verdict.Undetected };
const OUT_OF_MEMORY: Result = { tests: [], isComplete: false, limit: Verdict.OutOfMemory };

interface Hand {
  readonly worker: Thread;
  readonly cancelFlag: Int32Array;
  job?: Job;
}

export class Pool implements Runner {
  private readonly hands = new Set<Hand>();
  /** The next job is the last. */
  private queue: Job[] = [];
  private isWanted: (job: Job) => boolean = () => true;
  private readonly started = new WeakSet<Job>();
  /** `local` marks a job that is left to the calling thread. */
  private readonly results = new WeakMap<Job, Result | 'local'>();
  private readonly deaths = new WeakMap<Job, number>();
  private wake: (() => void) | undefined;
  private local: HardFaultSolver | undefined;
  private isOver = false;

  constructor(
    private readonly problem: Problem,
    private readonly settings: SearchSettings,
    private readonly size: number,
    private readonly shouldStop: () => boolean,
    private readonly onWarning?: (message: string) => void,
  ) {}

  expect(jobs: readonly Job[], isWanted: (job: Job) => boolean): void {
    this.queue = jobs.filter((job) => !this.started.has(job)).reverse();
    this.isWanted = isWanted;
  }

  /** The job must be expected, and still wanted. */
  async run(job: Job): Promise<Result> {
    for (const hand of this.hands) if (hand.job && !this.isWanted(hand.job)) Atomics.store(hand.cancelFlag, 0, 1);
    this.handOut();
    while (!this.results.has(job) && !this.isOver) {
      await new Promise<void>((resolve) => {
        this.wake = resolve;
      });
    }
    const result = this.results.get(job) ?? STOPPED;
    if (result !== 'local') return result;
    this.local ??= new HardFaultSolver(this.problem, this.settings, this.shouldStop);
    return this.local.run(job);
  }

  /** Ends the workers. A job that is waited for comes back as stopped. */
  dismiss(): void {
    this.isOver = true;
    for (const { worker } of this.hands) void worker.terminate();
    this.wake?.();
  }

  private handOut(): void {
    const idle = [...this.hands].filter((hand) => !hand.job);
    while (!this.isOver && (idle.length > 0 || this.hands.size < this.size)) {
      const job = this.queue.pop();
      if (!job) return;
      if (!this.isWanted(job)) continue;
      const hand = idle.pop() ?? this.hire();
      hand.job = job;
      this.started.add(job);
      Atomics.store(hand.cancelFlag, 0, 0);
      hand.worker.postMessage(job);
    }
  }

  private hire(): Hand {
    const cancelFlag = sharedInts(1);
    const worker = spawn<Result>(
      { problem: this.problem, settings: this.settings, cancelFlag },
      (result) => this.release(hand, result),
      (error) => this.bury(hand, error),
    );
    const hand: Hand = { worker, cancelFlag };
    this.hands.add(hand);
    return hand;
  }

  private release(hand: Hand, result: Result | 'local'): void {
    if (hand.job) this.results.set(hand.job, result);
    hand.job = undefined;
    this.handOut();
    this.wake?.();
  }

  /** If the cause is not a lack of memory, the last try is on the calling thread, where a defect shows as an error. */
  private bury(hand: Hand, error?: NodeJS.ErrnoException): void {
    this.hands.delete(hand);
    const { job } = hand;
    if (!job || this.isOver) return;
    reportDeath(error, this.onWarning);
    const deaths = (this.deaths.get(job) ?? 0) + 1;
    this.deaths.set(job, deaths);
    if (deaths < MOST_DEATHS) {
      this.started.delete(job);
      this.queue.push(job);
      this.handOut();
    } else this.release(hand, error?.code === 'ERR_WORKER_OUT_OF_MEMORY' ? OUT_OF_MEMORY : 'local');
  }
}

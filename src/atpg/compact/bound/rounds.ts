// The search for a lower bound, in rounds. It shares nothing with the elimination of patterns but the set at the start of
// a round, so it gives the same on a thread of its own.

import { TUNING } from '../../../base/tuning.js';
import { Random } from '../../../base/util/random.js';
import { isTurnDue, nextTurn } from '../../../base/util/turn.js';
import type { Problem } from '../../../faults/lists/fault-list.js';
import { reportDeath, spawn, type Thread } from '../../parallel/spawn.js';
import type { Settings } from '../../settings.js';
import type { Test } from '../coverage.js';
import { MultipleTargetGenerator } from '../static/multiple-target.js';
import { Bound } from './bound.js';

/** Keeps the random numbers apart from those of the generation and of the elimination. */
const RANDOM_STREAM = -2;
/** How often the thread that waits for a round looks for a stop, in milliseconds. */
const POLL_MS = 50;

export interface BoundTask {
  readonly problem: Problem;
  readonly settings: Settings;
  readonly needed: Int32Array;
  /** The faults that may be used, the hardest first. */
  readonly order: Int32Array;
}

export interface BoundRound {
  readonly tests: readonly Test[];
  readonly work: number;
}

export interface Proven {
  readonly value: number;
  readonly faults: readonly number[];
  /** Of all rounds. */
  readonly work: number;
}

export class BoundSearch {
  private readonly multiTarget: MultipleTargetGenerator;
  private readonly bound: Bound;
  private steps = 0;

  constructor({ problem, settings, needed, order }: BoundTask) {
    this.multiTarget = new MultipleTargetGenerator(problem);
    this.bound = new Bound(
      this.multiTarget,
      needed,
      order,
      new Random(settings.seed, RANDOM_STREAM),
      settings.tuning ?? TUNING,
    );
  }

  async run({ tests, work }: BoundRound, shouldStop?: () => boolean): Promise<Proven> {
    const { bound } = this;
    const limit = this.work + work;
    bound.startRound(tests);
    for (; bound.value < tests.length && this.work < limit && !shouldStop?.(); this.steps++) {
      bound.step();
      if (isTurnDue()) await nextTurn();
    }
    return { value: bound.value, faults: bound.faults, work: this.work };
  }

  private get work(): number {
    return this.steps + this.bound.work + this.multiTarget.work;
  }
}

/** Runs the rounds on a worker thread if `isApart`, and otherwise when their results are asked for. */
export class BoundRounds {
  private local: BoundSearch | undefined;
  private thread: Thread | undefined;
  private answer: Proven | undefined;
  private wake: (() => void) | undefined;

  constructor(
    private readonly task: BoundTask,
    isApart: boolean,
    private readonly shouldStop: () => boolean,
    onWarning?: (message: string) => void,
  ) {
    const onAnswer = (answer: Proven): void => {
      this.answer = answer;
      this.wake?.();
    };
    const onEnd = (error?: Error): void => {
      if (this.thread) reportDeath(error, onWarning);
      this.thread = undefined;
    };
    if (isApart) this.thread = spawn({ bound: task }, onAnswer, onEnd);
  }

  /** Calling the result waits for the round. That gives nothing if a stop has cut it off. */
  start(round: BoundRound): () => Promise<Proven | undefined> {
    this.answer = undefined;
    this.thread?.postMessage(round);
    return async () => {
      while (this.thread && !this.answer && !this.shouldStop()) {
        await new Promise<void>((resolve) => {
          this.wake = resolve;
          setTimeout(resolve, POLL_MS);
        });
      }
      if (this.answer || this.shouldStop()) return this.answer;
      this.local ??= new BoundSearch(this.task);
      return this.local.run(round, this.shouldStop);
    };
  }

  dismiss(): void {
    void this.thread?.terminate();
    this.thread = undefined;
  }
}

// Generators on several threads work in step. Before step S each hears what the others found in step S - LAG,
// however the threads happen to be scheduled, so a run repeats exactly and a slow step seldom holds anyone up.
import { nextTurn } from '../../base/util/turn.js';
import type { Generator } from '../generate/generator.js';
import type { Batch } from '../generate/task.js';

const LAG = 2;

export interface Report {
  readonly worker: number;
  readonly batch: Batch;
}

/** The batches of every worker, in the order that each made them. */
export class Mailbox {
  readonly batches: Batch[][];
  private wake: (() => void) | undefined;
  private failure: Error | undefined;

  constructor(workerCount: number) {
    this.batches = Array.from({ length: workerCount }, () => []);
  }

  deliver({ worker, batch }: Report): void {
    this.batches[worker].push(batch);
    this.wake?.();
  }

  fail(error: Error): void {
    this.failure ??= error;
    this.wake?.();
  }

  /** Waits for a worker's batch of one step. Gives nothing if the worker ended before that step. */
  async batchOf(worker: number, step: number): Promise<Batch | undefined> {
    const batches = this.batches[worker];
    while (!this.failure && batches.length <= step && !batches.at(-1)?.isLast) {
      await new Promise<void>((resolve) => {
        this.wake = resolve;
      });
    }
    if (this.failure) throw this.failure;
    return batches[step];
  }
}

/** Runs one worker until none of its own faults is open or the run is stopped. Returns how many steps it has heard of. */
export async function runWorker(
  generator: Generator,
  worker: number,
  mailbox: Mailbox,
  publish: (report: Report) => void,
): Promise<number> {
  const workerCount = mailbox.batches.length;
  generator.keepShare(worker, workerCount);
  for (let step = 0; ; step++) {
    for (let other = 0; other < workerCount && step >= LAG; other++) {
      const heard = other === worker ? undefined : await mailbox.batchOf(other, step - LAG);
      if (heard) generator.hear(heard);
    }
    const batch = await generator.step();
    publish({ worker, batch });
    await nextTurn();
    if (batch.isLast) return Math.max(0, step + 1 - LAG);
  }
}

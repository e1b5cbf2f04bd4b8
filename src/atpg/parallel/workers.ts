import type { Generator } from '../generate/generator.js';
import type { Batch, Task } from '../generate/task.js';
import { Mailbox, type Report, runWorker } from './lockstep.js';
import { reportDeath, spawn, type Thread } from './spawn.js';

/** The first message to a worker: all that was found before the work was split. Reports follow. */
export interface Handover {
  readonly earlier: readonly Batch[];
}

/** Worker threads that generate beside the calling thread, which is worker 0 and passes on their reports. */
export class Workers {
  private readonly threads: Thread[] = [];
  private readonly mailbox: Mailbox;
  private onBatch: (batch: Batch) => void = () => {};
  private isDismissed = false;

  /** Starts the workers, which set themselves up while the caller goes on alone. */
  constructor(
    task: Task,
    workerCount: number,
    stopFlag: Int32Array,
    private readonly onWarning?: (message: string) => void,
  ) {
    this.mailbox = new Mailbox(workerCount);
    for (let worker = 1; worker < workerCount; worker++) {
      const onReport = (report: Report): void => this.publish(report);
      this.threads.push(
        spawn({ task, worker, workerCount, stopFlag }, onReport, (error) => this.closeWorker(worker, error)),
      );
    }
  }

  /**
   * Runs every worker to its end, after which the generator has heard all. Faults of a worker that died are still open.
   * Returns every batch, in an order that does not depend on timing.
   */
  async run(generator: Generator, earlier: readonly Batch[], onBatch: (batch: Batch) => void): Promise<Batch[]> {
    const { mailbox } = this;
    this.onBatch = onBatch;
    const handover: Handover = { earlier: earlier.map(withoutBits) };
    for (const thread of this.threads) thread.postMessage(handover);
    const stepsHeard = await runWorker(generator, 0, mailbox, (report) => this.publish(report));
    for (let worker = 1; worker < mailbox.batches.length; worker++) {
      await mailbox.batchOf(worker, Number.POSITIVE_INFINITY);
      for (const batch of mailbox.batches[worker].slice(stepsHeard)) generator.hear(batch);
    }
    const stepCount = Math.max(...mailbox.batches.map((batches) => batches.length));
    return Array.from({ length: stepCount }, (_, step) => mailbox.batches.flatMap((all) => all[step] ?? [])).flat();
  }

  dismiss(): void {
    this.isDismissed = true;
    for (const thread of this.threads) void thread.terminate();
  }

  /** Speaks the last word for a worker that died, so that no other waits for it. */
  private closeWorker(worker: number, error?: Error): void {
    if (this.isDismissed || this.mailbox.batches[worker].at(-1)?.isLast) return;
    reportDeath(error, this.onWarning);
    this.publish({ worker, batch: { patterns: [], news: new Int32Array(0), work: 0, isLast: true } });
  }

  private publish(report: Report): void {
    const relayed: Report = { worker: report.worker, batch: withoutBits(report.batch) };
    this.threads.forEach((thread, index) => {
      if (index + 1 !== report.worker) thread.postMessage(relayed);
    });
    this.mailbox.deliver(report);
    try {
      this.onBatch(report.batch);
    } catch (error) {
      this.mailbox.fail(error as Error);
    }
  }
}

/** Only the calling thread keeps the patterns themselves. */
function withoutBits(batch: Batch): Batch {
  const noBits = new Uint8Array(0);
  return { ...batch, patterns: batch.patterns.map(() => noBits) };
}

import type { Generator } from '../generate/generator.js';
import type { Batch, Task } from '../generate/task.js';
import { Mailbox, type Report, runLane } from './lockstep.js';
import { spawn, type Thread } from './spawn.js';

/** The first message to a worker: all that was found before the work was split. Reports follow. */
export interface Handover {
  readonly earlier: readonly Batch[];
}

/** Worker threads that generate beside the calling thread, which is lane 0 and passes on their reports. */
export class Team {
  private readonly workers: Thread[] = [];
  private readonly mailbox: Mailbox;
  private onBatch: (batch: Batch) => void = () => {};
  private isDismissed = false;

  /** Starts the workers, which set themselves up while the caller goes on alone. */
  constructor(task: Task, laneCount: number, stopFlag: Int32Array) {
    this.mailbox = new Mailbox(laneCount);
    for (let lane = 1; lane < laneCount; lane++) {
      const onReport = (report: Report): void => this.publish(report);
      this.workers.push(spawn({ task, lane, laneCount, stopFlag }, onReport, () => this.closeLane(lane)));
    }
  }

  /**
   * Runs every lane to its end, after which the generator has heard all. Faults of a worker that died are still open.
   * Returns every batch, in an order that does not depend on timing.
   */
  async run(generator: Generator, earlier: readonly Batch[], onBatch: (batch: Batch) => void): Promise<Batch[]> {
    const { mailbox } = this;
    this.onBatch = onBatch;
    const handover: Handover = { earlier: earlier.map(withoutBits) };
    for (const worker of this.workers) worker.postMessage(handover);
    const stepsHeard = await runLane(generator, 0, mailbox, (report) => this.publish(report));
    for (let lane = 1; lane < mailbox.batches.length; lane++) {
      await mailbox.batchOf(lane, Number.POSITIVE_INFINITY);
      for (const batch of mailbox.batches[lane].slice(stepsHeard)) generator.hear(batch);
    }
    const stepCount = Math.max(...mailbox.batches.map((batches) => batches.length));
    return Array.from({ length: stepCount }, (_, step) => mailbox.batches.flatMap((all) => all[step] ?? [])).flat();
  }

  dismiss(): void {
    this.isDismissed = true;
    for (const worker of this.workers) void worker.terminate();
  }

  /** Speaks the last word for a worker that died, so that no lane waits for it. */
  private closeLane(lane: number): void {
    if (this.isDismissed || this.mailbox.batches[lane].at(-1)?.isLast) return;
    this.publish({ lane, batch: { patterns: [], news: new Int32Array(0), work: 0, isLast: true } });
  }

  private publish(report: Report): void {
    const relayed: Report = { lane: report.lane, batch: withoutBits(report.batch) };
    this.workers.forEach((worker, index) => {
      if (index + 1 !== report.lane) worker.postMessage(relayed);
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

// One generation: alone at first, and with worker threads once enough work seems to lie ahead. The faults that
// outlast a first attempt come last, in a stage of their own.

import { TUNING } from '../../base/tuning.js';
import { sharedInts } from '../../base/util/arrays.js';
import { mostThreads } from '../../base/util/machine.js';
import { nextTurn } from '../../base/util/turn.js';
import type { Workers } from '../parallel/workers.js';
import { Generator } from './generator.js';
import type { Batch, RunControl, Task, Tools } from './task.js';
import { GenerationTotals } from './totals.js';

export interface Generation {
  readonly patterns: Uint8Array[];
  readonly totals: GenerationTotals;
  readonly threadsUsed: number;
}

export async function generate(task: Task, tools: Tools, control: RunControl): Promise<Generation> {
  const { onProgress, signal, onWarning, stats } = control;
  const { tuning = TUNING } = task.settings;
  const { soloWork } = tuning;
  const threads = Math.min(task.settings.threads, mostThreads());
  const generator = new Generator(task, tools, 0);
  const totals = new GenerationTotals(task);
  const batches: Batch[] = [];
  const stopFlag = sharedInts(1);
  const stop = (): void => void Atomics.store(stopFlag, 0, 1);
  function enter(batch: Batch): void {
    totals.enter(batch);
    stats?.merge(batch.stats);
    control.onBatch?.(batch);
    const total = totals.verdicts.length;
    onProgress?.({ stage: 'generate', done: totals.settledCount, total, patterns: totals.patternCount });
  }
  /** Returns whether there is more to do. */
  async function stepAlone(): Promise<boolean> {
    const batch = await generator.step();
    batches.push(batch);
    enter(batch);
    if (!batch.isLast) await nextTurn();
    return !batch.isLast;
  }
  async function drain(): Promise<void> {
    while (await stepAlone());
  }
  const isOver = (): boolean => totals.settledCount === totals.verdicts.length || tools.shouldStop();

  let workers: Workers | undefined;
  let workerCount = 1;
  let threadsUsed = 1;
  let hasMore = true;
  let splitAt = Number.POSITIVE_INFINITY;
  signal?.addEventListener('abort', stop);
  try {
    while (!workers || totals.work < splitAt) {
      hasMore = await stepAlone();
      if (!hasMore) break;
      if (workers || totals.work < soloWork) continue;
      const expected = totals.expectedWork();
      const worthwhile = expected < tuning.leastSharedWork ? 1 : Math.floor(expected / tuning.workPerThread);
      workerCount = Math.min(threads, worthwhile);
      if (workerCount <= 1) continue;
      workers = new (await import('../parallel/workers.js')).Workers(task, workerCount, stopFlag, onWarning);
      splitAt = totals.work + soloWork;
    }
    if (workers && hasMore) {
      for (const batch of await workers.run(generator, batches, enter)) batches.push(batch);
      threadsUsed = workerCount;
    }
  } finally {
    signal?.removeEventListener('abort', stop);
    workers?.dismiss();
  }
  if (threadsUsed > 1 && !isOver()) {
    generator.keepShare(0, 1);
    await drain();
  }
  if (!isOver() && generator.queue.deferredFaults().length > 0) {
    await (await import('../hard/finish.js')).finishDeferred(task, generator, drain, control);
    threadsUsed = threads;
  }
  return { patterns: batches.flatMap((batch) => batch.patterns), totals, threadsUsed };
}

// One generation: step by step at first, and with several steps under way once enough work seems to lie ahead. Threads
// only share those steps. The faults that outlast a first attempt come last, in a stage of their own.

import { TUNING } from '../../base/tuning.js';
import { sharedInts } from '../../base/util/arrays.js';
import { mostThreads } from '../../base/util/machine.js';
import { nextTurn } from '../../base/util/turn.js';
import type { StaticCompactor } from '../compact/static/compactor.js';
import { Counter, Mailbox, takeSteps } from '../parallel/steps.js';
import { Workers } from '../parallel/workers.js';
import { Generator } from './generator.js';
import type { Ledger } from './ledger.js';
import { State } from './target-queue.js';
import type { Batch, RunControl, Task, Tools } from './task.js';

/** Hardly any circuit needs more patterns than one for so many faults. */
const FAULTS_PER_PATTERN = 32;

export interface Generation {
  readonly ledger: Ledger;
  readonly threadsUsed: number;
}

/** The patterns go into `compactor`. */
export async function generate(
  task: Task,
  tools: Tools,
  compactor: StaticCompactor,
  control: RunControl,
): Promise<Generation> {
  const { onProgress, signal, onWarning, stats } = control;
  const { shouldStop, simulator } = tools;
  const threads = Math.min(task.settings.threads, mostThreads());
  const generator = new Generator(task, tools);
  const { ledger } = generator;
  const [counters, mailbox] = [sharedInts(Counter.Count), new Mailbox()];
  const workers = new Workers(task, counters, mailbox, onWarning);
  const patterns: Uint8Array[] = [];
  function enter(batch: Batch): void {
    patterns.push(...batch.patterns);
    stats?.merge(batch.stats);
    control.onBatch?.(batch);
    onProgress?.({
      stage: 'generate',
      done: ledger.settledCount,
      total: ledger.verdicts.length,
      patterns: ledger.patternCount,
    });
    if (threads > 1 && ledger.wasWide && workers.count === 0 && !ledger.isFinished && !workers.isDismissed)
      workers.start(Math.min(threads, mostWidth(task)) - 1);
  }
  async function simulateAll(): Promise<void> {
    const [end, fresh] = [stats?.begin('full fault simulation'), patterns.splice(0)];
    const isShared = workers.count > 0 && !workers.isDismissed && !shouldStop();
    await compactor.add(fresh, isShared ? await workers.simulate(compactor.coverage, fresh, simulator.lanes) : []);
    end?.({ patterns: fresh.length });
  }
  function stop(): void {
    Atomics.store(counters, Counter.Stop, 1);
    mailbox.nudge();
  }

  signal?.addEventListener('abort', stop);
  try {
    await takeSteps({
      ...{ generator, mailbox, shouldStop },
      claim: () => Atomics.add(counters, Counter.Step, 1),
      publish: (report) => workers.send(report),
      onHeard: enter,
      isAbandoned: () => workers.isDismissed,
    });
    if (!ledger.isFinished && !shouldStop())
      await takeOver(new Generator(task, tools), mailbox, ledger, enter, shouldStop);
    await simulateAll();
  } finally {
    signal?.removeEventListener('abort', stop);
    workers.dismiss();
  }
  if (shouldStop() || ledger.queue.counts[State.Deferred] === 0) return { ledger, threadsUsed: workers.count + 1 };

  ledger.narrow();
  async function drain(): Promise<void> {
    do {
      enter(ledger.hear(await generator.step(ledger.heard)));
      await nextTurn();
    } while (!ledger.isFinished && !shouldStop());
  }
  await (await import('../hard/finish.js')).finishDeferred(task, generator, drain, control);
  await simulateAll();
  return { ledger, threadsUsed: threads };
}

/** A guess from above, so that no thread is started that could never be used. */
function mostWidth({ settings: { tuning = TUNING }, hardness }: Task): number {
  const likelyPatterns = hardness.hits.length / FAULTS_PER_PATTERN;
  return Math.min(tuning.mostSteps, tuning.leastSteps + Math.floor(likelyPatterns / tuning.patternsPerStep));
}

/** After a worker's death, a fresh generator goes through all steps again, and takes those of which no batch has come. */
async function takeOver(
  generator: Generator,
  mailbox: Mailbox,
  ledger: Ledger,
  enter: (batch: Batch) => void,
  shouldStop: () => boolean,
): Promise<void> {
  let step = 0;
  await takeSteps({
    ...{ generator, mailbox, shouldStop },
    claim(): number {
      while (mailbox.batches[step]) step++;
      return step;
    },
    publish: () => {},
    onHeard(): void {
      if (generator.ledger.heard > ledger.heard) enter(ledger.hear(mailbox.batches[ledger.heard] as Batch));
    },
  });
}

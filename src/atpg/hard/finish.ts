// Ends a generation: the second stage finds tests for the deferred faults, and the generator makes patterns of them.

import { mostThreads } from '../../base/util/machine.js';
import type { Generator } from '../generate/generator.js';
import { State } from '../generate/target-queue.js';
import type { RunControl, Task } from '../generate/task.js';
import { Pool } from '../parallel/pool.js';
import { HardFaultSolver } from './solver.js';
import { type Client, HardStage } from './stage.js';

/** `drain` runs the generator until it has no open fault. */
export async function finishDeferred(
  { problem, settings }: Task,
  generator: Generator,
  drain: () => Promise<void>,
  { signal, onWarning, stats }: Pick<RunControl, 'signal' | 'onWarning' | 'stats'>,
): Promise<void> {
  const { primarySolver, ledger } = generator;
  const { queue } = ledger;
  const shouldStop = (): boolean => signal?.aborted === true;
  const client: Client = {
    isOpen: (fault) => queue.state[fault] === State.Deferred,
    async onTests(tests): Promise<void> {
      for (const { fault, vector } of tests) generator.reopen(fault, vector);
      await drain();
    },
    async onRefuted(faults, isExcitable): Promise<void> {
      for (const fault of faults) queue.record(fault, await primarySolver.reasonForNoTest(fault, isExcitable));
      await drain();
    },
    async onAborted(faults, verdict): Promise<void> {
      for (const fault of faults) queue.record(fault, verdict);
      await drain();
    },
  };
  // The calling thread only waits meanwhile, but keeps its memories.
  const poolSize = Math.min(settings.threads, mostThreads() - 1);
  const pool = poolSize > 1 ? new Pool(problem, settings, poolSize, shouldStop, onWarning) : undefined;
  const stop = (): void => pool?.dismiss();
  signal?.addEventListener('abort', stop);
  try {
    const runner = pool ?? new HardFaultSolver(problem, settings, shouldStop);
    await new HardStage(problem, settings, runner, client, shouldStop, stats).classify(queue.deferredFaults());
  } finally {
    signal?.removeEventListener('abort', stop);
    pool?.dismiss();
  }
}

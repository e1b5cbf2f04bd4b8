import { type MessagePort, Worker } from 'node:worker_threads';
import { builtFile } from '../../base/util/built-file.js';
import type { Problem } from '../../faults/lists/fault-list.js';
import type { BoundTask } from '../compact/bound/rounds.js';
import type { Task } from '../generate/task.js';
import type { SearchSettings } from '../search/solvers.js';

/** What a worker of the generation is started with. */
export interface Assignment {
  readonly task: Task;
  readonly counters: Int32Array;
  /** Its lines to the other workers. */
  readonly peers: readonly MessagePort[];
}

/** What a worker of a pool is started with. It then answers each `Job` with a `Result`. */
export interface Post {
  readonly problem: Problem;
  readonly settings: SearchSettings;
  /** Becomes 1 when the job in hand is no longer wanted. */
  readonly cancelFlag: Int32Array;
}

export type Thread = Pick<Worker, 'postMessage' | 'terminate'>;

/** Starts ../worker.ts. `onEnd` comes after its last message, with its error if it had one or could not start. */
export function spawn<Message>(
  workerData: Assignment | Post | { readonly bound: BoundTask },
  onMessage: (message: Message) => void,
  onEnd: (error?: Error) => void,
  transferList: MessagePort[] = [],
): Thread {
  let thread: Worker;
  try {
    // The host's own flags, such as --input-type or a loader, may not suit a worker.
    thread = new Worker(builtFile('worker.cjs'), { workerData, transferList, execArgv: [] });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ERR_WORKER_INIT_FAILED') throw error;
    setImmediate(onEnd, error as Error);
    return { postMessage: () => {}, terminate: async () => 1 };
  }
  let failure: Error | undefined;
  thread.on('message', onMessage);
  thread.on('error', (error) => {
    failure = error;
  });
  thread.on('exit', () => onEnd(failure));
  return thread;
}

/** Its work is done again elsewhere, so the verdicts hold. A defect must be seen all the same. */
export function reportDeath(
  error: Error | undefined,
  onWarning: (message: string) => void = process.emitWarning,
): void {
  onWarning(`a worker thread died (${error?.message ?? 'it was ended'}), and its faults are tried again`);
}

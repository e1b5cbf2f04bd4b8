// The units of the second stage. What a job finds depends on the job alone, never on the thread that does it or on
// what that thread did before, so jobs can be handed out as threads come free and a run still repeats exactly.
import type { Verdict } from '../../faults/verdict.js';

/** Tries to settle one fault with a solver. */
export interface SearchJob {
  readonly kind: 'search';
  readonly faults: readonly [number];
  /** For each of its cases. */
  readonly conflicts: number;
}

/** Looks for tests in a range of blocks of vectors. */
export interface SimulationJob {
  readonly kind: 'simulation';
  readonly faults: readonly number[];
  readonly firstBlock: number;
  readonly blockCount: number;
  /** The inputs whose combinations the blocks count through. Without it, the blocks are random. */
  readonly inputs?: readonly number[];
}

export type Job = SearchJob | SimulationJob;

export interface Test {
  readonly fault: number;
  readonly vector: Uint8Array;
}

export interface Result {
  readonly tests: readonly Test[];
  /** Set where the faults with no test here are proven to have none among the vectors that the job covers. */
  readonly isComplete: boolean;
  /** Of a search that proves that there is no test: whether some case can be excited, if that came to light. */
  readonly isExcitable?: boolean;
  /** What a search was granted beyond its job's conflicts, for the size of its formula. */
  readonly extraConflicts?: number;
  /** Why it is not complete. */
  readonly limit?: Verdict;
}

/** Does jobs, on this thread or on others. */
export interface Runner {
  /** Names the jobs that may be asked for next, the most urgent first. `isWanted` can turn false at any time. */
  expect?(jobs: readonly Job[], isWanted: (job: Job) => boolean): void;
  run(job: Job): Promise<Result>;
}

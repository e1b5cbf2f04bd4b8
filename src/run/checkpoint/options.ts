import type { InputError } from '../../base/io/errors.js';
import type { RunResult, Summary } from '../../report/result.js';

export interface CheckpointOptions {
  /** Where the checkpoint is kept. Writing the finished run's results to this folder removes it. */
  readonly folder: string;
  /** The seconds between two checkpoints; 0 saves after every step. Default 60. A stopped run always saves. */
  readonly interval?: number;
  /** Goes on from the folder's checkpoint, or starts afresh if there is none. */
  readonly resume?: boolean;
  /** Hears that a checkpoint could not be written, and lets the run go on. Without it, the run fails. */
  readonly onFailure?: (error: InputError) => void;
}

/** Part `index` of `count`, counted from 1. */
export interface Shard {
  readonly index: number;
  readonly count: number;
}

export interface LongRunOptions {
  readonly checkpoint?: CheckpointOptions;
  /** Works on one part of the faults, and leaves the others undetected. `writeResults` adds the file for `merge`. */
  readonly shard?: Shard;
}

export interface LongRunSummary extends Summary {
  /** From a merge: how many shards it joined, and how many patterns they had in all. */
  readonly merged?: { readonly shards: number; readonly patterns: number };
}

export interface LongRunResult extends RunResult {
  readonly summary: LongRunSummary;
  /** What the run took over from a checkpoint, if it did: patterns, and verdicts that a search had reached. */
  readonly resumed?: { readonly patterns: number; readonly verdicts: number };
}

export const MAX_SHARDS = 10_000;

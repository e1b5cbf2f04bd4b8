import type { RunResult, Summary } from '../../report/result.js';

export interface LongRunSummary extends Summary {
  /** From a merge: how many shards it joined, and how many patterns they had in all. */
  readonly merged?: { readonly shards: number; readonly patterns: number };
}

export interface LongRunResult extends RunResult {
  readonly summary: LongRunSummary;
  /** What the run took over from a checkpoint, if it did: patterns, and verdicts that a search had reached. */
  readonly resumed?: { readonly patterns: number; readonly verdicts: number };
}

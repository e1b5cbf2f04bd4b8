// What a search has learnt of the faults so far. It is plain data, so that one step hands it to another on any thread.
import type { Tuning } from '../../base/tuning.js';

const MOST_CREDIT = 32;
/** With no credit left, one chance in this many is still taken, in case the faults have changed in kind. */
const RETRY_INTERVAL = 8;

/** Keeps up a costly method for as long as it succeeds often enough. */
export interface Backoff {
  credit: number;
  skipped: number;
}

export interface Habits {
  /** Redundancies come in runs of one kind, as the same structure repeats across a word. */
  expectsEasyProof: boolean;
  expectsHardProof: boolean;
  /** What a first attempt may spend on the whole formula. It falls while such solves fail, and rises again. */
  wholeConflicts: number;
  readonly lookahead: Backoff;
  /** In deep logic the guided search mostly fails on the whole cone, and costs as much as the solve after it. */
  readonly guidance: Backoff;
}

export function freshBackoff(): Backoff {
  return { credit: MOST_CREDIT, skipped: 0 };
}

export function freshHabits({ wholeConflicts }: Tuning): Habits {
  return {
    expectsEasyProof: false,
    expectsHardProof: false,
    wholeConflicts,
    lookahead: freshBackoff(),
    guidance: freshBackoff(),
  };
}

export function isDue(backoff: Backoff): boolean {
  return backoff.credit > 0 || ++backoff.skipped % RETRY_INTERVAL === 0;
}

/** One success makes up for `reward` failures. */
export function noteOutcome(backoff: Backoff, isSuccess: boolean, reward = 1): void {
  backoff.credit = isSuccess ? Math.min(MOST_CREDIT, backoff.credit + reward) : Math.max(0, backoff.credit - 1);
}

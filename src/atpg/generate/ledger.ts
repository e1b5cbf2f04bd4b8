// All that is known from the batches so far, and what follows from it for the steps to come. Every thread has a copy.
// A step starts from the first batches that allow it, however many more there are by then, so what it finds does not
// depend on the threads.

import { TUNING, type Tuning } from '../../base/tuning.js';
import { isAborted, Verdict } from '../../faults/verdict.js';
import { PatternIndex } from '../compact/pattern-index.js';
import { Journal } from './journal.js';
import { Note } from './notes.js';
import { State, TargetQueue } from './target-queue.js';
import type { Batch, Legacy, Task } from './task.js';

/** The faults that are settled last cost more than the first. */
const LATE_FAULT_FACTOR = 3;
/** Random simulation saves up no more than what so many failed searches cost, so it ends soon once it finds nothing. */
const MOST_SAVED_FAILURES = 32;
/** The bits of the patterns that are kept for their neighbours to be tried. */
const RECENT_BITS = 1 << 20;

export class Ledger {
  readonly queue: TargetQueue;
  /** The dynamic compactor's. */
  readonly notes: Journal;
  /** By fault: what a search concluded, or `Undetected`. */
  readonly verdicts: Uint8Array;
  /** The last patterns, the newest last. */
  readonly recent: Uint8Array[] = [];
  /** All different patterns, where a fault needs several. */
  readonly existing: PatternIndex | undefined;
  legacy: Legacy | undefined;
  /** How many batches have been heard. */
  heard = 0;
  patternCount: number;
  work = 0;
  searchWork = 0;
  /** How many steps may be under way at once. */
  width = 1;
  /** Whether that has ever been more than one. */
  wasWide = false;
  /** The work that may go into random tests. */
  private credit = 0;
  private failedWork = 0;
  private failures = 0;
  /** Faults that no random pattern detected. They are where the work goes. */
  private readonly hard: Int32Array;
  private readonly tuning: Tuning;
  private isSerial: boolean;

  constructor({ hardness, start, settings, existing, masked = [], isSerial = false }: Task) {
    const { hits, order } = hardness;
    this.tuning = settings.tuning ?? TUNING;
    this.queue = new TargetQueue(order, start);
    this.notes = new Journal(new Int32Array(hits.length * Note.Count));
    this.verdicts = new Uint8Array(hits.length);
    this.existing = settings.detect > 1 ? new PatternIndex(existing) : undefined;
    this.patternCount = existing.length + masked.length;
    this.hard = order.filter((fault) => hits[fault] === 0 && this.queue.state[fault] === State.Open);
    this.isSerial = isSerial;
    this.noteVerdicts(start.news);
  }

  /** The steps before this one may start. */
  get reach(): number {
    return this.heard + this.width;
  }

  get isFinished(): boolean {
    const { counts } = this.queue;
    return counts[State.Open] === 0 && !(counts[State.Deferred] > 0 && this.prefersRandom);
  }

  get settledCount(): number {
    return this.queue.counts[State.Settled] + this.queue.counts[State.Aborted];
  }

  /** Where searches fail, as in deep arithmetic, simulation is given work for as long as it is the cheaper way to a test. */
  get prefersRandom(): boolean {
    return this.credit > 0 && !this.isSerial;
  }

  /** From here on, each step follows the other and only searches. */
  narrow(): void {
    [this.isSerial, this.width] = [true, 1];
  }

  /** Returns the batch as it counts: with no patterns if one of them is in the set already. */
  hear(given: Batch): Batch {
    const batch = this.withoutRepeats(given);
    const { tuning, recent } = this;
    const settled = this.settledCount;
    this.queue.hear(batch.news, batch.deferred);
    this.noteVerdicts(batch.news);
    this.notes.apply(batch.notes);
    this.legacy = batch.legacy;
    this.heard++;
    this.patternCount += batch.patterns.length;
    this.work += batch.work;
    this.searchWork += batch.searchWork;
    this.failedWork += batch.failedWork;
    this.failures += batch.deferred.length;
    recent.push(...batch.patterns);
    recent.splice(0, recent.length - Math.ceil(RECENT_BITS / (recent[0]?.length ?? 1)));
    if (this.failures >= tuning.strugglingFaults && this.failedWork > this.searchWork * tuning.strugglingShare) {
      const failure = this.failedWork / this.failures;
      const earned =
        batch.randomWork > 0 ? (this.settledCount - settled) * failure : batch.failedWork * tuning.randomPerSearch;
      this.credit = Math.min(this.credit + earned, MOST_SAVED_FAILURES * failure);
    }
    this.credit -= batch.randomWork;
    if (!this.isSerial && (this.wasWide || this.hasMuchAhead())) {
      const wanted = tuning.leastSteps + Math.floor(this.patternCount / tuning.patternsPerStep);
      this.width = Math.min(wanted, tuning.mostSteps);
      this.wasWide ||= this.width > 1;
    }
    return batch;
  }

  /** A guess from what the hard faults have cost so far. At least as much again as all has lies ahead. */
  private hasMuchAhead(): boolean {
    if (this.work < this.tuning.soloWork) return false;
    const { state } = this.queue;
    let left = 0;
    for (let at = 0; at < this.hard.length; at++) if (state[this.hard[at]] === State.Open) left++;
    const factor = (LATE_FAULT_FACTOR * left) / Math.max(1, this.hard.length - left);
    return this.work * Math.max(1, factor) >= this.tuning.leastSharedWork;
  }

  /** Two steps that are under way at once can make the same pattern, which must not count twice. */
  private withoutRepeats(batch: Batch): Batch {
    const { existing } = this;
    if (!batch.patterns.some((pattern) => existing?.has(pattern))) {
      for (const pattern of batch.patterns) existing?.add(pattern);
      return batch;
    }
    const isKept = (at: number): boolean => ![Verdict.Detected, Verdict.AllTestsFound].includes(batch.news[at | 1]);
    return { ...batch, patterns: [], news: batch.news.filter((_, at) => isKept(at)) };
  }

  private noteVerdicts(news: Int32Array): void {
    const { verdicts } = this;
    for (let at = 0; at < news.length; at += 2) {
      const known = verdicts[news[at]];
      if (news[at + 1] !== Verdict.Detected && (known === Verdict.Undetected || isAborted(known)))
        verdicts[news[at]] = news[at + 1];
    }
  }
}

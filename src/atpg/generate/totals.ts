import { isAborted, Verdict } from '../../faults/verdict.js';
import type { Batch, Task } from './task.js';

/** The faults that are settled last cost more than the first. */
const LATE_FAULT_FACTOR = 3;

/** The totals of one generation, and its verdicts other than `Detected`, from the batches in any order. */
export class GenerationTotals {
  /** By fault: what a search concluded, or `Undetected`. */
  readonly verdicts: Uint8Array;
  /** By fault: detections that the generators still count as missing. */
  readonly missing: Int32Array;
  settledCount = 0;
  patternCount: number;
  work = 0;
  private readonly hits: Int32Array;
  /** Faults that no random pattern detected. They are where the work goes. */
  private hardCount = 0;
  private hardSettled = 0;

  constructor({ hardness, start, existing, masked = [] }: Task) {
    this.hits = hardness.hits;
    this.verdicts = new Uint8Array(this.hits.length);
    this.missing = start.missing.slice();
    this.patternCount = existing.length + masked.length;
    for (let fault = 0; fault < this.hits.length; fault++) {
      if (this.missing[fault] <= 0) this.settledCount++;
      else if (this.hits[fault] === 0) this.hardCount++;
    }
    this.note(start.news);
  }

  enter({ news, patterns, work }: Batch): void {
    this.patternCount += patterns.length;
    this.work += work;
    this.note(news);
  }

  /** A guess at the work left: what the hard faults have cost so far, and at least as much again as all has. */
  expectedWork(): number {
    const hardLeft = (this.hardCount - this.hardSettled) / Math.max(1, this.hardSettled);
    return this.work * Math.max(1, LATE_FAULT_FACTOR * hardLeft);
  }

  private note(news: Int32Array): void {
    const { verdicts, missing } = this;
    for (let at = 0; at < news.length; at += 2) {
      const fault = news[at];
      const verdict = news[at + 1];
      const wasOpen = missing[fault] > 0 && verdicts[fault] === Verdict.Undetected;
      if (verdict === Verdict.Detected) missing[fault]--;
      else if (verdicts[fault] === Verdict.Undetected || isAborted(verdicts[fault])) verdicts[fault] = verdict;
      if (!wasOpen || (missing[fault] > 0 && verdicts[fault] === Verdict.Undetected)) continue;
      this.settledCount++;
      if (this.hits[fault] === 0) this.hardSettled++;
    }
  }
}

// Dynamic compaction: fits more open faults into a pattern, hardest first, until failures have cost enough.
import { IntList } from '../../../base/util/arrays.js';
import { NO_LIMIT } from '../../../base/util/wasm.js';
import { type Hardness, TRIALS } from '../../generate/hardness.js';
import { type Backlog, State } from '../../generate/target-queue.js';
import type { Draft, SearchLimits } from '../../search/cube-builder.js';
import { Offer } from '../../search/rejection.js';
import type { Spending } from '../../settings.js';

/** A fault with more random hits than this is left to chance, unless the pattern's first fault is nearly as easy. */
const EASY_HITS = 16;
/** An easy fault is targeted after all once chance should have detected it this often. */
const OVERDUE = 3;
/** Once a fault has wasted about what a proof costs, it is checked for having a test at all. */
const SUSPECT_WORK = 8000;
const LONGEST_REST = 10;
/** Patience is set for so many faults. A larger design has more parts, each with failures of its own. */
const FAULTS_PER_PATIENCE = 80_000;
const SECOND_TRY: SearchLimits = { conflicts: 100, outputs: NO_LIMIT };

export class Packer {
  /** Faults that keep failing and may well be untestable. The caller takes them. */
  readonly suspects = new IntList();
  private readonly wastedOn: Int32Array;
  /** By fault: how often a search for it gave up. It then sits out a number of patterns that doubles each time. */
  private readonly giveUps: Uint8Array;
  private readonly restsUntil: Int32Array;
  private lastWork = 0;

  constructor(
    private readonly hardness: Hardness,
    private readonly spending: Spending,
    private readonly draft: Draft,
    private readonly backlog: Backlog,
  ) {
    const faultCount = hardness.hits.length;
    this.wastedOn = new Int32Array(faultCount);
    this.giveUps = new Uint8Array(faultCount);
    this.restsUntil = new Int32Array(faultCount);
  }

  /** Tries the faults after the one at `position`, which the draft holds. `serial` counts the patterns so far. */
  pack(position: number, serial: number, patienceShare: number): void {
    const { restsUntil, giveUps } = this;
    const { hits } = this.hardness;
    const { state } = this.backlog;
    const faults = this.backlog.faults.view();
    const easy = Math.max(EASY_HITS, hits[faults[position]] * 2);
    const overdue = Math.ceil((OVERDUE * TRIALS) / (serial + 1));
    let patience = this.spending.patience * patienceShare * Math.max(1, hits.length / FAULTS_PER_PATIENCE);
    this.lastWork = this.draft.work;
    for (let index = position + 1; index < faults.length && patience > 0; index++) {
      const fault = faults[index];
      if (state[fault] !== State.Open || restsUntil[fault] > serial) continue;
      if (hits[fault] <= easy || hits[fault] >= overdue) patience -= this.offer(fault, this.spending.packing, serial);
    }
    // The first fault was too hard to be packed. Each of its like would need a pattern too, but for a longer search.
    for (let index = position + 1; giveUps[faults[position]] > 0 && index < faults.length && patience > 0; index++) {
      const fault = faults[index];
      if (state[fault] === State.Open && giveUps[fault] > 0) patience -= this.offer(fault, SECOND_TRY, serial);
    }
  }

  /** Returns the work that was wasted. */
  private offer(fault: number, limits: SearchLimits, serial: number): number {
    const result = this.draft.offer(fault, limits);
    if (result >= 0) this.backlog.state[fault] = State.Claimed;
    const before = this.lastWork;
    this.lastWork = this.draft.work;
    if (result < Offer.Screened) this.noteFailure(fault, result, this.lastWork - before, serial);
    return result >= 0 ? 0 : this.lastWork - before;
  }

  private noteFailure(fault: number, result: Offer, cost: number, serial: number): void {
    const { wastedOn } = this;
    if (result === Offer.GaveUp) {
      this.restsUntil[fault] = serial + (1 << this.giveUps[fault]);
      if (this.giveUps[fault] < LONGEST_REST) this.giveUps[fault]++;
    }
    if (wastedOn[fault] >= SUSPECT_WORK || this.hardness.hits[fault] > 0 || !this.backlog.isOwn(fault)) return;
    wastedOn[fault] += cost;
    if (wastedOn[fault] >= SUSPECT_WORK) this.suspects.push(fault);
  }
}

// Dynamic compaction: adds secondary faults to a test cube, hardest first, until failures have cost enough.

import type { Stats } from '../../../base/stats.js';
import { TUNING, type Tuning } from '../../../base/tuning.js';
import { IntList } from '../../../base/util/arrays.js';
import { NO_LIMIT } from '../../../base/util/wasm.js';
import { type Hardness, TRIALS } from '../../generate/hardness.js';
import { State, type TargetQueue } from '../../generate/target-queue.js';
import type { CubeBuilder, SearchLimits } from '../../search/cube-builder.js';
import { Rejection } from '../../search/rejection.js';
import { type Settings, type Spending, spendingOf } from '../../settings.js';

export class DynamicCompactor {
  /** Faults that keep failing and may well be untestable. The caller takes them. */
  readonly suspects = new IntList();
  private readonly wastedOn: Int32Array;
  /** By fault: how often a search for it gave up. It then sits out a number of patterns that doubles each time. */
  private readonly giveUps: Uint8Array;
  private readonly restsUntil: Int32Array;
  private readonly spending: Spending;
  private readonly tuning: Tuning;
  private lastWork = 0;
  private tally = { work: 0, attempts: 0, successes: 0 };

  constructor(
    private readonly hardness: Hardness,
    settings: Settings,
    private readonly cubeBuilder: CubeBuilder,
    private readonly queue: TargetQueue,
    private readonly stats: Stats,
  ) {
    this.spending = spendingOf(settings);
    this.tuning = settings.tuning ?? TUNING;
    const faultCount = hardness.hits.length;
    this.wastedOn = new Int32Array(faultCount);
    this.giveUps = new Uint8Array(faultCount);
    this.restsUntil = new Int32Array(faultCount);
  }

  /** Tries the faults after the one at `position`, which is the cube's primary fault. `serial` counts the patterns so far. */
  addSecondaries(position: number, serial: number, workShare: number): void {
    const { restsUntil, giveUps } = this;
    const { hits } = this.hardness;
    const { state } = this.queue;
    const faults = this.queue.faults.view();
    const easy = Math.max(this.tuning.easyHits, hits[faults[position]] * 2);
    const overdue = Math.ceil((this.tuning.overdue * TRIALS) / (serial + 1));
    let workLimit = this.spending.workLimit * workShare * Math.max(1, hits.length / this.tuning.faultsPerSecondaryWork);
    const end = this.stats.begin('secondary faults');
    this.tally = { work: 0, attempts: 0, successes: 0 };
    this.lastWork = this.cubeBuilder.work;
    for (let index = position + 1; index < faults.length && workLimit > 0; index++) {
      const fault = faults[index];
      if (state[fault] !== State.Open || restsUntil[fault] > serial) continue;
      if (hits[fault] <= easy || hits[fault] >= overdue)
        workLimit -= this.addSecondary(fault, this.spending.secondarySearch, serial);
    }
    const secondTry = { conflicts: this.tuning.secondTryConflicts, outputs: NO_LIMIT };
    // The primary fault was too hard to be a secondary one. Each of its like would need a pattern too, but for a longer search.
    for (let index = position + 1; giveUps[faults[position]] > 0 && index < faults.length && workLimit > 0; index++) {
      const fault = faults[index];
      if (state[fault] === State.Open && giveUps[fault] > 0) workLimit -= this.addSecondary(fault, secondTry, serial);
    }
    end(this.tally);
  }

  /** Returns the work that was wasted. */
  private addSecondary(fault: number, limits: SearchLimits, serial: number): number {
    const result = this.cubeBuilder.addSecondary(fault, limits);
    if (result >= 0) this.queue.state[fault] = State.Claimed;
    const before = this.lastWork;
    this.lastWork = this.cubeBuilder.work;
    this.tally.work += this.lastWork - before;
    this.tally.attempts++;
    if (result >= 0) this.tally.successes++;
    if (result < Rejection.Screened) this.noteFailure(fault, result, this.lastWork - before, serial);
    return result >= 0 ? 0 : this.lastWork - before;
  }

  private noteFailure(fault: number, result: Rejection, cost: number, serial: number): void {
    const { wastedOn } = this;
    if (result === Rejection.GaveUp) {
      this.restsUntil[fault] = serial + (1 << this.giveUps[fault]);
      if (this.giveUps[fault] < this.tuning.longestRest) this.giveUps[fault]++;
    }
    if (wastedOn[fault] >= this.tuning.suspectWork || this.hardness.hits[fault] > 0 || !this.queue.isOwn(fault)) return;
    wastedOn[fault] += cost;
    if (wastedOn[fault] >= this.tuning.suspectWork) this.suspects.push(fault);
  }
}

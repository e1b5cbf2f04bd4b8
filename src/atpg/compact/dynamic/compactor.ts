// Dynamic compaction: adds secondary faults to a test cube, hardest first, until failures have cost enough.

import type { Stats } from '../../../base/stats.js';
import { TUNING, type Tuning } from '../../../base/tuning.js';
import { NO_LIMIT } from '../../../base/util/wasm.js';
import { TRIALS } from '../../generate/hardness.js';
import type { Ledger } from '../../generate/ledger.js';
import { Note } from '../../generate/notes.js';
import type { PowerLimiter } from '../../generate/power-limiter.js';
import { State } from '../../generate/target-queue.js';
import type { Task } from '../../generate/task.js';
import type { CubeBuilder, SearchLimits } from '../../search/cube-builder.js';
import { Rejection } from '../../search/rejection.js';
import { type Spending, spendingOf } from '../../settings.js';

export class DynamicCompactor {
  /** Gets the faults that keep failing and may well be untestable. */
  suspects: number[] = [];
  /** Under limits on toggling: the cube as it was with fewer faults, the fullest last. */
  readonly earlierCubes: Uint8Array[] = [];
  private readonly spending: Spending;
  private readonly tuning: Tuning;
  private lastWork = 0;
  /** After how many secondary faults the cube's toggles are counted next. */
  private nextLook = 0;
  private tally = { work: 0, attempts: 0, successes: 0 };

  constructor(
    private readonly task: Task,
    private readonly cubeBuilder: CubeBuilder,
    private readonly ledger: Ledger,
    private readonly stats: Stats,
    private readonly limiter?: PowerLimiter,
  ) {
    this.spending = spendingOf(task.settings);
    this.tuning = task.settings.tuning ?? TUNING;
  }

  /** Tries the faults from a position of the queue on. `serial` counts the patterns so far. Returns whether those that fit cost too much. */
  addSecondaries(primary: number, position: number, serial: number, workShare: number, primaryWork: number): boolean {
    const { tuning, spending } = this;
    const { hits } = this.task.hardness;
    const { state } = this.ledger.queue;
    const notes = this.ledger.notes.values;
    const faults = this.ledger.queue.faults.view();
    const easy = Math.max(tuning.easyHits, hits[primary] * 2);
    const overdue = Math.ceil((tuning.overdue * TRIALS) / (serial + 1));
    const usual = spending.workLimit * workShare * Math.max(1, hits.length / tuning.faultsPerSecondaryWork);
    // A pattern that is saved also saves the search for its primary fault.
    const { effort, hasLaunch } = this.task.settings;
    const isCostly =
      effort !== 'fast' && primaryWork > usual * (hasLaunch ? tuning.costlyLaunch : tuning.costlyPrimary);
    // Through two cycles of deep logic, a search of a few conflicts seldom finds the place that a fault has.
    const isDeep = isCostly && hasLaunch;
    const limits = isDeep
      ? { ...spending.secondarySearch, conflicts: tuning.launchConflicts }
      : spending.secondarySearch;
    let workLimit = isCostly ? primaryWork * (isDeep ? tuning.secondaryPerLaunch : tuning.secondaryPerPrimary) : usual;
    // Where each fault costs as much as the whole circuit, chance is the cheaper way to the rest.
    const mostWork = workLimit * 4 + this.task.problem.circuit.gateCount * tuning.secondaryPerGate;
    const end = this.stats.begin('secondary faults');
    const tally = { work: 0, attempts: 0, successes: 0 };
    [this.tally, this.lastWork] = [tally, this.cubeBuilder.work];
    [this.earlierCubes.length, this.nextLook] = [0, 0];
    workLimit -= this.lookAtToggles();
    for (let index = position; index < faults.length && workLimit > 0 && tally.work < mostWork; index++) {
      const fault = faults[index];
      if (state[fault] !== State.Open || notes[fault * Note.Count + Note.RestsUntil] > serial) continue;
      if (hits[fault] <= easy || hits[fault] >= overdue) workLimit -= this.addSecondary(fault, limits, serial);
    }
    const secondTry = { conflicts: tuning.secondTryConflicts, outputs: NO_LIMIT };
    const hasGivenUp = (fault: number): boolean => notes[fault * Note.Count + Note.GiveUps] > 0;
    // The primary fault was too hard to be a secondary one. Each of its like would need a pattern too, but for a longer search.
    for (
      let index = position;
      hasGivenUp(primary) && index < faults.length && workLimit > 0 && tally.work < mostWork;
      index++
    ) {
      const fault = faults[index];
      if (state[fault] === State.Open && hasGivenUp(fault)) workLimit -= this.addSecondary(fault, secondTry, serial);
    }
    end(tally);
    if (isCostly && workLimit > Number.NEGATIVE_INFINITY)
      this.addToFixed((fault) => hits[fault] <= easy || hits[fault] >= overdue, primaryWork * tuning.fixedPerPrimary);
    return tally.work >= mostWork;
  }

  /** Where a free search costs much, many more faults fit around the cube's inputs as they are, at a hundredth of the work. */
  private addToFixed(isWanted: (fault: number) => boolean, workLimit: number): void {
    const { cubeBuilder, tuning } = this;
    const { queue } = this.ledger;
    const faults = queue.faults.view();
    const limits = { conflicts: tuning.secondaryConflicts, outputs: tuning.fixedOutputs };
    const [end, before] = [this.stats.begin('secondary faults on fixed inputs'), cubeBuilder.work];
    let [attempts, successes] = [0, 0];
    cubeBuilder.fixInputs();
    for (let index = 0, stride = 0; index < queue.ownCount; index++) {
      const fault = faults[index];
      if (queue.state[fault] !== State.Open || !isWanted(fault)) continue;
      const result = cubeBuilder.addSecondary(fault, limits);
      attempts++;
      if (result >= 0) {
        queue.claim(fault);
        [successes, stride] = [successes + 1, 0];
      } else if (result === Rejection.GaveUp) {
        // Its neighbours are likely to be as hard.
        stride = stride * 2 + 1;
        index += stride;
      }
      if (result !== Rejection.Screened && cubeBuilder.work - before > workLimit) break;
    }
    end({ work: cubeBuilder.work - before, attempts, successes });
  }

  /** These faults have tests, so none is a suspect. */
  clear(faults: Int32Array): void {
    const { notes } = this.ledger;
    const { hits } = this.task.hardness;
    for (const fault of faults) {
      const at = fault * Note.Count + Note.Wasted;
      if (hits[fault] === 0 && notes.values[at] < this.tuning.suspectWork) notes.set(at, this.tuning.suspectWork);
    }
  }

  /** Returns the work that was wasted. */
  private addSecondary(fault: number, limits: SearchLimits, serial: number): number {
    const result = this.cubeBuilder.addSecondary(fault, limits);
    if (result >= 0) this.ledger.queue.claim(fault);
    const before = this.lastWork;
    this.lastWork = this.cubeBuilder.work;
    this.tally.work += this.lastWork - before;
    this.tally.attempts++;
    if (result >= 0) this.tally.successes++;
    if (result < Rejection.Screened) this.noteFailure(fault, result, this.lastWork - before, serial);
    return result >= 0 ? this.lookAtToggles() : this.lastWork - before;
  }

  /** Returns the work that this leaves for nothing: all of it, once the cube is as full as the limits allow. */
  private lookAtToggles(): number {
    const { limiter, tally } = this;
    if (!limiter || tally.successes < this.nextLook) return 0;
    const cube = this.cubeBuilder.cube();
    this.nextLook = Math.floor(tally.successes * this.tuning.powerLookGrowth) + 1;
    this.earlierCubes.push(cube);
    return limiter.hasRoom(cube) ? 0 : Number.POSITIVE_INFINITY;
  }

  private noteFailure(fault: number, result: Rejection, cost: number, serial: number): void {
    const { notes, queue } = this.ledger;
    const at = fault * Note.Count;
    if (result === Rejection.GaveUp) {
      const giveUps = notes.values[at + Note.GiveUps];
      notes.set(at + Note.RestsUntil, serial + 2 ** Math.min(30, giveUps));
      if (giveUps < this.tuning.longestRest) notes.set(at + Note.GiveUps, giveUps + 1);
    }
    const wasted = notes.values[at + Note.Wasted];
    if (wasted >= this.tuning.suspectWork || this.task.hardness.hits[fault] > 0 || !queue.isOwn(fault)) return;
    notes.set(at + Note.Wasted, Math.min(wasted + cost, this.tuning.suspectWork));
    if (wasted + cost >= this.tuning.suspectWork) this.suspects.push(fault);
  }
}

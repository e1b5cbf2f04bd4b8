// The search for the smallest set. It drops patterns and raises a lower bound side by side, in rounds of
// growing length, until the two meet or its work is spent. `best` is a complete set at all times.
import { TUNING, type Tuning } from '../../../base/tuning.js';
import { mostThreads } from '../../../base/util/machine.js';
import { Random } from '../../../base/util/random.js';
import { isTurnDue, nextTurn } from '../../../base/util/turn.js';
import type { Problem } from '../../../faults/lists/fault-list.js';
import { fillFixed } from '../../../tester/protocol/fill.js';
import type { Tools } from '../../generate/task.js';
import type { Settings } from '../../settings.js';
import { BoundRounds, type Proven } from '../bound/rounds.js';
import type { Coverage, Test } from '../coverage.js';
import { type EliminationTools, Eliminator } from './eliminate.js';
import type { Insertion } from './fault-inserter.js';
import { MultipleTargetGenerator } from './multiple-target.js';
import { smallestCover } from './set-cover.js';

const WORK_PER_REPORT = 200_000;
/** Keeps the random numbers apart from those of the generators. */
const RANDOM_STREAM = -1;

export interface Search {
  readonly problem: Problem;
  readonly settings: Settings;
  readonly tools: Tools;
  readonly coverage: Coverage;
  /** By fault: the detections that the tests must keep. */
  readonly needed: Int32Array;
  /** By fault: not 0 if the bound must not rest on it. */
  readonly credited?: Uint8Array;
  /** All faults, the hardest first. */
  readonly order: Int32Array;
  readonly given: readonly Uint8Array[];
  readonly onWarning?: (message: string) => void;
  /** Hears of each smaller set, and now and then of the work done. */
  readonly onProgress: (best: readonly Test[], work: number) => void;
}

export class Minimizer {
  private readonly tools: EliminationTools;
  private bound: Proven = { value: 0, faults: [], work: 0 };
  private readonly tuning: Tuning;
  private readonly start: { tests: readonly Test[]; simulationWork: number; cubeWork: number };
  private eliminator: Eliminator | undefined;
  /** The work of eliminators that have been given up. */
  private pastWork = 0;
  private dropCount = 1;
  private stepsSinceDrop = Number.POSITIVE_INFINITY;
  private idleRounds = 0;
  /** The fewest faults that have lacked since the last drop. */
  private fewestLacking = Number.POSITIVE_INFINITY;

  constructor(
    private readonly search: Search,
    public best: readonly Test[],
  ) {
    const { problem, settings, tools, given } = search;
    const multiTarget = new MultipleTargetGenerator(problem);
    const random = new Random(settings.seed, RANDOM_STREAM);
    this.tuning = settings.tuning ?? TUNING;
    this.tools = {
      tuning: this.tuning,
      multiTarget,
      random,
      given,
      finish: (insertions) => search.coverage.simulate(insertions.map((it) => this.filled(it))),
    };
    this.start = { tests: best, simulationWork: tools.simulator.work, cubeWork: tools.cubeBuilder.work };
  }

  /** No set with fewer tests has all the needed detections. */
  get lowerBound(): number {
    return this.bound.value;
  }

  /** The faults that prove it. */
  get incompatibleFaults(): readonly number[] {
    return this.bound.faults;
  }

  async minimize(workLimit: number): Promise<void> {
    const { tuning } = this;
    await this.inRounds(workLimit, Math.min(tuning.firstRoundWork, workLimit / 16), 1, tuning.boundShare);
    if (this.best.length <= this.lowerBound || this.search.tools.shouldStop()) return;
    const pool = [...this.best, ...(this.eliminator?.matrix.list() ?? []), ...this.start.tests];
    const cover = await smallestCover(pool, this.search.needed, this.tools.random, {
      ...this.search.tools,
      work: this.tuning.firstRoundWork,
    });
    if (cover.length < this.best.length) this.best = cover;
  }

  /** Leaves the set as it is. */
  async proveBound(work: number): Promise<void> {
    await this.inRounds(this.work + work, Math.min(this.tuning.firstRoundWork, work / 4), 0, 1);
  }

  /** The shares say how much of a round's length each of the two searches gets. */
  private async inRounds(
    workLimit: number,
    first: number,
    eliminationShare: number,
    boundShare: number,
  ): Promise<void> {
    const { problem, settings, needed, credited, tools, onWarning } = this.search;
    const order = this.search.order.filter((fault) => !credited?.[fault]);
    const isApart =
      Math.min(settings.threads, mostThreads()) > 1 && eliminationShare > 0 && workLimit >= this.tuning.leastSharedWork;
    const rounds = new BoundRounds({ problem, settings, needed, order }, isApart, tools.shouldStop, onWarning);
    try {
      for (let round = first; this.goesOn(workLimit); round *= this.tuning.eliminationGrowth) {
        const length = Math.min(round, (workLimit - this.work) / (eliminationShare + boundShare));
        const bounded = rounds.start({ tests: this.best, work: length * boundShare });
        if (eliminationShare > 0) await this.eliminate(this.work + length * eliminationShare);
        const proven = await bounded();
        if (proven && proven.value >= this.bound.value) this.bound = proven;
        this.pastWork++;
        this.search.onProgress(this.best, this.work);
      }
    } finally {
      rounds.dismiss();
    }
  }

  private get work(): number {
    const { simulator, cubeBuilder } = this.search.tools;
    const { simulationWork, cubeWork } = this.start;
    const own = this.pastWork + (this.eliminator?.matrix.work ?? 0) + this.bound.work;
    return (
      own +
      this.tools.multiTarget.work +
      (cubeBuilder.work - cubeWork) +
      (simulator.work - simulationWork) * this.tuning.simulationCost
    );
  }

  private goesOn(workLimit: number): boolean {
    return this.best.length > this.lowerBound && this.work < workLimit && !this.search.tools.shouldStop();
  }

  private async repeat(workLimit: number, step: () => void): Promise<void> {
    for (let nextReport = this.work + WORK_PER_REPORT; this.goesOn(workLimit); ) {
      step();
      this.pastWork++;
      if (isTurnDue()) await nextTurn();
      if (this.work < nextReport) continue;
      nextReport = this.work + WORK_PER_REPORT;
      this.search.onProgress(this.best, this.work);
    }
  }

  /** One round of elimination. */
  async eliminate(workLimit: number): Promise<void> {
    const before = { size: this.best.length, lacking: this.fewestLacking };
    this.eliminator ??= new Eliminator(this.best, this.search.needed, this.tools);
    const { eliminator } = this;
    const { matrix } = eliminator;
    await this.repeat(workLimit, () => {
      if (matrix.lacking.size > 0) eliminator.step();
      this.stepsSinceDrop++;
      if (matrix.lacking.size > 0) this.fewestLacking = Math.min(this.fewestLacking, matrix.lacking.size);
      else this.acceptAndDrop(eliminator);
    });
    const hasGained = this.best.length < before.size || this.fewestLacking < before.lacking;
    this.idleRounds = hasGained ? 0 : this.idleRounds + 1;
    if (this.idleRounds < (this.dropCount > 1 ? 1 : this.tuning.idleRounds)) return;
    this.pastWork += matrix.work;
    this.eliminator = new Eliminator(this.best, this.search.needed, this.tools);
    this.drop(this.eliminator, 1, this.tuning.restartChoices);
  }

  private acceptAndDrop(eliminator: Eliminator): void {
    this.best = eliminator.matrix.list();
    const { length } = this.best;
    const wanted = this.stepsSinceDrop <= this.tuning.quickSteps ? this.dropCount * 2 : this.dropCount >> 1;
    const count = Math.max(1, Math.min(wanted, Math.floor(length * this.tuning.droppedShare)));
    this.drop(eliminator, Math.min(count, length - this.lowerBound), 1);
  }

  private drop(eliminator: Eliminator, count: number, choices: number): void {
    for (let dropped = 0; dropped < count; dropped++) eliminator.dropWeakest(choices);
    this.dropCount = count;
    this.stepsSinceDrop = 0;
    this.idleRounds = 0;
    this.fewestLacking = Number.POSITIVE_INFINITY;
  }

  /** The witness is a random fill already. Any other fill starts from the bits that the faults rely on. */
  private filled({ bits, faults }: Insertion): Uint8Array {
    const { settings, tools } = this.search;
    if (settings.fill === 'random') return bits;
    tools.cubeBuilder.clear(bits);
    for (const fault of faults) tools.cubeBuilder.keepFault(fault);
    return fillFixed(tools.cubeBuilder.cube(), settings.fill, settings.loads);
  }
}

// One thread's generation loop: take the hardest open fault as primary, add secondary faults, fill, simulate, and drop
// what is detected.

import { Stats } from '../../base/stats.js';
import { TUNING, type Tuning } from '../../base/tuning.js';
import { Random } from '../../base/util/random.js';
import { isUntestable, Verdict } from '../../faults/verdict.js';
import { DynamicCompactor } from '../compact/dynamic/compactor.js';
import { Backoff } from '../search/backoff.js';
import { PrimarySolver } from '../search/primary-solver.js';
import { FillSelector } from './fill-selector.js';
import { NDetect } from './n-detect.js';
import { State, TargetQueue } from './target-queue.js';
import type { Batch, Task, Tools } from './task.js';

export class Generator {
  readonly queue: TargetQueue;
  readonly primarySolver: PrimarySolver;
  private readonly compactor: DynamicCompactor;
  private readonly fillSelector: FillSelector;
  /** Only where a fault needs several patterns. */
  private readonly nDetect: NDetect | undefined;
  private readonly climbs: boolean;
  /** By fault: a test that the second stage found, and nothing once it is used. */
  private readonly foundTests = new Map<number, Uint8Array | undefined>();
  private readonly suspicion: Backoff;
  private readonly tuning: Tuning;
  private readonly stats = new Stats();
  private simulationWork = 0;
  /** Patterns made here or heard of. */
  private serial: number;

  constructor(
    private readonly task: Task,
    private readonly tools: Tools,
    stream: number,
  ) {
    const { problem, hardness, settings } = task;
    const { cubeBuilder, simulator, shouldStop } = tools;
    const random = new Random(settings.seed, stream + 1);
    this.tuning = settings.tuning ?? TUNING;
    this.suspicion = new Backoff(this.tuning.proofReward);
    this.serial = task.existing.length;
    this.queue = new TargetQueue(hardness.order, task.start);
    this.primarySolver = new PrimarySolver(problem, cubeBuilder, settings, shouldStop);
    this.compactor = new DynamicCompactor(hardness, settings, cubeBuilder, this.queue, this.stats);
    this.fillSelector = new FillSelector(simulator, settings, hardness.hits, random);
    this.nDetect = settings.detect > 1 ? new NDetect(task, cubeBuilder, this.primarySolver, random) : undefined;
    // With more inputs than this, a block of lanes is too small a sample of a pattern's neighbours.
    this.climbs = settings.fill === 'random' && problem.circuit.inputCount <= simulator.lanes / 2;
  }

  /** Takes in what another generator found. */
  hear(batch: Batch): void {
    this.queue.hear(batch.news);
    for (const fault of batch.deferred ?? []) this.queue.defer(fault);
    this.serial += batch.patterns.length;
  }

  keepShare(share: number, shareCount: number): void {
    this.queue.keepShare(this.task.hardness.order, share, shareCount);
  }

  /** Has the next step make a pattern for a deferred fault, from a vector that detects it. */
  reopen(fault: number, test: Uint8Array): void {
    this.foundTests.set(fault, test);
    this.queue.state[fault] = State.Open;
  }

  async step(): Promise<Batch> {
    const { queue } = this;
    const { shouldStop } = this.tools;
    const startWork = this.searchWork;
    const cubes: Uint8Array[] = [];
    const targets: number[] = [];
    const deferred: number[] = [];
    const most = Math.min(this.tuning.batchSize, 1 + Math.floor(this.serial * this.tuning.batchShare));
    const searchPerSimulation = this.isLongRun ? this.tuning.longRunSearch : 1;
    if (this.nDetect) queue.putNeediestFirst(this.task.settings.detect);
    for (let position = 0; position < queue.ownCount && cubes.length < most && !shouldStop(); ) {
      // Simulating more often than this would cost more than the search that it saves.
      const allowance = cubes.length > 0 ? this.simulationWork * searchPerSimulation : this.tuning.stepWork;
      if (this.searchWork - startWork > allowance) break;
      const isSuspect = this.compactor.suspects.length > 0;
      const fault = isSuspect ? this.compactor.suspects.pop() : queue.faults.items[position++];
      if (queue.state[fault] !== State.Open) continue;
      if (isSuspect && (this.foundTests.has(fault) || !this.suspicion.isDue())) continue;
      const outcome = isSuspect ? await this.checkSuspect(fault) : await this.cubeFor(fault, position - 1);
      if (outcome === undefined) {
        queue.defer(fault);
        deferred.push(fault);
      } else if (typeof outcome !== 'number') {
        cubes.push(outcome);
        targets.push(fault);
      } else if (outcome !== Verdict.Detected) queue.record(fault, outcome);
    }
    const patterns = cubes.length > 0 ? await this.simulate(cubes, targets) : [];
    const work = this.searchWork - startWork + (cubes.length > 0 ? this.simulationWork : 0);
    return {
      patterns,
      deferred,
      work,
      isLast: queue.sweep() === 0 || shouldStop(),
      news: queue.takeNews(),
      stats: this.stats.take(),
    };
  }

  private get isLongRun(): boolean {
    return this.tools.cubeBuilder.work > this.tuning.longRunWork && this.serial > this.tuning.longRunPatterns;
  }

  private get searchWork(): number {
    return this.tools.cubeBuilder.work + this.primarySolver.work;
  }

  private async attempt(fault: number): Promise<Verdict | undefined> {
    const { queue } = this;
    const [end, before] = [this.stats.begin('primary faults'), this.searchWork];
    const open = (): Int32Array => queue.toSimulate().filter((it) => queue.isOwn(it));
    const verdict = await this.primarySolver.attempt(fault, open);
    end({ work: this.searchWork - before, attempts: 1, successes: Number(verdict !== undefined) });
    return verdict;
  }

  /** Any test that this finds is thrown away. */
  private async checkSuspect(fault: number): Promise<Verdict | undefined> {
    const before = this.searchWork;
    const verdict = await this.attempt(fault);
    if (verdict !== undefined && isUntestable(verdict)) this.suspicion.note(true);
    else if (this.searchWork - before > this.tuning.cheapCheckWork) this.suspicion.note(false);
    return verdict;
  }

  /** A compacted cube for the fault at a position of the queue, or why there is none. Nothing if it is deferred. */
  private async cubeFor(fault: number, position: number): Promise<Uint8Array | Verdict | undefined> {
    const { nDetect } = this;
    if (nDetect?.isStuck(fault)) return nDetect.distinctTests.find(fault);
    nDetect?.shuffleWitness();
    const test = this.foundTests.get(fault);
    if (test) this.foundTests.set(fault, undefined);
    const verdict = test ? this.primarySolver.adopt(fault, test) : await this.attempt(fault);
    // The second stage gives a fault one test. Any more come from the exact search.
    if (verdict === undefined && nDetect && this.foundTests.has(fault)) return nDetect.distinctTests.find(fault);
    if (verdict !== Verdict.Detected) return verdict;
    this.queue.state[fault] = State.Claimed;
    this.compactor.addSecondaries(position, this.serial++, this.isLongRun ? this.tuning.longRunShare : 1);
    const cube = this.tools.cubeBuilder.cube();
    nDetect?.avoidRepeat(cube);
    return cube;
  }

  private async simulate(cubes: Uint8Array[], targets: readonly number[]): Promise<Uint8Array[]> {
    const { queue, nDetect } = this;
    const { simulator } = this.tools;
    const faults = queue.toSimulate();
    const [end, before] = [this.stats.begin('fill and fault dropping'), simulator.work];
    let chosen = this.fillSelector.complete(cubes, faults);
    this.simulationWork = simulator.work - before;
    if (
      this.climbs &&
      cubes.length === 1 &&
      this.serial <= this.tuning.climbedPatterns &&
      !nDetect?.isStuck(targets[0])
    ) {
      chosen = [await this.fillSelector.climb(chosen[0].pattern, targets[0], faults, this.tools.shouldStop)];
    }
    if (!targets.every((fault, index) => chosen.slice(0, index + 1).some(({ detected }) => detected.includes(fault)))) {
      throw new Error('a pattern misses the fault that it was made for');
    }
    const fresh: Uint8Array[] = [];
    for (const [place, { pattern, detected }] of chosen.entries()) {
      const counted = nDetect ? nDetect.admit(pattern, targets[place], detected) : detected;
      if (!counted) continue;
      for (let index = 0; index < counted.length; index++) queue.record(counted[index], Verdict.Detected);
      fresh.push(pattern);
    }
    end({ work: simulator.work - before, patterns: fresh.length });
    return fresh;
  }
}

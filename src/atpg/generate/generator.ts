// One step of the generation: take the hardest open faults as primaries, add secondary faults, fill, simulate, and note
// what is detected. What a step finds depends on its number and on the ledger alone.

import { Stats } from '../../base/stats.js';
import { TUNING, type Tuning } from '../../base/tuning.js';
import { Random } from '../../base/util/random.js';
import { isTurnDue, nextTurn } from '../../base/util/turn.js';
import { isUntestable, Verdict } from '../../faults/verdict.js';
import { DynamicCompactor } from '../compact/dynamic/compactor.js';
import { freshBackoff, isDue, noteOutcome } from '../search/habits.js';
import { PrimarySolver } from '../search/primary-solver.js';
import { FillSelector } from './fill-selector.js';
import { Ledger } from './ledger.js';
import { NDetect } from './n-detect.js';
import { PowerLimiter } from './power-limiter.js';
import { RandomTests } from './random-tests.js';
import { State, type TargetQueue } from './target-queue.js';
import type { Batch, Legacy, Task, Tools } from './task.js';

/** The weight of the latest primary fault in the mean of their work. */
const LATEST_SHARE = 1 / 16;

interface Target {
  readonly fault: number;
  readonly cube: Uint8Array;
  /** Under limits on toggling: the patterns that it may become. */
  readonly fills?: readonly Uint8Array[];
}

export class Generator {
  readonly ledger: Ledger;
  readonly primarySolver: PrimarySolver;
  private readonly queue: TargetQueue;
  private readonly compactor: DynamicCompactor;
  private readonly fillSelector: FillSelector;
  /** Only where a fault needs several patterns. */
  private readonly nDetect: NDetect | undefined;
  private readonly climbs: boolean;
  private readonly limiter: PowerLimiter | undefined;
  /** By fault: a test that the second stage found, and nothing once it is used. */
  private readonly foundTests = new Map<number, Uint8Array | undefined>();
  private readonly tuning: Tuning;
  private readonly stats = new Stats();
  private randomTests: RandomTests | undefined;
  // These belong to the step in hand.
  private legacy: Legacy;
  private random = new Random(0);
  private deferred: number[] = [];
  private failedWork = 0;
  private serial = 0;

  constructor(
    private readonly task: Task,
    private readonly tools: Tools,
  ) {
    const { problem, hardness, settings } = task;
    const { cubeBuilder, simulator, shouldStop } = tools;
    this.tuning = settings.tuning ?? TUNING;
    this.ledger = new Ledger(task);
    this.queue = this.ledger.queue;
    this.primarySolver = new PrimarySolver(problem, cubeBuilder, settings, shouldStop);
    this.legacy = {
      habits: this.primarySolver.habits,
      suspicion: freshBackoff(),
      suspects: [],
      simulationWork: 0,
      primaryWork: 0,
      reliesOnChance: false,
    };
    this.limiter = PowerLimiter.of(settings);
    this.compactor = new DynamicCompactor(task, cubeBuilder, this.ledger, this.stats, this.limiter);
    this.fillSelector = new FillSelector(simulator, settings, hardness.hits);
    this.nDetect = settings.detect > 1 ? new NDetect(task, this.primarySolver, this.ledger) : undefined;
    // With more inputs than this, a block of lanes is too small a sample of a pattern's neighbours.
    this.climbs = settings.fill === 'random' && !this.limiter && problem.circuit.inputCount <= simulator.lanes / 2;
  }

  /** Has the next step make a pattern for a deferred fault, from a vector that detects it. */
  reopen(fault: number, test: Uint8Array): void {
    this.foundTests.set(fault, test);
    this.queue.move(fault, State.Open);
  }

  /** Leaves the ledger as it is. */
  async step(number: number): Promise<Batch> {
    const { ledger, queue, tuning } = this;
    this.begin(number);
    const [searchBefore, randomBefore] = [this.searchWork, this.randomTests?.work ?? 0];
    const share = (tuning.batchShare * 2) / Math.max(2, ledger.width);
    const most = Math.min(tuning.batchSize, 1 + Math.floor(this.serial * share));
    const targets = await (ledger.prefersRandom ? this.findAtRandom() : this.search(most));
    const patterns = targets.length > 0 ? await this.simulate(targets) : [];
    const [searchWork, randomWork] = [this.searchWork - searchBefore, (this.randomTests?.work ?? 0) - randomBefore];
    const work = searchWork + randomWork + (targets.length > 0 ? this.legacy.simulationWork : 0);
    const { deferred, legacy, failedWork } = this;
    return {
      ...{ patterns, deferred, legacy, work, failedWork },
      ...(randomWork > 0 ? { searchWork: 0, randomWork: work } : { searchWork, randomWork }),
      news: queue.endStep(),
      notes: ledger.notes.takeBack(),
      stats: this.stats.take(),
    };
  }

  private begin(number: number): void {
    const { ledger, task } = this;
    this.legacy = structuredClone(ledger.legacy ?? this.legacy);
    this.primarySolver.habits = this.legacy.habits;
    this.compactor.suspects = this.legacy.suspects;
    this.random = new Random(task.settings.seed, number + 1);
    this.fillSelector.random = this.random;
    [this.deferred, this.failedWork, this.serial] = [[], 0, ledger.patternCount];
    if (ledger.wasWide) this.tools.cubeBuilder.reset(ledger.recent.at(-1));
    this.queue.beginStep(number % ledger.width, ledger.width);
    this.nDetect?.beginStep();
    if (this.nDetect) this.queue.putNeediestFirst(task.settings.detect);
  }

  private async search(most: number): Promise<Target[]> {
    const { queue, legacy, tuning } = this;
    const startWork = this.searchWork;
    const targets: Target[] = [];
    const searchPerSimulation = this.isLongRun ? tuning.longRunSearch : 1;
    for (let position = 0; position < queue.ownCount && targets.length < most && !this.tools.shouldStop(); ) {
      // Simulating more often than this would cost more than the search that it saves.
      const allowance = targets.length > 0 ? legacy.simulationWork * searchPerSimulation : tuning.stepWork;
      if (this.searchWork - startWork > allowance) break;
      const suspect = legacy.suspects.pop();
      const fault = suspect ?? queue.faults.items[position++];
      if (queue.state[fault] !== State.Open) continue;
      if (suspect !== undefined && (this.foundTests.has(fault) || !isDue(legacy.suspicion))) continue;
      const outcome = suspect === undefined ? await this.cubeFor(fault, position) : await this.checkSuspect(fault);
      if (outcome === undefined) {
        queue.claim(fault);
        this.deferred.push(fault);
      } else if (typeof outcome !== 'number') targets.push(...(await this.withinLimits(fault, outcome)));
      else if (outcome !== Verdict.Detected) queue.record(fault, outcome);
    }
    return targets;
  }

  private async findAtRandom(): Promise<Target[]> {
    const most = Math.min(this.tools.simulator.lanes, this.tuning.firstRandomTests + this.serial);
    const { queue, ledger, task } = this;
    this.randomTests ??= new RandomTests(task.problem);
    const { randomTests } = this;
    const [end, before] = [this.stats.begin('random tests'), randomTests.work];
    const targets: Target[] = [];
    const faults = queue.toSimulate();
    while (targets.length === 0 && randomTests.work - before < this.tuning.jobWork && !this.tools.shouldStop()) {
      for (const { fault, vector } of randomTests.find(faults, task.hardness.hits, ledger.recent, this.random, most)) {
        // A random fill of its free bits would lose what the vector was chosen for.
        const isWhole = task.settings.fill === 'random' && !this.limiter;
        if (!isWhole) this.primarySolver.adopt(fault, vector);
        targets.push(...(await this.withinLimits(fault, isWhole ? vector : this.tools.cubeBuilder.cube())));
      }
      if (isTurnDue()) await nextTurn();
    }
    end({ work: randomTests.work - before, patterns: targets.length });
    return targets;
  }

  /** Gives up secondary faults, and then tries other tests, until some fill keeps the limits. Nothing if none does. */
  private async withinLimits(fault: number, cube: Uint8Array): Promise<Target[]> {
    const { limiter, random, tuning } = this;
    if (!limiter) return [{ fault, cube }];
    const cubes = [...this.compactor.earlierCubes.splice(0), cube];
    for (let tries = 0; cubes.length > 0; ) {
      const end = this.stats.begin('fill within the limits on toggling');
      const fills = limiter.fills(cubes.pop() as Uint8Array, random);
      end({ attempts: 1, successes: Number(fills.length > 0) });
      if (fills.length > 0) return [{ fault, cube, fills }];
      if (cubes.length > 0 || ++tries > tuning.powerTests) continue;
      this.shuffleWitness();
      if ((await this.attempt(fault)) === Verdict.Detected) cubes.push(this.tools.cubeBuilder.cube());
    }
    this.queue.record(fault, Verdict.OverPower);
    return [];
  }

  private get isLongRun(): boolean {
    return this.ledger.searchWork > this.tuning.longRunWork && this.serial > this.tuning.longRunPatterns;
  }

  private get searchWork(): number {
    return this.tools.cubeBuilder.work + this.primarySolver.work;
  }

  private async attempt(fault: number): Promise<Verdict | undefined> {
    const [end, before] = [this.stats.begin('primary faults'), this.searchWork];
    const verdict = await this.primarySolver.attempt(fault);
    const work = this.searchWork - before;
    if (verdict === undefined) this.failedWork += work;
    if (verdict === Verdict.Detected) this.legacy.primaryWork += (work - this.legacy.primaryWork) * LATEST_SHARE;
    end({ work, attempts: 1, successes: Number(verdict !== undefined) });
    return verdict;
  }

  /** Any test that this finds is thrown away. */
  private async checkSuspect(fault: number): Promise<Verdict | undefined> {
    const { suspicion } = this.legacy;
    const before = this.searchWork;
    const verdict = await this.attempt(fault);
    if (verdict !== undefined && isUntestable(verdict)) noteOutcome(suspicion, true, this.tuning.proofReward);
    else if (this.searchWork - before > this.tuning.cheapCheckWork) noteOutcome(suspicion, false);
    return verdict;
  }

  /** A compacted cube for a fault, or why there is none. Nothing if it is deferred. Secondary faults come from `position` on. */
  private async cubeFor(fault: number, position: number): Promise<Uint8Array | Verdict | undefined> {
    const { nDetect } = this;
    // The exact search needs to know the whole set, so it waits for a generation of its own.
    if (nDetect?.isStuck(fault)) return this.ledger.wasWide ? Verdict.Undetected : nDetect.distinctTests.find(fault);
    if (nDetect || this.legacy.reliesOnChance) this.shuffleWitness();
    const test = this.foundTests.get(fault);
    if (test) this.foundTests.set(fault, undefined);
    const verdict = test ? this.primarySolver.adopt(fault, test) : await this.attempt(fault);
    // The second stage gives a fault one test. Any more come from the exact search.
    if (verdict === undefined && nDetect && this.foundTests.has(fault)) return nDetect.distinctTests.find(fault);
    if (verdict !== Verdict.Detected) return verdict;
    this.queue.claim(fault);
    const share = this.isLongRun ? this.tuning.longRunShare : 1;
    this.legacy.reliesOnChance = this.compactor.addSecondaries(
      fault,
      position,
      this.serial++,
      share,
      this.legacy.primaryWork,
    );
    const cube = this.tools.cubeBuilder.cube();
    nDetect?.avoidRepeat(cube, this.random);
    return cube;
  }

  /** The search follows the witness, so a new one leads it to other paths and other inputs. */
  private shuffleWitness(): void {
    const { inputCount } = this.task.problem.circuit;
    const words = new Int32Array(Math.ceil(inputCount / 4));
    this.random.fill(words);
    this.tools.cubeBuilder.clear(new Uint8Array(words.buffer, 0, inputCount));
  }

  private async simulate(targets: readonly Target[]): Promise<Uint8Array[]> {
    const { queue, nDetect } = this;
    const { simulator, shouldStop } = this.tools;
    const faults = queue.toSimulate();
    const [end, before] = [this.stats.begin('fill and fault dropping'), simulator.work];
    let chosen = this.limiter
      ? this.fillSelector.choose(
          targets.map(({ fills = [] }) => fills),
          faults,
        )
      : this.fillSelector.complete(
          targets.map(({ cube }) => cube),
          faults,
        );
    this.legacy.simulationWork = simulator.work - before;
    this.compactor.clear(simulator.detected);
    const [{ fault: first }] = targets;
    if (this.climbs && targets.length === 1 && this.serial <= this.tuning.climbedPatterns && !nDetect?.isStuck(first))
      chosen = [await this.fillSelector.climb(chosen[0].pattern, first, faults, shouldStop)];
    if (
      !targets.every(({ fault }, index) => chosen.slice(0, index + 1).some(({ detected }) => detected.includes(fault)))
    )
      throw new Error('a pattern misses the fault that it was made for');
    const fresh: Uint8Array[] = [];
    for (const [place, { pattern, detected }] of chosen.entries()) {
      const counted = nDetect ? nDetect.admit(pattern, targets[place].fault, detected) : detected;
      if (!counted) continue;
      for (let index = 0; index < counted.length; index++) queue.record(counted[index], Verdict.Detected);
      fresh.push(pattern);
    }
    end({ work: simulator.work - before, patterns: fresh.length });
    return fresh;
  }
}

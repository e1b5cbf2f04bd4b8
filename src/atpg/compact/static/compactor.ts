// Static compaction. It drops patterns that others make needless, and makes more so: a pattern with many essential
// faults takes over faults from those with few. Every change is simulated first, so the set is complete at all times.

import { TUNING, type Tuning } from '../../../base/tuning.js';
import { isTurnDue, nextTurn } from '../../../base/util/turn.js';
import type { Problem } from '../../../faults/lists/fault-list.js';
import type { Masks } from '../../../sim/masks.js';
import { PowerLimiter } from '../../generate/power-limiter.js';
import type { Tools } from '../../generate/task.js';
import type { CubeBuilder } from '../../search/cube-builder.js';
import { type Settings, spendingOf } from '../../settings.js';
import { Coverage, detects, type Test } from '../coverage.js';
import { PatternIndex } from '../pattern-index.js';
import { EssentialFaultMover } from './essential-fault-mover.js';

/** A place in the set, whose test may be swapped for a better one. */
interface Slot {
  test: Test;
}

interface Change {
  readonly slot: Slot;
  readonly bits: Uint8Array;
}

export class StaticCompactor {
  readonly coverage: Coverage;
  /** By fault: its detections in the given patterns. */
  readonly givenCounts: Int32Array;
  /** The given patterns that compare everything, so that no other may equal them. */
  unmasked: readonly Uint8Array[] = [];
  private slots: Slot[] = [];
  private givenTests: readonly Test[] = [];
  private readonly mover: EssentialFaultMover;
  private readonly existing = new PatternIndex();
  /** By fault: its detections in the patterns that a sweep has passed. */
  private readonly covered: Int32Array;
  private readonly cubeBuilder: CubeBuilder;
  private readonly tuning: Tuning;
  private readonly limiter: PowerLimiter | undefined;

  constructor(
    problem: Problem,
    private readonly settings: Settings,
    private readonly tools: Tools,
  ) {
    const { faultCount } = problem.faults;
    this.tuning = settings.tuning ?? TUNING;
    this.cubeBuilder = tools.cubeBuilder;
    this.limiter = PowerLimiter.of(settings);
    this.coverage = new Coverage(tools.simulator, faultCount, settings.detect, tools.shouldStop);
    this.mover = new EssentialFaultMover(problem, tools.cubeBuilder, settings);
    this.covered = new Int32Array(faultCount);
    this.givenCounts = new Int32Array(faultCount);
  }

  /** These count, and are never changed or dropped. They come before all others. */
  async addGiven(given: readonly Uint8Array[], masks?: Masks): Promise<void> {
    this.givenTests = await this.coverage.addGiven(given, masks, this.existing);
    this.unmasked = given.filter((_, at) => !masks?.[at]);
    this.givenCounts.set(this.coverage.counts);
  }

  /** Without the given ones. */
  get tests(): Test[] {
    return this.slots.map(({ test }) => test);
  }

  /** Without those that have masks. */
  get patterns(): Uint8Array[] {
    return [...this.unmasked, ...this.slots.map(({ test }) => test.bits)];
  }

  /** Adds the patterns that the set lacks. They are simulated, unless all have their `rows` of detections. */
  async add(patterns: readonly Uint8Array[], rows: readonly (Int32Array | undefined)[] = []): Promise<void> {
    const { coverage } = this;
    const fresh = [...patterns.keys()].filter((at) => this.existing.add(patterns[at]));
    const tests = fresh.every((at) => rows[at])
      ? fresh.map((at) => coverage.addSimulated({ bits: patterns[at], detects: rows[at] as Int32Array }))
      : await coverage.add(fresh.map((at) => patterns[at]));
    for (const test of tests) this.slots.push({ test });
  }

  async compact(allowance: number, onProgress: () => void): Promise<void> {
    const limit = this.cubeBuilder.work + Math.min(allowance, spendingOf(this.settings).movingWork);
    this.dropNeedless(this.slots);
    while (this.cubeBuilder.work < limit && !this.tools.shouldStop()) {
      const before = this.slots.length;
      await this.sweep(limit);
      onProgress();
      if (before - this.slots.length < Math.max(1, before * this.tuning.leastSweepGain)) break;
    }
  }

  /** Drops every pattern that can be spared, trying them in the given order. */
  private dropNeedless(candidates: readonly Slot[]): void {
    const dropped = new Set(candidates.filter(({ test }) => this.coverage.remove(test)));
    for (const { test } of dropped) this.existing.delete(test.bits);
    this.slots = this.slots.filter((slot) => !dropped.has(slot));
  }

  /**
   * Goes from the strongest pattern to the weakest, and offers each the faults of those after it, the last first.
   * A pattern keeps the rare faults that none before it detects, or it would hand them down to weaker ones.
   */
  private async sweep(limit: number): Promise<void> {
    const { coverage, covered } = this;
    const isLacking = (fault: number): boolean => covered[fault] < this.settings.detect;
    const ranked = this.slots.map((slot) => ({ slot, ...coverage.rareFaults(slot.test) }));
    ranked.sort((first, second) => second.essentialCount - first.essentialCount);
    let firstHost = ranked.length;
    for (let cost = this.cubeBuilder.work; firstHost > 0 && cost < limit; firstHost--) {
      if (ranked[firstHost - 1].essentialCount > this.tuning.mostEssentials) break;
      cost += ranked[firstHost - 1].essentialCount * this.tuning.workPerEssential;
    }

    covered.fill(0);
    for (const test of this.givenTests) for (const fault of coverage.rareFaults(test).faults) covered[fault]++;
    const weakestFirst = ranked.slice(firstHost).reverse();
    let wanted = [...new Set(weakestFirst.flatMap(({ faults }) => faults))];
    const batchSize = Math.min(this.tools.simulator.lanes, 1 + (ranked.length >> 4));
    const changes: Change[] = [];
    for (let rank = 0; rank < ranked.length && this.cubeBuilder.work < limit && !this.tools.shouldStop(); rank++) {
      if (isTurnDue()) await nextTurn();
      const { slot, faults } = ranked[rank];
      const duties = faults.filter(isLacking);
      for (const fault of duties) covered[fault]++;
      if (rank < firstHost || duties.length === 0) continue;
      wanted = wanted.filter(isLacking);
      const kept = [...new Set([...duties, ...coverage.essentials(slot.test)])];
      const offered = wanted.filter((fault) => !detects(slot.test, fault));
      const moved = this.mover.move(slot.test.bits, kept, offered);
      if (!moved) continue;
      for (const fault of moved.taken) covered[fault]++;
      if (changes.push({ slot, bits: moved.bits }) < batchSize) continue;
      this.apply(changes.splice(0));
    }
    this.apply(changes);
    this.dropNeedless(ranked.map(({ slot }) => slot).reverse());
  }

  /** Those of the patterns that keep the limits on toggling. */
  withinLimits<Item>(items: readonly Item[], bitsOf: (item: Item) => Uint8Array): readonly Item[] {
    const isAllowed = this.limiter?.allows(items.map(bitsOf));
    return isAllowed ? items.filter((_, at) => isAllowed[at]) : items;
  }

  private apply(proposed: readonly Change[]): void {
    const changes = this.withinLimits(proposed, ({ bits }) => bits);
    if (changes.length === 0) return;
    const tests = this.coverage.simulate(changes.map((change) => change.bits));
    changes.forEach(({ slot, bits }, index) => {
      if (this.existing.has(bits) || !this.coverage.replace(slot.test, tests[index])) return;
      this.existing.delete(slot.test.bits);
      this.existing.add(bits);
      slot.test = tests[index];
    });
  }
}

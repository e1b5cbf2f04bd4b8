// A lower bound on the size of a test set. An independent fault set, of which no two share a test, needs a pattern for each.
import type { Tuning } from '../../../base/tuning.js';
import type { Random } from '../../../base/util/random.js';
import type { Test } from '../coverage.js';
import { DetectionMatrix } from '../static/detection-matrix.js';
import type { MultipleTargetGenerator } from '../static/multiple-target.js';
import { IncompatibilityGraph, type Pair } from './incompatibility-graph.js';
import { IndependentFaultSet } from './independent-fault-set.js';

/** One search, among one choice of faults. */
interface Attempt {
  readonly graph: IncompatibilityGraph;
  readonly independent: IndependentFaultSet;
  /** The candidates that are still to be offered, the next one last. */
  readonly offers: number[];
  /** The most members that it has had, and the most since a fault was last forced in. */
  record: number;
  peak: number;
  hasGained: boolean;
  idleMoves: number;
}

export class Bound {
  /** Proven pairwise incompatible. */
  faults: number[] = [];
  /** The detections that those faults need together. */
  value = 0;
  private pastWork = 0;
  private attemptCount = 0;
  private attempt: Attempt | undefined;
  private readonly solved = new Map<number, Pair>();

  /** `order` lists the faults that may be used, the hardest first. */
  constructor(
    private readonly multiTarget: MultipleTargetGenerator,
    private readonly needed: Int32Array,
    private readonly order: Int32Array,
    private readonly random: Random,
    private readonly tuning: Tuning,
  ) {}

  /** Steps taken outside the solver. */
  get work(): number {
    return this.pastWork + (this.attempt ? this.attempt.graph.work + this.attempt.independent.work : 0);
  }

  /**
   * Goes on with a search that gained in its last round. Otherwise starts one among the faults that a complete set
   * points to: by turns afresh, and from the best so far.
   */
  startRound(tests: readonly Test[]): void {
    const hasGained = this.attempt?.hasGained;
    if (this.attempt) this.attempt.hasGained = false;
    if (hasGained) return;
    const kept = this.attemptCount++ % 2 === 1 ? this.faults : [];
    const faults = Int32Array.from(new Set([...kept, ...this.likeliest(tests)]));
    const graph = new IncompatibilityGraph(faults, this.multiTarget, tests, this.solved, this.tuning.pairConflicts);
    const offers = Array.from(faults.subarray(0, tests.length * this.tuning.firstCandidates).keys()).reverse();
    this.pastWork = this.work + this.needed.length * 4;
    this.attempt = {
      graph,
      independent: new IndependentFaultSet(graph, this.random, this.tuning.tabuMoves),
      offers,
      record: 0,
      peak: 0,
      hasGained: false,
      idleMoves: 0,
    };
  }

  step(): void {
    const { attempt, random } = this;
    if (!attempt || attempt.graph.faults.length === 0) return;
    const { graph, independent, offers } = attempt;
    if (offers.length > 0) independent.admit(offers.pop() as number, 0);
    else if (!independent.move() || ++attempt.idleMoves > this.tuning.idleMoves) {
      independent.admit(random.below(1 + random.below(graph.faults.length)), Number.POSITIVE_INFINITY);
      attempt.peak = 0;
    }
    if (independent.members.size > attempt.peak) {
      attempt.peak = independent.members.size;
      attempt.idleMoves = 0;
    }
    attempt.hasGained ||= attempt.peak > attempt.record;
    attempt.record = Math.max(attempt.record, attempt.peak);
    const faults = Array.from(independent.members.keys(), (member) => graph.faults[member]);
    const value = faults.reduce((sum, fault) => sum + this.needed[fault], 0);
    if (value <= this.value) return;
    this.value = value;
    this.faults = faults;
  }

  /** A fault that is alone the reason for a pattern comes first, and one with detections to spare last. */
  private likeliest(tests: readonly Test[]): Int32Array {
    const { needed, order } = this;
    const matrix = new DetectionMatrix(tests, needed);
    const company = new Float64Array(needed.length).fill(needed.length);
    for (const test of tests) {
      const essentials = matrix.essentials(test);
      for (const fault of essentials) company[fault] = Math.min(company[fault], essentials.length);
    }
    const ease = new Float64Array(needed.length);
    order.forEach((fault, rank) => {
      ease[fault] = matrix.counts[fault] - needed[fault] + 0.9 * (1 - 1 / company[fault]) + (0.1 * rank) / order.length;
    });
    const faults = order.filter((fault) => needed[fault] > 0);
    return faults.sort((first, second) => ease[first] - ease[second]).subarray(0, this.tuning.boundCandidates);
  }
}

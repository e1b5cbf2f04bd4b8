// Pattern elimination as a weighted local search. A pattern is dropped, and each fault that then lacks a detection is
// forced into the pattern where that loses least. A fault gains weight whenever it finds no free place, so the hard
// ones end up pushing out the easy ones, which find room elsewhere.
import type { Tuning } from '../../../base/tuning.js';
import type { Random } from '../../../base/util/random.js';
import { detects, type Test } from '../coverage.js';
import { PatternIndex } from '../pattern-index.js';
import { DetectionMatrix } from './detection-matrix.js';
import { FaultInserter, type Insertion } from './fault-inserter.js';
import type { MultipleTargetGenerator } from './multiple-target.js';

/** When a weight reaches this, all are scaled down. */
const MOST_WEIGHT = 1e6;
const FORGETTING = 1e-2;

export interface EliminationTools {
  readonly multiTarget: MultipleTargetGenerator;
  readonly random: Random;
  readonly tuning: Tuning;
  /** Patterns outside the search, which none of its own may equal. */
  readonly given: readonly Uint8Array[];
  /** Fills and simulates new patterns. */
  readonly finish: (insertions: readonly Insertion[]) => Test[];
}

interface Move {
  readonly place: number;
  readonly refit: Insertion;
}

export class Eliminator {
  readonly matrix: DetectionMatrix;
  private readonly weights: Float64Array;
  private readonly inserter: FaultInserter;
  private readonly existing: PatternIndex;

  constructor(
    tests: readonly Test[],
    needed: Int32Array,
    private readonly tools: EliminationTools,
  ) {
    this.matrix = new DetectionMatrix(tests, needed);
    this.weights = new Float64Array(needed.length).fill(1);
    this.inserter = new FaultInserter(tools.multiTarget, this.weights, tools.tuning);
    this.existing = new PatternIndex([...tools.given, ...tests.map(({ bits }) => bits)]);
  }

  /** Drops one of the `choices` patterns that have the least weight in essential faults. */
  dropWeakest(choices = 1): void {
    const { matrix } = this;
    const places = matrix.ranked(matrix.weigh(matrix.essentials(), this.weights), this.tools.random);
    this.replace(places[this.tools.random.below(Math.min(choices, places.length))], undefined);
  }

  /** Looks for places for a few of the lacking faults. */
  step(): void {
    const { matrix } = this;
    let lacking = Array.from(this.shuffled(matrix.lacking));
    const scarce = Int32Array.from(matrix.essentials());
    const moves: Move[] = [];
    this.tools.multiTarget.clear(scarce);
    for (
      let left = Math.min(this.tools.tuning.mostMoves, Math.ceil(matrix.size * this.tools.tuning.moveShare));
      left > 0 && lacking.length > 0;
      left--
    ) {
      const target = lacking.pop() as number;
      const move = this.bestMove(target, scarce, lacking.slice(0, this.tools.tuning.mostExtras), moves);
      if (!move || move.refit.loss > 0) this.raiseWeight(target);
      if (!move) continue;
      moves.push(move);
      const placed = new Set(move.refit.faults);
      lacking = lacking.filter((fault) => !placed.has(fault));
    }
    if (moves.length === 0) return;
    this.tools.finish(moves.map(({ refit }) => refit)).forEach((test, index) => {
      if (!this.existing.has(test.bits)) this.replace(moves[index].place, test);
    });
  }

  /** Tries the patterns in which implication foresees the least loss. No move loses more than its target weighs. */
  private bestMove(
    target: number,
    scarce: Int32Array,
    others: readonly number[],
    made: readonly Move[],
  ): Move | undefined {
    const { matrix, weights } = this;
    const sureLosses = matrix.weigh(this.tools.multiTarget.clashes(target, scarce), weights);
    let best: Move | undefined;
    let lossLimit = weights[target] + 0.5;
    let hostsLeft = this.tools.tuning.mostHosts;
    for (const place of matrix.ranked(sureLosses, this.tools.random)) {
      const test = matrix.tests[place] as Test;
      if (detects(test, target) || made.some((move) => move.place === place)) continue;
      if (sureLosses[place] >= lossLimit || hostsLeft-- === 0) break;
      const own = this.heaviestFirst(matrix.essentials(test));
      const extras = this.heaviestFirst(others.filter((fault) => !detects(test, fault)));
      const refit = this.inserter.refit({ bits: test.bits, target, own, extras, lossLimit });
      if (!refit) continue;
      lossLimit = refit.loss;
      if (!best || refit.gain > best.refit.gain) best = { place, refit };
    }
    return best;
  }

  private raiseWeight(fault: number): void {
    const { weights } = this;
    weights[fault] = weights[fault] * this.tools.tuning.weightGrowth + 1;
    if (weights[fault] < MOST_WEIGHT) return;
    for (let other = 0; other < weights.length; other++) weights[other] = Math.max(1, weights[other] * FORGETTING);
  }

  private replace(place: number, test: Test | undefined): void {
    this.existing.delete((this.matrix.tests[place] as Test).bits);
    if (test) this.existing.add(test.bits);
    this.matrix.put(place, test);
  }

  private shuffled(faults: Iterable<number>): Int32Array {
    const list = Int32Array.from(faults);
    this.tools.random.shuffle(list);
    return list;
  }

  private heaviestFirst(faults: number[]): number[] {
    const { weights } = this;
    return faults.sort((first, second) => weights[second] - weights[first]);
  }
}

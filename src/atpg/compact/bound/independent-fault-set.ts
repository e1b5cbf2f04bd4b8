// Looks for many faults of which no two share a test. It is a tabu search that adds a fault, or swaps one in, and
// asks the solver only about the pairs that such a move needs.
import type { Random } from '../../../base/util/random.js';
import { type IncompatibilityGraph, Pair } from './incompatibility-graph.js';

/** An unknown pair counts for 1, 1/2, 1/4... of a pair that is known to be unproven, in this many levels. */
const DOUBT_LEVELS = 5;

export class IndependentFaultSet {
  /** Each member with its row of pairs. Every two members are proven incompatible. */
  readonly members = new Map<number, Uint8Array>();
  work = 0;
  /** By fault: the members with which its pair is `Unknown`, and those with which it is `Unproven`. */
  private readonly unknown: Int32Array;
  private readonly unproven: Int32Array;
  private readonly restsUntil: Int32Array;
  private moves = 0;

  constructor(
    private readonly graph: IncompatibilityGraph,
    private readonly random: Random,
    private readonly tabuMoves: number,
  ) {
    this.unknown = new Int32Array(graph.faults.length);
    this.unproven = new Int32Array(graph.faults.length);
    this.restsUntil = new Int32Array(graph.faults.length);
  }

  /** Tries the most promising fault. False if there is none. */
  move(): boolean {
    this.moves++;
    const fault = this.mostPromising();
    if (fault >= 0) this.admit(fault, 1);
    return fault >= 0;
  }

  /** Adds a fault in place of the members that stand in its way, unless those are more than `mostRivals`. */
  admit(fault: number, mostRivals: number): void {
    const { members, unknown, unproven } = this;
    if (members.has(fault)) return;
    for (const [member, row] of members) {
      if (unproven[fault] > mostRivals) return;
      if (row[fault] !== Pair.Unknown) continue;
      row[fault] = this.graph.classify(member, fault);
      unknown[fault]--;
      if (row[fault] === Pair.Unproven) unproven[fault]++;
    }
    if (unproven[fault] > mostRivals) return;
    for (const [member, row] of members) {
      if (row[fault] === Pair.Incompatible) continue;
      members.delete(member);
      this.count(row, -1);
      this.restsUntil[member] = this.moves + this.tabuMoves + this.random.below(this.tabuMoves + members.size);
    }
    const row = this.graph.row(fault);
    members.set(fault, row);
    this.count(row, 1);
    this.restsUntil[fault] = 2 ** 31 - 1;
  }

  /** How much an unknown pair counts against a fault varies, so that both cheap moves and costly ones are made. */
  private mostPromising(): number {
    const { unknown, unproven, restsUntil, moves } = this;
    const { degree } = this.graph;
    const doubt = 1 / (1 << this.random.below(DOUBT_LEVELS));
    const first = this.random.below(unknown.length);
    const byDegree = this.random.below(2) === 0;
    let best = -1;
    let bestScore = Number.POSITIVE_INFINITY;
    for (
      let step = 0, fault = first;
      step < unknown.length;
      step++, fault = fault + 1 < unknown.length ? fault + 1 : 0
    ) {
      if (unproven[fault] > 1 || restsUntil[fault] > moves) continue;
      const score = unproven[fault] + unknown[fault] * doubt;
      if (score > bestScore || (score === bestScore && !(byDegree && degree[fault] > degree[best]))) continue;
      best = fault;
      bestScore = score;
    }
    this.work += 16 + (unknown.length >> 4);
    return best;
  }

  private count(row: Uint8Array, change: number): void {
    const { unknown, unproven } = this;
    for (let fault = 0; fault < row.length; fault++) {
      if (row[fault] === Pair.Unknown) unknown[fault] += change;
      else if (row[fault] === Pair.Unproven) unproven[fault] += change;
    }
    this.work += row.length >> 4;
  }
}

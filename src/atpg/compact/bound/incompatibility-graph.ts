// What is known about pairs of faults: whether one pattern can detect both.
import { Outcome } from '../../../sat/solvers/outcome.js';
import { detects, type Test } from '../coverage.js';
import type { MultipleTargetGenerator } from '../static/multiple-target.js';

/** Rows are forgotten once they take this many bytes. */
const MOST_ROW_BYTES = 1 << 26;

export enum Pair {
  Unknown,
  /** Proven to share no test. */
  Incompatible,
  /** Has a common test, or outlasted the search for a proof. */
  Unproven,
}

/** Faults are known by their index in `faults`. */
export class IncompatibilityGraph {
  /** By fault: with how many others it was found incompatible. */
  readonly degree: Int32Array;
  /** Steps taken outside the solver. */
  work = 0;
  private readonly rows = new Map<number, Uint8Array>();
  private readonly indexOf = new Map<number, number>();

  /** `solved` holds the solver's answers by `keyOf`, and may come from an earlier list of faults. */
  constructor(
    readonly faults: Int32Array,
    private readonly multiTarget: MultipleTargetGenerator,
    private readonly tests: readonly Test[],
    private readonly solved: Map<number, Pair>,
    private readonly pairConflicts: number,
  ) {
    this.degree = new Int32Array(faults.length);
    faults.forEach((fault, index) => void this.indexOf.set(fault, index));
    multiTarget.clear(faults);
  }

  /** What implication and the tests say about a fault and each other one. Callers may fill in `Unknown` entries. */
  row(index: number): Uint8Array {
    const { faults, rows } = this;
    const known = rows.get(index);
    if (known) return known;
    const row = new Uint8Array(faults.length);
    for (const other of this.multiTarget.clashes(faults[index], faults)) {
      const at = this.indexOf.get(other) as number;
      row[at] = Pair.Incompatible;
      this.degree[at]++;
    }
    for (const test of this.tests.filter((it) => detects(it, faults[index]))) {
      for (let at = 0; at < faults.length; at++) if (detects(test, faults[at])) row[at] = Pair.Unproven;
      this.work += faults.length >> 3;
    }
    if (rows.size * faults.length > MOST_ROW_BYTES) rows.clear();
    rows.set(index, row);
    return row;
  }

  classify(first: number, second: number): Pair {
    const { faults, solved } = this;
    const key = keyOf(faults[first], faults[second]);
    let pair = solved.get(key);
    if (pair === undefined) {
      const outcome = this.multiTarget.share(faults[first], faults[second], this.pairConflicts);
      pair = outcome === Outcome.Impossible ? Pair.Incompatible : Pair.Unproven;
      solved.set(key, pair);
    }
    return pair;
  }
}

/** Different for each pair of faults below 2^26, and exact in a double. */
function keyOf(first: number, second: number): number {
  const high = Math.max(first, second);
  return (high * (high + 1)) / 2 + Math.min(first, second);
}

// A generated set has no coverage curve until a report asks for one, since that takes a simulation of its own.

import { VERDICT_WORDS, type Verdict } from '../../faults/verdict.js';
import { coverageCurve } from '../../report/curve.js';
import type { CurvePoint, RunResult } from '../../report/result.js';
import type { Grade } from '../../sim/grade.js';

interface TestSet {
  readonly count: number;
  grade(): Promise<Grade>;
  readonly verdicts: Uint8Array;
}

/** It is kept on the fault table, which a result keeps when a caller copies it to add something. */
const TEST_SET = Symbol('test set');

export function noteTestSet({ faults }: RunResult, set: TestSet): void {
  Object.assign(faults, { [TEST_SET]: set });
}

export async function curveOf({ curve, faults }: RunResult): Promise<readonly CurvePoint[] | undefined> {
  const set = (faults as { [TEST_SET]?: TestSet })[TEST_SET];
  if (curve || !set?.count) return curve;
  const { count, verdicts } = set;
  const { firstDetections } = await set.grade();
  // A shard's patterns also detect faults of other shards, which its figures leave out.
  const isCounted = (fault: number): boolean => VERDICT_WORDS[verdicts[fault] as Verdict].status === 'detected';
  return coverageCurve(
    firstDetections.map((first, fault) => (isCounted(fault) ? first : 0)),
    count,
  );
}

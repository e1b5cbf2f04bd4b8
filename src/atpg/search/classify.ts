import type { Problem } from '../../faults/lists/fault-list.js';
import { Verdict } from '../../faults/verdict.js';
import { CubeBuilder } from './cube-builder.js';
import { PrimarySolver } from './primary-solver.js';
import type { SearchSettings } from './solvers.js';

/** Progress is reported after this much work. */
const WORK_PER_REPORT = 500_000;

/**
 * Searches for a test of each listed fault, and keeps none. `Detected` here means that a test exists.
 * Faults that a stop cut off stay `Undetected`.
 */
export async function classify(
  problem: Problem,
  listed: Int32Array,
  settings: SearchSettings,
  control: { readonly signal?: AbortSignal; readonly onProgress?: (done: number) => void } = {},
): Promise<Verdict[]> {
  const shouldStop = (): boolean => control.signal?.aborted === true;
  const cubeBuilder = new CubeBuilder(problem);
  const primarySolver = new PrimarySolver(problem, cubeBuilder, settings, shouldStop);
  const verdicts: Verdict[] = new Array(listed.length).fill(0);
  const deferred: number[] = [];
  let nextReport = WORK_PER_REPORT;
  for (let index = 0; index < listed.length && !shouldStop(); index++) {
    const verdict = await primarySolver.attempt(listed[index]);
    if (verdict === undefined) deferred.push(index);
    else verdicts[index] = verdict;
    if (cubeBuilder.work + primarySolver.work < nextReport) continue;
    nextReport = cubeBuilder.work + primarySolver.work + WORK_PER_REPORT;
    control.onProgress?.(index + 1 - deferred.length);
  }
  if (deferred.length === 0 || shouldStop()) return verdicts;
  let done = listed.length - deferred.length;
  const late = await primarySolver.classifyHard(
    deferred.map((index) => listed[index]),
    () => control.onProgress?.(++done),
  );
  for (const index of deferred) verdicts[index] = late.get(listed[index]) ?? Verdict.Undetected;
  return verdicts;
}

// What happens to a complete set before it is written: the search for a smaller one where that is asked for, the
// order, and the cut.
import { TUNING } from '../../base/tuning.js';
import type { Problem } from '../../faults/lists/fault-list.js';
import type { Tools } from '../generate/task.js';
import type { Settings } from '../settings.js';
import { type Coverage, countDetections, type Test } from './coverage.js';
import { arrange } from './static/order.js';

export interface Finishing {
  readonly problem: Problem;
  readonly settings: Settings;
  readonly tools: Tools;
  readonly coverage: Coverage;
  /** All faults, the hardest first. */
  readonly order: Int32Array;
  /** Patterns that come first and stay as they are, and by fault how many of them detect it. */
  readonly given: readonly Uint8Array[];
  readonly givenCounts: Int32Array;
  /** Those of them that compare everything, which no other pattern may equal. */
  readonly unmasked: readonly Uint8Array[];
  /** By fault: the detections that the other patterns must keep. */
  readonly needed: Int32Array;
  /** By fault: not 0 if it counts as detected with no pattern, so that it adds nothing to a bound or to coverage. */
  readonly credited?: Uint8Array;
  readonly generationWork: number;
  /** What `timeLimit` counts from, by `Date.now()`. */
  readonly startedAt: number;
  /** Hears of the best set so far, and of the share of the search that is done. */
  readonly onProgress: (best: readonly Test[], share: number) => void;
}

export interface Finished {
  /** In their final order. */
  readonly tests: readonly Test[];
  /** By fault: its detections in those and the given patterns. */
  readonly counts: Int32Array;
  /** What `maxPatterns` leaves of them. */
  readonly kept: readonly Test[];
  readonly keptCounts: Int32Array;
  /** No complete set that starts with the given patterns has fewer in all. */
  readonly lowerBound?: number;
}

/** `known` holds what `Finished.counts` would for the `complete` tests, if the caller has that. */
export async function finish(finishing: Finishing, complete: readonly Test[], known?: Int32Array): Promise<Finished> {
  const { problem, settings, given, givenCounts, needed, credited } = finishing;
  const { weights } = problem.faults;
  const { best, lowerBound } = await searched(finishing, complete);
  const firsts = needed.map((count, fault) => Number(count > 0 && givenCounts[fault] === 0 && !credited?.[fault]));
  const tests = arrange(best, firsts, needed, weights);
  const countsOf = (set: readonly Test[]): Int32Array =>
    countDetections(set, needed.length).map((count, fault) => count + givenCounts[fault]);
  const counts = known && best === complete && tests.length === complete.length ? known : countsOf(tests);
  if (counts !== known && needed.some((count, fault) => counts[fault] - givenCounts[fault] < count))
    throw new Error('the patterns lost a detection');
  const room = (settings.maxPatterns ?? Number.POSITIVE_INFINITY) - given.length;
  if (tests.length <= room) return { tests, counts, kept: tests, keptCounts: counts, lowerBound };
  const kept = (await import('./static/select.js')).mostCovering(tests, room, firsts, weights);
  return { tests, counts, kept, keptCounts: countsOf(kept), lowerBound };
}

async function searched(
  finishing: Finishing,
  tests: readonly Test[],
): Promise<{ best: readonly Test[]; lowerBound?: number }> {
  const { settings, tools, needed, given, generationWork, startedAt } = finishing;
  const { tuning = TUNING } = settings;
  // The search rewrites patterns with no regard to toggling.
  const isHigh = settings.effort === 'high' && !settings.power;
  const isBrief =
    !settings.power &&
    settings.effort === 'normal' &&
    tests.length > settings.detect &&
    generationWork >= tuning.briefAfterWork &&
    needed.length <= tuning.briefFaults &&
    // Its necessary assignments may each cost a sweep of the circuit, before any limit applies.
    finishing.problem.circuit.gateCount <= tuning.briefGates;
  const timeShare = (): number => (Date.now() - startedAt) / 1000 / (settings.timeLimit ?? Number.POSITIVE_INFINITY);
  const shouldStop = (): boolean => tools.shouldStop() || timeShare() >= 1;
  if (!(isHigh || isBrief || settings.lowerBound) || shouldStop()) return { best: tests };
  const least = Math.min(tuning.searchWork, tuning.workPerFaultPair * needed.length ** 2);
  const work = Math.max(least, generationWork * tuning.searchPerGeneration);
  const workLimit = !isHigh
    ? work * tuning.boundOnlyShare
    : settings.timeLimit === undefined
      ? work
      : Number.POSITIVE_INFINITY;
  const { Minimizer } = await import('./static/minimize.js');
  const minimizer = new Minimizer(
    {
      ...finishing,
      given: finishing.unmasked,
      tools: { ...tools, shouldStop },
      onProgress: (best, done) => finishing.onProgress(best, Math.max(done / workLimit, timeShare())),
    },
    tests,
  );
  if (isBrief) await minimizer.eliminate(Math.min(tuning.briefWork, generationWork * tuning.briefShare));
  if (!isHigh && !settings.lowerBound) return { best: minimizer.best };
  await (isHigh ? minimizer.minimize(workLimit) : minimizer.proveBound(workLimit));
  if (minimizer.lowerBound === 0 && shouldStop()) return { best: minimizer.best };
  return { best: minimizer.best, lowerBound: given.length + minimizer.lowerBound };
}

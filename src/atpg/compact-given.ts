// Compacts a set that was made elsewhere. Whatever it detects stays detected, and no fault is proven untestable.

import { TUNING } from '../base/tuning.js';
import { Random } from '../base/util/random.js';
import { Bit } from '../design/circuit/gate-graph.js';
import type { Problem } from '../faults/lists/fault-list.js';
import { Verdict } from '../faults/verdict.js';
import type { Masks } from '../sim/masks.js';
import { fillFixed } from '../tester/protocol/fill.js';
import { Coverage, detects, type Test } from './compact/coverage.js';
import { finish } from './compact/finish.js';
import { PatternIndex } from './compact/pattern-index.js';
import { smallestCover } from './compact/static/set-cover.js';
import { gradeHardness } from './generate/hardness.js';
import type { RunControl } from './generate/task.js';
import { simulatorFor, type Tools } from './generate/task.js';
import { compactionProgress, type Generated, generateTests, type RunInput, responsesOf } from './run.js';
import { CubeBuilder } from './search/cube-builder.js';
import { type Settings, withoutFinish } from './settings.js';

/** The work of a set cover, for each test and fault, and at most. */
const COVER_WORK = { fast: 0, normal: 1, high: 20 };

export interface CompactInput extends RunControl, Pick<RunInput, 'credited' | 'masks'> {
  readonly patterns: readonly Uint8Array[];
  /** Only removes and reorders, and keeps the masks. Otherwise those only say which detections are needed. */
  readonly keepBits: boolean;
}

export interface Compacted extends Generated {
  /** The responses to the patterns as they came. */
  readonly originalResponses: Uint8Array[];
}

export async function compactTests(problem: Problem, settings: Settings, input: CompactInput): Promise<Compacted> {
  const { keepBits, masks, credited, signal } = input;
  const { faultCount } = problem.faults;
  const { tuning = TUNING } = settings;
  const startedAt = Date.now();
  const random = new Random(settings.seed);
  const hasUnknowns = settings.fill === 'x' || input.patterns.some((pattern) => pattern.includes(Bit.Unknown));
  const simulator = simulatorFor(problem, hasUnknowns);
  const tools: Tools = {
    cubeBuilder: new CubeBuilder(problem),
    simulator,
    shouldStop: () => signal?.aborted === true,
  };
  const costs = tools.cubeBuilder.estimateCosts();
  const { order } = await gradeHardness(costs, simulator, random, problem.faults.weights, tools.shouldStop);
  const coverage = new Coverage(simulator, faultCount, settings.detect, tools.shouldStop);
  const patterns = keepBits ? input.patterns : input.patterns.map((pattern) => filled(pattern, settings, random));
  const tests = await coverage.addGiven(patterns, keepBits ? masks : undefined, new PatternIndex());
  const countsOf = async (set: readonly Uint8Array[], hidden: Masks): Promise<Int32Array> => {
    const apart = new Coverage(simulator, faultCount, settings.detect);
    await apart.addGiven(set, hidden, new PatternIndex());
    return apart.counts;
  };
  const earned = masks && !keepBits ? await countsOf(patterns, masks) : coverage.counts;
  const needed = earned.map((count) => Math.min(count, settings.detect));
  const deadline = startedAt + (settings.timeLimit ?? Number.POSITIVE_INFINITY) * 1000;
  const isOver = (): boolean => tools.shouldStop() || Date.now() >= deadline;
  const cover = (pool: readonly Test[], effort: Settings['effort']): Promise<Test[]> =>
    smallestCover(pool, needed, random, {
      work: Math.min(tuning.coverWork, COVER_WORK[effort] * pool.length * faultCount),
      shouldStop: isOver,
    });

  let best = await cover(tests, keepBits ? settings.effort : 'fast');
  let generationWork = 0;
  if (!keepBits && !isOver()) {
    const generated = await generatedAfresh(problem, settings, needed, isOver, input);
    // After a stop, a simulation leaves out the faults that the old set detects.
    const fresh = await coverage.add(generated.patterns);
    const mixed = tools.shouldStop()
      ? best
      : await cover([...fresh, ...borrowed(best, generated.detections, needed)], 'fast');
    if (mixed.length < best.length) best = mixed;
    generationWork = generated.work;
  }
  const { kept, keptCounts, lowerBound } = await finish(
    {
      ...{ problem, tools, coverage, order, needed, credited, generationWork, startedAt },
      settings: keepBits ? { ...settings, effort: 'fast' } : settings,
      given: [],
      unmasked: [],
      givenCounts: new Int32Array(faultCount),
      onProgress: (set, share) => input.onProgress?.(compactionProgress(set.length, share)),
    },
    best,
  );
  const bits = kept.map((test) => test.bits);
  const keptMasks = masks && keepBits ? kept.map((test) => test.mask) : undefined;
  // A pattern earns more once an equal one, which had the credit that they share, is gone.
  const detections = keptMasks ? await countsOf(bits, keptMasks) : keptCounts;
  return {
    patterns: bits,
    masks: keptMasks,
    responses: responsesOf(bits, simulator),
    originalResponses: responsesOf(input.patterns, simulator),
    verdicts: Uint8Array.from(detections, (count) => (count > 0 ? Verdict.Detected : Verdict.Undetected)),
    detections,
    lowerBound,
    work: generationWork,
    threadsUsed: 1,
    interrupted: tools.shouldStop(),
  };
}

/**
 * Moving thousands of faults one by one is slower than generating their tests afresh, which may or may not do better. There is a
 * complete set already, so this may end after any step.
 */
function generatedAfresh(
  { circuit, faults }: Problem,
  settings: Settings,
  needed: Int32Array,
  isOver: () => boolean,
  { onProgress }: RunControl,
): Promise<Generated> {
  const stop = new AbortController();
  return generateTests(
    circuit,
    faults,
    { ...withoutFinish(settings), solver: 'auto', budget: (settings.tuning ?? TUNING).regenerationConflicts },
    {
      proven: Uint8Array.from(needed, (count) => (count > 0 ? Verdict.Undetected : Verdict.OverBudget)),
      signal: stop.signal,
      onProgress(progress): void {
        onProgress?.(progress);
        if (isOver()) stop.abort();
      },
    },
  );
}

/** Those of the old tests that detect a fault of which the fresh ones have too few detections. */
function borrowed(old: readonly Test[], counts: Int32Array, needed: Int32Array): Test[] {
  const short = Int32Array.from(needed.keys()).filter((fault) => counts[fault] < needed[fault]);
  return old.filter((test) => short.some((fault) => detects(test, fault)));
}

function filled(pattern: Uint8Array, { fill, loads }: Settings, random: Random): Uint8Array {
  return fill === 'random'
    ? pattern.map((bit) => (bit === Bit.Unknown ? random.below(2) : bit))
    : fillFixed(pattern, fill, loads);
}

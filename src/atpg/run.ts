// A whole run: grade the faults, generate what the given patterns miss, compact that, and let the simulator have
// the last word on what is detected.

import { IntList } from '../base/util/arrays.js';
import type { Progress } from '../base/util/progress.js';
import { Random } from '../base/util/random.js';
import { Bit, type GateGraph } from '../design/circuit/gate-graph.js';
import type { FaultList, Problem } from '../faults/lists/fault-list.js';
import { isDetected, isUntestable, Verdict } from '../faults/verdict.js';
import type { BlockSimulator } from '../sim/block-simulator.js';
import type { Masks } from '../sim/masks.js';
import type { Test } from './compact/coverage.js';
import { finish } from './compact/finish.js';
import { StaticCompactor } from './compact/static/compactor.js';
import { type Generation, generate } from './generate/generate.js';
import { gradeHardness } from './generate/hardness.js';
import type { Ledger } from './generate/ledger.js';
import type { Start } from './generate/target-queue.js';
import { type RunControl, simulatorFor, type Tools } from './generate/task.js';
import { CubeBuilder } from './search/cube-builder.js';
import { type Settings, withoutFinish } from './settings.js';

const PROGRESS_STEPS = 1000;

export interface RunInput extends RunControl {
  /** Patterns that start the set, and stay as they are. */
  readonly given?: readonly Uint8Array[];
  /** What those leave uncompared. */
  readonly masks?: Masks;
  /** Patterns from an earlier run. Unlike given ones, they may be changed or dropped. */
  readonly earlier?: readonly Uint8Array[];
  /** The work that went into `earlier`, which sets how much static compaction is worth. */
  readonly earlierWork?: number;
  /** By fault: the `Verdict` that a search has reached already, and otherwise `Undetected`. Never `Detected`. */
  readonly proven?: Uint8Array;
  /** By fault: not 0 if the chain test detects it, whatever the patterns do. */
  readonly credited?: Uint8Array;
  /** A problem with the same inputs and faults, and at least the same tests. Its tests are tried first. */
  readonly relaxed?: Problem;
  /** Hears of the whole set, without the given patterns, whenever static compaction has changed it. */
  readonly onCompacted?: (patterns: readonly Uint8Array[]) => void;
}

export interface Generated {
  readonly patterns: Uint8Array[];
  readonly responses: Uint8Array[];
  /** What the patterns leave uncompared. Any past the end of this list compare everything. */
  readonly masks?: Masks;
  /** A `Verdict` for each fault. */
  readonly verdicts: Uint8Array;
  /** By fault: how many different patterns detect it. */
  readonly detections: Int32Array;
  /** Where it was asked for: no complete set has fewer patterns. */
  readonly lowerBound?: number;
  /** True if the verdicts come from simulation alone. */
  readonly isUnsearched?: boolean;
  /** What the generation took. */
  readonly work: number;
  readonly threadsUsed: number;
  readonly interrupted: boolean;
}

export async function generateTests(
  circuit: GateGraph,
  faults: FaultList,
  settings: Settings,
  input: RunInput = {},
): Promise<Generated> {
  const { given = [], masks, earlier = [], earlierWork = 0, credited, onProgress, signal, stats } = input;
  const total = faults.faultCount;
  const startedAt = Date.now();
  onProgress?.({ stage: 'prepare', done: 0, total, patterns: given.length });
  const problem = { circuit, faults };
  let end = stats?.begin('testability and given patterns');
  const hasUnknowns = settings.fill === 'x' || given.some((pattern) => pattern.includes(Bit.Unknown));
  const simulator = simulatorFor(problem, hasUnknowns);
  const tools: Tools = {
    cubeBuilder: new CubeBuilder(problem),
    simulator,
    shouldStop: () => signal?.aborted === true,
  };
  const costs = tools.cubeBuilder.estimateCosts();
  const hardness = await gradeHardness(costs, simulator, new Random(settings.seed), faults.weights, tools.shouldStop);
  const compactor = new StaticCompactor(problem, settings, tools);
  await compactor.addGiven(given, masks);
  await compactor.add(compactor.withinLimits(earlier, (bits) => bits));
  end?.({ work: simulator.work, patterns: given.length + earlier.length });
  const { coverage, givenCounts, unmasked } = compactor;
  const { counts } = coverage;

  function extend(verdicts: Uint8Array, isSerial: boolean): Promise<Generation> {
    const start = startFrom(counts, settings.detect, verdicts);
    const set = { existing: compactor.patterns, masked: coverage.masked.tests };
    return generate({ problem, hardness, settings, start, hasUnknowns, isSerial, ...set }, tools, compactor, input);
  }
  const proven = new Uint8Array(total);
  proven.set(input.proven ?? []);
  if (input.relaxed) {
    const skipped = proven.map((verdict, fault) => (counts[fault] >= settings.detect ? Verdict.OverBudget : verdict));
    const control = { signal, onProgress, stats, onWarning: input.onWarning, onBatch: input.onBatch, proven: skipped };
    const run = await generateTests(input.relaxed.circuit, input.relaxed.faults, withoutFinish(settings), control);
    for (const [fault, verdict] of run.verdicts.entries())
      if (!isDetected(verdict) && skipped[fault] === Verdict.Undetected) proven[fault] = verdict;
    await compactor.add(run.patterns);
  }
  const first = await extend(proven, false);
  // Only steps that follow each other can prove that a fault has no further test.
  const mayBeShort = first.ledger.wasWide && settings.detect > 1 && !tools.shouldStop();
  const { ledger } = mayBeShort ? await extend(first.ledger.verdicts, true) : first;

  const report = (tests: readonly Test[], share: number): void => {
    input.onCompacted?.(tests.map(({ bits }) => bits));
    onProgress?.(compactionProgress(given.length + tests.length, share));
  };
  const work = earlierWork + first.ledger.work;
  report(compactor.tests, 0);
  if (ledger.wasWide || first.ledger.wasWide) tools.cubeBuilder.reset();
  const before = tools.cubeBuilder.work;
  end = stats?.begin('essential fault moves');
  await compactor.compact(work, () => report(compactor.tests, 0));
  end?.({ work: tools.cubeBuilder.work - before, patterns: compactor.tests.length });
  end = stats?.begin('elimination and ordering');
  const needed = counts.map((count, fault) => Math.max(0, Math.min(count, settings.detect) - givenCounts[fault]));
  const finishing = { problem, settings, tools, coverage, given, givenCounts, needed, startedAt, onProgress: report };
  const finished = await finish(
    { ...finishing, unmasked, credited, order: hardness.order, generationWork: work },
    compactor.tests,
    counts,
  );
  const { kept, keptCounts: detections, lowerBound } = finished;
  end?.({ patterns: kept.length });
  report(finished.tests, 1);
  const verdicts = confirmed(ledger, finished.counts);
  if (kept !== finished.tests) takeBackCut(verdicts, finished.counts, detections);
  const patterns = [...given, ...kept.map(({ bits }) => bits)];
  return {
    patterns,
    responses: responsesOf(patterns, simulator),
    masks,
    verdicts,
    detections,
    lowerBound,
    work,
    threadsUsed: first.threadsUsed,
    interrupted: tools.shouldStop(),
  };
}

export function compactionProgress(patterns: number, share: number): Progress {
  return { stage: 'compact', done: Math.floor(Math.min(1, share) * PROGRESS_STEPS), total: PROGRESS_STEPS, patterns };
}

function startFrom(counts: Int32Array, required: number, verdicts: Uint8Array): Start {
  const news = new IntList();
  for (let fault = 0; fault < verdicts.length; fault++) {
    if (verdicts[fault] === Verdict.Undetected) continue;
    news.push(fault);
    news.push(verdicts[fault]);
  }
  const missing = new Int32Array(counts.length);
  for (let fault = 0; fault < counts.length; fault++) missing[fault] = Math.max(0, required - counts[fault]);
  return { missing, news: news.toArray() };
}

/** "Detected" stands only where the final patterns were simulated to detect. A contradiction is a defect. */
function confirmed({ verdicts, queue: { missing } }: Ledger, counts: Int32Array): Uint8Array {
  for (let fault = 0; fault < verdicts.length; fault++) {
    const verdict = verdicts[fault];
    if (counts[fault] === 0) {
      if (missing[fault] <= 0 || verdict === Verdict.AllTestsFound) throw new Error('the patterns lost a detection');
    } else if (verdict === Verdict.Undetected) verdicts[fault] = Verdict.Detected;
    else if (isUntestable(verdict)) throw new Error('a pattern detects a fault that was proven untestable');
    else if (verdict !== Verdict.AllTestsFound) verdicts[fault] = Verdict.Detected;
  }
  return verdicts;
}

/** Takes back the verdicts that rested on patterns which are cut. */
function takeBackCut(verdicts: Uint8Array, complete: Int32Array, left: Int32Array): void {
  for (let fault = 0; fault < verdicts.length; fault++) {
    if (left[fault] < complete[fault]) verdicts[fault] = left[fault] > 0 ? Verdict.Detected : Verdict.Undetected;
  }
}

export function responsesOf(patterns: readonly Uint8Array[], simulator: BlockSimulator): Uint8Array[] {
  const responses: Uint8Array[] = [];
  for (let first = 0; first < patterns.length; first += simulator.lanes) {
    const block = patterns.slice(first, first + simulator.lanes);
    simulator.setPatterns(block);
    simulator.simulateGood(block.length);
    responses.push(...simulator.responses());
  }
  return responses;
}

// The search of a merge. The shards have done the proofs and found the hard tests, so what is left is to get a small
// set: by joining their patterns and making up for what that loses, or else by generating all tests afresh.

import { isDeepStrictEqual } from 'node:util';
import { Coverage } from '../../atpg/compact/coverage.js';
import { PatternIndex } from '../../atpg/compact/pattern-index.js';
import { simulatorFor } from '../../atpg/generate/task.js';
import { type Generated, generateTests, type RunInput } from '../../atpg/run.js';
import { type Settings, withoutFinish } from '../../atpg/settings.js';
import { TUNING } from '../../base/tuning.js';
import { Bit } from '../../design/circuit/gate-graph.js';
import { pickFaults } from '../../faults/lists/fault-list.js';
import { isAborted, isUntestable, Verdict } from '../../faults/verdict.js';
import type { State } from '../checkpoint/format.js';
import type { Job } from '../job/job.js';
import { joinPatterns } from './join.js';

/** A single run needs about as many patterns as the largest shard at least, so a set this near to that is good. */
const GOOD_ENOUGH = 1.2;
/** Joining costs a few patterns, which matters in a small set only. There, generating afresh is also cheap. */
const MOST_TO_REGENERATE = 100;

export async function combineShards(job: Job, shards: readonly State[]): Promise<Generated> {
  const { problem, settings, given } = job;
  const plain = withoutFinish(settings);
  const run = await combined({ ...job, settings: plain }, shards);
  if (isDeepStrictEqual(plain, settings)) return run;
  return generateTests(problem.circuit, problem.faults, settings, {
    given,
    masks: job.masks,
    credited: job.credited,
    earlier: run.patterns.slice(given.length),
    earlierWork: run.work,
    proven: run.verdicts.map((verdict) => (verdict === Verdict.Detected ? Verdict.Undetected : verdict)),
    ...job.control,
  });
}

async function combined(job: Job, shards: readonly State[]): Promise<Generated> {
  const proven = new Uint8Array(job.problem.faults.faultCount);
  for (const { verdicts } of shards) {
    // That a set has all of a fault's tests is a fact about that set.
    for (let fault = 0; fault < proven.length; fault++)
      if (isUntestable(verdicts[fault]) || isAborted(verdicts[fault])) proven[fault] = verdicts[fault];
  }
  // A pattern that two shards have is one detection.
  const seen = new PatternIndex();
  const union = shards.flatMap(({ patterns }) => patterns).filter((pattern) => seen.add(pattern));
  const earlierWork = shards.reduce((sum, { work }) => sum + work, 0);
  const completed = (earlier: Uint8Array[]): Promise<Generated> =>
    complete(job, union, { proven, earlier, earlierWork });

  const largest = Math.max(...shards.map(({ patterns }) => patterns.length));
  const joined = await completed(joinPatterns(shards));
  const added = joined.patterns.length - job.given.length;
  if (joined.interrupted || added <= GOOD_ENOUGH * largest || added > MOST_TO_REGENERATE * job.settings.detect)
    return joined;
  const fresh = await completed([]);
  return fresh.interrupted || fresh.patterns.length > joined.patterns.length ? joined : fresh;
}

/** Adds what the earlier patterns miss: by short searches first, then from the union, and last at the full budget. */
async function complete(
  job: Job,
  union: readonly Uint8Array[],
  start: RunInput & { proven: Uint8Array },
): Promise<Generated> {
  const { problem, settings, given } = job;
  const input: RunInput = { ...start, given, masks: job.masks, ...job.control };
  const quick: Settings = {
    ...settings,
    solver: 'auto',
    budget: Math.min(settings.budget, (settings.tuning ?? TUNING).regenerationConflicts),
  };
  const run = await generateTests(problem.circuit, problem.faults, quick, input);
  if (run.interrupted) {
    // To outlast a short search is no verdict.
    const verdicts = run.verdicts.map((verdict, fault) => (isAborted(verdict) ? start.proven[fault] : verdict));
    return { ...run, verdicts };
  }

  const isShort = (fault: number): boolean =>
    run.detections[fault] < settings.detect && run.verdicts[fault] !== Verdict.AllTestsFound;
  const short = Int32Array.from(run.verdicts.keys()).filter(isShort);
  const borrowed = await patternsFor(job, short, union);
  if (borrowed.length === 0 && short.every((fault) => start.proven[fault] !== Verdict.Undetected)) return run;
  const earlier = [...run.patterns.slice(given.length), ...borrowed];
  return generateTests(problem.circuit, problem.faults, settings, { ...input, earlier });
}

/** Some of the patterns, which detect the listed faults as often as is required or as all of them do. */
async function patternsFor(
  { problem, settings }: Job,
  listed: Int32Array,
  patterns: readonly Uint8Array[],
): Promise<Uint8Array[]> {
  if (listed.length === 0) return [];
  const hasUnknowns = patterns.some((pattern) => pattern.includes(Bit.Unknown));
  const simulator = simulatorFor({ ...problem, faults: pickFaults(problem.faults, listed) }, hasUnknowns);
  const coverage = new Coverage(simulator, listed.length, settings.detect);
  return (await coverage.add(patterns)).filter((test) => !coverage.remove(test)).map(({ bits }) => bits);
}

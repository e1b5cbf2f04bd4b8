// Faults that the usual capture procedure cannot detect get other ones: resets that pulse, inputs that it holds, and
// more cycles. Each procedure is a problem of its own, on the few faults that are left.

import { TUNING } from '../base/tuning.js';
import { indicesWhere } from '../base/util/arrays.js';
import { type FaultList, forcedSite, forcesOf, pickFaults } from '../faults/lists/fault-list.js';
import { isAborted, isDetected, isUntestable, Verdict } from '../faults/verdict.js';
import type { Masks } from '../sim/masks.js';
import { GivenSet } from '../tester/protocol/given.js';
import type { PatternSet } from '../tester/protocol/pattern-set.js';
import {
  joinPortions,
  laterTimings,
  type ProcedureChoices,
  sitesOnOpenLatches,
  splitByProcedure,
} from '../tester/protocol/procedures.js';
import { Tester } from '../tester/protocol/tester.js';
import type { RunControl } from './generate/task.js';
import { generateTests } from './run.js';
import { onTester, type Settings, withoutFinish } from './settings.js';

/** Patterns of one procedure, as free bits. */
export interface ProcedureTests {
  readonly tester: Tester;
  readonly vectors: readonly Uint8Array[];
  readonly masks?: Masks;
}

const RESTRICTED = [Verdict.Constrained, Verdict.BlockedByUnknown, Verdict.InClockNetwork];

/** Changes the verdicts, whose obstacles must have been named. No limit on patterns applies. */
export async function tryOtherProcedures(
  usual: Tester,
  faults: FaultList,
  verdicts: Uint8Array,
  settings: Settings,
  choices: ProcedureChoices,
  { signal, onProgress, onWarning, stats }: RunControl,
): Promise<ProcedureTests[]> {
  const batches: ProcedureTests[] = [];
  let open = indicesWhere(verdicts, (it) => RESTRICTED.includes(it));
  const isOnLatch = open.length > 0 && sitesOnOpenLatches(usual);
  if (isOnLatch)
    open = open.filter(
      (fault) => !forcesOf(faults, fault).every((force) => isOnLatch(forcedSite(usual.view.circuit, force).site)),
    );
  for (const timing of open.length === 0 ? [] : laterTimings(usual, choices)) {
    if (open.length === 0) break;
    if (signal?.aborted) {
      for (const fault of open) verdicts[fault] = Verdict.Undetected;
      break;
    }
    const isLong = (timing.cycles ?? 1) > usual.columns.cycleCount;
    const isCostly =
      timing.launch && !timing.isOnScanPath && !isLong && open.length > (settings.tuning ?? TUNING).mostFreeLaunches;
    const tried = isCostly ? open.filter((fault) => !faults.isDelay?.[fault]) : open;
    if (tried.length === 0) continue;
    const end = stats?.begin(`procedure of ${timing.cycles} cycles, in all`);
    const tester = new Tester(usual.view, usual.plan, timing);
    const picked = pickFaults(faults, tried);
    const [problem, relaxed] = [tester.problem(picked), tester.relaxedProblem(picked)];
    const budget = isLong ? Math.min(settings.budget, (settings.tuning ?? TUNING).sequenceConflicts) : settings.budget;
    // Simulators differ on what an unknown clock or reset does, and here an open bit can reach one.
    const fill = settings.fill === 'x' ? 'random' : settings.fill;
    const own = onTester({ ...withoutFinish(settings), budget, fill }, tester);
    const run = await generateTests(problem.circuit, problem.faults, own, { signal, onProgress, onWarning, relaxed });
    for (const [at, fault] of tried.entries()) if (!isUntestable(run.verdicts[at])) verdicts[fault] = run.verdicts[at];
    end?.({ attempts: tried.length, successes: run.verdicts.filter(isDetected).length, patterns: run.patterns.length });
    const settled = new Set(tried.filter((_, at) => !isUntestable(run.verdicts[at]) && !isAborted(run.verdicts[at])));
    open = open.filter((fault) => !settled.has(fault));
    batches.push({ tester, vectors: run.patterns });
  }
  return batches;
}

/**
 * Cuts a set of several procedures down to `limit` patterns, by leaving out those that add least. The first `kept`
 * stay, and `credited` faults count for nothing.
 */
export async function cutMixedSet(
  usual: Tester,
  set: PatternSet,
  faults: FaultList,
  { limit, kept, credited }: { limit: number; kept: number; credited: Uint8Array },
): Promise<PatternSet> {
  const { firstDetections } = await new GivenSet(usual, set).grade(faults, { drop: true });
  const gains = set.patterns.map((_, at): number => (at < kept ? Number.MAX_VALUE : 0));
  for (const [fault, first] of firstDetections.entries())
    if (first > kept && !credited[fault]) gains[first - 1] += faults.weights?.[fault] ?? 1;
  const best = new Set([...gains.keys()].sort((first, second) => gains[second] - gains[first]).slice(0, limit));
  return joinPortions(splitByProcedure(usual, { ...set, patterns: set.patterns.filter((_, at) => best.has(at)) }));
}

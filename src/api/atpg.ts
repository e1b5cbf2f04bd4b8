import { PowerLimiter } from '../atpg/generate/power-limiter.js';
import { cutMixedSet, type ProcedureTests, tryOtherProcedures } from '../atpg/other-procedures.js';
import { onTester, type Settings } from '../atpg/settings.js';
import { findCauses } from '../atpg/verdicts/blame.js';
import { creditChainTest, nameObstacles } from '../atpg/verdicts/obstacles.js';
import { refineVerdicts } from '../atpg/verdicts/refine.js';
import { InputError } from '../base/io/errors.js';
import { withDefaults } from '../base/options/row.js';
import { Stats } from '../base/stats.js';
import { indicesWhere } from '../base/util/arrays.js';
import { bitsToText } from '../design/circuit/bit-text.js';
import { Bit } from '../design/circuit/gate-graph.js';
import { viewOf } from '../design/circuit/structure.js';
import { proveUnused } from '../faults/classes.js';
import type { FaultSet } from '../faults/fault-set.js';
import { type FaultList, onlyFaults } from '../faults/lists/fault-list.js';
import { readWaivers } from '../faults/lists/waivers.js';
import { requiredDetections, selectFaults } from '../faults/select.js';
import { isDetected, Verdict, withWaived } from '../faults/verdict.js';
import { buildResult } from '../report/summarize.js';
import { Recorder } from '../run/checkpoint/recorder.js';
import type { LongRunResult } from '../run/checkpoint/result.js';
import type { Engine } from '../run/job/job.js';
import { sourcesOf } from '../run/job/sources.js';
import { checked, controlOf, searchSettings, settingsFor, timingOf } from '../run/options/call.js';
import { type AtpgOptions, type LongRunOptions, TABLE } from '../run/options/table.js';
import type { Grade, GradeOptions } from '../sim/grade.js';
import { givenStimuli, type Stimuli } from '../sim/stimuli.js';
import { type LoadedCircuit, testerFor } from '../tester/circuit.js';
import { findWrongResponses, type WrongResponse } from '../tester/formats/given-patterns.js';
import { Patterns } from '../tester/patterns.js';
import { costOf } from '../tester/power/cost.js';
import { GivenSet } from '../tester/protocol/given.js';
import { patternsOf } from '../tester/protocol/given-masks.js';
import type { PatternSet } from '../tester/protocol/pattern-set.js';
import { findPossibleDetections } from '../tester/protocol/possible-detections.js';
import { joinPortions, type Portion } from '../tester/protocol/procedures.js';
import type { Tester } from '../tester/protocol/tester.js';
import { noteTestSet } from './output/late-curve.js';

export interface AtpgResult extends LongRunResult {
  readonly patterns: Patterns;
  readonly faults: FaultSet;
  /** Given patterns that expected another response than the circuit gives. `patterns` has the right ones. */
  readonly wrongResponses: readonly WrongResponse[];
  /** The files that the run read, which `writeResults` does not lose. */
  readonly sources?: readonly string[];
  /** After a top-up: the set that was given, with which `patterns` starts. */
  readonly given?: PatternSet;
  /** How many bits of the given patterns' responses are X where the circuit gives 0 or 1. They detect nothing. */
  readonly maskedComparisons: number;
}

/** Classifies every fault, and makes a compact set of patterns that detects all that can be detected. */
export async function atpg(circuit: LoadedCircuit, given: AtpgOptions & LongRunOptions = {}): Promise<AtpgResult> {
  const options = checked('atpg', given, circuit);
  const recorder = new Recorder(options);
  return recorder.close(await atpgWith(circuit, options, (job) => recorder.generate(job)));
}

/** For `compact`, in place of the usual tester and of the search in other procedures. */
export interface Replacements {
  readonly tester: Tester;
  readonly template?: PatternSet['template'];
  others(faults: FaultList, detections: Int32Array, settings: Settings): Promise<ProcedureTests[]>;
}

/** All of `atpg` around the search itself, which a merge replaces. */
export async function atpgWith(
  circuit: LoadedCircuit,
  options: AtpgOptions & Pick<LongRunOptions, 'shard'>,
  engine: Engine,
  replacements?: Replacements,
): Promise<AtpgResult> {
  const view = viewOf(circuit);
  const faults = selectFaults(view, options);
  const list = faults.listWithDoubts ?? faults.list;
  const required = requiredDetections(faults, options.detect);
  const detect = required ?? 1;
  const control = controlOf(options);
  const { signal, stats } = control;
  const tester = replacements?.tester ?? testerFor(circuit, timingOf(options));
  const settings = onTester(settingsOf(options, detect), tester);
  const waived = options.waive === undefined ? undefined : readWaivers(options.waive, faults);
  const given = options.patterns && new GivenSet(tester, options.patterns);
  if (given) refuseToggling(settings, given);
  const givenCount = given?.set.patterns.length ?? 0;
  if (givenCount > (settings.maxPatterns ?? givenCount))
    throw new InputError(
      `--max-patterns is less than the ${givenCount} given patterns, which are all kept: use dchain compact`,
    );
  if (detect > 1) refuseUnknowns(settings, given);
  const [usual, ...unusual] = given?.portions ?? [];
  const apart = givenCount - (usual?.vectors.length ?? 0);

  // What given patterns of other procedures detect needs no test here.
  const elsewhere =
    apart > 0
      ? (await given?.grade(list, { drop: detect === 1, distinct: detect > 1, signal }, unusual))?.detections
      : undefined;
  const isWanted = (fault: number): boolean => !waived?.[fault] && (elsewhere?.[fault] ?? 0) < detect;
  const wanted = elsewhere || waived ? onlyFaults(list, isWanted) : list;
  const credited = new Uint8Array(list.faultCount);
  creditChainTest(tester, faults, credited);
  const limit = settings.maxPatterns;
  const run = await engine({
    circuit,
    options,
    settings: limit === undefined ? settings : { ...settings, maxPatterns: limit - apart },
    control,
    problem: tester.problem(wanted),
    relaxed: replacements ? undefined : tester.relaxedProblem(wanted),
    given: usual?.vectors ?? [],
    masks: usual?.masks,
    credited,
  });
  const { verdicts } = run;
  const noteDetections = (counts: Int32Array): void => {
    for (const fault of indicesWhere(counts, (count) => count > 0))
      if (!isDetected(verdicts[fault])) verdicts[fault] = Verdict.Detected;
  };
  if (elsewhere) noteDetections(elsewhere);
  creditChainTest(tester, faults, verdicts);
  verdicts.set(withWaived(verdicts, waived));
  await (stats ?? new Stats()).time('proofs on the unrestricted design', () =>
    nameObstacles(tester, faults, verdicts, settings, signal),
  );
  const others = await (replacements?.others(list, run.detections, settings) ??
    tryOtherProcedures(tester, list, verdicts, settings, options, control));

  // The given patterns keep their places, and the new ones follow, procedure by procedure.
  let next = givenCount;
  const portionOf = (
    { tester: own, vectors, masks }: ProcedureTests,
    places: readonly number[] = [],
    simulated?: Uint8Array[],
  ): Portion => ({
    tester: own,
    patterns: patternsOf(
      own,
      vectors.map((it, at) => (at < places.length ? it : own.columns.withPulsesSet(it))),
      masks,
      simulated,
    ),
    places: vectors.map((_, at) => places[at] ?? next++),
  });
  const whole = joinPortions([
    portionOf({ tester, vectors: run.patterns, masks: run.masks }, usual?.places, run.responses),
    ...unusual.map((it) => portionOf(it, it.places)),
    ...others.map((it) => portionOf(it)),
  ]);
  const isCut = limit !== undefined && whole.patterns.length > limit;
  const set = isCut ? await cutMixedSet(tester, whole, list, { limit, kept: givenCount, credited }) : whole;
  const gradeAll = (options: GradeOptions): Promise<Grade> => new GivenSet(tester, set).grade(list, options);
  const isMixed = whole.patterns.length > run.patterns.length;
  const counts =
    isMixed && (required !== undefined || replacements || isCut)
      ? (await gradeAll({ drop: required === undefined, distinct: required !== undefined })).detections
      : run.detections;
  if (replacements) noteDetections(counts);
  for (const fault of isCut ? indicesWhere(counts, (count) => count === 0) : [])
    if (isDetected(verdicts[fault])) verdicts[fault] = credited[fault] || Verdict.Undetected;

  const end = stats?.begin('causes');
  await refineVerdicts(tester, faults, verdicts, settings, signal);
  proveUnused(view.circuit, faults, verdicts);
  const causes = await findCauses(tester, faults, verdicts, signal);
  const written = (): Stimuli => givenStimuli(run.patterns.map(bitsToText), run.masks);
  const possiblyDetected = await findPossibleDetections(tester, faults, verdicts, written, signal);
  end?.();
  const sources = sourcesOf(circuit, options);
  const result = buildResult({
    view,
    scan: circuit.scan,
    faults,
    verdicts,
    searched: run.isUnsearched ? undefined : verdicts,
    causes,
    possiblyDetected,
    isShard: options.shard !== undefined,
    lowerBound: run.lowerBound,
    patternCount: set.patterns.length,
    cost: costOf(
      isCut ? new GivenSet(tester, set).portions : [{ tester, vectors: run.patterns }, ...unusual, ...others],
      settings,
    ),
    waived,
    givenPatterns: given && givenCount,
    detections:
      required === undefined
        ? undefined
        : { required, counts, exhausted: verdicts.map((it) => Number(it === Verdict.AllTestsFound)) },
    settings: settingsFor('atpg', options, { effort: settings.effort, detect, threads: settings.threads }),
    stats,
    sources,
    interrupted: signal?.aborted === true,
  });
  noteTestSet(result, { count: set.patterns.length, grade: () => gradeAll({ drop: true }), verdicts });
  const wrongResponses = given
    ? findWrongResponses(given.set, given.responses(run.responses.slice(0, usual.vectors.length)))
    : [];
  const { template } = replacements ?? options.patterns ?? {};
  const patterns = new Patterns(circuit, { ...set, ...(template && { template }) }, tester.timing.launch !== undefined);
  return {
    ...result,
    patterns,
    wrongResponses,
    maskedComparisons: given?.maskedComparisons ?? 0,
    sources,
    ...(given && { given: options.patterns }),
  };
}

function settingsOf(options: AtpgOptions, detect: number): Settings {
  const {
    timeLimit,
    lowerBound,
    maxPatterns,
    fill,
    shiftToggle,
    captureToggle,
    effort: usual,
  } = withDefaults(TABLE.atpg, options);
  const { effort = timeLimit === undefined ? usual : 'high' } = options;
  if (timeLimit !== undefined && effort !== 'high')
    throw new InputError(`--time-limit ends the search of --effort high, which --effort ${effort} does not run`);
  if ((shiftToggle ?? captureToggle) !== undefined && fill === 'x')
    throw new InputError('a limit on toggling cannot hold with --fill x, since the open bits decide it');
  return {
    ...searchSettings(options),
    ...(shiftToggle !== undefined && { shiftToggle }),
    ...(captureToggle !== undefined && { captureToggle }),
    ...{ effort, fill, detect },
    ...(timeLimit !== undefined && { timeLimit }),
    ...(lowerBound && { lowerBound }),
    ...(maxPatterns !== undefined && { maxPatterns }),
  };
}

export function refuseUnknowns({ fill }: Settings, given?: GivenSet): void {
  const why = 'two patterns with X bits may be applied as the same one';
  if (fill === 'x') throw new InputError(`detect above 1 cannot be used with fill "x": ${why}`);
  const open = given?.map(({ vectors }) => vectors.map((it) => it.includes(Bit.Unknown))).indexOf(true) ?? -1;
  if (!given || open < 0) return;
  const { file, patterns } = given.set;
  throw new InputError(
    `detect above 1 needs patterns of 0 and 1 only: ${why}`,
    file === undefined ? undefined : { file, line: patterns[open].line },
  );
}

/** Given patterns stay as they are, so they must keep the limits themselves. */
export function refuseToggling(settings: Settings, given: GivenSet): void {
  if (!settings.power) return;
  const isAllowed = given.map(({ tester, vectors }) => {
    const fits = PowerLimiter.of(onTester(settings, tester))?.allows(vectors) ?? [];
    return vectors.map((vector, at) => fits[at] && !vector.includes(Bit.Unknown));
  });
  const at = isAllowed.indexOf(false);
  if (at < 0) return;
  const { file = given.set.file, line } = given.set.patterns[at];
  throw new InputError(
    `given pattern ${at + 1} has open bits or is over a limit on toggling: generate a new set under the limits`,
    file === undefined ? undefined : { file, line },
  );
}

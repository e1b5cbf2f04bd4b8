import type { Settings } from '../atpg/settings.js';
import { findCauses } from '../atpg/verdicts/blame.js';
import { creditChainTest, nameObstacles } from '../atpg/verdicts/obstacles.js';
import { refineVerdicts } from '../atpg/verdicts/refine.js';
import { InputError } from '../base/io/errors.js';
import { withDefaults } from '../base/options/row.js';
import { bitsToText } from '../design/circuit/bit-text.js';
import { Bit } from '../design/circuit/gate-graph.js';
import { viewOf } from '../design/circuit/structure.js';
import { proveUnused } from '../faults/classes.js';
import type { FaultSet } from '../faults/fault-set.js';
import { requiredDetections, selectFaults } from '../faults/select.js';
import { Verdict } from '../faults/verdict.js';
import { buildResult } from '../report/summarize.js';
import { Recorder } from '../run/checkpoint/recorder.js';
import type { LongRunResult } from '../run/checkpoint/result.js';
import type { Engine } from '../run/job/job.js';
import { sourcesOf } from '../run/job/sources.js';
import { checked, controlOf, searchSettings, settingsFor, timingOf } from '../run/options/call.js';
import { type AtpgOptions, type LongRunOptions, TABLE } from '../run/options/table.js';
import { givenStimuli, type Stimuli } from '../sim/stimuli.js';
import { type LoadedCircuit, testerFor } from '../tester/circuit.js';
import { findWrongResponses, inCircuitOrder, type WrongResponse } from '../tester/formats/given-patterns.js';
import { Patterns } from '../tester/patterns.js';
import { countMasked, masksOf, withMask } from '../tester/protocol/given-masks.js';
import type { PatternSet } from '../tester/protocol/pattern-set.js';
import { findPossibleDetections } from '../tester/protocol/possible-detections.js';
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

/** All of `atpg` around the search itself, which a merge replaces. */
export async function atpgWith(
  circuit: LoadedCircuit,
  options: AtpgOptions & Pick<LongRunOptions, 'shard'>,
  engine: Engine,
  ownTester?: Tester,
): Promise<AtpgResult> {
  const view = viewOf(circuit);
  const faults = selectFaults(view, options);
  const required = requiredDetections(faults, options.detect);
  const detect = required ?? 1;
  const settings = settingsOf(options, detect);
  const control = controlOf(options);
  const { signal, stats } = control;
  const tester = ownTester ?? testerFor(circuit, timingOf(options));
  const { columns } = tester;
  const given = options.patterns && inCircuitOrder(options.patterns, columns);
  const stimuli = given && columns.vectors(given);
  if (stimuli && stimuli.length > (settings.maxPatterns ?? stimuli.length))
    throw new InputError(
      `--max-patterns is less than the ${stimuli.length} given patterns, which are all kept: use dchain compact`,
    );
  if (detect > 1) refuseUnknowns(settings, given, stimuli);
  const masks = given && stimuli && masksOf(tester, given, stimuli);
  const problem = tester.problem(faults.listWithDoubts ?? faults.list);
  const credited = new Uint8Array(faults.list.faultCount);
  creditChainTest(tester, faults, credited);
  const run = await engine({ circuit, options, settings, control, problem, given: stimuli ?? [], masks, credited });
  creditChainTest(tester, faults, run.verdicts);
  const end = stats?.begin('classes and causes');
  await nameObstacles(tester, faults, run.verdicts, settings, signal);
  await refineVerdicts(tester, faults, run.verdicts, settings, signal);
  proveUnused(view.circuit, faults, run.verdicts);
  const causes = await findCauses(tester, faults, run.verdicts, signal);
  const written = (): Stimuli => givenStimuli(run.patterns.map(bitsToText), run.masks);
  const possiblyDetected = await findPossibleDetections(tester, faults, run.verdicts, written, signal);

  end?.();
  const responses = tester.responses(run.patterns, run.responses);
  const set: PatternSet = {
    inputs: columns.inputs,
    outputs: columns.outputs,
    patterns: run.patterns.map((bits, at) => ({
      stimulus: columns.stimulus(bits),
      response: withMask(responses[at], run.masks?.[at]),
    })),
  };
  const detections =
    required === undefined
      ? undefined
      : {
          required: detect,
          counts: run.detections,
          exhausted: run.verdicts.map((it) => Number(it === Verdict.AllTestsFound)),
        };
  const sources = sourcesOf(circuit, options);
  const result = buildResult({
    view,
    scan: circuit.scan,
    faults,
    verdicts: run.verdicts,
    searched: run.isUnsearched ? undefined : run.verdicts,
    causes,
    possiblyDetected,
    isShard: options.shard !== undefined,
    lowerBound: run.lowerBound,
    patternCount: run.patterns.length,
    givenPatterns: given?.patterns.length,
    detections,
    settings: settingsFor('atpg', options, { effort: settings.effort, detect, threads: settings.threads }),
    stats,
    sources,
    interrupted: signal?.aborted === true,
  });
  noteTestSet(result, { problem, patterns: run.patterns, masks: run.masks, verdicts: run.verdicts });
  const wrongResponses = given ? findWrongResponses(given, responses.slice(0, given.patterns.length)) : [];
  const patterns = new Patterns(circuit, set, tester.timing);
  const read = { sources, ...(given && { given: options.patterns }) };
  return { ...result, patterns, wrongResponses, maskedComparisons: countMasked(masks), ...read };
}

function settingsOf(options: AtpgOptions, detect: number): Settings {
  const { timeLimit, lowerBound, maxPatterns, fill, effort: usual } = withDefaults(TABLE.atpg, options);
  const { effort = timeLimit === undefined ? usual : 'high' } = options;
  if (timeLimit !== undefined && effort !== 'high')
    throw new InputError(`--time-limit ends the search of --effort high, which --effort ${effort} does not run`);
  return {
    ...searchSettings(options),
    ...{ effort, fill, detect },
    ...(timeLimit !== undefined && { timeLimit }),
    ...(lowerBound && { lowerBound }),
    ...(maxPatterns !== undefined && { maxPatterns }),
  };
}

export function refuseUnknowns({ fill }: Settings, given?: PatternSet, stimuli?: readonly Uint8Array[]): void {
  const why = 'two patterns with X bits may be applied as the same one';
  if (fill === 'x') throw new InputError(`detect above 1 cannot be used with fill "x": ${why}`);
  const open = given?.patterns.find((_, at) => stimuli?.[at].includes(Bit.Unknown));
  if (!open) return;
  const where = given?.file === undefined ? undefined : { file: given.file, line: open.line };
  throw new InputError(`detect above 1 needs patterns of 0 and 1 only: ${why}`, where);
}

import { classify } from '../atpg/search/classify.js';
import { creditChainTest, nameObstacles } from '../atpg/verdicts/obstacles.js';
import { refineVerdicts } from '../atpg/verdicts/refine.js';
import { InputError } from '../base/io/errors.js';
import { withDefaults } from '../base/options/row.js';
import { indicesWhere } from '../base/util/arrays.js';
import { bitsToText } from '../design/circuit/bit-text.js';
import { viewOf } from '../design/circuit/structure.js';
import { proveUnused } from '../faults/classes.js';
import type { FaultSet } from '../faults/fault-set.js';
import type { Problem } from '../faults/lists/fault-list.js';
import { partOf } from '../faults/lists/named-faults.js';
import { readWaivers } from '../faults/lists/waivers.js';
import { requiredDetections, selectFaults } from '../faults/select.js';
import { Verdict } from '../faults/verdict.js';
import { coverageCurve, curveByDecade } from '../report/curve.js';
import type { CurvePoint, RunResult, Summary } from '../report/result.js';
import { buildResult } from '../report/summarize.js';
import { sourcesOf } from '../run/job/sources.js';
import { checked, searchSettings, settingsFor, timingOf } from '../run/options/call.js';
import { type SimulateOptions, TABLE } from '../run/options/table.js';
import { type Grade, type GradeOptions, grade } from '../sim/grade.js';
import { LfsrStimuli } from '../sim/lfsr.js';
import { formatPolynomial, parseLfsr } from '../sim/lfsr-text.js';
import type { Masks } from '../sim/masks.js';
import { givenStimuli, randomStimuli, type Stimuli } from '../sim/stimuli.js';
import { type LoadedCircuit, testerFor } from '../tester/circuit.js';
import { findWrongResponses, type WrongResponse } from '../tester/formats/given-patterns.js';
import { Patterns } from '../tester/patterns.js';
import { costOf } from '../tester/power/cost.js';
import { GivenSet } from '../tester/protocol/given.js';
import { withMask } from '../tester/protocol/given-masks.js';
import { findPossibleDetections } from '../tester/protocol/possible-detections.js';
import { limitChainTest } from '../tester/protocol/shown-shift-faults.js';

export interface SimulateResult extends RunResult {
  readonly faults: FaultSet;
  readonly curve: readonly CurvePoint[];
  readonly wrongResponses: readonly WrongResponse[];
  /** The files that the run read, which `writeResults` does not lose. */
  readonly sources?: readonly string[];
  /** How many bits of the given patterns' responses are X where the circuit gives 0 or 1. They detect nothing. */
  readonly maskedComparisons: number;
}

/** Grades patterns: finds the faults that they detect, and checks the responses that they expect. */
export async function simulate(circuit: LoadedCircuit, asked: SimulateOptions): Promise<SimulateResult> {
  const view = viewOf(circuit);
  const options = checked('simulate', asked ?? {}, circuit);
  checkSimulateOptions(options);
  const faults = selectFaults(view, options);
  const waived = options.waive === undefined ? undefined : readWaivers(options.waive, faults);
  const detect = requiredDetections(faults, options.detect);
  const { sample, confidence, onProgress, signal } = withDefaults(TABLE.simulate, options);
  const drop = options.drop !== false && detect === undefined;
  const tester = testerFor(circuit, timingOf(options));
  const given = options.patterns && new GivenSet(tester, options.patterns);
  const [usual] = given?.portions ?? [];
  const source = (): Source =>
    usual ? givenSource(usual.vectors, usual.masks) : generatedSource(options, tester.columns.freeCount);
  const { stimuli, settings } = source();
  const total = given?.set.patterns.length ?? stimuli.count;
  const list = faults.listWithDoubts ?? faults.list;
  const rows: Uint8Array[] = [];
  const grading: GradeOptions = {
    drop,
    distinct: detect !== undefined,
    signal,
    onResponses: given && ((block) => rows.push(...block)),
    onProgress: (done) => onProgress?.({ stage: 'simulate', done, total, patterns: done }),
  };
  const gradeGenerated = ({ circuit: gates, faults: placed }: Problem): Promise<Grade> =>
    grade(gates, placed, stimuli, grading);
  const { detections, firstDetections, simulated } = await (given?.grade(list, grading) ??
    gradeGenerated(tester.problem(list)));
  const responses = given?.responses(rows.length === usual.vectors.length ? rows : undefined).slice(0, simulated) ?? [];
  const masks = given?.map(({ vectors, masks: own }) => vectors.map((_, at) => own?.[at]));
  const graded = given && {
    ...given.set,
    patterns: responses.map((response, at) => ({
      ...given.set.patterns[at],
      response: withMask(response, masks?.[at]),
    })),
  };
  const verdicts = new Uint8Array(detections.map((count) => (count > 0 ? Verdict.Detected : Verdict.Undetected)));
  creditChainTest(tester, faults, verdicts);
  if (graded) limitChainTest(tester, faults, verdicts, graded);
  proveUnused(view.circuit, faults, verdicts);
  const possiblyDetected = await findPossibleDetections(tester, faults, verdicts, () => source().stimuli, signal);
  const sought = faults.parts.filter(({ model, context }) =>
    model.searchesMissed?.({ ...context, options: { ...context.options, ...options } }),
  );
  const searched = sought.length > 0 ? verdicts.slice() : undefined;
  if (searched) {
    const search = searchSettings({});
    const missed = indicesWhere(verdicts, (it) => it === Verdict.Undetected).filter((fault) =>
      sought.includes(partOf(faults, fault)),
    );
    const found = await classify(tester.problem(list), missed, search, {
      signal,
      onProgress: (done) => onProgress?.({ stage: 'prove', done, total: missed.length, patterns: simulated }),
    });
    for (const [at, fault] of missed.entries()) searched[fault] = found[at];
    await nameObstacles(tester, faults, searched, search, signal);
    await refineVerdicts(tester, faults, searched, search, signal);
  }
  const wrongResponses = given ? findWrongResponses(given.set, responses) : [];
  const sources = sourcesOf(circuit, options);
  const result = buildResult({
    view,
    faults,
    scan: circuit.scan,
    verdicts,
    searched,
    possiblyDetected,
    patternCount: simulated,
    cost: given && simulated === total ? costOf(given.portions) : undefined,
    waived,
    patterns: graded && new Patterns(circuit, graded, tester.timing.launch !== undefined),
    detections: drop ? undefined : { required: detect ?? 1, counts: detections },
    // Defects that are sampled whole make no uniform sample of their sections.
    confidence: sample === undefined || faults.parts.some(({ model }) => model.sections) ? undefined : confidence,
    settings: settingsFor('simulate', options, { ...settings, drop, detect }),
    sources,
    interrupted: simulated < total || ((searched ?? possiblyDetected) !== undefined && signal?.aborted === true),
  });
  const curve = coverageCurve(firstDetections, simulated);
  const { period = simulated } = stimuli;
  const summary: Summary = {
    ...result.summary,
    wrongResponses: wrongResponses.length,
    ...(period < simulated && { lfsrPeriod: period }),
    curve: curveByDecade(curve),
  };
  return {
    ...result,
    summary,
    curve,
    wrongResponses,
    maskedComparisons: given?.maskedComparisons ?? 0,
    sources,
  };
}

/** Where the patterns come from, and the options that decide them. */
interface Source {
  readonly stimuli: Stimuli;
  readonly settings: Summary['settings'];
}

function givenSource(vectors: readonly Uint8Array[], masks?: Masks): Source {
  return { stimuli: givenStimuli(vectors.map(bitsToText), masks), settings: {} };
}

function generatedSource({ random = 0, seed = 1, lfsr, lfsrSeed }: SimulateOptions, inputCount: number): Source {
  if (lfsr === undefined) return { stimuli: randomStimuli(random, seed), settings: {} };
  const register = parseLfsr(lfsr, lfsrSeed);
  return {
    stimuli: new LfsrStimuli(random, register, inputCount),
    settings: { lfsr: formatPolynomial(register), lfsrSeed: `0x${register.seed.toString(16)}` },
  };
}

function checkSimulateOptions({ patterns, random, lfsr, lfsrSeed, sample, confidence }: SimulateOptions): void {
  if (lfsr !== undefined && random === undefined)
    throw new InputError('--lfsr needs the number of patterns to make: give --random N');
  if ((patterns === undefined) === (random === undefined))
    throw new InputError('give either patterns or a number of random patterns, and not both');
  if (lfsrSeed !== undefined && lfsr === undefined) throw new InputError('--lfsr-seed needs --lfsr POLYNOMIAL');
  if (confidence !== undefined && sample === undefined) throw new InputError('--confidence needs --sample N');
}

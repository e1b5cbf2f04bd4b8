import { classify } from '../atpg/search/classify.js';
import { creditChainTest, nameObstacles } from '../atpg/verdicts/obstacles.js';
import { InputError } from '../base/io/errors.js';
import { bitsToText } from '../design/circuit/bit-text.js';
import { proveUnused } from '../faults/classes.js';
import { Verdict } from '../faults/verdict.js';
import { coverageCurve, curveByDecade } from '../report/curve.js';
import type { CurvePoint, RunResult, Summary } from '../report/result.js';
import { buildResult } from '../report/summarize.js';
import { faultSettings, selectFaults, timingOf } from '../run/job/faults.js';
import { countMasked, masksOf, withMask } from '../run/job/given-masks.js';
import { findWrongResponses, inCircuitOrder, type WrongResponse } from '../run/job/given-patterns.js';
import { type LoadedCircuit, testerFor, viewOf } from '../run/job/loaded-circuit.js';
import { requiredDetections } from '../run/job/open-confidence.js';
import type { RunOptions } from '../run/job/options.js';
import { sourcesOf } from '../run/job/sources.js';
import {
  checkConfidence,
  checkFlag,
  checkInteger,
  checkPatternSet,
  checkRunOptions,
  modelsOf,
} from '../run/job/validate.js';
import { grade } from '../sim/grade.js';
import { LfsrStimuli } from '../sim/lfsr.js';
import { formatPolynomial, parseLfsr } from '../sim/lfsr-text.js';
import type { Masks } from '../sim/masks.js';
import { givenStimuli, randomStimuli, type Stimuli } from '../sim/stimuli.js';
import type { PatternSet } from '../tester/protocol/pattern-set.js';
import { findPossibleDetections } from '../tester/protocol/possible-detections.js';
import { limitChainTest } from '../tester/protocol/shown-shift-faults.js';
import { DEFAULT_BUDGET } from './atpg.js';
import { settleReadings } from './readings.js';

/** Give either `patterns` or `random`. */
export interface SimulateOptions extends RunOptions {
  /** The patterns to grade. Their bits are matched to the circuit by name. */
  readonly patterns?: PatternSet;
  /** How many random patterns to grade. */
  readonly random?: number;
  /** Takes those patterns from an LFSR with this polynomial: `x^4+x^3+1`, `[4, 3]` or `0x19` as text. */
  readonly lfsr?: string | readonly number[];
  /** The LFSR's first state. Default 1. */
  readonly lfsrSeed?: number | bigint | string;
  /** Counts all the different patterns that detect each fault, and how many faults have this many. Nothing is dropped. */
  readonly detect?: number;
  /** Default true: a fault is simulated until it is detected. With false, every detection is counted, repeats too. */
  readonly drop?: boolean;
  /** With `sample`: the confidence of the coverage's interval, in percent. Default 95. */
  readonly confidence?: number;
  /** For `resistive-bridge`: searches for a test of each missed section, which G-FC needs. Default false. */
  readonly detectable?: boolean;
}

export interface SimulateResult extends RunResult {
  readonly curve: readonly CurvePoint[];
  readonly wrongResponses: readonly WrongResponse[];
  /** The files that the run read, which `writeResults` does not lose. */
  readonly sources?: readonly string[];
  /** How many bits of the given patterns' responses are X where the circuit gives 0 or 1. They detect nothing. */
  readonly maskedComparisons: number;
}

/** Detections are counted in 32 bits. */
const MAX_RANDOM = 2 ** 31 - 1;
const DEFAULT_CONFIDENCE = 95;

/** Grades patterns: finds the faults that they detect, and checks the responses that they expect. */
export async function simulate(circuit: LoadedCircuit, options: SimulateOptions): Promise<SimulateResult> {
  const view = viewOf(circuit);
  checkSimulateOptions(options);
  const detect = requiredDetections(view, options);
  const { sample, confidence = DEFAULT_CONFIDENCE, onProgress, signal } = options;
  const drop = options.drop !== false && detect === undefined;
  const tester = testerFor(circuit, timingOf(options));
  const given = options.patterns && inCircuitOrder(options.patterns, tester.columns);
  const vectors = given && tester.columns.vectors(given);
  const masks = given && vectors && masksOf(tester, given, vectors);
  const source = (): Source =>
    vectors ? givenSource(vectors, masks) : generatedSource(options, tester.columns.freeCount);
  const { stimuli, settings } = source();
  const faults = selectFaults(view, options, options.twoThresholds);

  const problem = tester.problem(faults.listWithDoubts ?? faults.list);
  const rows: Uint8Array[] = [];
  const { detections, firstDetections, simulated } = await grade(problem.circuit, problem.faults, stimuli, {
    drop,
    distinct: detect !== undefined,
    signal,
    onResponses: given && ((block) => rows.push(...block)),
    onProgress: (done) => onProgress?.({ stage: 'simulate', done, total: stimuli.count, patterns: done }),
  });

  const responses = vectors ? tester.responses(vectors.slice(0, rows.length), rows) : [];
  const graded = given && {
    ...given,
    patterns: responses.map((response, at) => ({ ...given.patterns[at], response: withMask(response, masks?.[at]) })),
  };
  const verdicts = new Uint8Array(detections.map((count) => (count > 0 ? Verdict.Detected : Verdict.Undetected)));
  creditChainTest(tester, faults, verdicts);
  if (graded) limitChainTest(tester, faults, verdicts, graded);
  proveUnused(view.circuit, faults, verdicts);
  const possiblyDetected = await findPossibleDetections(tester, faults, verdicts, () => source().stimuli, signal);
  const searched = options.detectable ? verdicts.slice() : undefined;
  if (searched) {
    const sections = (faults.resistive ?? []).flatMap((it) => it.sections.map((_, at) => it.firstFault + at));
    const missed = Int32Array.from(sections).filter((fault) => verdicts[fault] === Verdict.Undetected);
    const found = await classify(
      problem,
      missed,
      { solver: 'auto', budget: DEFAULT_BUDGET },
      {
        signal,
        onProgress: (done) => onProgress?.({ stage: 'prove', done, total: missed.length, patterns: simulated }),
      },
    );
    for (const [at, fault] of missed.entries()) searched[fault] = found[at];
    await nameObstacles(tester, faults, searched, { solver: 'auto', budget: DEFAULT_BUDGET }, signal);
    await settleReadings(tester, faults, searched, { solver: 'auto', budget: DEFAULT_BUDGET }, signal);
  }
  const wrongResponses = given ? findWrongResponses(given, responses) : [];
  const result = buildResult({
    view,
    faults,
    scan: circuit.scan,
    verdicts,
    searched,
    possiblyDetected,
    patternCount: simulated,
    patterns: graded,
    detections: drop ? undefined : { required: detect ?? 1, counts: detections },
    // Bridges are sampled whole, so their sections are no uniform sample.
    confidence: sample === undefined || faults.resistive ? undefined : confidence,
    settings: {
      ...settings,
      drop,
      ...(detect && { detect }),
      ...(sample && { seed: options.seed ?? 1 }),
      ...faultSettings(options),
      ...(faults.readings && { twoThresholds: true }),
    },
    interrupted:
      simulated < stimuli.count || ((searched ?? possiblyDetected) !== undefined && signal?.aborted === true),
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
    maskedComparisons: countMasked(masks),
    sources: sourcesOf(circuit, options),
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
  if (lfsr === undefined) return { stimuli: randomStimuli(random, seed), settings: { random, seed } };
  const register = parseLfsr(lfsr, lfsrSeed);
  return {
    stimuli: new LfsrStimuli(random, register, inputCount),
    settings: { random, lfsr: formatPolynomial(register), lfsrSeed: `0x${register.seed.toString(16)}` },
  };
}

function checkSimulateOptions(options: SimulateOptions | undefined): void {
  if (options?.lfsr !== undefined && options.random === undefined) {
    throw new InputError('--lfsr needs the number of patterns to make: give --random N');
  }
  if (!options || (options.patterns === undefined) === (options.random === undefined)) {
    throw new InputError('give either patterns or a number of random patterns, and not both');
  }
  const { random, lfsr, lfsrSeed, drop, sample, confidence } = options;
  checkRunOptions(options);
  checkInteger('--random', random, 1, MAX_RANDOM);
  checkPatternSet(options.patterns);
  if (lfsrSeed !== undefined && lfsr === undefined) throw new InputError('--lfsr-seed needs --lfsr POLYNOMIAL');
  checkFlag('drop', drop);
  checkFlag('detectable', options.detectable);
  const isResistive = modelsOf(options).includes('resistive-bridge');
  if (options.detectable && !isResistive) throw new InputError('--detectable needs --model resistive-bridge');
  if (confidence === undefined) return;
  if (isResistive) throw new InputError('--confidence gives no interval for the sections of resistive bridges');
  if (sample === undefined) throw new InputError('--confidence needs --sample N');
  checkConfidence('--confidence', confidence);
}

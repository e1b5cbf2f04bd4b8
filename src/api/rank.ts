import { type Assessment, assess, harderFirst, type Trial } from '../analysis/rank/assess.js';
import { hardestBridges } from '../analysis/rank/hardest.js';
import { MEASURES, type Measure } from '../analysis/rank/measure.js';
import type { RankedBridge, RankResult, RankSummary } from '../analysis/rank/result.js';
import { survey } from '../analysis/rank/survey.js';
import { InputError } from '../base/io/errors.js';
import { Random } from '../base/util/random.js';
import { bitsToText } from '../design/circuit/bit-text.js';
import type { ScanView } from '../design/circuit/scan-cut.js';
import { withUnmodelled } from '../faults/lists/defect.js';
import { SiteNames } from '../faults/lists/sites.js';
import { bridgeFaults } from '../faults/models/bridge/bridge.js';
import { readBridges } from '../faults/models/bridge/list.js';
import { buildResult } from '../report/summarize.js';
import { significant } from '../report/weighted.js';
import { masksOf } from '../run/job/given-masks.js';
import { inCircuitOrder } from '../run/job/given-patterns.js';
import { type LoadedCircuit, testerFor, viewOf } from '../run/job/loaded-circuit.js';
import type { AtpgOptions } from '../run/job/options.js';
import { sourcesOf } from '../run/job/sources.js';
import { checkAtpgOptions, checkChoice, checkInteger, checkPath } from '../run/job/validate.js';
import { givenStimuli, randomStimuli, type Stimuli } from '../sim/stimuli.js';
import type { PatternSet } from '../tester/protocol/pattern-set.js';
import type { Tester } from '../tester/protocol/tester.js';
import { DEFAULT_BUDGET } from './atpg.js';

const DEFAULT_VECTORS = 1024;
/** A selection holds its bridges in a `Set`, which takes at most 2^24. */
const MAX_TOP = 10_000_000;
/** Gates times vectors. Each costs up to seven bits, so this stays under 2 GB. */
const MAX_SURVEY_SIZE = 2 ** 31;

/** Give `top`, `faults`, or both. */
export interface RankOptions extends Pick<AtpgOptions, 'seed' | 'solver' | 'budget' | 'onProgress' | 'signal'> {
  /** How many bridges to select. Default, with `faults`: all that are listed. */
  readonly top?: number;
  /** The path of a bridge list to rank. Without it, the candidates are all non-feedback four-way bridges. */
  readonly faults?: string;
  /** Default `observability`. */
  readonly measure?: Measure;
  /** How many random vectors to grade with. Default 1,024. */
  readonly random?: number;
  /** Patterns to grade with, in place of random vectors. */
  readonly patterns?: PatternSet;
}

/** Finds the bridges that are hardest to detect, and classifies them. */
export async function rank(circuit: LoadedCircuit, options: RankOptions): Promise<RankResult> {
  const view = viewOf(circuit);
  checkRankOptions(options);
  const { top, faults, patterns, measure = 'observability', seed = 1, budget = DEFAULT_BUDGET } = options;
  const sites = new SiteNames(view);
  const listed = faults === undefined ? undefined : readBridges(faults, sites);
  const tester = testerFor(circuit);
  const { stimuli, onView } = stimuliFor(tester, options, seed);
  const surveyed = await survey(view.circuit, onView, measure, options);
  const trial: Trial = {
    circuit: view.circuit,
    tester,
    sites,
    stimuli,
    survey: surveyed,
    budget,
    solver: options.solver ?? 'auto',
  };
  const assessed = await (listed ? assess(trial, listed, options) : hardestBridges(trial, top ?? 0, options));

  const settings = { ...(top && { top }), measure, ...(!patterns && { random: stimuli.count, seed }), budget };
  const { summary, records } = describe(view, trial, assessed, settings, options.signal?.aborted === true);
  const bridges = records.toSorted((first, second) => first.rank - second.rank).slice(0, top);
  const escaped = records.filter(({ status, detections }) => status === 'detected' && detections === 0);
  const escapedWeight = significant(escaped.reduce((sum, { weight = 1 }) => sum + weight, 0));
  const ranking = {
    measure,
    selected: bridges.length,
    escaped: escaped.length,
    ...(summary.weighted && { escapedWeight }),
  };
  const sources = sourcesOf(circuit, { faults, patterns });
  return { summary: { ...summary, scan: circuit.scan, ranking }, bridges, faults: records, sources };
}

function checkRankOptions(options: RankOptions | undefined): void {
  if (options?.top === undefined && options?.faults === undefined) {
    throw new InputError('give the number of bridges to select (top), a list of bridges (faults), or both');
  }
  const { top, faults, measure, random, patterns, seed, budget, solver, signal, onProgress } = options;
  checkAtpgOptions({ patterns, seed, budget, solver, signal, onProgress });
  if (faults !== undefined) checkPath('--faults', faults);
  checkInteger('--top', top, 1, MAX_TOP);
  checkChoice('--measure', measure, MEASURES);
  checkInteger('--random', random, 1);
  if (patterns && random !== undefined) throw new InputError('give patterns or a number of random vectors, not both');
}

/** The same vectors twice: as the tester's free bits, and as the view's inputs. */
function stimuliFor(
  tester: Tester,
  { patterns, random }: RankOptions,
  seed: number,
): { stimuli: Stimuli; onView: Stimuli } {
  const { columns, view } = tester;
  const count = patterns?.patterns.length ?? random ?? DEFAULT_VECTORS;
  const most = Math.max(DEFAULT_VECTORS, Math.floor(MAX_SURVEY_SIZE / view.circuit.gateCount));
  const where = patterns?.file === undefined ? undefined : { file: patterns.file };
  if (count === 0) throw new InputError('there are no patterns to grade with', where);
  if (count > most)
    throw new InputError(`this circuit can be ranked with at most ${most} vectors, not ${count}`, where);
  if (!patterns && !tester.isRestricted)
    return { stimuli: randomStimuli(count, seed), onView: randomStimuli(count, seed) };
  const source = new Random(seed);
  const given = patterns && inCircuitOrder(patterns, columns);
  const vectors = given
    ? columns.vectors(given)
    : Array.from({ length: count }, () => new Uint8Array(columns.freeCount).map(() => source.below(2)));
  return {
    stimuli: givenStimuli(vectors.map(bitsToText), given && masksOf(tester, given, vectors)),
    onView: givenStimuli(vectors.map((vector) => tester.viewInputs(vector))),
  };
}

function describe(
  view: ScanView,
  { sites, stimuli }: Trial,
  assessed: readonly Assessment[],
  settings: RankSummary['settings'],
  interrupted: boolean,
): { summary: Omit<RankSummary, 'ranking'>; records: RankedBridge[] } {
  const faults = bridgeFaults(
    view.circuit,
    assessed.map(({ bridge }) => bridge),
    sites,
  );
  const verdicts = withUnmodelled(
    faults,
    Uint8Array.from(assessed, ({ verdict }) => verdict),
  );
  const patternCount = stimuli.count;
  const { summary, faults: table } = buildResult({ view, faults, verdicts, patternCount, settings, interrupted });
  const ranks = new Map(assessed.toSorted(harderFirst).map((assessment, at) => [assessment, at + 1]));
  const records = assessed.map((assessment, fault): RankedBridge => {
    const { bridge, difficulty, count, detections } = assessment;
    const { status, reason, class: code } = table.get(fault);
    const rank = ranks.get(assessment) as number;
    const record = {
      fault: faults.name(fault),
      status,
      reason,
      class: code,
      rank,
      difficulty,
      count,
      detections,
      ...bridge.defect?.place,
    };
    return bridge.weight === undefined ? record : { ...record, weight: bridge.weight };
  });
  return { summary, records };
}

import { type Assessment, assess, harderFirst, type Trial } from '../analysis/rank/assess.js';
import { hardestBridges } from '../analysis/rank/hardest.js';
import type { RankedBridge, RankResult, RankSummary } from '../analysis/rank/result.js';
import { survey } from '../analysis/rank/survey.js';
import { InputError } from '../base/io/errors.js';
import { withDefaults } from '../base/options/row.js';
import { significant } from '../base/util/figures.js';
import { Random } from '../base/util/random.js';
import { bitsToText } from '../design/circuit/bit-text.js';
import type { ScanView } from '../design/circuit/scan-cut.js';
import { viewOf } from '../design/circuit/structure.js';
import { withUnmodelled } from '../faults/lists/defect.js';
import { SiteNames } from '../faults/lists/sites.js';
import { bridgeLister } from '../faults/models/bridge/chosen.js';
import { readBridges } from '../faults/models/bridge/list.js';
import { buildResult } from '../report/summarize.js';
import { sourcesOf } from '../run/job/sources.js';
import { checked, searchSettings, settingsFor } from '../run/options/call.js';
import { type RankOptions, TABLE } from '../run/options/table.js';
import { givenStimuli, randomStimuli, type Stimuli } from '../sim/stimuli.js';
import { type LoadedCircuit, testerFor } from '../tester/circuit.js';
import { GivenSet } from '../tester/protocol/given.js';
import type { Tester } from '../tester/protocol/tester.js';

/** Gates times vectors. Each costs up to seven bits, so this stays under 2 GB. */
const MAX_SURVEY_SIZE = 2 ** 31;

/** Finds the bridges that are hardest to detect, and classifies them. */
export async function rank(circuit: LoadedCircuit, given: RankOptions): Promise<RankResult> {
  const view = viewOf(circuit);
  const options = checked('rank', given ?? {}, circuit);
  const { top, faults, patterns, measure, seed } = withDefaults(TABLE.rank, options);
  if (top === undefined && faults === undefined)
    throw new InputError('give the number of bridges to select (top), a list of bridges (faults), or both');
  if (patterns && options.random !== undefined)
    throw new InputError('give patterns or a number of random vectors, not both');
  const sites = new SiteNames(view);
  const listed = faults === undefined ? undefined : readBridges(faults, sites);
  const tester = testerFor(circuit);
  const { stimuli, onView } = stimuliFor(tester, options, seed);
  const surveyed = await survey(view.circuit, onView, measure, options);
  const trial: Trial = {
    circuit: view.circuit,
    tester,
    listOf: bridgeLister(view),
    stimuli,
    survey: surveyed,
    search: searchSettings(options),
  };
  const assessed = await (listed ? assess(trial, listed, options) : hardestBridges(trial, top ?? 0, options));

  const settings = settingsFor('rank', options, patterns && { random: undefined, seed: undefined });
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

/** The same vectors twice: as the tester's free bits, and as the view's inputs. */
function stimuliFor(
  tester: Tester,
  { patterns, random }: RankOptions,
  seed: number,
): { stimuli: Stimuli; onView: Stimuli } {
  const { columns, view } = tester;
  const count = patterns?.patterns.length ?? random ?? TABLE.rank.random.default;
  const most = Math.max(TABLE.rank.random.default, Math.floor(MAX_SURVEY_SIZE / view.circuit.gateCount));
  const where = patterns?.file === undefined ? undefined : { file: patterns.file };
  if (count === 0) throw new InputError('there are no patterns to grade with', where);
  if (count > most)
    throw new InputError(`this circuit can be ranked with at most ${most} vectors, not ${count}`, where);
  if (!patterns && !tester.isRestricted)
    return { stimuli: randomStimuli(count, seed), onView: randomStimuli(count, seed) };
  const source = new Random(seed);
  const [given] = patterns ? new GivenSet(tester, patterns).portions : [];
  if (given?.vectors.length === 0)
    throw new InputError('rank grades with patterns of the usual procedure, and these have none', where);
  const vectors =
    given?.vectors ?? Array.from({ length: count }, () => new Uint8Array(columns.freeCount).map(() => source.below(2)));
  return {
    stimuli: givenStimuli(vectors.map(bitsToText), given?.masks),
    onView: givenStimuli(vectors.map((vector) => tester.viewInputs(vector))),
  };
}

function describe(
  view: ScanView,
  { listOf, stimuli }: Trial,
  assessed: readonly Assessment[],
  settings: RankSummary['settings'],
  interrupted: boolean,
): { summary: Omit<RankSummary, 'ranking'>; records: RankedBridge[] } {
  const faults = listOf(assessed.map(({ bridge }) => bridge));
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

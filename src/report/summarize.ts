import type { Stats } from '../base/stats.js';
import type { ScanView } from '../design/circuit/scan-cut.js';
import { countParts } from '../design/circuit/structure.js';
import type { Causes } from '../faults/cause.js';
import { faultClasses } from '../faults/classes.js';
import type { FaultSet } from '../faults/fault-set.js';
import { withUnmodelled } from '../faults/lists/defect.js';
import type { NamedFaults } from '../faults/lists/named-faults.js';
import type { ModelReport } from '../faults/model.js';
import { type FaultStatus, VERDICT_WORDS, Verdict, withWaived } from '../faults/verdict.js';
import { STAGE_WORDS } from '../sat/implication/stage.js';
import type { PatternSet } from '../tester/protocol/pattern-set.js';
import type { ScanSummary } from '../tester/rules/summary.js';
import { causesOf, summarizeCauses } from './causes.js';
import { type Detections, summarizeDetections } from './detections.js';
import { faultTable } from './fault-table.js';
import { coverageInterval } from './interval.js';
import { summarizeModules } from './modules.js';
import type { Coverage, FaultCounts, ModelSummary, RunResult, Summary } from './result.js';
import { type Findings, Tally, testable } from './tally.js';
import { defectLevel, summarizeWeights, weightedFigures } from './weighted.js';

/** What an engine knows at the end of a run. */
export interface RunOutcome {
  readonly view: ScanView;
  readonly scan?: ScanSummary;
  readonly faults: NamedFaults;
  /** A `Verdict` for each fault. */
  readonly verdicts: Uint8Array;
  /** The verdicts of a search for tests, where there was one. They tell which sections of a bridge are detectable. */
  readonly searched?: Uint8Array;
  readonly causes?: Causes;
  /** By fault, as in `Findings`. */
  readonly possiblyDetected?: Uint8Array;
  /** Whether faults are undetected because they are another shard's. */
  readonly isShard?: boolean;
  readonly patternCount: number;
  readonly cost?: Pick<Summary, 'testerCycles' | 'power'>;
  /** By fault: 1 if it is waived, whatever its verdict. */
  readonly waived?: Uint8Array;
  /** How many of the patterns were given, in a top-up. */
  readonly givenPatterns?: number;
  readonly lowerBound?: number;
  readonly patterns?: PatternSet;
  readonly detections?: Detections;
  /** A `Stage` for each fault. */
  readonly stages?: Uint8Array;
  /** Asks for an interval. The faults must be a sample that had no part in making the patterns. */
  readonly confidence?: number;
  readonly settings: Summary['settings'];
  readonly interrupted: boolean;
  readonly stats?: Stats;
  /** The files that the run read. */
  readonly sources?: readonly string[];
}

export function buildResult(outcome: RunOutcome): RunResult & { readonly faults: FaultSet } {
  const { view, faults, givenPatterns, patterns, detections, stages, confidence, settings } = outcome;
  const verdicts = withWaived(withUnmodelled(faults, outcome.verdicts), outcome.waived);
  const { classSize, parts } = faults;
  const classOf = faultClasses(view.circuit, faults.list, verdicts);
  const findings: Findings = { verdicts, classOf, possiblyDetected: outcome.possiblyDetected };
  const tally = new Tally(findings).addRange(0, verdicts.length);
  const whole = tally.coverage();
  const uncollapsed = classSize && new Tally(findings).addRange(0, verdicts.length, classSize).coverage();
  const unwaived = (sizes?: Int32Array): Coverage => {
    const amounts = Array.from(verdicts, (it, fault) => (it === Verdict.Waived ? 0 : (sizes?.[fault] ?? 1)));
    return new Tally(findings).addRange(0, verdicts.length, amounts).coverage();
  };
  const models =
    parts.length < 2
      ? undefined
      : parts.map((part): ModelSummary => {
          const share = new Tally(findings).addRange(part.from, part.to).coverage();
          const weighted = weightedFigures(faults, findings, part);
          return {
            model: part.model.name,
            ...share,
            ...sampling(share.faults, part.population, confidence),
            ...(weighted && { weighted }),
          };
        });
  const weighted = summarizeWeights(faults, findings);
  const undetected = stages || outcome.interrupted || outcome.isShard ? 'not-searched' : 'missed';
  const causeOf = causesOf(view, faults, findings, undetected, outcome.causes);
  const stakes = { faults: testable((uncollapsed ?? whole).classes), weight: weighted && testable(weighted.classes) };
  const causes = summarizeCauses(faults, causeOf, stakes);
  const modules = summarizeModules(view, faults, findings, { causeOf, stakes });
  const searched = outcome.searched && withUnmodelled(faults, outcome.searched);
  const reports = parts.map(({ model, context, faults: own, from, to }) => {
    const status = (index: number): FaultStatus => VERDICT_WORDS[verdicts[from + index] as Verdict].status;
    // Without `detect`, a repeated pattern is counted again, though it is no new chance.
    const counts = settings.detect ? detections?.counts.subarray(from, to) : undefined;
    const found = { verdicts: verdicts.subarray(from, to), searched: searched?.subarray(from, to), detections: counts };
    return model.report?.({ faults: own, status, ...found, hasPatterns: !stages }, context) ?? {};
  });
  const { bridges } = reports.find((it) => it.bridges) ?? {};
  const notEnumerated = parts.flatMap(({ model, context }) =>
    context.notEnumerated.map((it) => ({ model: model.name, ...it })),
  );
  const obstacle = faults.defects?.find((defect) => defect?.obstacle)?.obstacle;
  const summary: Summary = {
    format: 1,
    design: view.design.name,
    model: faults.model,
    patterns: outcome.patternCount,
    ...(givenPatterns !== undefined && { givenPatterns }),
    ...(outcome.lowerBound !== undefined && { lowerBound: outcome.lowerBound }),
    ...whole,
    ...(uncollapsed && { uncollapsed }),
    ...(outcome.waived && { withoutWaived: { ...unwaived(), ...(classSize && { uncollapsed: unwaived(classSize) }) } }),
    ...outcome.cost,
    reasons: tally.reasons(),
    ...(causes.length > 0 && { causes }),
    ...(weighted && { weighted }),
    ...(settings.yield && !stages && { defectLevel: defectLevel(faults, verdicts, Number(settings.yield)) }),
    ...(obstacle && { notModelled: obstacle.message }),
    ...(stages && { stages: countStages(stages) }),
    // Each model is sampled alone, so together they are no uniform sample of anything.
    ...(models ? { models } : sampling(whole.faults, parts[0].population, confidence)),
    ...fieldsOf(reports),
    ...(notEnumerated.length > 0 && { notEnumerated }),
    ...(detections && { detections: summarizeDetections(detections) }),
    ...(modules && { modules }),
    circuit: countParts(view),
    ...(outcome.scan && { scan: outcome.scan }),
    settings,
    interrupted: outcome.interrupted,
  };
  return {
    summary,
    faults: faultTable(faults, findings, {
      detections,
      stages,
      reports,
      sources: outcome.sources,
      causeOf: causes.some(({ blame }) => blame.length > 0) ? causeOf : undefined,
    }),
    ...(patterns && { patterns }),
    ...(bridges && { bridges }),
    ...(outcome.stats && { stats: outcome.stats.take() }),
  };
}

function fieldsOf(reports: readonly ModelReport[]): Partial<Summary> {
  const sections = reports.flatMap((it) => it.sections ?? []);
  const fields: Record<string, unknown> = sections.length > 0 ? { sections } : {};
  for (const [name, value] of reports.flatMap(({ summary = {} }) => Object.entries(summary)))
    fields[name] = typeof value === 'number' ? Number(fields[name] ?? 0) + value : value;
  return fields;
}

function countStages(stages: Uint8Array): Record<string, number> {
  const counts = STAGE_WORDS.map(() => 0);
  for (let fault = 0; fault < stages.length; fault++) counts[stages[fault]]++;
  return Object.fromEntries(STAGE_WORDS.map((word, stage) => [word, counts[stage]]).slice(1));
}

function sampling(
  { detected, total }: FaultCounts,
  population?: number,
  confidence?: number,
): Pick<Summary, 'population' | 'interval'> {
  const hasInterval = confidence !== undefined && total > 0;
  return {
    ...(population !== undefined && { population }),
    ...(hasInterval && { interval: coverageInterval(detected, total, population, confidence) }),
  };
}

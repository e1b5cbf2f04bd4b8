import type { ScanView } from '../design/circuit/scan-cut.js';
import type { Causes } from '../faults/cause.js';
import { faultClasses } from '../faults/classes.js';
import { withUnmodelled } from '../faults/lists/defect.js';
import type { NamedFaults } from '../faults/lists/named-faults.js';
import { isDetected } from '../faults/verdict.js';
import { STAGE_WORDS } from '../sat/implication/stage.js';
import type { PatternSet } from '../tester/protocol/pattern-set.js';
import { bridgeCoverage } from './bridge-coverage.js';
import { causesOf, summarizeCauses } from './causes.js';
import { type Detections, summarizeDetections } from './detections.js';
import { faultTable } from './fault-table.js';
import { escapeRisks } from './floating.js';
import { coverageInterval } from './interval.js';
import { summarizeModules } from './modules.js';
import type { FaultCounts, ModelSummary, RunResult, ScanSummary, Summary } from './result.js';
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
}

export function buildResult(outcome: RunOutcome): RunResult {
  const { view, faults, givenPatterns, patterns, detections, stages, confidence, settings } = outcome;
  const verdicts = withUnmodelled(faults, outcome.verdicts);
  const { classSize, parts, population, feedbackCount, notEnumerated, assumptions = [], mayShareCharge } = faults;
  const classOf = faultClasses(view.circuit, faults.list, verdicts);
  const findings: Findings = { verdicts, classOf, possiblyDetected: outcome.possiblyDetected };
  const tally = new Tally(findings).addRange(0, verdicts.length);
  const whole = tally.coverage();
  const uncollapsed = classSize && new Tally(findings).addRange(0, verdicts.length, classSize).coverage();
  const models = parts?.map((part): ModelSummary => {
    const share = new Tally(findings).addRange(part.from, part.to).coverage();
    const weighted = weightedFigures(faults, findings, part);
    return {
      model: part.model,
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
  // A run that only classifies has no patterns whose coverage could be given.
  const resistive = faults.resistive && !stages ? bridgeCoverage(faults.resistive, verdicts, searched) : undefined;
  // Without `detect`, a repeated pattern is counted again, though it is no new chance.
  const risks = detections && settings.detect ? escapeRisks(faults, verdicts, detections.counts) : undefined;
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
    reasons: tally.reasons(),
    ...(causes.length > 0 && { causes }),
    ...(weighted && { weighted }),
    ...(settings.yield && !stages && { defectLevel: defectLevel(faults, verdicts, Number(settings.yield)) }),
    ...(risks && { floatingWires: risks.summary }),
    ...(obstacle && { notModelled: obstacle.message }),
    ...(stages && { stages: countStages(stages) }),
    // Each model is sampled alone, so together they are no uniform sample of anything.
    ...(models ? { models } : sampling(whole.faults, population, confidence)),
    ...(feedbackCount !== undefined && { feedbackFaults: feedbackCount }),
    ...(resistive && { resistiveBridges: resistive.summary }),
    ...(notEnumerated && { notEnumerated: notEnumerated.map(({ names, ...rest }) => ({ ...rest, nets: names })) }),
    ...(assumptions.length > 0 && { assumptions }),
    ...(mayShareCharge && {
      chargeSharing: mayShareCharge.filter((may, fault) => may && isDetected(verdicts[fault])).length,
    }),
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
      risks: risks?.byFault,
      causeOf: causes.some(({ blame }) => blame.length > 0) ? causeOf : undefined,
    }),
    ...(patterns && { patterns }),
    ...(resistive && { bridges: resistive.records }),
  };
}

function countStages(stages: Uint8Array): Record<string, number> {
  const counts = STAGE_WORDS.map(() => 0);
  for (let fault = 0; fault < stages.length; fault++) counts[stages[fault]]++;
  return Object.fromEntries(STAGE_WORDS.map((word, stage) => [word, counts[stage]]).slice(1));
}

export function countParts({ design, flipFlops }: ScanView): Summary['circuit'] {
  const cells = design.layer?.netlist.instances.filter(
    ({ name, type }) => type.pins.length > (name === undefined ? 1 : 0),
  );
  return {
    inputs: design.inputs.length,
    outputs: design.outputs.length,
    flipFlops: flipFlops.length,
    gates: (cells ?? design.cellKind).length - flipFlops.length,
  };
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

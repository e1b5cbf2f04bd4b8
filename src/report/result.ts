import type { PhaseStats } from '../base/stats.js';
import type { PartCounts } from '../design/circuit/structure.js';
import type { Place } from '../design/layout/place.js';
import type { CauseKind } from '../faults/cause.js';
import type { FaultTable } from '../faults/fault-record.js';
import type { NotEnumerated } from '../faults/lists/named-faults.js';
import type { ReportSection } from '../faults/model.js';
import type { FloatingSummary } from '../faults/models/open/floating.js';
import type { BridgeRecord, BridgeSummary } from '../faults/models/resistive-bridge/coverage.js';
import type { PowerSummary } from '../tester/power/meter.js';
import type { PatternSet } from '../tester/protocol/pattern-set.js';
import type { ScanSummary } from '../tester/rules/summary.js';

/** The four statuses add up to `total`. */
export interface FaultCounts {
  readonly total: number;
  readonly detected: number;
  readonly untestable: number;
  readonly aborted: number;
  /** Faults that no search was run on, or whose patterns were cut. */
  readonly undetected: number;
}

/** These add up to the total too. docs/coverage.md defines them. */
export interface FaultClasses {
  readonly detected: number;
  /** On a pin or net that leads to nothing. */
  readonly unused: number;
  /** Proven to have no test on the unrestricted design. */
  readonly redundant: number;
  /** No test with this tester or method, but no proof of redundancy. */
  readonly atpgUntestable: number;
  /** Aborted and undetected. */
  readonly notDetected: number;
}

/** The figures of a set of faults. Percents have two decimals, and are 100 only if no fault is missed. */
export interface Coverage {
  readonly faults: FaultCounts;
  readonly classes: FaultClasses;
  /** Where there are any: those of two classes that turn a definite response into X. They earn no credit. */
  readonly possiblyDetected?: Pick<FaultClasses, 'atpgUntestable' | 'notDetected'>;
  /** Percent of all faults detected. */
  readonly faultCoverage: number;
  /** The same, with the unused and the redundant left out of the denominator. */
  readonly testCoverage: number;
  /** The same, with the ATPG untestable left out too. */
  readonly effectiveness: number;
}

/** The AU or ND faults that have one cause. Counts are of uncollapsed faults. */
export interface CauseSummary {
  readonly class: 'AU' | 'ND';
  readonly kind: CauseKind;
  /** Such as "test_mode held at 0". */
  readonly description: string;
  readonly faults: number;
  /** The points of the whole run's test coverage that they cost, and the same of its weighted test coverage. */
  readonly share: number;
  readonly weightShare?: number;
  /** The inputs, outputs, cells or nets that cost the most faults. */
  readonly blame: readonly { readonly name: string; readonly faults: number }[];
}

/** Percents, rounded outwards to two decimals. */
export interface CoverageInterval {
  readonly confidence: number;
  readonly low: number;
  readonly high: number;
  /** `clopper-pearson` where the size of the population is unknown. */
  readonly method: 'hypergeometric' | 'clopper-pearson';
}

/** The figures of a run with each fault counted by its weight. docs/weights.md defines them. */
export interface WeightedFigures extends Omit<Coverage, 'faults'> {
  readonly weight: FaultCounts;
  /** The weight that has each reason of `faults.csv`, and that which is `too-resistive` for any section. */
  readonly reasons: Readonly<Record<string, number>>;
}

export interface WeightedSummary extends WeightedFigures {
  /** Listed weight that `sample` or `feedback` keeps out of the run, and of every figure. */
  readonly leftOut?: number;
  /** The ten lines of the lists with the most weight not detected. */
  readonly escapes: readonly Escape[];
}

export interface Escape extends Partial<Place> {
  readonly defect: string;
  /** That of its faults that are not detected. */
  readonly weight: number;
  /** The same in percent of all weight. */
  readonly share: number;
  /** Those faults' reasons, or `undetected`. */
  readonly reasons: readonly string[];
}

/** Defective parts among a million that pass the test. */
export interface DefectLevel {
  readonly yield: number;
  readonly ppm: number;
  /** With the defects that no static test could ever show taken as harmless. */
  readonly ppmWithoutRedundant: number;
}

/** One model's share of a run on several. */
export interface ModelSummary extends Coverage {
  readonly model: string;
  readonly population?: number;
  readonly interval?: CoverageInterval;
  readonly weighted?: WeightedFigures;
}

/** The uncollapsed faults on the cells that are directly in one module instance. */
export interface ModuleSummary extends Coverage {
  /** Its path; empty for the top. */
  readonly instance: string;
  readonly module: string;
  readonly causes?: readonly CauseSummary[];
}

/** How many faults are detected by `from` to `to` patterns, both included. */
export interface DetectionBin {
  readonly from: number;
  readonly to: number;
  readonly faults: number;
}

/** How many different patterns detect each of the detected faults. The last three figures add up to those. */
export interface DetectionSummary {
  readonly required: number;
  readonly least: number;
  readonly mean: number;
  /** Single counts up to 10, then ever wider bins. Empty ones are left out. */
  readonly histogram: readonly DetectionBin[];
  /** Faults with at least the required detections. */
  readonly complete: number;
  /** Faults with fewer, proven to have no other test. */
  readonly exhausted: number;
  /** Faults with fewer, and no such proof. */
  readonly short: number;
}

/** What the first `patterns` patterns detect. */
export interface CurvePoint {
  readonly patterns: number;
  readonly detected: number;
  /** Fault coverage, as in the summary. */
  readonly coverage: number;
}

/** The content of `summary.json`. */
export interface Summary extends Coverage {
  readonly format: 1;
  readonly design: string;
  readonly model: string;
  readonly patterns: number;
  /** After a top-up: how many of the patterns were given. They come first. */
  readonly givenPatterns?: number;
  /** From `compact`: how many patterns the set had. */
  readonly compactedFrom?: number;
  /** Proven: no set with fewer patterns has all the detections that this one has before any cut. */
  readonly lowerBound?: number;
  /** The figures before equivalent faults were merged, where they were. */
  readonly uncollapsed?: Coverage;
  /** With waivers: the figures without the waived faults, which all other figures count as not detected. */
  readonly withoutWaived?: Coverage & { readonly uncollapsed?: Coverage };
  /** With chains: the cycles that a tester spends, which are the rows of `vectors.csv`. */
  readonly testerCycles?: number;
  readonly power?: PowerSummary;
  /** What costs test coverage, the largest first. Absent where nothing does. */
  readonly causes?: readonly CauseSummary[];
  /** From a shard: which it is, and how many of the faults are its own. */
  readonly shard?: { readonly index: number; readonly count: number; readonly faults: number };
  /** How many untestable and aborted faults have each reason of `faults.csv`. */
  readonly reasons: Readonly<Record<string, number>>;
  /** Where a list gives weights. A model without any has no part in it. */
  readonly weighted?: WeightedSummary;
  /** Where a yield is given. */
  readonly defectLevel?: DefectLevel;
  /** For opens, where different detections are counted. */
  readonly floatingWires?: FloatingSummary;
  /** Where faults are `not-modelled`: the first one's line and cause. */
  readonly notModelled?: string;
  /** Where several models are run at once, the figures of each. */
  readonly models?: readonly ModelSummary[];
  /** How many faults these are a sample of, where that is known. */
  readonly population?: number;
  /** From `simulate` on a sample of one model: where the fault coverage of the whole population lies. */
  readonly interval?: CoverageInterval;
  /** How many of the faults are feedback bridges, where there are bridges. */
  readonly feedbackFaults?: number;
  readonly resistiveBridges?: BridgeSummary;
  /** The nets whose faults are in no figure, because their fanin or fanout is above a model's limit. */
  readonly notEnumerated?: readonly NotEnumerated[];
  /** The tables of plug-in models. */
  readonly sections?: readonly ReportSection[];
  /** What a transistor-level model had to assume, and about which cells. */
  readonly assumptions?: readonly { readonly message: string; readonly names: readonly string[] }[];
  /** With wire capacitances: how many detected breaks have a test that charge sharing could spoil. */
  readonly chargeSharing?: number;
  /** From `untestable`: how many of the untestable faults each stage proved. */
  readonly stages?: Readonly<Record<string, number>>;
  /** Where the design is made of cells. */
  readonly modules?: readonly ModuleSummary[];
  readonly scan?: ScanSummary;
  readonly circuit: PartCounts;
  /** The options that decide the result, with defaults filled in. */
  readonly settings: Readonly<Record<string, string | number | boolean>>;
  /** True if the run was stopped early. What it reports still holds. */
  readonly interrupted: boolean;
  /** From `simulate`: how many patterns came with an expected response that the circuit does not give. */
  readonly wrongResponses?: number;
  /** From `simulate`: after how many patterns the LFSR is back at its seed, if the run went past that. */
  readonly lfsrPeriod?: number;
  /** Where every detection is counted: with `detect`, or without dropping. */
  readonly detections?: DetectionSummary;
  /** From `simulate`: the coverage curve at each power of ten, and at its end. */
  readonly curve?: readonly CurvePoint[];
}

export interface RunResult {
  readonly summary: Summary;
  readonly faults: FaultTable;
  /** With the option `stats`: what each phase took. */
  readonly stats?: readonly PhaseStats[];
  /** From `atpg` and `simulate` on resistive bridges. */
  readonly bridges?: readonly BridgeRecord[];
  /** The test set with its fault-free responses; absent after grading random patterns. */
  readonly patterns?: PatternSet;
  /** From `simulate`: a point for each pattern that is the first to detect some fault, and for the last pattern. */
  readonly curve?: readonly CurvePoint[];
}

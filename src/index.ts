// The public API. All that it exports is a promise.
export { formatRankingTable } from './analysis/rank/format.js';
export { MEASURES, type Measure } from './analysis/rank/measure.js';
export type { RankedBridge, RankResult, RankSummary } from './analysis/rank/result.js';
export { formatScanInsertion } from './analysis/scan/format.js';
export type { ScanInsertionSummary } from './analysis/scan/result.js';
export { formatSimplifySummary } from './analysis/simplify/format.js';
export type { SimplifySummary } from './analysis/simplify/result.js';
export { type AtpgResult, atpg } from './api/atpg.js';
export { faultToDimacs, writeDimacs } from './api/cnf.js';
export { compact } from './api/compact.js';
export { type ConvertResult, convert } from './api/convert.js';
export { explain, injectFault } from './api/explain.js';
export { type ExplainResult, formatExplanation, type VerdictWithoutScan } from './api/explain-without-scan.js';
export { extract, readLayout } from './api/extract.js';
export { merge, readShards, type Shards } from './api/merge.js';
export { checkCircuitOutput, type WrittenCircuit, writeCircuit } from './api/output/circuit.js';
export type { WrittenFiles } from './api/output/commit.js';
export { checkExtractionOutput, writeExtraction } from './api/output/extraction.js';
export { defaultFolder, type FolderCommand } from './api/output/folders.js';
export { checkRankingOutput, writeRanking } from './api/output/ranking.js';
export { checkOutput, holdsGeneratedTests, type PlannedRun, writeResults } from './api/output/save.js';
export { rank } from './api/rank.js';
export { reportLayout } from './api/report-layout.js';
export { insertScan, type ScanInsertionResult } from './api/scan.js';
export { type SimplifyResult, simplify } from './api/simplify.js';
export { type SimulateResult, simulate } from './api/simulate.js';
export { type SlurmJobs, submitToSlurm } from './api/slurm.js';
export { type UntestableResult, untestable } from './api/untestable.js';
export type { Effort, SolverName } from './atpg/settings.js';
export { InputError } from './base/io/errors.js';
export type { Progress } from './base/util/progress.js';
export type { Cell, Gate } from './design/circuit/structure.js';
export { formatExtractionTable } from './design/layout/format.js';
export type { Place } from './design/layout/place.js';
export type {
  ExtractedBridge,
  ExtractedOpen,
  Extraction,
  ExtractionSummary,
  LayoutDrawing,
} from './design/layout/result.js';
export type { NetlistFormat } from './design/netlist/formats.js';
export { MODELS, type ModelName } from './faults/catalog.js';
export type { FaultClass } from './faults/classes.js';
export type { FaultRecord, FaultTable } from './faults/fault-record.js';
export { FaultSet } from './faults/fault-set.js';
export { defineModel, type FaultModel } from './faults/model.js';
export type { PairKind } from './faults/models/bridge/bridge.js';
export type { FloatingSummary } from './faults/models/open/floating.js';
export type { BridgeFigures, BridgeRecord, BridgeSummary } from './faults/models/resistive-bridge/coverage.js';
export type { FaultFile, FaultLineOptions, PluginOptions } from './faults/options.js';
export type { FaultStatus } from './faults/verdict.js';
export type {
  CauseSummary,
  Coverage,
  CoverageInterval,
  CurvePoint,
  DefectLevel,
  DetectionSummary,
  Escape,
  FaultClasses,
  FaultCounts,
  ModelSummary,
  ModuleSummary,
  RunResult,
  Summary,
  WeightedFigures,
  WeightedSummary,
} from './report/result.js';
export { formatSummaryTable } from './report/summary-text.js';
export { holdsCheckpoint, shardFolder } from './run/checkpoint/files.js';
export type { LongRunSummary } from './run/checkpoint/result.js';
export { loadCircuit, parseCircuit, readPatterns } from './run/job/load.js';
export {
  type AtpgOptions,
  type CheckpointOptions,
  type CnfOptions,
  type CompactOptions,
  EFFORTS,
  EXTRA_OUTPUTS,
  type ExplainOptions,
  type ExtractOptions,
  type ExtraOutput,
  type FaultOptions,
  type InsertScanOptions,
  type LayoutOptions,
  type LoadOptions,
  type LongRunOptions,
  type MergeOptions,
  type ParseOptions,
  type PartialScanOptions,
  type RankOptions,
  type ReadShardsOptions,
  type ReportLayoutOptions,
  type RunOptions,
  type Shard,
  type SimplifyOptions,
  type SimulateOptions,
  type SlurmOptions,
  SOLVERS,
  type UntestableOptions,
  type WriteCircuitOptions,
  type WriteOptions,
} from './run/options/table.js';
export { Circuit, type LoadedCircuit } from './tester/circuit.js';
export type { WrongResponse } from './tester/formats/given-patterns.js';
export { Patterns } from './tester/patterns.js';
export type { Launch } from './tester/protocol/columns.js';
export { FILLS, type Fill } from './tester/protocol/fill.js';
export type { Pattern, PatternSet, Procedure } from './tester/protocol/pattern-set.js';
export type { ScanSummary } from './tester/rules/summary.js';
export { Simulator } from './tester/simulator.js';

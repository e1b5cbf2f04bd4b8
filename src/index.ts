// The public API. The command line is built on this and nothing else.

export { formatRankingTable } from './analysis/rank/format.js';
export { MEASURES, type Measure } from './analysis/rank/measure.js';
export type { RankedBridge, RankResult, RankSummary } from './analysis/rank/result.js';
export { formatSimplifySummary } from './analysis/simplify/format.js';
export type { SimplifySummary } from './analysis/simplify/result.js';
export { type AtpgResult, atpg } from './api/atpg.js';
export { faultToDimacs, writeDimacs } from './api/cnf.js';
export { type CompactOptions, compact } from './api/compact.js';
export { type ConvertResult, convert } from './api/convert.js';
export { type ExplainOptions, explain, injectFault } from './api/explain.js';
export { type ExplainResult, formatExplanation, type VerdictWithoutScan } from './api/explain-without-scan.js';
export { type ExtractOptions, extract, type LayoutOptions, readLayout } from './api/extract.js';
export { type MergeOptions, merge, type ReadShardsOptions, readShards, type Shards } from './api/merge.js';
export {
  checkCircuitOutput,
  type WriteCircuitOptions,
  type WrittenCircuit,
  writeCircuit,
} from './api/output/circuit.js';
export type { WrittenFiles } from './api/output/commit.js';
export { checkExtractionOutput, writeExtraction } from './api/output/extraction.js';
export { defaultFolder, type FolderCommand } from './api/output/folders.js';
export { checkRankingOutput, writeRanking } from './api/output/ranking.js';
export {
  checkOutput,
  EXTRA_OUTPUTS,
  type ExtraOutput,
  holdsGeneratedTests,
  type PlannedRun,
  type WriteOptions,
  writeResults,
} from './api/output/save.js';
export { type RankOptions, rank } from './api/rank.js';
export { type ReportLayoutOptions, reportLayout } from './api/report-layout.js';
export { type SimplifyOptions, type SimplifyResult, simplify } from './api/simplify.js';
export { type SimulateOptions, type SimulateResult, simulate } from './api/simulate.js';
export { type SlurmJobs, type SlurmOptions, submitToSlurm } from './api/slurm.js';
export { type UntestableOptions, type UntestableResult, untestable } from './api/untestable.js';
export { InputError } from './base/io/errors.js';
export type { Progress } from './base/util/progress.js';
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
export type { FaultClass } from './faults/classes.js';
export type { FaultStatus } from './faults/verdict.js';
export type {
  BridgeFigures,
  BridgeRecord,
  BridgeSummary,
  CauseSummary,
  Coverage,
  CoverageInterval,
  CurvePoint,
  DefectLevel,
  DetectionSummary,
  Escape,
  FaultClasses,
  FaultCounts,
  FaultRecord,
  FaultTable,
  FloatingSummary,
  ModelSummary,
  ModuleSummary,
  RunResult,
  ScanSummary,
  Summary,
  WeightedFigures,
  WeightedSummary,
} from './report/result.js';
export { formatSummaryTable } from './report/summary-text.js';
export { holdsCheckpoint, shardFolder } from './run/checkpoint/files.js';
export type { CheckpointOptions, LongRunOptions, LongRunSummary, Shard } from './run/checkpoint/options.js';
export type { WrongResponse } from './run/job/given-patterns.js';
export { loadCircuit, type ParseOptions, parseCircuit } from './run/job/load.js';
export type { LoadedCircuit } from './run/job/loaded-circuit.js';
export type {
  AtpgOptions,
  CnfOptions,
  Effort,
  FaultFile,
  FaultLineOptions,
  FaultOptions,
  Fill,
  Launch,
  ModelName,
  PairKind,
  RunOptions,
  SolverName,
} from './run/job/options.js';
export type { LoadOptions } from './run/job/origin.js';
export type { PartialScanOptions } from './run/job/partial-scan.js';
export { readPatterns } from './run/job/read-patterns.js';
export { EFFORTS, FILLS, MODELS, SOLVERS } from './run/job/validate.js';
export type { Pattern, PatternSet } from './tester/protocol/pattern-set.js';

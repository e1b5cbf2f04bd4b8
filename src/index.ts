// The public API. The command line is built on this and nothing else.

export { type AtpgResult, atpg } from './api/atpg.js';
export { faultToDimacs, writeDimacs } from './api/cnf.js';
export type { WrittenFiles } from './api/commit.js';
export { type CompactOptions, compact } from './api/compact.js';
export { type ConvertResult, convert } from './api/convert.js';
export { type ExplainOptions, explain, injectFault } from './api/explain.js';
export { type ExplainResult, formatExplanation, type VerdictWithoutScan } from './api/explain-without-scan.js';
export { type ExtractOptions, extract, type LayoutOptions, readLayout } from './api/extract.js';
export { checkExtractionOutput, writeExtraction } from './api/extract-save.js';
export { defaultFolder, type FolderCommand } from './api/folders.js';
export { type MergeOptions, merge, type ReadShardsOptions, readShards, type Shards } from './api/merge.js';
export { type RankOptions, rank } from './api/rank.js';
export { checkRankingOutput, writeRanking } from './api/rank-save.js';
export { type ReportLayoutOptions, reportLayout } from './api/report-layout.js';
export {
  checkOutput,
  EXTRA_OUTPUTS,
  type ExtraOutput,
  holdsGeneratedTests,
  type PlannedRun,
  type WriteOptions,
  writeResults,
} from './api/save.js';
export { type SimplifyOptions, type SimplifyResult, simplify } from './api/simplify.js';
export { type SimulateOptions, type SimulateResult, simulate } from './api/simulate.js';
export { type SlurmJobs, type SlurmOptions, submitToSlurm } from './api/slurm.js';
export { type UntestableOptions, type UntestableResult, untestable } from './api/untestable.js';
export {
  checkCircuitOutput,
  type WriteCircuitOptions,
  type WrittenCircuit,
  writeCircuit,
} from './api/write-circuit.js';
export { holdsCheckpoint, shardFolder } from './checkpoint/files.js';
export type { CheckpointOptions, LongRunOptions, LongRunSummary, Shard } from './checkpoint/options.js';
export type { FaultClass } from './faults/classes.js';
export type { FaultStatus } from './faults/verdict.js';
export { InputError } from './io/errors.js';
export type { WrongResponse } from './job/given-patterns.js';
export { loadCircuit, type ParseOptions, parseCircuit } from './job/load.js';
export type { LoadedCircuit } from './job/loaded-circuit.js';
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
} from './job/options.js';
export type { LoadOptions } from './job/origin.js';
export type { PartialScanOptions } from './job/partial-scan.js';
export { readPatterns } from './job/read-patterns.js';
export { EFFORTS, FILLS, MODELS, SOLVERS } from './job/validate.js';
export { formatExtractionTable } from './layout/format.js';
export type { Place } from './layout/place.js';
export type {
  ExtractedBridge,
  ExtractedOpen,
  Extraction,
  ExtractionSummary,
  LayoutDrawing,
} from './layout/result.js';
export type { NetlistFormat } from './netlist/formats.js';
export { formatRankingTable } from './rank/format.js';
export { MEASURES, type Measure } from './rank/measure.js';
export type { RankedBridge, RankResult, RankSummary } from './rank/result.js';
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
export { formatSimplifySummary } from './simplify/format.js';
export type { SimplifySummary } from './simplify/result.js';
export type { Pattern, PatternSet } from './tester/pattern-set.js';
export type { Progress } from './util/progress.js';

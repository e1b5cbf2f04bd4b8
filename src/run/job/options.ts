import type { Effort, Fill, SolverName } from '../../atpg/settings.js';
import type { Progress } from '../../base/util/progress.js';
import type { ModelName } from '../../faults/catalog.js';
import type { PairKind } from '../../faults/models/bridge/bridge.js';
import type { Launch } from '../../tester/protocol/columns.js';
import type { PatternSet } from '../../tester/protocol/pattern-set.js';

export type { Effort, Fill, Launch, ModelName, PairKind, SolverName };

/** The path of a fault list. Where its model is not given, it is the only one, or the one that its form shows. */
export type FaultFile = string | { readonly model: ModelName; readonly file: string };

/** Which faults to work on. */
export interface FaultOptions {
  /** Default `stuck-at`. Several models make one list, in the order given. */
  readonly model?: ModelName | readonly ModelName[];
  /** At most one list for each model. A model without one enumerates its own faults. */
  readonly faults?: FaultFile | readonly FaultFile[];
  /** Work on this many faults of each model, drawn without replacement. */
  readonly sample?: number;
  /** The seed of every random choice. Default 1. */
  readonly seed?: number;
  /** For `gate-exhaustive`: the most inputs of a gate that is enumerated. Default 12. */
  readonly maxFanin?: number;
  /** For `pseudo-functional`: the most inputs of a cone. Default 4. */
  readonly coneInputs?: number;
  /** For `x-fault`: the most branches of a stem that is enumerated. Default 6. */
  readonly maxFanout?: number;
  /** For `bridge`: what a pair of nets with no kind stands for. Default `four-way`. */
  readonly bridgeKind?: PairKind;
  /** For `bridge` and `resistive-bridge`: with false, pairs that close a loop are left out. Default true. */
  readonly feedback?: boolean;
  /** For two-cycle models: what gives the flip-flops their second state. Default `capture`. */
  readonly launch?: Launch;
  /** For two-cycle models: the primary inputs do not change between the cycles. Default false. */
  readonly steadyInputs?: boolean;
  /** For the transistor-level models: the paths of SPICE or CDL files with the cells' subcircuits. */
  readonly spice?: string | readonly string[];
  /** For those models: the path of a technology file. */
  readonly tech?: string;
  /** For `resistive-bridge`: the supply during the test, in volts. Default: the technology's. */
  readonly vdd?: number;
  /** For `resistive-bridge`: the path of a table of critical resistances. */
  readonly resistances?: string;
  /** For `stuck-open`: only tests that no hazard can spoil. Default false. */
  readonly robust?: boolean;
  /** For `stuck-open`: the path of SPEF or a list of wire capacitances, with which charge sharing is flagged. */
  readonly capacitances?: string;
  /** The share of parts that have no defect, above 0 and at most 1. With it the summary gives the defect level. */
  readonly yield?: number;
  /** For `open`, in place of `detect`: the wanted confidence that every floating wire is found, in percent. */
  readonly openConfidence?: number;
  /** Is told of rows and files that match nothing in the design, or that may be cut short. */
  readonly onWarning?: (message: string) => void;
}

/** How one line of a fault list is read. */
export interface FaultLineOptions
  extends Pick<FaultOptions, 'coneInputs' | 'spice' | 'tech' | 'vdd' | 'resistances' | 'onWarning'> {
  /** Default: the model that the fault's form shows. */
  readonly model?: ModelName;
}

export interface CnfOptions extends FaultLineOptions {
  /** Counted from 1. Needed where the fault has several cases. */
  readonly case?: number;
}

export interface RunOptions extends FaultOptions {
  /** How many different patterns are to detect each fault. Default 1, at most 1,000. */
  readonly detect?: number;
  /** For `resistive-bridge` alone: a pin may read either value between two thresholds. Default false. */
  readonly twoThresholds?: boolean;
  /** The most threads to use. Default: all cores. */
  readonly threads?: number;
  readonly onProgress?: (progress: Progress) => void;
  /** Stops the run early. The call still resolves, with what is known and `summary.interrupted` set. */
  readonly signal?: AbortSignal;
}

export interface AtpgOptions extends RunOptions {
  /** Default `normal`, or `high` with a time limit. */
  readonly effort?: Effort;
  /** Seconds after which `high` effort ends its search, in place of its usual work. The set is complete in any case. */
  readonly timeLimit?: number;
  /** Proves `summary.lowerBound` at any effort. `high` always does. Default false. */
  readonly lowerBound?: boolean;
  /** Keeps only this many patterns, those that cover most. The faults that this loses are undetected. */
  readonly maxPatterns?: number;
  /** What goes on inputs that a pattern does not need. Default `random`. */
  readonly fill?: Fill;
  /** The solver that gives verdicts. Default `auto`. */
  readonly solver?: SolverName;
  /** The conflicts that one case of a fault may cost before it is aborted. Default 1,000,000. */
  readonly budget?: number;
  /** A test set to keep. Only what it misses is added. */
  readonly patterns?: PatternSet;
}

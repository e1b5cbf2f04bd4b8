/** Why a fault is neither detected nor redundant, in terms of what a user could change. */
export type CauseKind =
  | 'held-input'
  | 'reset'
  | 'launch-input'
  | 'set-up'
  | 'timing-exception'
  | 'masked-output'
  | 'black-box'
  | 'non-scan-cell'
  | 'latch'
  | 'loop'
  | 'floating-net'
  | 'three-state-bus'
  | 'unknown-value'
  | 'contention'
  | 'asynchronous-pin'
  | 'clock'
  | 'gated-clock'
  | 'clock-as-data'
  | 'launch'
  | 'constraint'
  | 'feedback'
  | 'threshold'
  | 'not-modelled'
  | 'no-scan'
  | 'budget'
  | 'memory'
  | 'power'
  | 'waived'
  | 'missed'
  | 'not-searched';

export interface Cause {
  readonly kind: CauseKind;
  /** The input, output, cell or net to blame, where one is known. */
  readonly name?: string;
  /** The `Bit` that an input is held at. */
  readonly value?: number;
}

/** By fault, for those whose verdict alone does not give the cause. */
export type Causes = ReadonlyMap<number, Cause>;

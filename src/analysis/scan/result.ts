export interface ScanInsertionSummary {
  readonly format: 1;
  readonly design: string;
  /** As `atpg` finds them in the new netlist. */
  readonly chains: readonly { readonly input: string; readonly output: string; readonly length: number }[];
  readonly scanEnable: string;
  /** Absent where no repair or test point needs one. */
  readonly testMode?: string;
  /** The flip-flops that became scan cells of the library, and those that got a multiplexer. */
  readonly scanCells: number;
  readonly multiplexers: number;
  readonly lockupLatches: number;
  readonly leftOut: readonly { readonly name: string; readonly cause: string }[];
  readonly repairs: readonly Repair[];
  readonly testPoints: readonly TestPoint[];
  /** With test points: the stuck-at patterns that `atpg` needs without them, and with them. */
  readonly patterns?: { readonly before: number; readonly after: number };
  readonly cells: { readonly before: number; readonly after: number };
  /** In the library's unit. */
  readonly area: { readonly before: number; readonly after: number };
  /** With a placement: the micrometres from each cell to the next, in declared order and as they are chained. */
  readonly wireLength?: { readonly declared: number; readonly placed: number };
  /** The signals that the equivalence check left open. Empty if the function is proven unchanged. */
  readonly unproven: readonly string[];
}

export interface Repair {
  readonly kind: 'clock-gate' | 'clock' | 'reset' | 'latch' | 'three-state-bus' | 'bypass' | 'observe';
  /** The cell or the net. */
  readonly name: string;
}

export interface TestPoint {
  readonly kind: 'observe' | 'control-0' | 'control-1';
  readonly net: string;
}

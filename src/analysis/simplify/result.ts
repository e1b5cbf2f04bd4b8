import type { Summary } from '../../report/result.js';

/** A net that was replaced by a constant: everywhere, or only on one pin of the gate that drives `gate`, or on that cell pin. */
export interface Removal {
  readonly net: string;
  readonly gate?: string;
  readonly value: 0 | 1;
}

/** `pins` counts the inputs of logic gates. */
export type CircuitSize = Summary['circuit'] & { readonly pins: number };

export interface SimplifySummary {
  readonly format: 1;
  readonly design: string;
  readonly before: CircuitSize;
  readonly after: CircuitSize;
  /** How many of the gates feed a clock, an asynchronous pin or a black box, and were left as they are. */
  readonly fixedGates?: number;
  /** In the order in which they were proven, each on the circuit that those before it left. */
  readonly removals: readonly Removal[];
  /** Faults of the new circuit that the budget did not settle. Any of them may be redundant. */
  readonly aborted: readonly string[];
  /** Inputs and flip-flops that nothing reads. They are kept, and their faults stay untestable. */
  readonly unusedInputs: readonly string[];
  /** Constant nets that an output or a flip-flop reads. Stuck at that constant, they stay untestable. */
  readonly constantOutputs: readonly string[];
  /** How many times the faults were classified. */
  readonly rounds: number;
  /** The signals that the equivalence check left open. Empty if the result is proven; absent in summaries of 0.1.0. */
  readonly unproven?: readonly string[];
  /** If so, the circuit may still hold redundancy. */
  readonly interrupted: boolean;
}

// Compiled into the kernels too, so it holds nothing but this enum.

/**
 * A gate's kind is a set of flags over one rule: invert the inputs if asked, take their AND (or their parity),
 * and invert the result if asked. Buffers and inverters are ANDs of one input; constants are ANDs of none.
 */
export enum GateFlag {
  InvertOutput = 1,
  InvertInputs = 2,
  Parity = 4,
  /** Set by the pattern. Has no fanin. */
  Input = 8,
  /** A buffer that the tester observes. Has one fanin and no fanout. */
  Output = 16,
  /** Drives no net that the user has, such as one inside a cell. */
  Internal = 32,
  /** A buffer that no fault's effect passes: it gives its input's fault-free value. Its pin is in no fanout list. */
  Mirror = 64,
}

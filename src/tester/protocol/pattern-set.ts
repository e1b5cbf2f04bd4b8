/** One test: a character for each input and output, `0`, `1` or `X`. */
export interface Pattern {
  readonly stimulus: string;
  /** The fault-free response; absent where a file left it out. */
  readonly response?: string;
  /** The line that it was read from, if it came from a file. */
  readonly line?: number;
  /** On the patterns of a `Patterns`. It follows from the bits, and is not enumerable. */
  readonly procedure?: Procedure;
}

/** What the tester does between the load and the unload of a pattern. */
export interface Procedure {
  readonly cycles: readonly {
    /** The inputs that are pulsed, after the others are set. None where flip-flops are taken to be set and read directly. */
    readonly pulses: readonly string[];
    /** Whether the outputs are compared, before the pulse. */
    readonly strobe: boolean;
    /** A cycle `at-speed` follows the pulse before it within one period of the clock. */
    readonly timing: 'slow' | 'at-speed';
  }[];
}

/** Patterns with the names of their bits: the primary inputs or outputs in declared order, then the flip-flops. */
export interface PatternSet {
  readonly inputs: readonly string[];
  readonly outputs: readonly string[];
  readonly patterns: readonly Pattern[];
  /** The file that it was read from, if any. */
  readonly file?: string;
  /** The files that a STIL file includes. */
  readonly included?: readonly string[];
  /** The patterns of a STIL file that were left out, because they are not applied as dchain's are. */
  readonly skipped?: readonly SkippedPattern[];
  /**
   * By chain: the values that a STIL file shifts through it and compares, `''`, `'0'`, `'1'` or `'01'`. Without this,
   * a set that has patterns is taken to go with the whole chain test.
   */
  readonly chainTest?: readonly string[];
}

export interface SkippedPattern {
  readonly line: number;
  readonly reason: string;
}

/** One test: a character for each input and output, `0`, `1` or `X`. */
export interface Pattern {
  readonly stimulus: string;
  /** The fault-free response; absent where a file left it out. */
  readonly response?: string;
  /** The line that it was read from, if it came from a file. */
  readonly line?: number;
  /** Where that is a file which the set's own includes. */
  readonly file?: string;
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
  /** What a STIL file says about the tester. STIL that is written for these patterns keeps it. On a `Patterns` it is not enumerable. */
  readonly template?: StilTemplate;
  /** For a file that was written for another version of the design. */
  readonly carriedOver?: CarriedOver;
}

/** The text of a STIL file but for its patterns. */
export interface StilTemplate {
  readonly file: string;
  readonly version: string;
  readonly blocks: readonly string[];
  /** The statements that choose among named blocks, in its PatternBurst and in its PatternExec. */
  readonly burst: readonly string[];
  readonly execution: readonly string[];
  /** The statements before the first load. */
  readonly prologue: readonly string[];
}

/** How the inputs and scan cells of old patterns were matched to the design's, by name. */
export interface CarriedOver {
  readonly matched: number;
  /** Those that the file lacks, and those that the design no longer has. */
  readonly filled: readonly string[];
  readonly dropped: readonly string[];
  /** How many patterns have another response now. */
  readonly changed: number;
}

export interface SkippedPattern {
  readonly line: number;
  readonly file?: string;
  readonly reason: string;
}

import type { FaultStatus } from '../../faults/verdict.js';

/** A line of the netlist: `net = TYPE(inputs)`. A constant has the type `CONST0` or `CONST1`. */
export interface NamedGate {
  readonly net: string;
  readonly type: string;
  readonly inputs: readonly string[];
}

export interface SiteValue {
  readonly site: string;
  readonly value: number;
}

export interface Explanation {
  readonly format: 1;
  readonly design: string;
  readonly fault: string;
  readonly model: string;
  /** `undetected` only if the search was stopped. */
  readonly status: FaultStatus;
  /** The word of `faults.csv`; empty for a detected fault. */
  readonly reason: string;
  /** Where the fault has a test, and a tester cannot set and read all that the design has. */
  readonly tester?: TesterVerdict;
  readonly caseCount: number;
  /** For a detected fault, the one case that its test detects. Otherwise all. */
  readonly cases: readonly ExplainedCase[];
  /** For a resistive bridge, in place of `cases`: its ranges of resistance, rising from 0. */
  readonly sections?: readonly ExplainedSection[];
  /** What was taken for granted about cells. */
  readonly assumptions?: readonly { readonly message: string; readonly names: readonly string[] }[];
  /** The resistance in the deck that was written. */
  readonly deckOhms?: number;
  /** From a plug-in model. */
  readonly notes?: readonly string[];
}

export interface ExplainedSection extends Pick<Explanation, 'status' | 'reason' | 'tester' | 'caseCount' | 'cases'> {
  readonly fromOhms: number;
  readonly toOhms: number;
}

/** What `atpg` can do about a fault that is not redundant, in the words of `faults.csv`. */
export interface TesterVerdict {
  readonly status: FaultStatus;
  readonly reason: string;
  /** Why a tester cannot apply the test that is explained. Empty if it can. */
  readonly obstacles: readonly Obstacle[];
  /** If it cannot: a test that it can apply, where there is one. The stimulus is a row of `patterns.txt`. */
  readonly test?: Pick<ExplainedTest, 'inputs' | 'stimulus'>;
}

export interface Obstacle {
  /**
   * The test sets an `unknown` value, an `unscanned` flip-flop, or a `held` input to another value; its effect is seen
   * in a `hidden` place; it leaves open whether a `capture` happens, and is safe; or it chooses the second of
   * two cycles freely, where a `launch` makes its state.
   */
  readonly kind: 'unknown' | 'unscanned' | 'held' | 'hidden' | 'capture' | 'launch';
  readonly name: string;
}

/** Has `test`, `steps`, `conflict` or `unsafeTest`, unless its search gave up. */
export interface ExplainedCase {
  /** Counted from 1. */
  readonly case: number;
  readonly conditions: readonly SiteValue[];
  readonly forces: readonly SiteValue[];
  readonly status: FaultStatus;
  readonly reason: string;
  readonly test?: ExplainedTest;
  readonly steps?: readonly Step[];
  readonly conflict?: Conflict;
  /** For `no-safe-test`: what would be a test, if its conditions did not hang on its own effect. */
  readonly unsafeTest?: ExplainedTest;
}

export interface ExplainedTest {
  /** With any one of these unknown, three-valued simulation no longer detects the fault. */
  readonly inputs: readonly SiteValue[];
  /** The same as a bit for each primary input, flip-flop and unknown source, in each cycle, with `X` where none is needed. */
  readonly stimulus: string;
  /** From a forced site, which has no `gate`, to the net that is observed. */
  readonly path: readonly PathStep[];
  /** A `pin` is a clock, reset or black box pin: it matters to the chip, though no tester sees it. */
  readonly observedAt: { readonly kind: 'output' | 'flip-flop' | 'pin'; readonly name: string };
}

export interface PathStep {
  readonly site: string;
  readonly good: number;
  readonly faulty: number;
  /** `values` has for each input `0`, `1`, or the fault-free and the faulty value, as in `1/0`. */
  readonly gate?: NamedGate & { readonly values: readonly string[] };
}

export type Rule =
  /** The case asks for it. */
  | 'condition'
  /** `site` is the only forced site whose change can count, so its net has the other value. */
  | 'excitation'
  /** `gate` forces it, forwards or backwards. */
  | 'gate'
  /** Every open path passes `gate`, and the effect cannot reach this input of it. */
  | 'passage'
  /** Every open path passes `gate`, so its fault-free value is the opposite of its faulty one. */
  | 'difference'
  /** The effect cannot reach the net, so its faulty value is its fault-free one. */
  | 'unreached'
  /** `site` has this value with and without the fault, which closes the paths through it. */
  | 'stop'
  /** A last step: `site` would be both 0 and 1. */
  | 'contradiction'
  /** A last step: no path is open, or no site is excited. */
  | 'blocked';

/** Something that holds in every test of a case. The last step of a chain cannot hold. */
export interface Step {
  readonly rule: Rule;
  /** What the step gives a value to. */
  readonly net?: string;
  readonly value?: number;
  /** The value is that of the faulty circuit. */
  readonly faulty?: true;
  readonly site?: string;
  readonly gate?: NamedGate;
  /** The earlier steps that it rests on, counted from 1. */
  readonly from: readonly number[];
}

/** Conditions and gates that rule out every test, whatever the other gates compute. */
export interface Conflict {
  readonly conditions: readonly SiteValue[];
  readonly gates: readonly NamedGate[];
  /** Whether each member is proven to be needed. */
  readonly isMinimal: boolean;
}

export type FaultStatus = 'detected' | 'untestable' | 'aborted' | 'undetected';

/** What is known about a fault, in one byte. */
export enum Verdict {
  Undetected,
  Detected,
  /** No input vector meets the conditions and makes a forced site differ. */
  Unexcitable,
  /** It can be excited, but never so that an output differs. */
  Unpropagatable,
  /** The search ran out of its conflict budget. */
  OverBudget,
  /** The solver ran out of memory. */
  OutOfMemory,
  /** A feedback fault whose every test could oscillate or latch. This is no proof that it is harmless. */
  NoSafeTest,
  /** Detected, and proven to have no test that the set lacks. */
  AllTestsFound,
  /** It needs a value that no sequence gives from an unknown power-up state. This is no proof of redundancy. */
  Uninitializable,
  /** Any test depends on an unknown value. This and the next two are no proof of redundancy either. */
  BlockedByUnknown,
  /** Any test needs what the tester cannot set or read, or must not do. */
  Constrained,
  /** It acts only on clock pins, which the patterns do not test. */
  InClockNetwork,
  /** It stops a scan chain from shifting, so the chain test detects it. */
  ChainTest,
  /** A bridge's section with no test that leaves no pin in doubt, and no proof that every reading hides it. */
  DependsOnReading,
  /** An extracted defect that the netlist cannot hold. Nothing is known of it. */
  NotModelled,
  /** These two hold for the machine without scan only: with full scan the fault has a test, or may have one. */
  UnexcitableWithoutScan,
  UnpropagatableWithoutScan,
  /** It has tests, and none was found that keeps the limits on toggling. */
  OverPower,
  /** The user leaves it to another test. */
  Waived,
}

/** The user's words for each verdict. */
export const VERDICT_WORDS: Readonly<Record<Verdict, { status: FaultStatus; reason: string }>> = {
  [Verdict.Undetected]: { status: 'undetected', reason: '' },
  [Verdict.Detected]: { status: 'detected', reason: '' },
  [Verdict.Unexcitable]: { status: 'untestable', reason: 'unexcitable' },
  [Verdict.Unpropagatable]: { status: 'untestable', reason: 'unpropagatable' },
  [Verdict.OverBudget]: { status: 'aborted', reason: 'budget' },
  [Verdict.OutOfMemory]: { status: 'aborted', reason: 'memory' },
  [Verdict.OverPower]: { status: 'aborted', reason: 'power' },
  [Verdict.Waived]: { status: 'undetected', reason: 'waived' },
  [Verdict.NoSafeTest]: { status: 'untestable', reason: 'no-safe-test' },
  [Verdict.UnexcitableWithoutScan]: { status: 'untestable', reason: 'unexcitable' },
  [Verdict.UnpropagatableWithoutScan]: { status: 'untestable', reason: 'unpropagatable' },
  [Verdict.Uninitializable]: { status: 'untestable', reason: 'uninitializable' },
  [Verdict.BlockedByUnknown]: { status: 'untestable', reason: 'blocked-by-x' },
  [Verdict.Constrained]: { status: 'untestable', reason: 'constrained' },
  [Verdict.InClockNetwork]: { status: 'untestable', reason: 'clock' },
  [Verdict.DependsOnReading]: { status: 'untestable', reason: 'reading-dependent' },
  [Verdict.NotModelled]: { status: 'untestable', reason: 'not-modelled' },
  [Verdict.ChainTest]: { status: 'detected', reason: 'chain-test' },
  [Verdict.AllTestsFound]: { status: 'detected', reason: '' },
};

export function isDetected(verdict: Verdict): boolean {
  return VERDICT_WORDS[verdict].status === 'detected';
}

export function isUntestable(verdict: Verdict): boolean {
  return VERDICT_WORDS[verdict].status === 'untestable';
}

/** Whether the verdict proves that no input vector at all shows the fault. */
export function isRedundant(verdict: Verdict): boolean {
  return verdict === Verdict.Unexcitable || verdict === Verdict.Unpropagatable;
}

export function isAborted(verdict: Verdict): boolean {
  return VERDICT_WORDS[verdict].status === 'aborted';
}

export function withWaived(verdicts: Uint8Array, waived: Uint8Array | undefined): Uint8Array {
  return waived ? verdicts.map((verdict, fault) => (waived[fault] ? Verdict.Waived : verdict)) : verdicts;
}

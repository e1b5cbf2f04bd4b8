// Sums faults by status and by class, and computes the three coverages. Every figure of a report comes from here.

import { percent } from '../base/util/figures.js';
import type { FaultClass } from '../faults/classes.js';
import { type FaultStatus, VERDICT_WORDS, type Verdict } from '../faults/verdict.js';
import type { Coverage, FaultClasses } from './result.js';

/** What is known of each fault at the end of a run. */
export interface Findings {
  readonly verdicts: Uint8Array;
  classOf(fault: number): FaultClass;
  /** By fault: 1 if no pattern detects it, but one turns a definite response into X. */
  readonly possiblyDetected?: Uint8Array;
}

/** Each class's field of `summary.json`, and its name in a table. */
export const CLASSES: readonly { code: FaultClass; field: keyof FaultClasses; label: string }[] = [
  { code: 'DT', field: 'detected', label: 'detected' },
  { code: 'UU', field: 'unused', label: 'unused' },
  { code: 'UR', field: 'redundant', label: 'redundant' },
  { code: 'AU', field: 'atpgUntestable', label: 'ATPG untestable' },
  { code: 'ND', field: 'notDetected', label: 'not detected' },
];

export class Tally {
  private readonly byReason: Record<string, number> = {};
  private readonly statuses = { detected: 0, untestable: 0, aborted: 0, undetected: 0 };
  private readonly classes = { DT: 0, UU: 0, UR: 0, AU: 0, ND: 0 };
  private readonly possibly = { ...this.classes };

  constructor(private readonly findings: Findings) {}

  /** `amounts` are by fault, and 1 each by default. */
  addRange(from: number, to: number, amounts?: ArrayLike<number>): this {
    for (let fault = from; fault < to; fault++) this.add(fault, amounts ? amounts[fault] : 1);
    return this;
  }

  add(fault: number, amount = 1): void {
    const { verdicts, classOf, possiblyDetected } = this.findings;
    const code = classOf(fault);
    this.addAmount(VERDICT_WORDS[verdicts[fault] as Verdict], code, amount);
    if (possiblyDetected?.[fault]) this.possibly[code] += amount;
  }

  addAmount({ status, reason }: { status: FaultStatus; reason: string }, code: FaultClass, amount: number): void {
    this.statuses[status] += amount;
    this.classes[code] += amount;
    if (reason && amount > 0) this.byReason[reason] = (this.byReason[reason] ?? 0) + amount;
  }

  /** The amount that has each reason of `faults.csv`, in an order that does not depend on the faults'. */
  reasons(): Record<string, number> {
    const known = Object.values(VERDICT_WORDS).filter(({ reason }) => reason in this.byReason);
    return { ...Object.fromEntries(known.map(({ reason }) => [reason, 0])), ...this.byReason };
  }

  coverage(): Coverage {
    const { statuses, possibly } = this;
    const { DT, UU, UR, AU, ND } = this.classes;
    const classes = { detected: DT, unused: UU, redundant: UR, atpgUntestable: AU, notDetected: ND };
    return {
      faults: { total: DT + ND + AU + UR + UU, ...statuses },
      classes,
      ...(possibly.AU + possibly.ND > 0 && {
        possiblyDetected: { atpgUntestable: possibly.AU, notDetected: possibly.ND },
      }),
      ...coveragesOf(classes),
    };
  }
}

/** The denominators are sums, since a difference of weights could leave a rounding error where nothing is missed. */
export function coveragesOf(classes: FaultClasses): Pick<Coverage, 'faultCoverage' | 'testCoverage' | 'effectiveness'> {
  const { detected, unused, redundant, notDetected } = classes;
  return {
    faultCoverage: percent(detected, testable(classes) + redundant + unused),
    testCoverage: percent(detected, testable(classes)),
    effectiveness: percent(detected, detected + notDetected),
  };
}

/** The denominator of test coverage. */
export function testable(classes: FaultClasses): number {
  return classes.detected + lost(classes);
}

/** What keeps test coverage below 100%. */
export function lost({ atpgUntestable, notDetected }: FaultClasses): number {
  return atpgUntestable + notDetected;
}

/** A comparison for sorting: by what costs test coverage, and then by all that is missed. */
export function costlierFirst(first: Coverage, second: Coverage): number {
  const missed = ({ faults }: Coverage): number => faults.total - faults.detected;
  return lost(second.classes) - lost(first.classes) || missed(second) - missed(first);
}

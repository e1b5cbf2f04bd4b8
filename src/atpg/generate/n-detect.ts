// What n-detection adds to the generation loop: no pattern counts twice, and a fault's tests differ by more than
// their fill.

import { TUNING, type Tuning } from '../../base/tuning.js';
import type { Random } from '../../base/util/random.js';
import { Bit } from '../../design/circuit/gate-graph.js';
import { fillFixed } from '../../tester/protocol/fill.js';
import { MaskedTests } from '../compact/masked-tests.js';
import { PatternIndex } from '../compact/pattern-index.js';
import type { PrimarySolver } from '../search/primary-solver.js';
import { DistinctTests } from './distinct-tests.js';
import type { Ledger } from './ledger.js';
import { Note } from './notes.js';
import type { Task } from './task.js';

export class NDetect {
  readonly distinctTests: DistinctTests;
  /** The patterns of the step in hand. */
  private fresh = new PatternIndex();
  private readonly masked: MaskedTests;
  private readonly tuning: Tuning;

  constructor(
    private readonly task: Task,
    primarySolver: PrimarySolver,
    private readonly ledger: Ledger,
  ) {
    this.masked = new MaskedTests(task.masked);
    this.distinctTests = new DistinctTests(task.problem, primarySolver, (pattern, fault) =>
      this.isCounted(pattern, fault),
    );
    this.tuning = task.settings.tuning ?? TUNING;
  }

  beginStep(): void {
    this.fresh = new PatternIndex();
  }

  isStuck(fault: number): boolean {
    return this.ledger.notes.values[fault * Note.Count + Note.Repeats] >= this.tuning.mostRepeats;
  }

  /** A fixed fill gives the same pattern for the same cube, so this sets a free bit or two against it. */
  avoidRepeat(cube: Uint8Array, random: Random): void {
    const { fill, loads } = this.task.settings;
    if (fill === 'random') return;
    for (let nudges = 0; nudges < this.tuning.mostNudges; nudges++) {
      const filled = fillFixed(cube, fill, loads);
      if (!this.has(filled)) return;
      const free = [...cube.keys()].filter((input) => cube[input] === Bit.Unknown);
      if (free.length === 0) return;
      const input = free[random.below(free.length)];
      cube[input] = filled[input] ^ 1;
    }
  }

  /** Notes a pattern that was made for a fault. Gives the faults for which it is a further detection, if it is one of that fault. */
  admit(pattern: Uint8Array, target: number, detected: Int32Array): Int32Array | undefined {
    const isNew = !this.masked.counts(pattern, target) && !this.has(pattern);
    const [{ notes }, at] = [this.ledger, target * Note.Count + Note.Repeats];
    notes.set(at, isNew ? 0 : Math.min(this.tuning.mostRepeats, notes.values[at] + 1));
    if (isNew) this.fresh.add(pattern);
    return isNew ? this.masked.newAmong(pattern, detected) : undefined;
  }

  private has(pattern: Uint8Array): boolean {
    return this.fresh.has(pattern) || this.ledger.existing?.has(pattern) === true;
  }

  private isCounted(test: Uint8Array, fault: number): boolean {
    return this.has(test) || this.masked.counts(test, fault);
  }
}

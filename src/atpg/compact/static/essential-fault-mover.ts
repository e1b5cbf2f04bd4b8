// Reopens a finished pattern so that it takes over faults from others, while it keeps those that only it detects.

import { TUNING, type Tuning } from '../../../base/tuning.js';
import type { Problem } from '../../../faults/lists/fault-list.js';
import { Outcome } from '../../../sat/solvers/outcome.js';
import { fillFixed } from '../../../tester/protocol/fill.js';
import type { CubeBuilder, SearchLimits } from '../../search/cube-builder.js';
import { type Settings, spendingOf } from '../../settings.js';

export interface Moved {
  readonly bits: Uint8Array;
  readonly taken: number[];
}

export class EssentialFaultMover {
  /** The cases that the pattern in hand detects. */
  private members: number[] = [];
  private readonly secondarySearch: SearchLimits;
  private readonly tuning: Tuning;

  constructor(
    private readonly problem: Problem,
    private readonly cubeBuilder: CubeBuilder,
    private readonly settings: Settings,
  ) {
    this.secondarySearch = spendingOf(settings).secondarySearch;
    this.tuning = settings.tuning ?? TUNING;
  }

  /** Tries the `wanted` faults in order. Returns nothing if none fits. */
  move(bits: Uint8Array, kept: readonly number[], wanted: readonly number[]): Moved | undefined {
    const { cubeBuilder } = this;
    cubeBuilder.clear(bits);
    this.members = kept.map((fault) => cubeBuilder.keepFault(fault));

    const taken: number[] = [];
    this.addSecondary(wanted, taken, (fault) => cubeBuilder.addSecondary(fault, this.secondarySearch));
    let result = taken.length > 0 ? this.finished() : undefined;
    if (this.members.length > this.tuning.mostToRebuild) return result && { bits: result, taken };

    // The paths chosen so far may be what keeps a fault out. So start again from only what each one must have.
    let isReserved = false;
    const rebuilds = (faultCase: number): boolean => {
      if (!isReserved) this.reserveMembers();
      isReserved = !(cubeBuilder.mayTake(faultCase) && cubeBuilder.reserve(faultCase));
      if (isReserved || !this.adds(faultCase) || !this.members.every((member) => this.adds(member))) return false;
      result = this.finished();
      return true;
    };
    this.addSecondary(wanted, taken, (fault) => this.firstCase(fault, rebuilds));
    return result && { bits: result, taken };
  }

  /** `place` gives the case of a fault that went in, or a negative number. */
  private addSecondary(wanted: readonly number[], taken: number[], place: (fault: number) => number): void {
    const isTaken = new Set(taken);
    let wasted = 0;
    for (let index = 0; index < wanted.length && wasted < this.tuning.moverWork; index++) {
      if (isTaken.has(wanted[index])) continue;
      const before = this.cubeBuilder.work;
      const faultCase = place(wanted[index]);
      if (faultCase < 0) wasted += this.cubeBuilder.work - before;
      else {
        taken.push(wanted[index]);
        this.members.unshift(faultCase);
      }
    }
  }

  private firstCase(fault: number, accepts: (faultCase: number) => boolean): number {
    const { caseStart } = this.problem.faults;
    for (let faultCase = caseStart[fault]; faultCase < caseStart[fault + 1]; faultCase++) {
      if (accepts(faultCase)) return faultCase;
    }
    return -1;
  }

  private adds(faultCase: number): boolean {
    return this.cubeBuilder.add(faultCase, this.secondarySearch) === Outcome.Found;
  }

  private reserveMembers(): void {
    this.cubeBuilder.clear();
    for (const member of this.members) this.cubeBuilder.reserve(member);
  }

  /** The witness is a random fill already, and the one that keeps most of what the old pattern detected by chance. */
  private finished(): Uint8Array {
    const { fill, loads } = this.settings;
    return fill === 'random' ? this.cubeBuilder.witness() : fillFixed(this.cubeBuilder.cube(), fill, loads);
  }
}

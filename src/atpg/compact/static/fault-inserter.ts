// Makes a pattern detect one more fault, at the least loss among those that it has. Only the faults that a change
// breaks are given to the solver, so a pattern with thousands of essential faults costs little more than simulating them.
import type { Tuning } from '../../../base/tuning.js';
import { Outcome } from '../../../sat/solvers/outcome.js';
import type { SearchLimits } from '../../search/cube-builder.js';
import type { MultipleTargetGenerator } from './multiple-target.js';

export interface Request {
  readonly bits: Uint8Array;
  /** The fault that must go in. */
  readonly target: number;
  /** The faults to keep, heaviest first. */
  readonly own: readonly number[];
  /** Faults that are worth taking too, where they fit. */
  readonly extras: readonly number[];
  /** The attempt ends once this much weight is lost. */
  readonly lossLimit: number;
}

export interface Insertion {
  readonly bits: Uint8Array;
  /** The faults of the request that the bits detect. */
  readonly faults: readonly number[];
  readonly loss: number;
  /** The weight won less the weight lost. */
  readonly gain: number;
}

export class FaultInserter {
  private readonly limits: SearchLimits;
  private readonly extraLimits: SearchLimits;
  private loss = 0;
  /** The faults that are to stay detected and that the solver does not know of yet. */
  private watched: number[] = [];

  constructor(
    private readonly multiTarget: MultipleTargetGenerator,
    private readonly weights: Float64Array,
    private readonly tuning: Tuning,
  ) {
    this.limits = { conflicts: tuning.insertConflicts, outputs: tuning.insertOutputs };
    this.extraLimits = { ...this.limits, conflicts: tuning.extraConflicts };
  }

  refit(request: Request): Insertion | undefined {
    const isOpen = this.opens(request, true) || (this.loss < request.lossLimit && this.opens(request, false));
    if (!isOpen || !this.repairs(request.lossLimit)) return undefined;
    const plain = this.outcome(request);
    if (!this.takesExtras(request.extras)) return plain;
    this.repairs(Number.POSITIVE_INFINITY);
    const fuller = this.outcome(request);
    return fuller.gain >= plain.gain ? fuller : plain;
  }

  /** Reserving what the other faults need keeps the miters small, but may be what keeps the target out. */
  private opens({ bits, target, own, extras, lossLimit }: Request, reservesAll: boolean): boolean {
    const { multiTarget } = this;
    multiTarget.clear([target, ...own, ...extras]);
    multiTarget.reserves(target);
    this.loss = 0;
    this.watched = [];
    for (const fault of own) {
      if (!reservesAll || multiTarget.reserves(fault)) this.watched.push(fault);
      else this.loss += this.weights[fault];
      if (this.loss >= lossLimit) return false;
    }
    multiTarget.setWitness(bits);
    return multiTarget.take(target, this.limits) === Outcome.Found;
  }

  private repairs(lossLimit: number): boolean {
    const { multiTarget } = this;
    for (let isSettled = false; !isSettled; ) {
      isSettled = true;
      const unbroken: number[] = [];
      for (const fault of this.watched) {
        if (multiTarget.detects(fault)) unbroken.push(fault);
        else if (multiTarget.take(fault, this.limits) === Outcome.Found) isSettled = false;
        else this.loss += this.weights[fault];
        if (this.loss >= lossLimit) return false;
      }
      this.watched = unbroken;
    }
    return true;
  }

  private takesExtras(extras: readonly number[]): boolean {
    const { multiTarget } = this;
    let isChanged = false;
    for (let index = 0, failed = 0; index < extras.length && failed < this.tuning.failedExtras; index++) {
      const fault = extras[index];
      if (multiTarget.detects(fault)) this.watched.push(fault);
      else if (multiTarget.isRuledOut(fault)) continue;
      else if (multiTarget.take(fault, this.extraLimits) === Outcome.Found) isChanged = true;
      else failed++;
    }
    return isChanged;
  }

  private outcome({ target, own, extras }: Request): Insertion {
    const { multiTarget, weights } = this;
    const faults: number[] = [];
    let loss = 0;
    let won = 0;
    for (const fault of own) {
      if (multiTarget.detects(fault)) faults.push(fault);
      else loss += weights[fault];
    }
    for (const fault of [target, ...extras]) {
      if (!multiTarget.detects(fault)) continue;
      faults.push(fault);
      won += weights[fault];
    }
    return { bits: multiTarget.witness(), faults, loss, gain: won - loss };
  }
}

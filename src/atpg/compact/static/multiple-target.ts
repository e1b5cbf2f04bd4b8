// Multiple-target generation. Each fault that a pattern must detect gets a miter of its own, and
// the solver is free to justify all of them anew to take in one more.

import { type Kernel, NO_LIMIT } from '../../../base/util/wasm.js';
import { faultKernel } from '../../../faults/fault-kernel.js';
import type { Problem } from '../../../faults/lists/fault-list.js';
import { Outcome } from '../../../sat/solvers/outcome.js';
import type { SearchLimits } from '../../search/cube-builder.js';

/** What kernel/index.ts exports. */
interface MultipleTargetKernel {
  work(): number;
  witnessInputs(): number;
  refreshWitness(): void;
  listToFill(length: number): number;
  clear(): void;
  keepRuledOut(): number;
  reserves(fault: number): number;
  isRuledOut(fault: number): number;
  take(fault: number, conflictLimit: number, outputLimit: number): Outcome;
  witnessDetects(fault: number): number;
}

export class MultipleTargetGenerator {
  private readonly kernel: Kernel<MultipleTargetKernel>;
  private readonly search: MultipleTargetKernel;
  private readonly inputCount: number;

  constructor({ circuit, faults }: Problem) {
    this.kernel = faultKernel('multiple-target', circuit, faults);
    this.search = this.kernel.exports;
    this.inputCount = circuit.inputCount;
  }

  /** Steps taken so far: a measure of cost that repeats exactly. */
  get work(): number {
    return this.search.work();
  }

  /** Forgets every target. Until the next call, only the listed faults, each named once, may be asked about. */
  clear(faults: ArrayLike<number>): void {
    this.kernel.list(this.search.listToFill(faults.length)).set(faults);
    this.search.clear();
  }

  /** The witness is one full input vector. Searches change as little of it as they easily can. */
  setWitness(vector: Uint8Array): void {
    this.kernel.bytes(this.search.witnessInputs(), this.inputCount).set(vector);
    this.search.refreshWitness();
  }

  witness(): Uint8Array {
    return this.kernel.bytes(this.search.witnessInputs(), this.inputCount).slice();
  }

  detects(fault: number): boolean {
    return this.search.witnessDetects(fault) === 1;
  }

  /** Whether something that every test of a fault needs can no longer be had. */
  isRuledOut(fault: number): boolean {
    return this.search.isRuledOut(fault) === 1;
  }

  /** Sets aside what every test of a fault needs, unless implication refutes that. Only before the first `take`. */
  reserves(fault: number): boolean {
    return this.search.reserves(fault) === 1;
  }

  /** Moves the witness to a vector that detects this fault and all that were taken before, or leaves it alone. */
  take(fault: number, { conflicts, outputs }: SearchLimits): Outcome {
    return this.search.take(fault, conflicts, outputs);
  }

  /** Those of `others` that implication shows to share no test with a fault. They must have been listed before. */
  clashes(fault: number, others: Int32Array): Int32Array {
    this.clear([fault]);
    this.reserves(fault);
    this.kernel.list(this.search.listToFill(others.length)).set(others);
    return this.kernel.list(this.search.keepRuledOut()).slice();
  }

  /** Searches for one test of two faults, on their whole cones. `Impossible` is a proof that there is none. */
  share(first: number, second: number, conflicts: number): Outcome {
    this.clear([first, second]);
    if (!this.reserves(first) || !this.reserves(second)) return Outcome.Impossible;
    const limits = { conflicts, outputs: NO_LIMIT };
    const outcome = this.take(first, limits);
    return outcome === Outcome.Found ? this.take(second, limits) : outcome;
  }
}

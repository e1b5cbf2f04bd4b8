// A test cube in the making. It is held as the fault-free values that its faults need, not as input bits, so a later
// fault may change any input as long as those values stay. A witness vector shows that they can all be had.

import type { Kernel } from '../../base/util/wasm.js';
import { faultKernel } from '../../faults/fault-kernel.js';
import type { Problem } from '../../faults/lists/fault-list.js';
import { Finding } from '../../sat/implication/finding.js';
import type { Outcome } from '../../sat/solvers/outcome.js';

/** Each is at most `NO_LIMIT`. */
export interface SearchLimits {
  readonly conflicts: number;
  /** How many outputs of the fault's cone to consider. */
  readonly outputs: number;
  /** The conflicts before the search turns to variable activity and restarts, which find tests sooner and proofs later. */
  readonly plainConflicts?: number;
}

const PLAIN_CONFLICTS = 4;

/** What kernel/index.ts exports. */
interface CubeKernel {
  work(): number;
  forgetStuckAt(): void;
  fixInputs(): void;
  clear(): void;
  mayTake(faultCase: number): number;
  add(faultCase: number, conflictLimit: number, outputLimit: number, plainConflicts: number): Outcome;
  addSecondary(fault: number, conflictLimit: number, outputLimit: number, plainConflicts: number): number;
  imply(faultCase: number, lookahead: number): Finding;
  keep(faultCase: number): number;
  reserve(faultCase: number): number;
  excite(faultCase: number, conflictLimit: number): Outcome;
  isExcitedAtRandom(faultCase: number): number;
  estimateCosts(): number;
  witnessInputs(): number;
  refreshWitness(): void;
  cube(): number;
}

export class CubeBuilder {
  private readonly kernel: Kernel<CubeKernel>;
  private readonly search: CubeKernel;
  private readonly inputCount: number;
  private readonly caseStart: Int32Array;

  constructor({ circuit, faults }: Problem) {
    this.kernel = faultKernel('cube', circuit, faults);
    this.search = this.kernel.exports;
    this.inputCount = circuit.inputCount;
    this.caseStart = faults.caseStart;
  }

  /** Steps taken so far: a measure of cost that repeats exactly. */
  get work(): number {
    return this.search.work();
  }

  /** Forgets every requirement. The witness stays, unless a vector is given for it; unknown bits then become 0. */
  clear(vector?: Uint8Array): void {
    this.search.clear();
    if (!vector) return;
    this.kernel.bytes(this.search.witnessInputs(), this.inputCount).set(vector);
    this.search.refreshWitness();
  }

  /** Like `clear`, and nothing that follows depends on what was done before. */
  reset(vector: Uint8Array = new Uint8Array(this.inputCount)): void {
    this.search.forgetStuckAt();
    this.clear(vector);
  }

  /**
   * From here on the cube is held as input bits. That leaves later faults less room, but their searches cost far less.
   * Nothing may be added once `cube` has been called.
   */
  fixInputs(): void {
    this.search.fixInputs();
  }

  /** A quick look that changes nothing. False means that `add` is very unlikely to succeed. */
  mayTake(faultCase: number): boolean {
    return this.search.mayTake(faultCase) === 1;
  }

  /**
   * Makes the pattern detect a case as well, or leaves it as it was. On an empty cube, `Impossible` proves
   * that the case has no test.
   */
  add(faultCase: number, limits: SearchLimits): Outcome {
    return this.search.add(faultCase, limits.conflicts, limits.outputs, limits.plainConflicts ?? PLAIN_CONFLICTS);
  }

  /** Adds the first case of a fault that passes `mayTake` and fits. Returns that case, or else an `Rejection`. */
  addSecondary(fault: number, limits: SearchLimits): number {
    return this.search.addSecondary(fault, limits.conflicts, limits.outputs, limits.plainConflicts ?? PLAIN_CONFLICTS);
  }

  /** Whether implication alone proves that the case has no test. The cube must be empty. */
  isRefutedByImplication(faultCase: number, lookahead: number): boolean {
    return this.search.imply(faultCase, lookahead) !== Finding.Nothing;
  }

  /** Requires what makes the witness detect a case, without moving it. False if the witness is no test for it. */
  keep(faultCase: number): boolean {
    return this.search.keep(faultCase) === 1;
  }

  /** Keeps the first case of a fault that the witness detects, and returns it. */
  keepFault(fault: number): number {
    const { caseStart } = this;
    for (let faultCase = caseStart[fault]; faultCase < caseStart[fault + 1]; faultCase++) {
      if (this.keep(faultCase)) return faultCase;
    }
    throw new Error('the search and the simulator disagree on a detection');
  }

  /**
   * Sets aside what every test of a case needs, so that cases added before it leave that alone.
   * The cube is valid again only once every reserved case has been added.
   */
  reserve(faultCase: number): boolean {
    return this.search.reserve(faultCase) === 1;
  }

  /** Whether the case's conditions can hold with a site excited. Changes nothing. */
  excite(faultCase: number, conflictLimit: number): Outcome {
    return this.search.excite(faultCase, conflictLimit);
  }

  /** Whether one of a few fixed vectors excites the case. */
  isExcitedAtRandom(faultCase: number): boolean {
    return this.search.isExcitedAtRandom(faultCase) === 1;
  }

  /** By fault: roughly how many inputs a test must set. */
  estimateCosts(): Int32Array {
    return this.kernel.list(this.search.estimateCosts()).slice();
  }

  witness(): Uint8Array {
    return this.kernel.bytes(this.search.witnessInputs(), this.inputCount).slice();
  }

  /** The witness, with `Bit.Unknown` on each input that the requirements can do without. */
  cube(): Uint8Array {
    return this.kernel.bytes(this.search.cube(), this.inputCount).slice();
  }
}

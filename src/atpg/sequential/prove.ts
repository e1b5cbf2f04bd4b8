// Untestability where some flip-flops are real state. docs/sequential.md gives the claims, and why they follow.

import { InputError } from '../../base/io/errors.js';
import { TUNING, type Tuning } from '../../base/tuning.js';
import type { Progress } from '../../base/util/progress.js';
import { isTurnDue, nextTurn } from '../../base/util/turn.js';
import type { ScanView } from '../../design/circuit/scan-cut.js';
import { allFaults, type FaultList, hasGuard } from '../../faults/lists/fault-list.js';
import { isAborted, isUntestable, Verdict } from '../../faults/verdict.js';
import { screen } from '../../sat/implication/screen.js';
import { type Classification, Stage } from '../../sat/implication/stage.js';
import { classifyAll } from '../classify-all.js';
import type { Settings } from '../settings.js';
import { type Machine, machineOf, NO_GATE, sitesReachingOutputs } from './machine.js';
import { InitializationCheck } from './uninitializable.js';
import { type Window, windowProblem } from './window.js';

/** The search kernel takes about 600 bytes a gate, of its 4 GB. */
const MOST_UNROLLED_GATES = 6_000_000;
/** A batch's switches cost each fault time, and its circuit costs each batch: the sum is least near this many roots. */
const BATCH_PER_ROOT_OF_GATES = 8;

export interface SequentialSettings extends Pick<Settings, 'solver' | 'budget' | 'seed' | 'tuning'> {
  /** By flip-flop. */
  readonly isScanned: Uint8Array;
  readonly frames: number;
  readonly quick: boolean;
  /** Default 1. */
  readonly threads?: number;
  readonly signal?: AbortSignal;
  /** Starts again for each window. */
  readonly onProgress?: (done: number, total: number) => void;
}

/** Implication, search, or the one and then the other. */
type Method = 'implication' | 'search' | 'both';

/** Every fault ends untestable or `Undetected`: what a window shows may need a state that cannot be reached. */
export async function proveSequential(
  view: ScanView,
  faults: FaultList,
  settings: SequentialSettings,
): Promise<Classification> {
  const machine = machineOf(view, settings.isScanned);
  const frames = machine.dataOf.some((data) => data !== NO_GATE) ? settings.frames : 0;
  checkSize(view, frames);
  const proof = new SequentialProof(machine, faults, { ...settings, frames });
  await proof.run();
  return { verdicts: proof.verdicts, stages: proof.stages };
}

class SequentialProof {
  readonly verdicts: Uint8Array;
  readonly stages: Uint8Array;
  /** Frames -K to K, with the fault in frame 0 alone. */
  private readonly bothWays: Window;
  private readonly method: Method;
  private readonly tuning: Tuning;

  constructor(
    private readonly machine: Machine,
    private readonly faults: FaultList,
    private readonly settings: SequentialSettings,
  ) {
    this.verdicts = new Uint8Array(faults.faultCount);
    this.stages = new Uint8Array(faults.faultCount);
    this.bothWays = { past: settings.frames, future: settings.frames, lastObserved: sitesReachingOutputs(machine) };
    this.tuning = settings.tuning ?? TUNING;
    this.method = settings.quick ? 'implication' : 'both';
  }

  async run(): Promise<void> {
    const loopFree = loopFreeFaults(this.faults);
    // The weakest claim comes first, so that any stronger one replaces it.
    await this.proveUninitializable(loopFree);
    if (this.settings.frames === 0) {
      await this.proveIn(this.bothWays, loopFree);
      return;
    }
    const others = await this.proveSuspects(loopFree, 'implication');
    if (!this.settings.quick) await this.proveSuspects(others, 'search');
  }

  private async proveUninitializable(listed: Int32Array): Promise<void> {
    const check = new InitializationCheck(this.machine, this.faults);
    for (let index = 0; index < listed.length && !this.settings.signal?.aborted; index++) {
      if (isTurnDue()) await nextTurn();
      if (!check.isUninitializable(listed[index])) continue;
      this.verdicts[listed[index]] = Verdict.Uninitializable;
      this.stages[listed[index]] = Stage.Uncontrollability;
    }
  }

  /** Tries both arguments on the faults that `filter` picks out, and returns the others. */
  private async proveSuspects(listed: Int32Array, filter: Method): Promise<Int32Array> {
    const { frames, budget } = this.settings;
    // No verdict may come from here, as the fault never acts twice. But what shows here shows in both windows below.
    const { verdicts } = await this.classifyIn(
      this.bothWays,
      listed,
      filter,
      Math.min(budget, this.tuning.filterConflicts),
    );
    const isSuspect = (index: number): boolean => isUntestable(verdicts[index]) || isAborted(verdicts[index]);
    const suspects = listed.filter((_, index) => isSuspect(index));

    // The first effect needs a state of the good machine, and must reach an output or a flip-flop at once.
    const left = await this.proveIn({ past: frames, future: 0 }, suspects);
    // If each effect dies out alone, in any state that earlier ones can lead to, then so do all of them together.
    const batchSize = Math.ceil(BATCH_PER_ROOT_OF_GATES * Math.sqrt(this.machine.circuit.gateCount * (2 * frames + 1)));
    for (let from = 0; from < left.length; from += batchSize) {
      await this.proveIn({ ...this.bothWays, isPastFaulty: true }, left.subarray(from, from + batchSize));
    }
    return listed.filter((_, index) => !isSuspect(index));
  }

  /** Returns the faults that are left. */
  private async proveIn(window: Window, listed: Int32Array): Promise<Int32Array> {
    const { verdicts, stages } = await this.classifyIn(window, listed, this.method, this.settings.budget);
    listed.forEach((fault, index) => {
      if (!isUntestable(verdicts[index])) return;
      this.verdicts[fault] = verdicts[index];
      this.stages[fault] = stages[index];
    });
    return listed.filter((_, index) => !isUntestable(verdicts[index]));
  }

  /** The result is in the order of `listed`. */
  private async classifyIn(
    window: Window,
    listed: Int32Array,
    method: Method,
    budget: number,
  ): Promise<Classification> {
    const { solver, seed, threads = 1, signal, onProgress } = this.settings;
    const total = listed.length;
    if (total === 0 || signal?.aborted) return { verdicts: new Uint8Array(total), stages: new Uint8Array(total) };
    onProgress?.(0, total);
    const problem = windowProblem(this.machine, window, this.faults, listed);
    if (method === 'implication') return screen(problem.circuit, problem.faults, signal);
    const control = { signal, onProgress: ({ done }: Progress): void => onProgress?.(done, total) };
    return classifyAll(
      problem,
      { solver, budget, seed, threads, tuning: this.tuning, implications: method === 'both' },
      control,
    );
  }
}

/** The loop of a feedback bridge is state of its own, which no frame holds. */
function loopFreeFaults(faults: FaultList): Int32Array {
  return allFaults(faults).filter((fault) => !hasGuard(faults, fault));
}

function checkSize({ circuit, design }: ScanView, frames: number): void {
  const most = Math.max(0, Math.floor((MOST_UNROLLED_GATES / circuit.gateCount - 1) / 2));
  if (frames <= most) return;
  throw new InputError(`${frames} frames each way make too large a circuit: give --frames ${most} or fewer`, {
    file: design.file,
  });
}

import { Random } from '../../base/util/random.js';
import { Bit } from '../../design/circuit/gate-graph.js';
import type { Problem } from '../../faults/lists/fault-list.js';
import { Verdict } from '../../faults/verdict.js';
import { BlockSimulator } from '../../sim/block-simulator.js';
import { CubeBuilder } from './cube-builder.js';
import { PrimarySolver } from './primary-solver.js';
import type { SearchSettings } from './solvers.js';

/** Progress is reported after this much work. */
const WORK_PER_REPORT = 500_000;
/** The work of the searches before the first simulation, for each gate, and between two, for each unit of its own. */
const FIRST_SIMULATION = 20;
const SEARCH_PER_SIMULATION = 2;

/**
 * Searches for a test of each listed fault, and keeps none. `Detected` here means that a test exists.
 * Faults that a stop cut off stay `Undetected`.
 */
export async function classify(
  problem: Problem,
  listed: Int32Array,
  settings: SearchSettings,
  control: { readonly signal?: AbortSignal; readonly onProgress?: (done: number) => void } = {},
): Promise<Verdict[]> {
  const shouldStop = (): boolean => control.signal?.aborted === true;
  const cubeBuilder = new CubeBuilder(problem);
  const primarySolver = new PrimarySolver(problem, cubeBuilder, settings, shouldStop);
  const verdicts: Verdict[] = new Array(listed.length).fill(0);
  const deferred: number[] = [];
  const dropper = new Dropper(problem, settings.seed ?? 1);
  let nextReport = WORK_PER_REPORT;
  for (let index = 0; index < listed.length && !shouldStop(); index++) {
    const isKnown = dropper.isDetected[listed[index]] === 1;
    const verdict = isKnown ? Verdict.Detected : await primarySolver.attempt(listed[index]);
    if (verdict === Verdict.Detected && !isKnown) dropper.offer(cubeBuilder, listed.subarray(index + 1));
    if (verdict === undefined) deferred.push(index);
    else verdicts[index] = verdict;
    if (cubeBuilder.work + primarySolver.work < nextReport) continue;
    nextReport = cubeBuilder.work + primarySolver.work + WORK_PER_REPORT;
    control.onProgress?.(index + 1 - deferred.length);
  }
  if (deferred.length === 0 || shouldStop()) return verdicts;
  let done = listed.length - deferred.length;
  const late = await primarySolver.classifyHard(
    deferred.map((index) => listed[index]),
    () => control.onProgress?.(++done),
  );
  for (const index of deferred) verdicts[index] = late.get(listed[index]) ?? Verdict.Undetected;
  return verdicts;
}

/** Now and then simulates a test that was found, with random fills, so that the faults beside its own need no search. */
class Dropper {
  readonly isDetected: Uint8Array;
  private simulator: BlockSimulator | undefined;
  private readonly random: Random;
  /** The work of the searches at which the next simulation is due. */
  private due: number;

  constructor(
    private readonly problem: Problem,
    seed: number,
  ) {
    this.isDetected = new Uint8Array(problem.faults.faultCount);
    this.random = new Random(seed);
    this.due = problem.circuit.gateCount * FIRST_SIMULATION;
  }

  offer(cubeBuilder: CubeBuilder, later: Int32Array): void {
    if (cubeBuilder.work < this.due) return;
    this.simulator ??= new BlockSimulator(this.problem.circuit, this.problem.faults, 'narrow');
    const { simulator, isDetected } = this;
    const { inputOnes, words, work } = simulator;
    this.random.fill(inputOnes);
    cubeBuilder.cube().forEach((bit, input) => {
      if (bit !== Bit.Unknown) inputOnes.fill(-bit, input * words, (input + 1) * words);
    });
    simulator.simulateGood(simulator.lanes);
    simulator.detect(Int32Array.from(new Set(later.filter((fault) => !isDetected[fault]))));
    for (const fault of simulator.detected) isDetected[fault] = 1;
    this.due = cubeBuilder.work + (simulator.work - work + later.length) * SEARCH_PER_SIMULATION;
  }
}

// Does the jobs of the second stage on one thread.

import { TUNING, type Tuning } from '../../base/tuning.js';
import { Random } from '../../base/util/random.js';
import { isTurnDue, nextTurn } from '../../base/util/turn.js';
import type { Problem } from '../../faults/lists/fault-list.js';
import { Verdict } from '../../faults/verdict.js';
import { Encoder } from '../../sat/cnf/encoder.js';
import { partsOf } from '../../sat/cnf/walker.js';
import { type WindowSize, Windows } from '../../sat/cnf/window.js';
import type { Answer } from '../../sat/solvers/solver.js';
import { BlockSimulator } from '../../sim/block-simulator.js';
import { limitVerdict, type SearchSettings, Solvers } from '../search/solvers.js';
import { fillAround, fillCounting, fillRandom, sift, vectorIn } from './blocks.js';
import type { Job, Result, Runner, SearchJob, SimulationJob, Test } from './job.js';

const ALL = Number.POSITIVE_INFINITY;
/**
 * Most redundancy in arithmetic is masked within a few gates, but for a reason that lies far back. So after two local
 * windows come two with a small cone and all that feeds it.
 */
const WINDOWS: readonly WindowSize[] = [
  { cone: 64, support: 512 },
  { cone: 1024, support: 4096 },
  { cone: 16, support: ALL },
  { cone: 128, support: ALL },
];

export class HardFaultSolver implements Runner {
  private readonly solvers: Solvers;
  private readonly encoder: Encoder;
  private readonly windows: Windows;
  private readonly simulator: BlockSimulator;
  private readonly seed: number;
  private readonly budget: number;
  private readonly tuning: Tuning;
  private extraConflicts = 0;

  constructor(
    private readonly problem: Problem,
    settings: SearchSettings,
    private readonly shouldStop: () => boolean,
    private readonly windowSizes = WINDOWS,
  ) {
    this.solvers = new Solvers(settings, shouldStop);
    this.tuning = settings.tuning ?? TUNING;
    this.encoder = new Encoder(problem.circuit, problem.faults);
    this.windows = new Windows(problem);
    this.simulator = new BlockSimulator(problem.circuit, problem.faults, 'wide');
    this.seed = settings.seed ?? 1;
    this.budget = settings.budget;
  }

  async run(job: Job): Promise<Result> {
    await nextTurn();
    return job.kind === 'search' ? this.search(job) : this.simulate(job);
  }

  private async simulate({ faults, firstBlock, blockCount, inputs }: SimulationJob): Promise<Result> {
    const { simulator } = this;
    const { inputOnes } = simulator;
    const tests: Test[] = [];
    let open: Int32Array = Int32Array.from(faults);
    inputOnes.fill(0);
    for (let block = firstBlock; block < firstBlock + blockCount && open.length > 0; block++) {
      if (inputs) fillCounting(inputOnes, inputs, block);
      else fillRandom(inputOnes, this.seed, block);
      open = sift(simulator, open, (fault, lane) => tests.push({ fault, vector: vectorIn(inputOnes, lane) }));
      if (!isTurnDue()) continue;
      await nextTurn();
      if (this.shouldStop()) return { tests, isComplete: false, limit: Verdict.Undetected };
    }
    return { tests, isComplete: true };
  }

  private async search({ faults: [fault], conflicts }: SearchJob): Promise<Result> {
    const { caseStart } = this.problem.faults;
    const share = Math.floor(conflicts * this.tuning.excitationShare);
    const excitations = new Set<Answer['status']>();
    let limit: Verdict | undefined;
    this.extraConflicts = 0;
    for (let faultCase = caseStart[fault]; faultCase < caseStart[fault + 1]; faultCase++) {
      if (this.shouldStop()) return { tests: [], isComplete: false, limit: Verdict.Undetected };
      // A net that is constant for a deep reason is proven so once, which gives both the verdict and its reason.
      const { status } = await this.solvers.solveAtLength(this.encoder.encode(faultCase, 'excitation'), share);
      excitations.add(status);
      if (status === 'unsatisfiable') continue;
      const outcome = await this.searchCase(fault, faultCase, conflicts - share);
      if (typeof outcome !== 'number') return { tests: [{ fault, vector: outcome }], isComplete: true };
      if (outcome !== Verdict.Unpropagatable) limit = outcome;
    }
    const isExcitable = excitations.has('satisfiable') || (excitations.has('unknown') ? undefined : false);
    return { tests: [], isComplete: limit === undefined, isExcitable, limit, extraConflicts: this.extraConflicts };
  }

  /** A test of the fault, `Unpropagatable` if the case has none, or the reason for giving up. */
  private async searchCase(fault: number, faultCase: number, conflicts: number): Promise<Uint8Array | Verdict> {
    const { solvers, encoder } = this;
    const share = Math.floor(conflicts * this.tuning.windowShare);
    let left = conflicts;
    for (const size of solvers.takesShortcuts ? this.windowSizes : []) {
      const { cnf, inputs, hasWholeCone } = this.windows.open(partsOf(this.problem, faultCase, faultCase + 1), size);
      left -= share;
      const answer = await solvers.solveAtLength(cnf, share);
      if (answer.status === 'unsatisfiable') return Verdict.Unpropagatable;
      if (!inputs) continue;
      const test = answer.status === 'satisfiable' ? this.testNear(fault, inputs, answer) : undefined;
      if (test) return test;
      // A larger cone would be no easier.
      if (answer.status === 'unknown' || hasWholeCone) break;
    }
    // The built-in solver has failed on this formula before. CaDiCaL's simplifications often settle it in few conflicts.
    const whole = encoder.encode(faultCase, 'detection');
    // A search that is shorter than the loading of its formula would only have to be repeated.
    const granted = Math.max(
      left,
      Math.floor(Math.min(whole.variableCount * this.tuning.conflictsPerVariable, this.budget / 16)),
    );
    this.extraConflicts += granted - left;
    const answer = await solvers.solve(solvers.strong, whole, granted);
    if (answer.status === 'unknown') return limitVerdict(answer);
    if (answer.status === 'unsatisfiable') return Verdict.Unpropagatable;
    const vector = new Uint8Array(this.problem.circuit.inputCount);
    encoder.readInputs(answer.model, vector);
    return vector;
  }

  /** A window's model carries the effect part of the way. It, or a vector near it, often carries it to an output. */
  private testNear(
    fault: number,
    inputs: Int32Array,
    { model }: Answer & { status: 'satisfiable' },
  ): Uint8Array | undefined {
    const { simulator } = this;
    const values = inputs.map((input) => this.windows.valueOf(input, model));
    fillAround(simulator.inputOnes, inputs, values, new Random(this.seed, fault));
    let test: Uint8Array | undefined;
    sift(simulator, Int32Array.of(fault), (_, lane) => {
      test = vectorIn(simulator.inputOnes, lane);
    });
    return test;
  }
}

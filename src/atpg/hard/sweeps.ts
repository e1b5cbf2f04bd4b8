// Plans the simulation of a round: every vector that matters to faults with few inputs, where that costs less than
// their searches may, and random vectors for the others.
import { TUNING } from '../../base/tuning.js';
import type { Problem } from '../../faults/lists/fault-list.js';
import { partsOf, rootsOf, Walker } from '../../sat/cnf/walker.js';
import { blocksToCount } from './blocks.js';
import type { SimulationJob } from './job.js';

/** `fillCounting` numbers the words of all blocks in 32 bits. */
const MOST_INPUTS = 36;
const WORK_PER_GATE = 2;
/** What a block costs however small the circuit. */
const BLOCK_OVERHEAD = 500;

export interface Sweep {
  readonly faults: readonly number[];
  readonly jobs: readonly SimulationJob[];
  /** Whether a fault that no job detects has no test. */
  readonly isExhaustive: boolean;
}

export class Sweeps {
  private readonly forward: Walker;
  private readonly backward: Walker;
  /** By fault: the inputs on which its detection depends, unless they are too many to count through. */
  private readonly inputsOf = new Map<number, number[] | undefined>();
  private readonly blockWork: number;
  private nextBlock = 0;

  constructor(
    private readonly problem: Problem,
    private readonly budget: number,
    private readonly tuning = TUNING,
  ) {
    this.forward = Walker.forward(problem);
    this.backward = Walker.backward(problem);
    this.blockWork = problem.circuit.gateCount * WORK_PER_GATE + BLOCK_OVERHEAD;
  }

  /** For a round in which each fault's search may cost `conflicts`. */
  plan(faults: readonly number[], conflicts: number): Sweep[] {
    const affordable = (faultCount: number): number =>
      (Math.min(faultCount * conflicts, this.budget) * this.tuning.hardConflictWork) / this.blockWork;
    const sweeps = this.groups(faults)
      .filter(({ inputs, members }) => blocksToCount(inputs.length) <= affordable(members.length))
      .map(({ inputs, members }) => this.sweep(members, 0, blocksToCount(inputs.length), inputs));
    const covered = new Set(sweeps.flatMap((sweep) => sweep.faults));
    const others = faults.filter((fault) => !covered.has(fault));
    const blockCount = Math.floor(affordable(others.length) * this.tuning.hardRandomShare);
    this.nextBlock += blockCount;
    return [...sweeps, this.sweep(others, this.nextBlock - blockCount, blockCount)];
  }

  private sweep(faults: readonly number[], first: number, count: number, inputs?: readonly number[]): Sweep {
    const step = Math.ceil(this.tuning.jobWork / this.blockWork);
    const jobs: SimulationJob[] = [];
    for (let done = 0; done < count; done += step) {
      jobs.push({
        kind: 'simulation',
        faults,
        firstBlock: first + done,
        blockCount: Math.min(step, count - done),
        inputs,
      });
    }
    return { faults, jobs, isExhaustive: inputs !== undefined };
  }

  /** Faults that depend on the same inputs share a sweep. */
  private groups(faults: readonly number[]): { inputs: number[]; members: number[] }[] {
    const groups = new Map<string, { inputs: number[]; members: number[] }>();
    for (const fault of faults) {
      if (!this.inputsOf.has(fault)) this.inputsOf.set(fault, this.findInputs(fault));
      const inputs = this.inputsOf.get(fault);
      if (!inputs) continue;
      const group = groups.get(inputs.join()) ?? { inputs, members: [] };
      groups.set(inputs.join(), group);
      group.members.push(fault);
    }
    return [...groups.values()];
  }

  /** All that feeds a condition or a gate that the fault can change. A guard depends on nothing else. */
  private findInputs(fault: number): number[] | undefined {
    const { circuit, faults } = this.problem;
    const parts = partsOf(this.problem, faults.caseStart[fault], faults.caseStart[fault + 1]);
    const cone = this.forward.walk(parts.siteGates, circuit.gateCount);
    const { gates } = this.backward.walk(rootsOf(cone, parts), circuit.gateCount);
    const inputs = gates.filter((gate) => gate < circuit.inputCount);
    return inputs.length <= MOST_INPUTS ? [...inputs] : undefined;
  }
}

// Each technique of the second stage on its own, against exhaustive enumeration.
import { describe, expect, it } from 'vitest';
import { RandomTests } from '../../../src/atpg/generate/random-tests.js';
import { BLOCK_LANES, blocksToCount, fillCounting, vectorIn } from '../../../src/atpg/hard/blocks.js';
import type { Job, Runner } from '../../../src/atpg/hard/job.js';
import { roundsFor } from '../../../src/atpg/hard/rounds.js';
import { HardFaultSolver } from '../../../src/atpg/hard/solver.js';
import { HardStage } from '../../../src/atpg/hard/stage.js';
import type { SearchSettings } from '../../../src/atpg/search/solvers.js';
import { Random } from '../../../src/base/util/random.js';
import type { Problem } from '../../../src/faults/lists/fault-list.js';
import { Verdict } from '../../../src/faults/verdict.js';
import { partsOf } from '../../../src/sat/cnf/walker.js';
import { Windows } from '../../../src/sat/cnf/window.js';
import { BuiltinSolver } from '../../../src/sat/solvers/builtin.js';
import { splitCases, trueVerdict } from '../../support/judge.js';
import { allVectors, detects, goodValues } from '../../support/naive-simulator.js';
import { everyStuckAt, randomCircuit, randomFaults } from '../../support/random-circuits.js';
import { forSeedsAsync } from '../../support/seeds.js';

const ALL = Number.POSITIVE_INFINITY;
const SETTINGS: SearchSettings = { solver: 'auto', budget: 1e6 };
const GAVE_UP = { tests: [], isComplete: false, limit: Verdict.OverBudget };
const never = () => false;

function sample(seed: number, maxInputs = 6): Problem {
  const circuit = randomCircuit(seed, { maxInputs, maxGates: 24 });
  return { circuit, faults: seed % 4 || maxInputs > 6 ? randomFaults(circuit, seed, 20) : everyStuckAt(circuit) };
}

function testable({ circuit, faults }: Problem): boolean[] {
  const vectors = allVectors(circuit.inputCount).map((vector) => [vector, goodValues(circuit, vector)]);
  return Array.from({ length: faults.faultCount }, (_, fault) =>
    vectors.some(([vector, good]) => detects(circuit, faults, fault, vector, good)),
  );
}

/** By fault: true for a test, which is checked; false for a proof; or the verdict of an abort. */
async function classify(problem: Problem, runner: Runner, settings = SETTINGS) {
  const found: (boolean | Verdict)[] = [];
  function note(fault: number, finding: boolean | Verdict) {
    expect(found[fault]).toBeUndefined();
    found[fault] = finding;
  }
  const stage = new HardStage(
    problem,
    settings,
    runner,
    {
      onTests(tests) {
        for (const { fault, vector } of tests) {
          expect(detects(problem.circuit, problem.faults, fault, vector)).toBe(true);
          note(fault, true);
        }
      },
      onRefuted(faults) {
        for (const fault of faults) note(fault, false);
      },
      onAborted(faults, verdict) {
        for (const fault of faults) note(fault, verdict);
      },
    },
    never,
  );
  await stage.classify(problem.faults.caseStart.subarray(1).keys());
  return found;
}

function only(kind: Job['kind'], runner: Runner): Runner {
  return { run: async (job) => (job.kind === kind ? runner.run(job) : GAVE_UP) };
}

describe('a window', () => {
  it('never refutes a case that has a test, and is exact once it is whole', async () => {
    const solver = new BuiltinSolver();
    const partialProofs = { plain: 0, severalSites: 0, conditions: 0, guarded: 0 };
    await forSeedsAsync(120, async (seed) => {
      const { circuit, faults: joined } = sample(seed);
      const faults = splitCases(joined);
      const windows = new Windows({ circuit, faults });
      for (const [index, hasTest] of testable({ circuit, faults }).entries()) {
        for (const size of [1, 2, 3, 5, 9, ALL]) {
          const support = size === ALL || (seed + index + size) % 3 === 0 ? ALL : size + ((seed + index) % 7);
          const { cnf, hasWholeCone, inputs } = windows.open(partsOf({ circuit, faults }, index, index + 1), {
            cone: size,
            support,
          });
          const isRefuted = (await solver.solve(cnf, { conflicts: 1e6 })).status === 'unsatisfiable';
          const isWhole = hasWholeCone && inputs !== undefined;
          if (hasTest || (isWhole && !faults.isGuarded[index])) expect(isRefuted).toBe(!hasTest);
          if (!isRefuted || isWhole) continue;
          if (faults.isGuarded[index]) partialProofs.guarded++;
          else if (faults.forceStart[index + 1] - faults.forceStart[index] > 1) partialProofs.severalSites++;
          else if (faults.conditionStart[index + 1] > faults.conditionStart[index]) partialProofs.conditions++;
          else partialProofs.plain++;
        }
      }
    });
    expect(Math.min(...Object.values(partialProofs))).toBeGreaterThan(100);
  });
});

describe('a search job', () => {
  it.each<[SearchSettings['solver'], number]>([
    ['auto', 120],
    ['cadical', 8],
    ['minisat', 2],
  ])('finds a test or a proof, with the right reason, on %s', async (solver, runs) => {
    await forSeedsAsync(runs, async (seed) => {
      const problem = sample(seed);
      const { circuit, faults } = problem;
      const sizes = [1, 3].flatMap((cone) => [cone + 3, ALL].map((support) => ({ cone, support })));
      const hardSolver = new HardFaultSolver(problem, { ...SETTINGS, solver }, never, sizes);
      for (let fault = 0; fault < Math.min(40, faults.faultCount); fault++) {
        const result = await hardSolver.run({ kind: 'search', faults: [fault], conflicts: 8000 });
        const truth = trueVerdict(circuit, faults, fault);
        expect(result.isComplete).toBe(true);
        const tests = result.tests.map(({ vector }) => detects(circuit, faults, fault, vector));
        expect(tests).toEqual(truth === Verdict.Detected ? [true] : []);
        if (truth === Verdict.Unexcitable) expect(result.isExcitable).toBe(false);
        if (truth === Verdict.Unpropagatable) expect(result.isExcitable).toBe(true);
      }
    });
  });
});

describe('simulation', () => {
  it('counts through every combination of the chosen inputs', () => {
    for (const count of [0, 3, 5, 6, 9, 12]) {
      const inputs = Array.from({ length: count }, (_, index) => index * 2);
      const ones = new Int32Array((count * 2 * BLOCK_LANES) / 32);
      const seen = new Set<string>();
      for (let block = 0; block < blocksToCount(count); block++) {
        fillCounting(ones, inputs, block);
        for (let lane = 0; lane < BLOCK_LANES; lane++) seen.add(vectorIn(ones, lane).join(''));
      }
      expect(seen.size).toBe(2 ** count);
    }
  });

  it('settles every fault with few inputs, with no solver', async () => {
    await forSeedsAsync(80, async (seed) => {
      const problem = sample(seed, seed % 5 ? 6 : 11);
      const found = await classify(problem, only('simulation', new HardFaultSolver(problem, SETTINGS, never)));
      expect(found).toEqual(testable(problem));
    });
  });

  it('proves nothing from a sweep with a part missing', async () => {
    const problem = sample(4);
    expect(new Set(await classify(problem, { run: async () => GAVE_UP }))).toEqual(new Set([Verdict.OverBudget]));
  });

  it('finds only true tests at random, also among the neighbours of patterns', async () => {
    await forSeedsAsync(30, async (seed) => {
      const problem = sample(seed);
      const { circuit, faults } = problem;
      const [randomTests, random] = [new RandomTests(problem), new Random(seed)];
      const recent = [new Uint8Array(circuit.inputCount)];
      for (const [fault, hasTest] of testable(problem).entries()) {
        const found = Array.from({ length: 12 }, () =>
          randomTests.find(Int32Array.of(fault), new Int32Array(faults.faultCount), recent, random, 5),
        ).flat();
        expect(new Set(found.map(({ vector }) => detects(circuit, faults, fault, vector)))).toEqual(
          new Set(hasTest ? [true] : []),
        );
      }
    });
  });
});

describe('the rounds', () => {
  it('grow, and use up the budget that the first attempt leaves', () => {
    for (const budget of [0, 3310, 3311, 10_000, 50_000, 1e6, 2 ** 31]) {
      const rounds = roundsFor(budget);
      expect(rounds.reduce((sum, round) => sum + round, 0)).toBe(Math.max(0, budget - 3310));
      expect(rounds).toEqual([...rounds].sort((first, second) => first - second));
    }
  });

  it('waste about two budgets however many faults are hopeless, and give a lone one all of its own', async () => {
    const circuit = randomCircuit(1);
    for (const faultCount of [1, 20, 2000]) {
      let spent = 0;
      async function run(job: Job) {
        if (job.kind === 'search') spent += job.conflicts;
        return GAVE_UP;
      }
      const found = await classify({ circuit, faults: randomFaults(circuit, 1, faultCount) }, { run });
      expect(found).toEqual(new Array(faultCount).fill(Verdict.OverBudget));
      if (faultCount === 1) expect(spent).toBe(1e6 - 3310);
      else expect(spent / 1e6).toBeCloseTo(2, 0);
    }
  });
});

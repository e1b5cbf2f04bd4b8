// Whole runs in which every fault goes to the second stage, and runs in which workers die or solvers lack memory.
import type { Worker } from 'node:worker_threads';
import { afterEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { RandomTests } from '../../../src/atpg/generate/random-tests.js';
import { generateTests, type RunInput } from '../../../src/atpg/run.js';
import { classify } from '../../../src/atpg/search/classify.js';
import { CubeBuilder } from '../../../src/atpg/search/cube-builder.js';
import { PrimarySolver } from '../../../src/atpg/search/primary-solver.js';
import { Solvers } from '../../../src/atpg/search/solvers.js';
import type { Settings } from '../../../src/atpg/settings.js';
import { TUNING } from '../../../src/base/tuning.js';
import { Verdict } from '../../../src/faults/verdict.js';
import { atpg, loadCircuit } from '../../../src/index.js';
import { BuiltinSolver } from '../../../src/sat/solvers/builtin.js';
import { CadicalSolver } from '../../../src/sat/solvers/cadical.js';
import { Outcome } from '../../../src/sat/solvers/outcome.js';
import { exampleCircuit } from '../../support/files.js';
import { trueVerdicts } from '../../support/judge.js';
import { detects, testsOf } from '../../support/naive-simulator.js';
import { everyStuckAt, randomCircuit, randomFaults } from '../../support/random-circuits.js';
import { forSeedsAsync } from '../../support/seeds.js';

const DEFAULTS: Settings = {
  effort: 'normal',
  fill: 'random',
  solver: 'auto',
  budget: 1e6,
  detect: 1,
  seed: 1,
  threads: 1,
};
const NO_MEMORY = { status: 'unknown', limit: 'memory' } as const;

afterEach(() => void vi.restoreAllMocks());

function sample(seed: number, maxGates = 30) {
  const circuit = randomCircuit(seed, { maxInputs: 6, maxGates });
  return { circuit, faults: seed % 2 ? everyStuckAt(circuit) : randomFaults(circuit, seed, maxGates) };
}

const LARGE = [1, 3, 5, 7, 9, 11]
  .map((seed) => sample(seed, 120))
  .sort((a, b) => b.faults.faultCount - a.faults.faultCount)[0];

async function checkRun({ circuit, faults }: typeof LARGE, settings: Partial<Settings>, input: RunInput = {}) {
  const run = await generateTests(circuit, faults, { ...DEFAULTS, ...settings }, input);
  const truth = trueVerdicts(circuit, faults);
  expect([...run.verdicts]).toEqual(truth);
  const isDetected = truth.map((_, fault) => run.patterns.some((pattern) => detects(circuit, faults, fault, pattern)));
  expect(isDetected).toEqual(truth.map((verdict) => verdict === Verdict.Detected));
  return run;
}

function deferEverything() {
  vi.spyOn(PrimarySolver.prototype, 'attempt').mockResolvedValue(undefined);
}

function onEachWorker(action: (worker: Worker, index: number) => void): void {
  let count = 0;
  const listener = (worker: Worker) => action(worker, count++);
  process.on('worker', listener);
  onTestFinished(() => void process.off('worker', listener));
}

/** Ends the first `victims` workers after so many messages. Returns a list that gets each exit. */
function killWorkers(victims: number, messages: number): number[] {
  const killed: number[] = [];
  onEachWorker((worker, index) => {
    if (index >= victims) return;
    let left = messages;
    function countDown() {
      if (left-- !== 0) return;
      killed.push(index);
      void worker.terminate();
    }
    worker.on('message', countDown);
    countDown();
  });
  return killed;
}

describe('with no first attempt', () => {
  it.each<[Partial<Settings>, number]>([
    [{}, 40],
    [{ fill: 'x' }, 20],
    [{ budget: 3400 }, 20],
    [{ solver: 'cadical' }, 4],
  ])('a run gives true verdicts with %o', async (settings, runs) => {
    deferEverything();
    await forSeedsAsync(runs, async (seed) => void (await checkRun(sample(seed), { ...settings, seed })));
  });

  it('n-detection gives each fault n patterns, or all that it has', async () => {
    deferEverything();
    await forSeedsAsync(15, async (seed) => {
      const { circuit, faults } = sample(seed, 16);
      const run = await generateTests(circuit, faults, { ...DEFAULTS, detect: 3 });
      for (const [fault, found] of run.detections.entries()) {
        expect(Math.min(3, found)).toBe(Math.min(3, testsOf(circuit, faults, fault).length));
      }
    });
  });

  it('a list and a single fault get true verdicts', async () => {
    deferEverything();
    await forSeedsAsync(20, async (seed) => {
      const problem = sample(seed, 16);
      const truth = trueVerdicts(problem.circuit, problem.faults);
      const listed = Int32Array.from([...truth.keys(), 0]);
      expect(await classify(problem, listed, DEFAULTS)).toEqual([...truth, truth[0]]);
      const primarySolver = new PrimarySolver(problem, new CubeBuilder(problem), DEFAULTS, () => false);
      for (const [fault, verdict] of truth.entries()) expect(await primarySolver.target(fault)).toBe(verdict);
    });
  });

  it.each(['auto', 'cadical'] as const)('threads share the jobs and change nothing, on %s', async (solver) => {
    deferEverything();
    const answering = new Set<number>();
    onEachWorker((worker, index) => worker.on('message', () => answering.add(index)));
    const alone = await checkRun(LARGE, { solver });
    expect(await checkRun(LARGE, { solver, threads: 3 })).toEqual({ ...alone, threadsUsed: 3 });
    expect(answering.size).toBeGreaterThan(1);
  });

  it.each([1, 2])('a stop on %i threads leaves the waiting faults undetected, not aborted', async (threads) => {
    deferEverything();
    const stopper = new AbortController();
    const onBatch: RunInput['onBatch'] = ({ news }) => news.length > 0 && stopper.abort();
    const settings: Settings = { ...DEFAULTS, solver: 'cadical', threads };
    const run = await generateTests(LARGE.circuit, LARGE.faults, settings, { onBatch, signal: stopper.signal });
    const truth = trueVerdicts(LARGE.circuit, LARGE.faults);
    const others = [...run.verdicts].filter((verdict, fault) => verdict !== truth[fault]);
    expect(new Set(others)).toEqual(new Set([Verdict.Undetected]));
  });
});

describe('where short searches fail on the main thread', () => {
  function failShortSearches() {
    const { solve } = Solvers.prototype;
    vi.spyOn(CubeBuilder.prototype, 'add').mockReturnValue(Outcome.GaveUp);
    vi.spyOn(CubeBuilder.prototype, 'isRefutedByImplication').mockReturnValue(false);
    vi.spyOn(Solvers.prototype, 'solve').mockImplementation(async function (this: Solvers, solver, cnf, conflicts) {
      return conflicts <= 3000 ? { status: 'unknown', limit: 'budget' } : solve.call(this, solver, cnf, conflicts);
    });
  }

  it('random tests stand in, and the rest waits with no verdict', async () => {
    failShortSearches();
    let work = 0;
    const find = vi.spyOn(RandomTests.prototype, 'find');
    vi.spyOn(CubeBuilder.prototype, 'work', 'get').mockImplementation(() => (work += 1000));
    let deferredCount = 0;
    const onBatch: RunInput['onBatch'] = ({ news, deferred = [] }) => {
      deferredCount += deferred.length;
      expect(news.filter((_, at) => at % 2 === 1)).not.toContain(Verdict.OverBudget);
    };
    await forSeedsAsync(6, async (seed) => void (await checkRun(sample(seed), { seed }, { onBatch })));
    expect(deferredCount).toBeGreaterThan(0);
    expect(find.mock.results.some(({ value }) => value.length > 0)).toBe(true);
  });
});

describe('a worker that dies', () => {
  it.for([0, 1, 4])('in the first stage changes nothing: after %i steps', async (steps) => {
    const circuit = await loadCircuit(exampleCircuit('mac16'));
    const options = { tune: { soloWork: 1, leastSharedWork: 1 }, detect: 12, effort: 'fast' } as const;
    const alone = await atpg(circuit, { ...options, threads: 1 });
    const killed = killWorkers(1, steps);
    const onWarning = vi.fn();
    expect((await atpg(circuit, { ...options, threads: 3, onWarning })).patterns).toEqual(alone.patterns);
    expect([killed.length, onWarning.mock.calls.length]).toEqual([1, 1]);
  });

  it.each([
    [1, 0],
    [3, 2],
    [Number.POSITIVE_INFINITY, 0],
  ])('in the second stage changes nothing: %d of them, after %i jobs', async (victims, jobs) => {
    deferEverything();
    const problem = jobs > 0 ? LARGE : sample(2, 8);
    const alone = await checkRun(problem, { solver: 'cadical' });
    const killed = killWorkers(victims, jobs);
    const onWarning = vi.fn();
    expect(await checkRun(problem, { solver: 'cadical', threads: 2 }, { onWarning })).toEqual({
      ...alone,
      threadsUsed: 2,
    });
    expect(onWarning).toHaveBeenCalledWith(expect.stringContaining('a worker thread died'));
    // How many workers get as far as their second job depends on the scheduler.
    expect(killed.length).toBeGreaterThanOrEqual(jobs > 0 ? 1 : Math.min(victims, 3));
  });
});

describe('a solver that is out of memory', () => {
  it('has its fault tried again', async () => {
    const { solve } = CadicalSolver.prototype;
    let calls = 0;
    vi.spyOn(CadicalSolver.prototype, 'solve').mockImplementation(async function (this: CadicalSolver, ...given) {
      return calls++ < 9 ? NO_MEMORY : solve.apply(this, given);
    });
    await checkRun(LARGE, { solver: 'cadical' });
    expect(calls).toBeGreaterThan(9);
  });

  it('aborts for that reason if it stays so', async () => {
    vi.spyOn(CadicalSolver.prototype, 'solve').mockResolvedValue(NO_MEMORY);
    const circuit = randomCircuit(1, { maxGates: 1 });
    // Random patterns would detect these faults.
    const tuning = { ...TUNING, strugglingFaults: 1e9 };
    const settings = { ...DEFAULTS, solver: 'cadical', tuning } as const;
    const { verdicts } = await generateTests(circuit, everyStuckAt(circuit), settings);
    expect(new Set(verdicts)).toEqual(new Set([Verdict.OutOfMemory]));
  });

  it('says so if it is the built-in one, and recovers', async () => {
    const solver = new BuiltinSolver();
    const unit = { clauseStart: Int32Array.of(0, 1), literals: Int32Array.of(0) };
    expect(await solver.solve({ ...unit, variableCount: 2 ** 27 }, { conflicts: 9 })).toEqual(NO_MEMORY);
    expect((await solver.solve({ ...unit, variableCount: 1 }, { conflicts: 9 })).status).toBe('satisfiable');
  });
});

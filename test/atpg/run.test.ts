import { describe, expect, it } from 'vitest';
import { generateTests } from '../../src/atpg/run.js';
import type { Settings } from '../../src/atpg/settings.js';
import type { GateGraph } from '../../src/design/circuit/gate-graph.js';
import type { FaultList } from '../../src/faults/lists/fault-list.js';
import { Verdict } from '../../src/faults/verdict.js';
import { trueVerdicts } from '../support/judge.js';
import { detects, goodResponse, testsOf } from '../support/naive-simulator.js';
import { everyStuckAt, randomCircuit, randomFaults, randomVectors } from '../support/random-circuits.js';
import { forSeedsAsync } from '../support/seeds.js';
import { EAGER_THREADS } from '../support/tuning.js';

const DEFAULTS: Settings = {
  effort: 'normal',
  fill: 'random',
  solver: 'auto',
  budget: 1e6,
  detect: 1,
  seed: 1,
  threads: 1,
};

function sample(seed: number, maxGates = 40): [GateGraph, FaultList] {
  const circuit = randomCircuit(seed, { maxInputs: 7, maxGates });
  return [circuit, seed % 2 ? everyStuckAt(circuit) : randomFaults(circuit, seed, maxGates)];
}

async function checkRun(circuit: GateGraph, faults: FaultList, settings: Partial<Settings>, eagerThreads = false) {
  const run = await generateTests(circuit, faults, {
    ...DEFAULTS,
    ...settings,
    ...(eagerThreads && { tuning: EAGER_THREADS }),
  });
  expect([...run.verdicts]).toEqual(trueVerdicts(circuit, faults));
  expect(run.responses).toEqual(run.patterns.map((pattern) => goodResponse(circuit, pattern)));
  const detectors = [...run.verdicts.keys()].map((fault) =>
    run.patterns.filter((pattern) => detects(circuit, faults, fault, pattern)),
  );
  expect(detectors.map((all) => all.length > 0)).toEqual([...run.verdicts].map((it) => it === Verdict.Detected));
  const needed = new Set(detectors.filter((all) => all.length === 1).flat());
  expect(needed.size).toBe(run.patterns.length);
  return run;
}

describe('a run, against exhaustive enumeration', () => {
  it.each<[Partial<Settings>, number]>([
    [{}, 200],
    [{ effort: 'fast' }, 40],
    [{ fill: 'x' }, 100],
    [{ fill: '0' }, 40],
    [{ fill: '1' }, 40],
    [{ fill: 'adjacent' }, 40],
    [{ solver: 'builtin' }, 40],
    [{ solver: 'cadical' }, 30],
    [{ solver: 'minisat' }, 8],
  ])('gives true verdicts and no needless pattern with %o', async (settings, runs) => {
    await forSeedsAsync(runs, async (seed) => {
      await checkRun(...sample(seed), { ...settings, seed });
    });
  });

  it('does so on several threads, which change nothing', async () => {
    let threadedRuns = 0;
    await forSeedsAsync(10, async (seed) => {
      const settings = { threads: 2 + (seed % 3), seed };
      const first = await checkRun(...sample(seed, 120), settings, true);
      const second = await generateTests(...sample(seed, 120), { ...DEFAULTS, seed, tuning: EAGER_THREADS });
      expect(second).toEqual({ ...first, threadsUsed: 1 });
      if (first.threadsUsed > 1) threadedRuns++;
    });
    expect(threadedRuns).toBeGreaterThan(4);
  });

  it('aborts and never guesses when there is no budget', async () => {
    let aborted = 0;
    await forSeedsAsync(80, async (seed) => {
      const [circuit, faults] = sample(seed);
      const { verdicts } = await generateTests(circuit, faults, { ...DEFAULTS, budget: 0 });
      trueVerdicts(circuit, faults).forEach((truth, fault) => {
        if (verdicts[fault] === Verdict.OverBudget) aborted++;
        else if (verdicts[fault] === Verdict.Unpropagatable) expect(truth).not.toBe(Verdict.Detected);
        else expect(verdicts[fault]).toBe(truth);
      });
    });
    expect(aborted).toBeGreaterThan(0);
  });
});

describe('n-detection, against exhaustive enumeration', () => {
  it.each<[Partial<Settings>, number]>([
    [{}, 100],
    [{ fill: '0' }, 30],
    [{ fill: 'adjacent', solver: 'cadical' }, 10],
    [{ threads: 3 }, 10],
  ])('gives each fault n different patterns, or all that it has, with %o', async (settings, runs) => {
    let exhausted = 0;
    await forSeedsAsync(runs, async (seed) => {
      const [circuit, faults] = sample(seed, 24);
      const detect = 2 + (seed % 7);
      const given = seed % 3 ? [] : randomVectors(circuit.inputCount, 5, seed);
      const all = { ...DEFAULTS, ...settings, detect, seed };
      const run = await generateTests(circuit, faults, { ...all, tuning: EAGER_THREADS }, { given });
      const different = [...new Map(run.patterns.map((pattern) => [pattern.join(''), pattern])).values()];
      expect(different.length).toBe(new Set(given.map(String)).size + run.patterns.length - given.length);
      for (let fault = 0; fault < faults.faultCount; fault++) {
        const available = testsOf(circuit, faults, fault).length;
        const found = different.filter((pattern) => detects(circuit, faults, fault, pattern)).length;
        expect(run.detections[fault]).toBe(found);
        expect(found).toBeGreaterThanOrEqual(Math.min(detect, available));
        const isExhausted = run.verdicts[fault] === Verdict.AllTestsFound;
        if (isExhausted) expect(found).toBe(available);
        else expect(available === 0 || found >= detect).toBe(true);
        exhausted += Number(isExhausted);
      }
    });
    expect(exhausted).toBeGreaterThan(0);
  });
});

describe('a top-up', () => {
  it('keeps the given patterns, and adds only patterns that are needed', async () => {
    await forSeedsAsync(80, async (seed) => {
      const [circuit, faults] = sample(seed);
      const given = randomVectors(circuit.inputCount, 1 + (seed % 5), seed, seed % 3 ? 0 : 30);
      const run = await generateTests(circuit, faults, DEFAULTS, { given: given.map((it) => it.slice()) });
      expect(run.patterns.slice(0, given.length)).toEqual(given);
      expect([...run.verdicts]).toEqual(trueVerdicts(circuit, faults));
      const detectors = [...run.verdicts.keys()].map((fault) =>
        run.patterns.filter((pattern) => detects(circuit, faults, fault, pattern)),
      );
      const needed = new Set(detectors.filter((all) => all.length === 1).flat());
      expect(run.patterns.slice(given.length).filter((pattern) => !needed.has(pattern))).toEqual([]);
    });
  });
});

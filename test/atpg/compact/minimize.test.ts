import { describe, expect, it } from 'vitest';
import { compactTests } from '../../../src/atpg/compact-given.js';
import { generateTests } from '../../../src/atpg/run.js';
import type { Settings } from '../../../src/atpg/settings.js';
import { Verdict } from '../../../src/faults/verdict.js';
import { trueVerdicts } from '../../support/judge.js';
import { allVectors, goodResponse } from '../../support/naive-simulator.js';
import { everyStuckAt, randomCircuit, randomFaults, randomVectors } from '../../support/random-circuits.js';
import { forSeedsAsync } from '../../support/seeds.js';
import { detectors, smallestSize } from './smallest.js';

const HIGH: Settings = { effort: 'high', fill: 'random', solver: 'auto', budget: 1e6, detect: 1, seed: 1, threads: 1 };

function sample(seed: number, maxInputs = 5) {
  const circuit = randomCircuit(seed, { maxInputs, maxGates: 16 });
  return { circuit, faults: seed % 2 ? everyStuckAt(circuit) : randomFaults(circuit, seed, 40) };
}

const distinct = (patterns: readonly Uint8Array[]) => [...new Map(patterns.map((it) => [it.join(''), it])).values()];

describe('high effort, against exhaustive search', () => {
  it.each<[Partial<Settings>, number, number]>([
    [{}, 100, 5],
    [{ detect: 2 }, 40, 4],
    [{ fill: '0' }, 30, 5],
    [{ fill: 'x' }, 30, 5],
  ])('keeps every detection, and bounds the true minimum from below, with %o', async (settings, runs, inputs) => {
    const tally = { smallest: 0, tight: 0 };
    await forSeedsAsync(runs, async (seed) => {
      const { circuit, faults } = sample(seed, inputs);
      const { detect = 1 } = settings;
      const run = await generateTests(circuit, faults, { ...HIGH, ...settings, seed });
      const all = detectors(circuit, faults, allVectors(circuit.inputCount));
      const found = detectors(circuit, faults, distinct(run.patterns));
      expect(found.map(({ length }) => Math.min(length, detect))).toEqual(
        all.map(({ length }) => Math.min(length, detect)),
      );
      expect([...run.detections]).toEqual(found.map(({ length }) => length));
      const smallest = smallestSize(all, detect);
      expect(run.lowerBound).toBeLessThanOrEqual(smallest);
      tally.smallest += Number(run.patterns.length === smallest);
      tally.tight += Number(run.lowerBound === smallest);
    });
    expect(tally.smallest).toBeGreaterThanOrEqual(runs * (settings.fill ? 0.7 : 0.97));
    expect(tally.tight).toBeGreaterThan(runs * 0.6);
  });

  it('bounds a top-up by the given patterns and what they miss', async () => {
    await forSeedsAsync(50, async (seed) => {
      const { circuit, faults } = sample(seed);
      const given = randomVectors(circuit.inputCount, 2, seed);
      const run = await generateTests(circuit, faults, HIGH, { given });
      const had = detectors(circuit, faults, given);
      const missed = detectors(circuit, faults, allVectors(circuit.inputCount)).filter(
        (_, fault) => had[fault].length === 0,
      );
      expect(run.patterns.slice(0, 2)).toEqual(given);
      expect([...run.verdicts]).toEqual(trueVerdicts(circuit, faults));
      expect(run.lowerBound).toBeGreaterThanOrEqual(2);
      expect(run.lowerBound).toBeLessThanOrEqual(2 + smallestSize(missed));
    });
  });

  it('gives a bound at a lower effort on request, and the same patterns', async () => {
    await forSeedsAsync(30, async (seed) => {
      const { circuit, faults } = sample(seed);
      const plain = await generateTests(circuit, faults, { ...HIGH, effort: 'fast' });
      const bounded = await generateTests(circuit, faults, { ...HIGH, effort: 'fast', lowerBound: true });
      expect(plain.lowerBound).toBeUndefined();
      expect(bounded.patterns).toEqual(plain.patterns);
      expect(bounded.lowerBound).toBeLessThanOrEqual(
        smallestSize(detectors(circuit, faults, allVectors(circuit.inputCount))),
      );
    });
  });
});

describe('the order and the cut', () => {
  const worthOf = (lists: number[][], chosen: number[], weights?: Float64Array) =>
    lists.reduce((sum, list, fault) => sum + (list.some((at) => chosen.includes(at)) ? (weights?.[fault] ?? 1) : 0), 0);

  it.each([false, true])(
    'puts next the pattern that adds most, and no swap improves a cut (weights: %s)',
    async (isWeighted) => {
      await forSeedsAsync(60, async (seed) => {
        const { circuit, faults: plain } = sample(seed, 7);
        const weights = isWeighted
          ? Float64Array.from({ length: plain.faultCount }, (_, at) => ((at * 7 + seed) % 10) ** 2)
          : undefined;
        const faults = { ...plain, ...(weights && { weights }) };
        const whole = await generateTests(circuit, faults, { ...HIGH, effort: 'normal' });
        const lists = detectors(circuit, faults, whole.patterns);
        const places = [...whole.patterns.keys()];
        for (const place of places) {
          const worth = places.slice(place).map((next) => worthOf(lists, [...places.slice(0, place), next], weights));
          expect(worth[0]).toBe(Math.max(...worth));
        }

        const cut = await generateTests(circuit, faults, { ...HIGH, effort: 'normal', maxPatterns: 2 });
        const kept = cut.patterns.map((bits) => whole.patterns.findIndex((it) => it.join('') === bits.join('')));
        expect(kept.length).toBe(Math.min(2, places.length));
        for (const stays of kept)
          for (const other of places)
            expect(worthOf(lists, [stays, other], weights)).toBeLessThanOrEqual(worthOf(lists, kept, weights));
        const isLost = (fault: number) => lists[fault].length > 0 && !lists[fault].some((at) => kept.includes(at));
        expect([...cut.verdicts]).toEqual(
          [...whole.verdicts].map((it, fault) => (isLost(fault) ? Verdict.Undetected : it)),
        );
      });
    },
  );
});

describe('compacting a given set', () => {
  it.each([1, 3])('picks a smallest subset where bits must stay, for %i detections', async (detect) => {
    await forSeedsAsync(80, async (seed) => {
      const problem = sample(seed, 7);
      const { circuit, faults } = problem;
      const patterns = randomVectors(circuit.inputCount, 14, seed, detect === 1 && seed % 4 === 0 ? 20 : 0);
      const run = await compactTests(problem, { ...HIGH, detect }, { patterns, keepBits: true });
      const before = detectors(circuit, faults, distinct(patterns));
      const after = detectors(circuit, faults, run.patterns);
      expect(patterns).toEqual(expect.arrayContaining(run.patterns));
      expect(after.map(({ length }) => Math.min(length, detect))).toEqual(
        before.map(({ length }) => Math.min(length, detect)),
      );
      expect(run.patterns.length).toBe(smallestSize(before, detect));
      expect(run.originalResponses).toEqual(patterns.map((pattern) => goodResponse(circuit, pattern)));
    });
  });

  it.each<Partial<Settings>>([{}, { detect: 3 }, { effort: 'fast' }, { fill: 'x' }])(
    'loses no detection with %o',
    async (settings) => {
      let saved = 0;
      await forSeedsAsync(20, async (seed) => {
        const problem = sample(seed, 7);
        const { circuit, faults } = problem;
        const { detect = 1 } = settings;
        const patterns = randomVectors(circuit.inputCount, 14, seed, detect === 1 ? 10 : 0);
        const run = await compactTests(problem, { ...HIGH, ...settings }, { patterns, keepBits: false });
        const before = detectors(circuit, faults, distinct(patterns));
        const after = detectors(circuit, faults, distinct(run.patterns));
        expect(before.filter((list, fault) => after[fault].length < Math.min(detect, list.length))).toEqual([]);
        expect([...run.verdicts]).toEqual(
          after.map(({ length }) => (length > 0 ? Verdict.Detected : Verdict.Undetected)),
        );
        saved += smallestSize(before, detect) - run.patterns.length;
      });
      expect(saved).toBeGreaterThan(0);
    },
  );
});

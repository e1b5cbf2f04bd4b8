import { describe, expect, it } from 'vitest';
import { classifyAll } from '../../../src/atpg/classify-all.js';
import { faultKernel } from '../../../src/faults/fault-kernel.js';
import { isUntestable, Verdict } from '../../../src/faults/verdict.js';
import { Finding } from '../../../src/sat/implication/finding.js';
import { type ImplicationKernel, screen } from '../../../src/sat/implication/screen.js';
import { Stage } from '../../../src/sat/implication/stage.js';
import { excites, splitCases, trueVerdicts } from '../../support/judge.js';
import { allVectors, detects, goodValues } from '../../support/naive-simulator.js';
import { everyStuckAt, randomCircuit, randomFaults } from '../../support/random-circuits.js';
import { forSeeds, forSeedsAsync } from '../../support/seeds.js';

function sample(seed: number) {
  const circuit = randomCircuit(seed, { maxInputs: 5, maxGates: 24 });
  return { circuit, faults: seed % 4 ? randomFaults(circuit, seed, 30) : everyStuckAt(circuit) };
}

describe('implication', () => {
  it('refutes no case that has a test, on thousands of circuits', () => {
    const found = new Set<Finding>();
    let byLookahead = 0;
    forSeeds(3000, (seed) => {
      const { circuit, faults } = sample(seed);
      const cases = splitCases(faults);
      const plain = faultKernel<ImplicationKernel>('implications', circuit, cases).exports;
      const deep = faultKernel<ImplicationKernel>('implications', circuit, cases).exports;
      const vectors = allVectors(circuit.inputCount).map((vector) => [vector, goodValues(circuit, vector)]);
      // The guard is left out, as implication does not use it.
      const unguarded = { ...cases, isGuarded: new Int32Array(cases.faultCount) };
      for (let index = 0; index < cases.faultCount; index++) {
        const finding = deep.imply(index, 8);
        found.add(finding);
        if (finding === Finding.Nothing) continue;
        if (plain.imply(index, 0) === Finding.Nothing) byLookahead++;
        const excited = vectors.filter(([, good]) => excites(circuit, cases, index, good));
        if (finding <= Finding.NoExcitation) expect(excited).toEqual([]);
        expect(excited.some(([vector, good]) => detects(circuit, unguarded, index, vector, good))).toBe(false);
      }
    });
    expect(found.size).toBe(6);
    expect(byLookahead).toBeGreaterThan(0);
  });

  it('gives the quick pass only true verdicts, and most of them', async () => {
    let [proven, untestable] = [0, 0];
    await forSeedsAsync(100, async (seed) => {
      const { circuit, faults } = sample(seed);
      const { verdicts, stages } = await screen(circuit, faults);
      trueVerdicts(circuit, faults).forEach((truth, fault) => {
        untestable += Number(isUntestable(truth));
        expect(stages[fault] === Stage.None).toBe(verdicts[fault] === Verdict.Undetected);
        if (verdicts[fault] === Verdict.Undetected) return;
        proven++;
        const isBlunt = truth === Verdict.Unexcitable && verdicts[fault] === Verdict.Unpropagatable;
        if (!isBlunt) expect(verdicts[fault]).toBe(truth);
      });
    });
    expect(proven / untestable).toBeGreaterThan(0.8);
  });
});

it.each([true, false])('a full classification is exact, with implications %s', async (implications) => {
  await forSeedsAsync(80, async (seed) => {
    const problem = sample(seed);
    const choices = { solver: 'auto', budget: 1e6, seed, threads: 1, implications } as const;
    const { verdicts, stages } = await classifyAll(problem, choices, {});
    expect([...verdicts]).toEqual(trueVerdicts(problem.circuit, problem.faults));
    expect([...stages].map((stage) => stage !== Stage.None)).toEqual([...verdicts].map(isUntestable));
    if (!implications) expect(stages.every((stage) => stage === Stage.None || stage === Stage.Search)).toBe(true);
  });
});

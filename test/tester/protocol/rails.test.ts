import { expect, it } from 'vitest';
import { generateTests } from '../../../src/atpg/run.js';
import { bitsToText } from '../../../src/design/circuit/bit-text.js';
import { isUntestable, Verdict } from '../../../src/faults/verdict.js';
import { grade } from '../../../src/sim/grade.js';
import { givenStimuli } from '../../../src/sim/stimuli.js';
import { onRails } from '../../../src/tester/protocol/rails.js';
import { allVectors, detects, X } from '../../support/naive-simulator.js';
import { everyStuckAt, randomCircuit, randomFaults, randomVectors } from '../../support/random-circuits.js';
import { forSeedsAsync } from '../../support/seeds.js';

function sample(seed: number) {
  const circuit = randomCircuit(seed);
  const faults = seed % 3 ? randomFaults(circuit, seed, 30) : everyStuckAt(circuit);
  // An output gate drives no net, so no fault sits on it.
  const isReal = (fault: number) =>
    seed % 3 > 0 || fault >> 1 >= circuit.gateCount || !circuit.outputs.includes(fault >> 1);
  const freeCount = Math.max(1, circuit.inputCount - 1 - ((seed >> 2) & 1));
  const isDetected = (fault: number, vector: Uint8Array) =>
    detects(circuit, faults, fault, [...vector, ...Array(circuit.inputCount - freeCount).fill(X)]);
  const real = [...Array(faults.faultCount).keys()].filter(isReal);
  return { problem: onRails(circuit, faults, freeCount), freeCount, isDetected, real };
}

it.each([0, 30])('two rails detect what three-valued simulation does, with %i in 100 free bits X', async (percent) => {
  await forSeedsAsync(200, async (seed) => {
    const { problem, freeCount, isDetected, real } = sample(seed);
    const vectors = randomVectors(freeCount, 12, seed, percent);
    const { detections } = await grade(problem.circuit, problem.faults, givenStimuli(vectors.map(bitsToText)), {
      drop: false,
    });
    expect(real.map((fault) => detections[fault])).toEqual(
      real.map((fault) => vectors.filter((it) => isDetected(fault, it)).length),
    );
  });
});

it.each(['auto', 'cadical'] as const)('%s finds every test that needs no unknown, and no other', async (solver) => {
  await forSeedsAsync(solver === 'auto' ? 300 : 30, async (seed) => {
    const { problem, freeCount, isDetected, real } = sample(seed);
    const settings = {
      effort: 'normal',
      fill: seed & 8 ? 'x' : 'random',
      solver,
      budget: 1e6,
      detect: 1,
      seed,
      threads: 1,
    } as const;
    const { verdicts, patterns } = await generateTests(problem.circuit, problem.faults, settings);
    for (const fault of real) {
      expect(isUntestable(verdicts[fault])).toBe(!allVectors(freeCount).some((vector) => isDetected(fault, vector)));
      expect(verdicts[fault] === Verdict.Detected).toBe(patterns.some((vector) => isDetected(fault, vector)));
    }
  });
});

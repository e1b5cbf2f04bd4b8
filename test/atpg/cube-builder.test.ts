import { describe, expect, it } from 'vitest';
import { CubeBuilder } from '../../src/atpg/search/cube-builder.js';
import { Random } from '../../src/base/util/random.js';
import { NO_LIMIT } from '../../src/base/util/wasm.js';
import { Outcome } from '../../src/sat/solvers/outcome.js';
import { splitCases } from '../support/judge.js';
import { detects, testsOf } from '../support/naive-simulator.js';
import { everyStuckAt, randomCircuit, randomFaults, randomVectors } from '../support/random-circuits.js';
import { forSeeds } from '../support/seeds.js';

const EXHAUSTIVE = { conflicts: NO_LIMIT, outputs: NO_LIMIT };

function setUp(seed: number) {
  const circuit = randomCircuit(seed, { maxInputs: 7, maxGates: 40 });
  const cases = splitCases(seed % 2 ? everyStuckAt(circuit) : randomFaults(circuit, seed, 40));
  return { circuit, cases, cubeBuilder: new CubeBuilder({ circuit, faults: cases }) };
}

describe('a draft', () => {
  it('finds a test for a case exactly when there is one, and never refutes one on part of the cone', () => {
    forSeeds(300, (seed) => {
      const { circuit, cases, cubeBuilder } = setUp(seed);
      for (let index = 0; index < cases.faultCount; index++) {
        const isTestable = testsOf(circuit, cases, index).length > 0;
        cubeBuilder.clear();
        const limited = cubeBuilder.add(index, { conflicts: 1, outputs: 1 });
        expect(limited).not.toBe(isTestable ? Outcome.Impossible : Outcome.Found);
        cubeBuilder.clear();
        expect(cubeBuilder.add(index, EXHAUSTIVE)).toBe(isTestable ? Outcome.Found : Outcome.Impossible);
        if (isTestable) expect(detects(circuit, cases, index, cubeBuilder.cube())).toBe(true);
      }
    });
  });

  it('still detects every accepted case, with its unneeded inputs unknown, whatever is tried after', () => {
    let mostHeld = 0;
    forSeeds(600, (seed) => {
      const { circuit, cases, cubeBuilder } = setUp(seed);
      const random = new Random(seed);
      const held: number[] = [];
      for (let attempt = 0; attempt < 40 && cases.faultCount > 0; attempt++) {
        const index = random.below(cases.faultCount);
        const limits = { conflicts: random.below(8), outputs: 1 + random.below(3) };
        if (cubeBuilder.add(index, limits) === Outcome.Found) held.push(index);
        const cube = cubeBuilder.cube();
        expect(held.filter((member) => !detects(circuit, cases, member, cube))).toEqual([]);
      }
      mostHeld = Math.max(mostHeld, held.length);
    });
    expect(mostHeld).toBeGreaterThan(10);
  });

  it('keeps exactly the cases that its witness detects, and leaves the witness alone', () => {
    forSeeds(300, (seed) => {
      const { circuit, cases, cubeBuilder } = setUp(seed);
      const [vector] = randomVectors(circuit.inputCount, 1, seed);
      cubeBuilder.clear(vector);
      const indices = Array.from({ length: cases.faultCount }, (_, index) => index);
      const kept = indices.filter((index) => cubeBuilder.keep(index));
      expect(kept).toEqual(indices.filter((index) => detects(circuit, cases, index, vector)));
      expect(cubeBuilder.witness()).toEqual(vector);
      const cube = cubeBuilder.cube();
      expect(kept.filter((index) => !detects(circuit, cases, index, cube))).toEqual([]);
    });
  });
});

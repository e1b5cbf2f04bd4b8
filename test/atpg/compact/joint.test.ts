import { describe, expect, it } from 'vitest';
import { MultipleTargetGenerator } from '../../../src/atpg/compact/static/multiple-target.js';
import { NO_LIMIT } from '../../../src/base/util/wasm.js';
import { Outcome } from '../../../src/sat/solvers/outcome.js';
import { allVectors, detects } from '../../support/naive-simulator.js';
import { everyStuckAt, randomCircuit, randomFaults, randomVectors } from '../../support/random-circuits.js';
import { forSeeds } from '../../support/seeds.js';
import { detectors } from './smallest.js';

function sample(seed: number) {
  const circuit = randomCircuit(seed, { maxInputs: 6, maxGates: 24 });
  const faults = seed % 3 ? randomFaults(circuit, seed, 30) : everyStuckAt(circuit);
  const tests = detectors(circuit, faults, allVectors(circuit.inputCount));
  const testable = [...tests.keys()].filter((fault) => tests[fault].length > 0).slice(-40);
  return { circuit, faults, tests, testable, multiTarget: new MultipleTargetGenerator({ circuit, faults }) };
}

describe('multiple-target search, against exhaustive enumeration', () => {
  it('proves two faults incompatible exactly when no vector detects both', () => {
    const seen = { shared: 0, clashing: 0, searched: 0 };
    forSeeds(120, (seed) => {
      const { tests, testable, multiTarget } = sample(seed);
      multiTarget.clear(testable);
      for (const first of testable) {
        const clashes = multiTarget.clashes(first, Int32Array.from(testable));
        for (const second of testable.filter((it) => it !== first)) {
          const isShared = tests[first].some((vector) => tests[second].includes(vector));
          expect(multiTarget.share(first, second, NO_LIMIT)).toBe(isShared ? Outcome.Found : Outcome.Impossible);
          expect(isShared && clashes.includes(second)).toBe(false);
          seen[isShared ? 'shared' : clashes.includes(second) ? 'clashing' : 'searched']++;
        }
      }
    });
    expect(Math.min(...Object.values(seen))).toBeGreaterThan(200);
  });

  it('takes in one more fault whenever some vector detects it and all before it', () => {
    forSeeds(120, (seed) => {
      const { circuit, faults, tests, testable, multiTarget } = sample(seed);
      multiTarget.clear(testable);
      multiTarget.setWitness(randomVectors(circuit.inputCount, 1, seed)[0]);
      let common = [...allVectors(circuit.inputCount).keys()];
      const taken: number[] = [];
      for (const fault of testable) {
        const left = common.filter((vector) => tests[fault].includes(vector));
        const outcome = multiTarget.take(fault, { conflicts: NO_LIMIT, outputs: NO_LIMIT });
        expect(outcome).toBe(left.length > 0 ? Outcome.Found : Outcome.Impossible);
        if (left.length > 0) {
          common = left;
          taken.push(fault);
        }
        const witness = multiTarget.witness();
        expect(taken.filter((it) => !detects(circuit, faults, it, witness))).toEqual([]);
        expect(testable.map((it) => multiTarget.detects(it))).toEqual(
          testable.map((it) => detects(circuit, faults, it, witness)),
        );
      }
    });
  });
});

import { join } from 'node:path';
import { expect, it } from 'vitest';
import { inject } from '../../../src/analysis/explain/inject.js';
import { cutScan, inputNames, outputNames } from '../../../src/design/circuit/scan-cut.js';
import { injectFault, loadCircuit, untestable, writeCircuit } from '../../../src/index.js';
import { abcFindsEquivalent } from '../../support/abc.js';
import { benchmarkCircuit, exampleCircuit, scratchFolder } from '../../support/files.js';
import { allVectors, detects, faultyValues, goodResponse } from '../../support/naive-simulator.js';
import { forSeeds } from '../../support/seeds.js';
import { randomProblem } from './judge.js';

it('changes the response to exactly the patterns that detect the fault, and keeps the names', () => {
  forSeeds(80, (seed) => {
    const { view, faults } = randomProblem(seed, 8, { maxInputs: 5 });
    const { circuit, design } = view;
    for (const fault of faults) {
      const faulty = cutScan(inject(view, fault));
      expect(inputNames(faulty)).toEqual(inputNames(view));
      const ports = outputNames(view).slice(0, design.outputs.length);
      const renamed = ports.filter((name, at) => outputNames(faulty)[at] !== name);
      expect(inputNames(view)).toEqual(expect.arrayContaining(renamed));
      for (const vector of allVectors(circuit.inputCount)) {
        const [right, actual] = [circuit, faulty.circuit].map((each) => goodResponse(each, vector).join(''));
        expect(actual !== right).toBe(detects(circuit, fault, 0, vector));
        if (actual === right || fault.caseStart[1] > 1) continue;
        const values = faultyValues(circuit, fault, 0, vector);
        expect(actual).toBe(circuit.outputs.map((output) => values[output]).join(''));
      }
    }
  });
});

it.for(['consensus_mux', 'counter4', 'c432'])(
  'leaves %s equivalent for ABC exactly if the fault is untestable',
  async (name, context) => {
    const file = /^[cs]\d/.test(name) ? benchmarkCircuit(context, name) : exampleCircuit(name);
    const circuit = await loadCircuit(file);
    const folder = scratchFolder();
    const pairs: [string, string][] = [];
    const expected: boolean[] = [];
    for (const model of ['stuck-at', 'gate-exhaustive', 'bridge', 'x-fault'] as const) {
      const faults = [...(await untestable(circuit, { model, sample: 600, threads: 1 })).faults];
      for (const reason of ['', 'unexcitable', 'unpropagatable', 'no-safe-test']) {
        for (const { fault, status } of faults.filter((each) => each.reason === reason).slice(0, 2)) {
          const faulty = injectFault(circuit, fault);
          const { outputs } = circuit.counts;
          if (faulty.outputs.slice(0, outputs).some((output, at) => output !== circuit.outputs[at])) continue;
          const path = join(folder, `${expected.length}.bench`);
          await writeCircuit(faulty, path);
          pairs.push([file, path]);
          expected.push(status === 'untestable');
        }
      }
    }
    expect(new Set(expected).size).toBe(2);
    expect(abcFindsEquivalent(context, pairs)).toEqual(expected);
  },
);

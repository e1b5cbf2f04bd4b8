import { expect, it } from 'vitest';
import { gradePlainly } from '../../bench/plain-simulator.js';
import { BlockSimulator } from '../../src/sim/block-simulator.js';
import { grade } from '../../src/sim/grade.js';
import { LfsrStimuli } from '../../src/sim/lfsr.js';
import { parseLfsr } from '../../src/sim/lfsr-text.js';
import { generatedRepeats } from '../../src/sim/repeats.js';
import { randomStimuli } from '../../src/sim/stimuli.js';
import { detects } from '../support/naive-simulator.js';
import { everyStuckAt, randomCircuit } from '../support/random-circuits.js';
import { vectorsOf } from '../support/stimuli.js';

it('counts the same detections as the plain simulator of the benchmarks, with and without dropping', async () => {
  for (let seed = 0; seed < 40; seed++) {
    const circuit = randomCircuit(seed, { maxInputs: 30, maxGates: seed % 8 === 0 ? 10_000 : 300 });
    const faults = everyStuckAt(circuit);
    const count = 1 + seed * 33;
    const expected = gradePlainly(circuit, faults, count, seed);
    const counted = await grade(circuit, faults, randomStimuli(count, seed), { drop: false });
    const dropped = await grade(circuit, faults, randomStimuli(count, seed), { drop: true });
    expect(counted.detections.join()).toBe(expected.join());
    expect(dropped.detections.map(Math.sign).join()).toBe(expected.map(Math.sign).join());
    expect(dropped.simulated).toBe(count);
  }
});

it('finds first detections, and counts different vectors, as the naive simulator does', async () => {
  for (let seed = 0; seed < 16; seed++) {
    const circuit = randomCircuit(seed, { maxInputs: 8, maxGates: 8 });
    const faults = everyStuckAt(circuit);
    const lfsr = parseLfsr(['4,3', '9,5', '12,6,4,1', '8,4'][(seed >> 1) % 4]);
    const stimuli = seed % 2 ? randomStimuli(600, seed) : new LfsrStimuli(600, lfsr, circuit.inputCount);
    const vectors = vectorsOf(stimuli, circuit.inputCount);
    const different = [...new Set(vectors)];
    const tests = Array.from({ length: faults.faultCount }, (_, fault) =>
      different.filter((vector) => detects(circuit, faults, fault, Array.from(vector, Number))),
    );
    const firsts = tests.map(([first]) => vectors.indexOf(first) + 1);
    const counted = await grade(circuit, faults, stimuli, { drop: false, distinct: true });
    expect([...counted.detections]).toEqual(tests.map(({ length }) => length));
    expect([...counted.firstDetections]).toEqual(firsts);
    expect([...(await grade(circuit, faults, stimuli, { drop: true })).firstDetections]).toEqual(firsts);
  }
});

it('tells wide vectors apart by any one bit, and refuses more than it can remember', () => {
  const inputCount = 70;
  const inputOnes = new Int32Array(inputCount * 4);
  for (let input = 0; input < inputCount; input++) inputOnes[input * 4 + (input >> 5)] = 1 << input;
  const lanes = new Int32Array(4);
  generatedRepeats(100, inputCount)({ inputOnes, words: 4 } as BlockSimulator, 0, 100, lanes);
  expect([...lanes]).toEqual([0, 0, -1 << 7, 0xf]);
  expect(() => generatedRepeats(1e9, inputCount)).toThrow('can be told apart');
});

it('makes random vectors that depend on the seed, and not on the width of a block', () => {
  const circuit = randomCircuit(1);
  function firstInput(mode: 'narrow' | 'wide', seed: number): number[] {
    const simulator = new BlockSimulator(circuit, everyStuckAt(circuit), mode);
    const words: number[] = [];
    for (let first = 0; first < 1024; first += simulator.lanes) {
      randomStimuli(1024, seed).load(simulator, first, simulator.lanes);
      words.push(...simulator.inputOnes.subarray(0, simulator.words));
    }
    return words;
  }
  expect(firstInput('narrow', 1)).toEqual(firstInput('wide', 1));
  expect(new Set([...firstInput('wide', 1), ...firstInput('wide', 2)]).size).toBe(64);
});

import { describe, expect, it } from 'vitest';
import { Random } from '../../src/base/util/random.js';
import { GateGraphBuilder } from '../../src/design/circuit/builder.js';
import type { GateGraph } from '../../src/design/circuit/gate-graph.js';
import { GateFlag } from '../../src/design/circuit/gate-graph.js';
import type { FaultList } from '../../src/faults/lists/fault-list.js';
import { FaultListBuilder } from '../../src/faults/lists/fault-list.js';
import { BlockSimulator, type SimulatorMode } from '../../src/sim/block-simulator.js';
import { allVectors, detects, goodResponse, goodValues } from '../support/naive-simulator.js';
import { everyStuckAt, randomCircuit, randomFaults, randomVectors } from '../support/random-circuits.js';
import { forSeeds } from '../support/seeds.js';

function wholeList(faults: FaultList): Int32Array {
  return Int32Array.from({ length: faults.faultCount }, (_, fault) => fault);
}

function load(simulator: BlockSimulator, vectors: Uint8Array[]): void {
  simulator.setPatterns(vectors);
  simulator.simulateGood(vectors.length);
}

/** A line for each detected fault, with its lanes. */
function detections(simulator: BlockSimulator, list: Int32Array): string[] {
  const lanes = Array.from({ length: simulator.lanes }, (_, lane) => lane);
  return Array.from({ length: simulator.detect(list) }, (_, index) => {
    const words = simulator.detectedLanes.subarray(index * simulator.words);
    return `${simulator.detectedFaults[index]}: ${lanes.filter((lane) => (words[lane >> 5] >> lane) & 1)}`;
  });
}

function naiveDetections(circuit: GateGraph, faults: FaultList, list: Int32Array, vectors: Uint8Array[]): string[] {
  const good = vectors.map((vector) => goodValues(circuit, vector));
  return Array.from(list).flatMap((fault) => {
    const lanes = [...vectors.keys()].filter((lane) => detects(circuit, faults, fault, vectors[lane], good[lane]));
    return lanes.length === 0 ? [] : [`${fault}: ${lanes}`];
  });
}

describe.each<SimulatorMode>(['narrow', 'wide', 'ternary'])('the %s simulator', (mode) => {
  const unknownPercent = mode === 'ternary' ? 25 : 0;

  function vectorsFor(circuit: GateGraph, seed: number): Uint8Array[] {
    const withUnknowns = mode === 'ternary' ? randomVectors(circuit.inputCount, 40, seed, unknownPercent) : [];
    return [...allVectors(circuit.inputCount), ...withUnknowns];
  }

  it('computes every fault-free value and response', () => {
    forSeeds(40, (seed) => {
      const circuit = randomCircuit(seed);
      const simulator = new BlockSimulator(circuit, everyStuckAt(circuit), mode);
      const vectors = randomVectors(circuit.inputCount, simulator.lanes - (seed % 40), seed, unknownPercent);
      load(simulator, vectors);
      const values = vectors.map((_, lane) => Array.from(circuit.kind, (_, gate) => simulator.value(gate, lane)));
      expect(values.join(' ')).toBe(vectors.map((vector) => goodValues(circuit, vector)).join(' '));
      expect(simulator.responses().join(' ')).toBe(vectors.map((vector) => goodResponse(circuit, vector)).join(' '));
    });
  });

  it('finds exactly the tests of every stuck-at fault', () => {
    forSeeds(80, (seed) => {
      const circuit = randomCircuit(seed, { maxInputs: 5 });
      const faults = everyStuckAt(circuit);
      const simulator = new BlockSimulator(circuit, faults, mode);
      const vectors = vectorsFor(circuit, seed);
      load(simulator, vectors);
      const list = wholeList(faults);
      expect(detections(simulator, list)).toEqual(naiveDetections(circuit, faults, list, vectors));
    });
  });

  it('finds exactly the tests of faults with conditions, several sites and several cases', () => {
    forSeeds(250, (seed) => {
      const circuit = randomCircuit(seed, { maxInputs: 5 });
      const faults = randomFaults(circuit, seed);
      const simulator = new BlockSimulator(circuit, faults, mode);
      const vectors = vectorsFor(circuit, seed);
      load(simulator, vectors);
      const list = wholeList(faults);
      expect(detections(simulator, list)).toEqual(naiveDetections(circuit, faults, list, vectors));
    });
  });

  it('carries nothing over between blocks of any length and lists in any order', () => {
    forSeeds(12, (seed) => {
      const random = new Random(seed);
      const circuit = randomCircuit(seed, { maxInputs: 16, maxGates: 200 });
      const faults = randomFaults(circuit, seed, 16);
      const simulator = new BlockSimulator(circuit, faults, mode);
      for (const length of [simulator.lanes, random.below(simulator.lanes), 0, 1]) {
        const vectors = randomVectors(circuit.inputCount, length, seed + length, unknownPercent / 5);
        load(simulator, vectors);
        for (let call = 0; call < 2; call++) {
          const list = wholeList(faults);
          random.shuffle(list);
          const part = list.subarray(0, random.below(8));
          expect(detections(simulator, part)).toEqual(naiveDetections(circuit, faults, part, vectors));
        }
      }
    });
  });

  it('counts detections over several blocks', () => {
    const circuit = randomCircuit(7);
    const faults = randomFaults(circuit, 7);
    const simulator = new BlockSimulator(circuit, faults, mode);
    const vectors = randomVectors(circuit.inputCount, simulator.lanes + 37, 7, unknownPercent);
    for (const block of [vectors.slice(0, simulator.lanes), vectors.slice(simulator.lanes)]) {
      load(simulator, block);
      simulator.detect(wholeList(faults));
      simulator.countDetections();
    }
    const counts = wholeList(faults).map(
      (fault) => vectors.filter((vector) => detects(circuit, faults, fault, vector)).length,
    );
    expect(Math.max(...counts)).toBeGreaterThan(0);
    expect(simulator.detectionCounts).toEqual(counts);
  });
});

it.each(['narrow', 'wide', 'ternary'] as const)('guards a condition that leads to no output, in %s mode', (mode) => {
  const builder = new GateGraphBuilder(2);
  builder.addPin(0);
  builder.addPin(1);
  const dangling = builder.addGate(0);
  builder.addPin(0);
  const circuit = builder.finish(Int32Array.of(builder.addGate(GateFlag.Output)));
  const faults = new FaultListBuilder();
  faults.require(dangling, 0);
  faults.force(0, 1);
  faults.endCase(true);
  faults.endFault();
  const simulator = new BlockSimulator(circuit, faults.finish(), mode);
  simulator.setPatterns(allVectors(2));
  simulator.simulateGood(4);
  simulator.detect(Int32Array.of(0));
  // Only with both inputs at 0 does the AND stay 0 while the first is unknown.
  expect(simulator.detectedLanes[0]).toBe(0b0001);
});

it('runs these tests on kernels that notice an index out of bounds', () => {
  const circuit = randomCircuit(1);
  const faults = everyStuckAt(circuit);
  const simulator = new BlockSimulator(circuit, faults, 'narrow');
  simulator.simulateGood(1);
  expect(() => simulator.detect(Int32Array.of(faults.faultCount))).toThrow(/went to byte \d+ of an array/);
});

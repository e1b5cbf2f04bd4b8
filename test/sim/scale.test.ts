// Shapes on which a careless simulator takes quadratic time. The simulator's own count of work stands in for time.

import { expect, it } from 'vitest';
import { GateGraphBuilder } from '../../src/design/circuit/builder.js';
import { GateFlag, type GateGraph } from '../../src/design/circuit/gate-graph.js';
import { BlockSimulator } from '../../src/sim/block-simulator.js';
import { everyStuckAt } from '../support/random-circuits.js';

const SIZE = 100_000;

type AddGate = (kind: number, drivers: readonly number[]) => number;

function build(inputCount: number, logic: (add: AddGate) => number[]): GateGraph {
  const builder = new GateGraphBuilder(inputCount);
  const add: AddGate = (kind, drivers) => {
    for (const driver of drivers) builder.addPin(driver);
    return builder.addGate(kind);
  };
  return builder.finish(Int32Array.from(logic(add), (gate) => add(GateFlag.Output, [gate])));
}

function range(length: number): number[] {
  return Array.from({ length }, (_, index) => index);
}

/** Every level is a stem, whose branches meet again at once. */
function diamonds(add: AddGate, count: number): number[] {
  const stems = [0];
  while (stems.length < count) {
    const stem = stems[stems.length - 1];
    stems.push(add(0, [add(GateFlag.InvertOutput, [stem]), add(GateFlag.InvertOutput, [stem, stem])]));
  }
  return stems;
}

/** In each, input 0 decides an output both when all inputs are 1 and when it alone is 0. */
const SHAPES: Record<string, () => GateGraph> = {
  'a million gates, 600,000 levels deep': () => build(1, (add) => diamonds(add, 333_334).slice(-1)),
  'a deep chain with a dangling gate on every stem': () =>
    build(1, (add) => {
      const stems = diamonds(add, SIZE);
      for (const stem of stems) add(0, [stem, stem]);
      return stems.slice(-1);
    }),
  'two wide gates on the same stems': () =>
    build(SIZE, (add) => [add(0, range(SIZE)), add(GateFlag.Parity, range(SIZE))]),
  'a net with very many sinks': () => build(SIZE, (add) => range(SIZE).map((input) => add(0, [0, input]))),
  'one net on every pin of a wide gate': () => build(1, (add) => [add(0, new Array(SIZE).fill(0))]),
};

it.each(Object.keys(SHAPES))('simulates %s with a few steps for each fault', (shape) => {
  const circuit = SHAPES[shape]();
  const faults = everyStuckAt(circuit);
  const simulator = new BlockSimulator(circuit, faults, 'narrow');
  const ones = new Uint8Array(circuit.inputCount).fill(1);
  simulator.setPatterns([ones, ones.with(0, 0)]);
  simulator.simulateGood(2);
  simulator.detect(new Int32Array(faults.faultCount).map((_, fault) => fault));
  expect([...simulator.detectedFaults.subarray(0, 2)]).toEqual([0, 1]);
  expect([simulator.detectedLanes[0], simulator.detectedLanes[simulator.words]]).toEqual([0b01, 0b10]);
  expect(simulator.work).toBeLessThan(10 * faults.faultCount);
});

import { expect, it } from 'vitest';
import { GateGraphBuilder } from '../../src/design/circuit/builder.js';
import { Reachability } from '../../src/faults/models/bridge/feedback.js';
import { randomCircuit } from '../support/random-circuits.js';
import { forSeeds } from '../support/seeds.js';

it('agrees with the transitive closure', () =>
  forSeeds(20, (seed) => {
    const circuit = randomCircuit(seed, { maxInputs: 50, maxGates: 120 });
    const reachability = new Reachability(circuit);
    const gates = [...circuit.kind.keys()];
    const behind: Set<number>[] = [];
    for (const to of gates) {
      const drivers = [...circuit.fanin.subarray(circuit.faninStart[to], circuit.faninStart[to + 1])];
      behind.push(new Set(drivers.flatMap((driver) => [driver, ...behind[driver]])));
      expect(gates.filter((from) => reachability.reaches(from, to) !== behind[to].has(from))).toEqual([]);
    }
  }));

it('follows a path deeper than the call stack', () => {
  const builder = new GateGraphBuilder(1);
  for (let gate = 0; gate < 100_000; gate++) {
    builder.addPin(gate);
    builder.addGate(0);
  }
  expect(new Reachability(builder.finish(new Int32Array())).isFeedback(100_000, 0)).toBe(true);
});

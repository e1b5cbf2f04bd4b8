import { expect, it } from 'vitest';
import { atpg } from '../../../src/api/atpg.js';
import { viewOf } from '../../../src/design/circuit/structure.js';
import { loadCircuit } from '../../../src/run/job/load.js';
import { exampleCircuit } from '../../support/files.js';
import { goodResponse } from '../../support/naive-simulator.js';

it("gives the design's responses where only the faults put the engine on two rails", async () => {
  const circuit = await loadCircuit(exampleCircuit('full_adder'));
  const { patterns } = (await atpg(circuit, { model: 'resistive-bridge', twoThresholds: true })).patterns;
  expect(patterns.length).toBeGreaterThan(0);
  for (const { stimulus, response } of patterns)
    expect(response).toBe(goodResponse(viewOf(circuit).circuit, Array.from(stimulus, Number)).join(''));
});

import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { GENERATORS } from '../scripts/generate-circuits.mjs';
import { viewOf } from '../src/design/circuit/structure.js';
import { selectFaults } from '../src/faults/select.js';
import { loadCircuit } from '../src/run/job/load.js';
import { exampleCircuit } from './support/files.js';
import { allVectors, goodResponse, testsOf } from './support/naive-simulator.js';

/** The design as a function from input bits to output bits, both in pattern order. */
async function behaviourOf(name: string): Promise<(...inputs: number[]) => number[]> {
  const { circuit } = viewOf(await loadCircuit(exampleCircuit(name)));
  return (...inputs) => [...goodResponse(circuit, inputs)];
}

/** Each untestable fault, found by trying every vector, with the size of its class. */
async function untestableFaults(name: string): Promise<[string, number | undefined][]> {
  const view = viewOf(await loadCircuit(exampleCircuit(name)));
  const faults = selectFaults(view, {});
  return Array.from({ length: faults.list.faultCount }, (_, fault) => fault)
    .filter((fault) => testsOf(view.circuit, faults.list, fault).length === 0)
    .map((fault) => [faults.name(fault), faults.classSize?.[fault]]);
}

function bits(value: number, width: number): number[] {
  return Array.from({ length: width }, (_, bit) => Math.floor(value / 2 ** bit) % 2);
}

describe('the example circuits', () => {
  it('full_adder adds, and has no untestable fault', async () => {
    const adder = await behaviourOf('full_adder');
    for (const [a, b, carry] of allVectors(3)) expect(adder(a, b, carry)).toEqual(bits(a + b + carry, 2));
    expect(await untestableFaults('full_adder')).toEqual([]);
  });

  it('consensus_mux selects, and has just the redundancy that its header names', async () => {
    const mux = await behaviourOf('consensus_mux');
    for (const [select, a, b] of allVectors(3)) expect(mux(select, a, b)).toEqual([select ? a : b]);
    expect(await untestableFaults('consensus_mux')).toEqual([['both sa0', 3]]);
  });

  it('counter4 counts, wraps and clears', async () => {
    const counter = await behaviourOf('counter4');
    for (const [enable, clear] of allVectors(2)) {
      for (let count = 0; count < 16; count++) {
        const next = clear ? 0 : count + enable;
        expect(counter(enable, clear, ...bits(count, 4))).toEqual([Number(count + enable === 16), ...bits(next, 4)]);
      }
    }
  });

  it('alu8 does its eight operations', async () => {
    const alu = await behaviourOf('alu8');
    const property = fc.property(fc.nat(255), fc.nat(255), (a, b) => {
      [a + b, a + 256 - b, a & b, a | b, a ^ b, ~(a | b), a << 1, a >> 1].forEach((value, op) => {
        const flags = [op < 2 ? value >> 8 : 0, Number((value & 255) === 0)];
        expect(alu(...bits(a, 8), ...bits(b, 8), ...bits(op, 3))).toEqual([...bits(value & 255, 8), ...flags]);
      });
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
  });

  it('mac16 multiplies and accumulates', async () => {
    const mac = await behaviourOf('mac16');
    const state = fc.integer({ min: 0, max: 2 ** 40 - 1 });
    const property = fc.property(fc.nat(65535), fc.nat(65535), fc.nat(1), state, (a, b, clear, acc) => {
      const response = mac(...bits(a, 16), ...bits(b, 16), clear, ...bits(acc, 40));
      expect(response).toEqual([...bits(acc, 40), ...bits(a * b + (clear ? 0 : acc), 40)]);
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
  });

  it.each(Object.entries(GENERATORS))('%s is what its generator writes', (name, generate) => {
    expect(readFileSync(exampleCircuit(name), 'utf8').replaceAll('\r\n', '\n')).toBe(generate());
  });
});

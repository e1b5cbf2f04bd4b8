import { describe, expect, it } from 'vitest';
import { cutScan, describeLoop, inputNames, outputNames } from '../../../src/design/circuit/scan-cut.js';
import { readBench } from '../../../src/design/netlist/bench.js';
import { allVectors, goodResponse } from '../../support/naive-simulator.js';

function cut(...lines: string[]) {
  return cutScan(readBench(lines.join('\n'), 'top', 'top.bench'));
}

describe('cutScan', () => {
  it('puts flip-flops after the primary ports, in declared order', () => {
    const view = cut('r = DFF(z)', 'OUTPUT(z)', 'q = DFF(a)', 'INPUT(a)', 'z = AND(q, r)');
    expect(inputNames(view)).toEqual(['a', 'r', 'q']);
    expect(outputNames(view)).toEqual(['z', 'z', 'a']);
    for (const [a, r, q] of allVectors(3))
      expect([...goodResponse(view.circuit, [a, r, q])]).toEqual([q & r, q & r, a]);
  });

  it.each<[string, (a: number, b: number, c: number) => number]>([
    ['AND(a, b, c)', (a, b, c) => a & b & c],
    ['NAND(a, b, c)', (a, b, c) => 1 - (a & b & c)],
    ['OR(a, b, c)', (a, b, c) => a | b | c],
    ['NOR(a, b, c)', (a, b, c) => 1 - (a | b | c)],
    ['XOR(a, b, c)', (a, b, c) => a ^ b ^ c],
    ['XNOR(a, b, c)', (a, b, c) => 1 - (a ^ b ^ c)],
    ['NOT(a)', (a) => 1 - a],
    ['BUF(a)', (a) => a],
    ['vdd', () => 1],
    ['gnd', () => 0],
  ])('gives %s its function', (gate, expected) => {
    const { circuit } = cut('INPUT(a)', 'INPUT(b)', 'INPUT(c)', 'OUTPUT(z)', `z = ${gate}`);
    for (const [a, b, c] of allVectors(3)) expect(goodResponse(circuit, [a, b, c])[0]).toBe(expected(a, b, c));
  });

  it('cuts a loop, and names its nets in the direction of the signal', () => {
    const { loops, circuit } = cut('INPUT(a)', 'OUTPUT(z)', 'z = NOT(x)', 'x = AND(a, w)', 'y = NOT(x)', 'w = BUF(y)');
    expect(loops.map((loop) => [loop.line, describeLoop(loop)])).toEqual([[4, 'x -> y -> w -> x']]);
    expect([circuit.inputCount, circuit.outputs.length]).toEqual([2, 2]);
  });

  it('finds a loop of one gate that no output sees', () => {
    expect(cut('INPUT(a)', 'OUTPUT(a)', 'x = OR(x, a)').loops.map(describeLoop)).toEqual(['x -> x']);
  });

  it('shortens the description of a long loop', () => {
    const ring = Array.from({ length: 500 }, (_, index) => `n${index} = NOT(n${(index + 1) % 500})`);
    expect(describeLoop(cut('INPUT(a)', 'OUTPUT(n0)', ...ring).loops[0])).toMatch(/^.{0,200}\(500 nets\)$/);
  });

  it('orders 200,000 levels that are declared backwards', () => {
    const chain = Array.from({ length: 200_000 }, (_, index) => `n${index} = NOT(n${index + 1})`).join('\n');
    const { circuit } = cut('INPUT(n200000)', 'OUTPUT(n0)', chain);
    expect(circuit.gateCount).toBe(200_002);
    expect(circuit.fanin.every((driver, pin) => driver < circuit.pinGate[pin])).toBe(true);
  });
});

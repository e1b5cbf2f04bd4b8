// Random scan designs over the example library, with cell models that have delays.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Random } from '../../../src/base/util/random.js';
import { atpg, type LoadOptions, parseCircuit, writeResults } from '../../../src/index.js';
import { ROOT, scratchFolder } from '../../support/files.js';

export const lib = join(ROOT, 'circuits', 'cells.lib');

export const MODELS = `\`timescale 1ns / 1ps
module BUF #(parameter D = 0.01) (input A, output Y); assign #D Y = A; endmodule
module INV (input A, output Y); assign #0.01 Y = ~A; endmodule
module NAND2 (input A, B, output Y); assign #0.01 Y = ~(A & B); endmodule
module NOR2 (input A, B, output Y); assign #0.01 Y = ~(A | B); endmodule
module XOR2 (input A, B, output Y); assign #0.01 Y = A ^ B; endmodule
module AND2 (input A, B, output Y); assign #0.01 Y = A & B; endmodule
module LATCHN (input GN, D, output reg Q); always @* if (!GN) Q <= D; endmodule
module SDFFN (input CLK, D, SI, SE, output Q);
  reg state;
  always @(negedge CLK) state <= SE ? SI : D;
  assign #0.02 Q = state;
endmodule
module SDFF (input CLK, D, SI, SE, output Q);
  reg state;
  always @(posedge CLK) state <= SE ? SI : D;
  assign #0.02 Q = state;
endmodule
`;

/** Cell `r{K}` has the output `q{K}`. Two chains of unequal length run in a shuffled order, with some inversions. */
export function randomChip(seed: number, cells = 8, gates = 24) {
  const random = new Random(seed);
  const nets = ['a', 'b', ...Array.from({ length: cells }, (_, at) => `q${at}`)];
  const fanin = new Map<string, string[]>();
  const lines: string[] = [];
  const late = () => nets[nets.length - 1 - random.below(Math.min(nets.length, gates / 2))];
  for (let at = 0; at < gates; at++) {
    const [first, second] = [late(), nets[random.below(cells + 2)]];
    const type = at % 6 === 3 ? 'BUF' : ['NAND2', 'NOR2', 'XOR2'][random.below(3)];
    lines.push(`${type} g${at} (.A(${first}), ${type === 'BUF' ? '' : `.B(${second}), `}.Y(n${at}));`);
    fanin.set(`n${at}`, type === 'BUF' ? [first] : [first, second]);
    nets.push(`n${at}`);
  }
  const order = Int32Array.from({ length: cells }, (_, at) => at);
  random.shuffle(order);
  const data = Array.from(order, () => `n${random.below(gates)}`);
  const split = (cells >> 1) - 1;
  for (const [chain, members] of [order.subarray(0, split), order.subarray(split)].entries()) {
    let before = `si${chain}`;
    for (const cell of members) {
      if (random.below(3) === 0) {
        lines.push(`INV i${cell} (.A(${before}), .Y(s${cell}));`);
        before = `s${cell}`;
      }
      lines.push(`SDFF r${cell} (.CLK(clk), .D(${data[cell]}), .SI(${before}), .SE(se), .Q(q${cell}));`);
      before = `q${cell}`;
    }
    lines.push(`BUF o${chain} (.A(${before}), .Y(so${chain}));`);
  }
  const wires = [...nets.slice(2), ...Array.from(order, (cell) => `s${cell}`)];
  const verilog = `module chip (input clk, se, si0, si1, a, b, output so0, so1, y);
wire ${wires.join(', ')};
${lines.join('\n')}
BUF oy (.A(n${gates - 1}), .Y(y));
endmodule
`;
  const coneOf = (net: string): string[] => [net, ...(fanin.get(net) ?? []).flatMap(coneOf)];
  return { verilog, data, coneOf, last: `n${gates - 1}` };
}

export function load(verilog: string, options: LoadOptions = {}) {
  return parseCircuit(verilog, { format: 'verilog', lib, ...options });
}

export async function written(circuit, options = {}, writing = {}) {
  const folder = scratchFolder();
  const result = await atpg(circuit, { threads: 1, ...options });
  const { warnings } = await writeResults(result, folder, {
    write: ['stil', 'verilog', 'vectors'],
    circuit,
    ...writing,
  });
  return { ...result, folder, warnings, text: (name: string) => readFileSync(join(folder, name), 'utf8') };
}

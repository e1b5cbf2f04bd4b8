import { expect, it } from 'vitest';
import { atpg } from '../../../src/index.js';
import { scratchFile } from '../../support/files.js';
import { chip, expectWritable, inputs, output, tested } from './chip-support.js';

const GATES = `cell (LOW) { ${output('Y', '0')} } cell (INV) { ${inputs('A')} ${output('Y', '!A')} }
  cell (SDFF) { ${inputs('CK, D, SI, SE')} ${output('Q', 'IQ')}
    ff (IQ, IQN) { clocked_on : CK; next_state : "D !SE + SI SE"; } }`;
const PAD = `cell (PAD) { ${inputs('A, OE, SLEW')} ${output('Y', 'P')}
  pin (P) { direction : inout; function : A; three_state : "!OE"; driver_type : pull_up; } }`;
const MODELS = `module LOW (output Y); assign Y = 0; endmodule module INV (input A, output Y); not (Y, A); endmodule
  module SDFF (input CK, D, SI, SE, output reg Q); always @(posedge CK) Q <= #1 SE ? SI : D; endmodule
  module PAD (input A, OE, SLEW, inout P, output Y); bufif1 (P, A, OE); buf (Y, P); endmodule\n`;
const RING = `module top (inout clk_pad, se_pad, si_pad, so_pad, input a, output y);
  wire low, high, clk, se, si, q, r, back, d;
  LOW tie (.Y(low)); INV i (.A(low), .Y(high));
  PAD p0 (.P(clk_pad), .OE(low), .A(a), .SLEW(a), .Y(clk));
  PAD p1 (.P(se_pad), .OE(low), .A(low), .SLEW(low), .Y(se));
  PAD p2 (.P(si_pad), .OE(1'b0), .A(q), .SLEW(low), .Y(si));
  PAD p3 (.P(so_pad), .OE(high), .A(r), .SLEW(low), .Y(back));
  xor (d, back, a), (y, q, back);
  SDFF u (.CK(clk), .SE(se), .SI(si), .D(d), .Q(q));
  SDFF v (.CK(clk), .SE(se), .SI(q), .D(a), .Q(r));
endmodule\n`;

it.for([
  ['library cells', GATES + PAD],
  ['modules', GATES],
])('takes a clock, an enable and a chain through pads that are %s', async ([, cells], context) => {
  const circuit = chip(RING + MODELS, cells);
  expect(circuit.chains).toMatchObject([{ input: 'si_pad', output: 'so_pad', cells: [{}, {}] }]);
  const { verdictOn } = await tested(context, circuit, RING + MODELS);
  expect(verdictOn(RING.replace('xor (d, back', "xor (d, 1'b0") + MODELS)).toBe('FAIL');
  await expectWritable(circuit);
});

async function classesOf(netlist: string, ...faults: string[]) {
  const result = await atpg(chip(netlist, PAD), { threads: 1, faults: scratchFile('faults.txt', faults.join('\n')) });
  return [...result.faults].map((fault) => fault.class);
}

it('calls no fault redundant that would turn an input pad on, or change its slew', async () => {
  const netlist = `module top (input p, a, output y); PAD u (.P(p), .OE(1'b0), .A(a), .SLEW(a), .Y(y)); endmodule`;
  const classes = await classesOf(netlist, 'u/P sa0', 'u/OE sa1', 'u/SLEW sa1');
  expect(classes).toEqual(['DT', 'AU', 'AU']);
});

it.for(['.P(p)', '.P()'])(
  'reads back only what it drives itself, with logic on its enable and %s',
  async (pin, context) => {
    const netlist = `module top (input a, e, f, inout p, output y); wire on; or (on, e, f);
    PAD u (${pin}, .OE(on), .A(a), .SLEW(1'b0), .Y(y)); endmodule\n`;
    const circuit = chip(netlist, PAD);
    expect(circuit.outputs.includes('p')).toBe(pin === '.P(p)');
    const { verdictOn } = await tested(context, circuit, netlist + MODELS);
    expect(verdictOn(netlist.replace('.A(a)', ".A(1'b1)") + MODELS)).toBe('FAIL');
  },
);

it('keeps the direction of a port whose enable is constant only by redundant logic', async () => {
  const netlist = 'module top (input a, e, inout p, output y); bufif1 (p, a, e & !e); assign y = a ^ e; endmodule';
  await expectWritable(chip(netlist));
});

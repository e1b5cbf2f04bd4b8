import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { Random } from '../../../../src/base/util/random.js';
import { atpg, parseCircuit } from '../../../../src/index.js';
import { OSU018_KIT, randomScanDesign } from '../../../tester/rules/icarus-designs.js';
import { osu018 } from '../../../tester/rules/icarus-run.js';
import { chip, expectWritable, tested } from '../chip-support.js';
import { fuzz, show } from '../reader-support.js';
import { cells, expectAsIcarus, flaws, icarus, needTool, read, refusal, simulate, walk } from './support.js';

const primitive = (name: string, inputs: string, rows: string, isSequential = true) =>
  `primitive ${name} (q, ${inputs}); output q; ${isSequential ? 'reg q;' : ''} input ${inputs};\ntable ${rows} endtable endprimitive\n`;
const user = (inputs: string) => `module top (input ${inputs}, output q); t (q, ${inputs}); endmodule\n`;

test.for([1, 2, 3, 4])('a random table with gaps gives what Icarus does: seed %i', (seed, context) => {
  const random = new Random(seed);
  const rows = Array.from(
    { length: 16 },
    (_, row) => `${row.toString(2).padStart(4, '0')} : ${'01x01'[random.below(5)]};`,
  );
  expectAsIcarus(context, primitive('t', 'a, b, c, d', rows.slice(2).join(' '), false) + user('a, b, c, d'));
});

test.for([
  ['d, c', '0 r:?:0; 1 r:?:1; ? n:?:-; * ?:?:-;', 'flip-flop d c'],
  ['d, c, r', '? ? 0:?:0; 0 (10) ?:?:0; 1 (10) 1:?:1; ? p ?:?:-; * ? ?:?:-; ? ? (?1):?:-;', 'flip-flop d !c !r'],
  [
    'j, k, c',
    '00r:?:-; 01r:?:0; 10r:?:1; 11r:0:1; 11r:1:0; ??f:?:-; *??:?:-; ?*?:?:-;',
    'flip-flop ((j&!IQ)|(!k&IQ)) c',
  ],
  ['d, g', '? 1:?:-; 0 0:?:0; 1 0:?:1;', 'latch d !g'],
  [
    'd, g, s',
    '? ? 1:?:1; 0 p 0:?:0; 1 p 0:?:1; n 1 0:?:0; p 1 0:?:1; 0 1 n:?:0; 1 1 n:?:1; ? 0 0:?:-;',
    'latch d g  s',
  ],
  ['s, r', '1 0:?:1; 0 1:?:0; 0 0:?:-;', 'latch IQ 0 r s'],
])('the sequential table over %s with %j is a %s', ([inputs, rows, meaning], context) => {
  const text = primitive('t', inputs, rows) + user(inputs);
  const netlist = read(text);
  const [{ kind, next, clock, clear, preset }] = netlist.instances[0].type.storage ?? [];
  expect([kind, ...[next, clock, clear, preset].map(show)].join(' ').trim()).toBe(meaning);
  expect(netlist.warnings).toEqual([]);
  needTool(context, 'iverilog');
  // The two start from x in different ways.
  const vectors = walk(netlist, 200);
  expect(simulate(netlist, vectors).slice(60)).toEqual(icarus(text, netlist, vectors).slice(60));
});

test('takes a value at power-up, and warns of a gap in a table', () => {
  const text = `primitive t (output reg q = 1'b1, input d, c); table 0r:?:0; 1r:?:1; ?f:?:-; endtable endprimitive\n`;
  const { instances, warnings } = read(text + user('d, c'));
  expect(instances[0].type.storage).toMatchObject([{ kind: 'flip-flop', initial: 1 }]);
  expect(warnings).toEqual([
    '1.v:1: the table of "t" lacks a value for some change of d, so the state is taken to stay',
  ]);
});

test.each([
  ['0 r:?:0;\n1 1 1:?:1;', /1.v:3: the primitive "t" has the row "1 1 1 : \? : 1", but its table takes 2 inputs/],
  ['r r:?:0;', /1.v:2: .*at most one edge/],
  ['0 0:0; 0 r:1;', /1.v:2: .*with no edge/],
  ['0 *:?:0; 1 *:?:1; * ?:?:-;', /1.v:1: .*changes its state on several edges/],
])('refuses the table %j', (rows, message) => {
  expect(refusal(primitive('t', 'd, c', rows) + user('d, c'))).toMatch(message);
});

const TABLES =
  primitive('pick', 'a, b, s', '0?0:0; 1?0:1; ?01:0; ?11:1; 00x:0; 11x:1;', false) +
  primitive('good', 'a, p, g', '010:0; 110:1;', false) +
  primitive(
    'flop',
    'd, c, s, v, p',
    '? ? 1 ? 1:?:1; 0 r 0 ? 1:?:0; 1 r ? ? 1:?:1; ? n ? ? 1:?:-; * ? ? ? 1:?:-; ? ? n ? 1:?:-; ? ? ? * ?:?:x;',
  ) +
  primitive('gate', 'd, g, v', '01?:?:0; 11?:?:1; ?0?:?:-;');
/** `copies` says whether the cell reads delayed copies of its pins, which Icarus does not drive. */
const library = (copies: boolean) => {
  const pin = (name: string) => (copies ? `late_${name}` : name);
  return `\`timescale 1ns / 1ps\n${TABLES}\`celldefine
  module core (output Q, input CK, D, SI, SE, RN, inout VPWR, VGND); reg flag; wire n, m, r, s, awake;
    pick (m, ${pin('D')}, SI, SE); not (n, m), (r, RN); flop #1 f (s, n, ${pin('CK')}, r, flag, VPWR); not (Q, s);
    assign awake = VPWR === 1'b1 && SE !== D;
    specify ${copies ? '$setuphold (posedge CK &&& awake, negedge D, 0:0:0, 0, flag, , , late_CK, late_D);' : ''} endspecify
  endmodule
  module SDFF (output Q, input CK, D, SI, SE, RN, inout VPWR, VGND); core base (Q, CK, D, SI, SE, RN, VPWR, VGND); endmodule
  module ICG (output G, input CK, E, SE); reg flag; wire n, e, on; not (n, CK); or (e, E, SE); gate (on, e, n, flag); and (G, on, CK); endmodule
  module XOR (output Y, input A, B, VPWR, VGND); wire n; xor (n, A, B); good (Y, n, VPWR, VGND); endmodule
  \`endcelldefine\n`;
};
const DESIGN = `module top (input clk, se, si, rn, en, a, output so, inout VPWR, VGND); wire g, q, d;
  ICG cg (g, clk, en, se); XOR x (d, a, q, VPWR, VGND);
  SDFF u (q, clk, a, si, se, rn, VPWR, VGND), v (so, g, d, q, se, rn, VPWR, VGND); endmodule\n`;

describe('cell models', () => {
  test.each([true, false])('become cells with their own pins; delayed copies: %s', (copies) => {
    const netlist = read(library(copies) + DESIGN);
    expect([flaws(netlist), netlist.warnings]).toEqual([[], []]);
    expect(cells(netlist)).toEqual([
      'cg ICG G=g CK=clk E=en SE=se',
      'x XOR Y=d A=a B=q',
      'u SDFF Q=q CK=clk D=a SI=si SE=se RN=rn',
      'v SDFF Q=so CK=g D=d SI=q SE=se RN=rn',
    ]);
    const [gate, , { type }] = netlist.instances;
    const [{ state, clock, clear, preset, scan }] = type.storage ?? [];
    expect([gate.type.isClockGate, show(type.pins[0].logic), scan?.input]).toEqual([true, state, 'SI']);
    expect([clock, clear, preset].map(show)).toEqual(['CK', '!RN', undefined]);
  });

  test('give a chain whose testbench passes on the same models', async (context) => {
    const circuit = chip(library(false) + DESIGN);
    expect(circuit.chains).toMatchObject([{ input: 'si', cells: [{ name: 'u' }, { name: 'v' }] }]);
    const { verdictOn } = await tested(context, circuit, library(false) + DESIGN);
    expect(verdictOn(library(false) + DESIGN.replace('(d, a, q', "(d, a, 1'b0"))).toBe('FAIL');
    await expectWritable(circuit);
  });

  test('follow a delayed signal by its name where no timing check drives it, with a warning', () => {
    const model = 'module M (output Y, input A, S); wire A_delayed; pick (Y, A_delayed, S, S); endmodule';
    const netlist = read(`${TABLES}${model} module top (input a, s, output y); M m (y, a, s); endmodule`);
    expect(cells(netlist)).toEqual(['m M Y=y A=a S=s']);
    expect(netlist.warnings).toEqual([expect.stringContaining('"A_delayed", so it is taken to follow "A"')]);
  });

  test('do not swallow a block that an open `celldefine marks', () => {
    const block =
      '`celldefine\nmodule block (input a, output y); wire n; INV i (.A(a), .Y(n)); pick p (y, n, a, a); endmodule';
    const netlist = read(`${TABLES}${block} module top (input a, output y); block b (a, y); endmodule`, { top: 'top' });
    expect(cells(netlist)).toEqual(['b/i INV A=a Y=b/n', 'b/p pick q=y a=b/n b=a s=a']);
  });

  test('answer damage with a located error', () => {
    fuzz(Buffer.from(library(true) + DESIGN), (bytes) => void read(bytes.toString('latin1')));
  });

  test.for([1, 2, 3])('of osu018 give the verdicts of its Liberty file: seed %i', async (seed, context) => {
    const { lib } = osu018(context);
    const { netlist, load } = randomScanDesign(seed, OSU018_KIT);
    const models = readFileSync(lib.replace(/lib$/, 'v'), 'utf8');
    const [expected, actual] = [
      parseCircuit(netlist, { ...load, format: 'verilog', lib }),
      parseCircuit(netlist + models, { ...load, format: 'verilog' }),
    ];
    const figures = async (circuit: typeof actual) => [
      circuit.chains,
      (await atpg(circuit, { threads: 1 })).summary.faultCoverage,
    ];
    expect(await figures(actual)).toEqual(await figures(expected));
  });
});

import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readVerilog } from '../../../../src/design/netlist/verilog/read.js';
import { scratchFolder } from '../../../support/files.js';
import { cells, expectAsIcarus, LIBRARY, read, refusal } from './support.js';

test('macros, conditions, attributes and timing', (context) => {
  const netlist = expectAsIcarus(
    context,
    `\`timescale 1 ns / 10ps
    /* a comment */
    \`define WIDTH 3 // not part of it
    \`define HIGH (\`WIDTH - 1)
    \`define GATE(out, left, right) nand #1 (out, \\
      left, right);
    \`define FAST
    \`celldefine
    (* src = "a.v:1", keep *) module m((* x *) input [\`HIGH:0] a, output [\`HIGH:0] y, output [2:0] w);
      assign y = a ^ \`WIDTH'b1_0_1;
      \`GATE(w[0], {a[0]},
        (a[1]))
      \`ifdef SLOW
        \`define WIDTH 9
        \`ifdef FAST what \`else ever \`endif // \`endif
      \`elsif FAST
        \`undef FAST
        \`ifndef FAST or /* , */ (w[1], a[0], a[2]); \`else nor (w[1], a[0], a[2]); \`endif
      \`else
        "a string"
      \`endif
      wire #(0.5, 1e0) late = 1 'b 1 & a[1];
      assign (strong0, strong1) #2 w[2] = late;
      specify specparam t = 1:1:1; (a *> y) = t; if (a[0]) (a[1] => w[0]) = (1, 2); endspecify
    endmodule
    \`endcelldefine\n`,
  );
  expect(netlist.instances.filter(({ type }) => /^(nand|or)/.test(type.name)).map(({ line }) => line)).toEqual([
    11, 18,
  ]);
});

test('a macro holds in later files, and one that is not defined may be a delay', () => {
  const netlist = read(['`define CELL INV', 'module m(input a); `CELL i (.A(a)); not #`DELAY (n, a); endmodule']);
  expect(cells(netlist)).toEqual(['i INV A=a Y=', 'not Y=n A1=a']);
});

test('an attribute ends outside its strings, and a time scale after its precision', () => {
  const netlist = read('`timescale 1ns/1ps (* a = "*) \\" *)" *) module m(input a); not (n, a); endmodule');
  expect(cells(netlist)).toEqual(['not Y=n A1=a']);
});

test('default_nettype decides on implicit nets', () => {
  const module = 'module m(input a, b, output y); buf (n, a); buf (n, b); assign y = n; endmodule';
  expect(refusal(`\`default_nettype none\n${module}`)).toContain('1.v:2: "n" is not declared');
  expect(cells(read(`\`default_nettype none\n\`resetall\n${module}`))).toHaveLength(2);
  expect(cells(read(`\`default_nettype wand\n${module}`))).toContain('and2 Y=y A1=n$1 A2=n$2');
});

test('an included file is found beside the one that includes it, and errors point into it', () => {
  const folder = scratchFolder();
  mkdirSync(join(folder, 'sub'));
  writeFileSync(join(folder, 'sub', 'outer.vh'), '`include "inner.vh"\n\nnot g2 (y, n);\n');
  writeFileSync(join(folder, 'sub', 'inner.vh'), 'not g1 (n, a);\r\n');
  writeFileSync(join(folder, 'loop.vh'), '`include "loop.vh"');
  const including = (name: string) => {
    const text = `module m(input a, output y);\n\`include "${name}"\nnot g3 (k, a);\nendmodule`;
    return readVerilog([{ text, file: join(folder, 'top.v') }], { library: LIBRARY, warn: () => {} });
  };
  const places = including('sub/outer.vh').instances.map(({ file, line }) => `${file.slice(folder.length)}:${line}`);
  expect(places).toEqual(['/sub/inner.vh:1', '/sub/outer.vh:3', '/top.v:3']);
  expect(() => including('none.vh')).toThrow('top.v:2: cannot include "none.vh"');
  expect(() => including('sub')).toThrow('top.v:2: cannot include "sub"');
  expect(() => including('loop.vh')).toThrow('loop.vh:1: "loop.vh" includes itself');
});

test.each([
  ['\n`ifdef A\n', '1.v:2: this `ifdef is never closed'],
  ['\n`endif', '1.v:2: `endif has no `ifdef'],
  ['`ifdef A `else\n`else `endif', '1.v:2: `else comes after the `else'],
  ['`define A(x) x\n`A(1, 2)', '1.v:2: macro `A takes 1 arguments, not 2'],
  ['`define A(x) x\n`A(1', '1.v:2: the arguments of macro `A are never closed'],
  ['`define A `A\n`A', '1.v:2: macro `A uses itself'],
  ['\n`pragma protect begin_protected', '1.v:2: this text is encrypted'],
])('%j is refused', (text, message) => {
  expect(refusal(text)).toContain(message);
});

import { expect, test } from 'vitest';
import { cells, expectAsIcarus, read, refusal } from './support.js';

test.for([
  ['(.p(n), .q(n)); inout [1:0] n;', '(.p(a), .q(t))'],
  ['(n, n); inout [1:0] n;', '(a, t)'],
  ['(.p({u, v}), .q({v, u}), spare); inout u, v; input spare;', '(a, t, b)'],
])('a module with only the header %s is wiring', ([header, connections], context) => {
  const top = `module top (input [1:0] a, input b, output [1:0] y); wire [1:0] t; link l ${connections};`;
  const text = `module link ${header} endmodule ${top} assign y = t ^ {b, 1'b0}; endmodule`;
  expect(expectAsIcarus(context, text)).toMatchObject({ warnings: [] });
});

test.each(['(a, y, y); input a; output y;', '(a, a, y); input a; output y;'])('%s is still a stub', (header) => {
  const netlist = read(`module box ${header} endmodule module top (inout p, q, r); box u (p, q, r); endmodule`);
  expect(netlist.warnings).toEqual([expect.stringContaining('"box" has no body')]);
});

test.each(['output y;', 'output y, y;'])('a port of the top that is listed twice is one port, with %s', (outputs) => {
  const netlist = read(`module m (a, y, a, y); input a; ${outputs} not (y, a); endmodule`);
  expect(netlist.ports.map(({ name }) => name)).toEqual(['a', 'y']);
  expect(cells(netlist)).toEqual(['not Y=y A1=a']);
});

test('an instance connects both places of a port that is listed twice', (context) => {
  const inner = 'module two (a, y, y); input a; output y; not (y, a); endmodule';
  expectAsIcarus(context, `${inner} module top (input a, output p, q); two u (a, p, q); endmodule`);
});

test('a direction is still not given twice to a port that is listed once', () => {
  expect(refusal('module m (a);\ninput a;\ninput a; endmodule')).toBe('1.v:3: "a" is already declared, on line 2');
});

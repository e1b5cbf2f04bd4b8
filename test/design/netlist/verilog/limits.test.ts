import { expect, test } from 'vitest';
import { InputError } from '../../../../src/base/io/errors.js';
import { Random } from '../../../../src/base/util/random.js';
import { LIMITS } from '../../../../src/design/netlist/verilog/limits.js';
import { randomDesign } from './random-verilog.js';
import { flaws, read, refusal } from './support.js';

const wrap = (body: string) => `module m(input a, output y);\n${body}\nendmodule\n`;
const lines = (count: number, line: (at: number) => string) =>
  Array.from({ length: count }, (_, at) => line(at)).join('\n');
const levels = (count: number, body: (inner: string) => string, header = '') =>
  lines(count, (at) => `module m${at} ${header} (input a); ${at === 0 ? 'not (n, a);' : body(`m${at - 1}`)} endmodule`);

test('depth and length need no stack', () => {
  expect(read(levels(3000, (inner) => `${inner} u (a);`)).instances[0].scope.path).toHaveLength(2999);
  expect(read(wrap(`assign y = a${' & a | a'.repeat(10_000)};`)).instances).toHaveLength(20_000);
  expect(read(wrap(`and (y${', a'.repeat(150_000)});`)).instances[0].nets).toHaveLength(150_001);
  const merged = read(wrap(`wire [150000:0] n; assign n = {n[149999:0], a}, y = n[150000];`));
  expect(merged.netNames).toEqual(['a']);
});

test('the deepest nesting that is allowed fits the stack', () => {
  const nest = (open: string, close: string, depth = LIMITS.nesting - 2) =>
    read(wrap(`assign y = ${open.repeat(depth)}1'b1${close.repeat(depth)};`));
  for (const [open, close] of [
    ['(', ' ** 1 * 1 + 0 << 0 & 1 ^ 0 | 0)'],
    ['{', '}'],
    ['~', ''],
    ['a ? a : ', ''],
    ['$signed(', ')'],
  ]) {
    expect(flaws(nest(open.replace('~', '~ '), close))).toEqual([]);
    expect(() => nest(open, close, 1000)).toThrow('1.v:2: the nesting exceeds the limit of 500 levels');
  }
});

test.each([
  ['a range', wrap('wire [2000000000:0] n;')],
  ['a name', wrap(`wire ${'n'.repeat(20_000)};`)],
  ['a number', wrap("assign y = 99999999999'b0;")],
  ['a replication', wrap('assign y = {100000{{100000{a}}}};')],
  ['an array', wrap('not g[99999999:0] (y, a);')],
  ['arithmetic', wrap("assign y = 2000'd3 ** 2000'd7;")],
  ['one statement', wrap(`wire [999999:0] n; assign y = n${' ^ n'.repeat(5)};`)],
  ['many buses', wrap(lines(100, (at) => `wire [999999:0] n${at};`))],
  ['nested if', wrap(`always @(posedge a) ${'if (a) '.repeat(10_000)} y <= a;`)],
  ['a hierarchy that doubles', levels(60, (inner) => `${inner} u (a), v (a);`)],
  ['a deep hierarchy', levels(LIMITS.hierarchyDepth + 2, (inner) => `${inner} u (a);`)],
  ['long paths', levels(3000, (inner) => `${inner} ${'u'.repeat(500)} (a);`)],
  [
    'parameters that double',
    levels(
      30,
      (inner) => `${inner} #(2 * P) u (a); ${inner} #(2 * P + 1) v (a); specify ${';'.repeat(5000)} endspecify`,
      '#(parameter [63:0] P = 1)',
    ),
  ],
  [
    'macros that double',
    `\`define M0 /*\n*/ ${' '.repeat(9999)}\n${lines(60, (at) => `\`define M${at + 1} \`M${at} \`M${at}`)}\n\`M60`,
  ],
  [
    'arguments that double',
    `\`define D(x) x x\n${lines(60, (at) => `\`define M${at + 1}(x) \`M${at}(x x)`)}\n\`define M0(x)\n\`M60(${'+'.repeat(999)})`,
  ],
])('%s is held to a limit', (_, text) => {
  expect(refusal(text)).toMatch(/^1\.v:\d+: .* exceeds the limit of /);
});

const SAMPLE = `\`timescale 1ns/1ps
\`define W 2
\`define G(y, a) not (y, a);
module dff (CK,Q,D); input CK,D; output Q; trireg A,B; not (L,CK); nmos (A,D,L); not (M,A); nmos (B,M,CK); not (Q,B); endmodule
module box #(parameter N = 1) (input [N:0] i, output o, inout VDD); endmodule
module sub(.p({a, b}), y); parameter [3:0] K = 4'hA; input a, b; output wand y; assign y = K[1] ? a : 1'bz, y = b; endmodule
(* top *) module m(input c, r, VPWR, input signed [\`W-1:0] d, output reg [1:0] q = 0, output [0:3] y);
  supply0 g; tri1 t; wire \\d[0] = d[0] == 1; defparam s.K = 3; initial q = 1;
  \`ifdef W \`G(y[0], t) \`else /* nothing */ \`endif
  always @(posedge c or negedge r) if (!r) q <= 0; else begin if (d[1]) q <= {2{\\d[0] }}; end
  sub #(.K(2)) s (.p(d), .y(y[1])); dff f[1:0] (c, y[2 +: 2], d); box #(1) b (d, n, VPWR); RAM ram (.A(q), .Q(k));
  NAND2 u (.A(g), .B(n), .Y(e), .VPWR(VPWR)); bufif1 #(1) (t, e, k); \\$_DFF_P_ ff (.C(c), .D(t), .Q()); pullup (k); TAP tap ();
  specify (c => q) = 1; endspecify
endmodule\n`;

/** Swapping pieces of one class tends to keep the syntax, and so reaches the later stages. */
const classOf = (piece = '') => [/^\s/, /^\d/, /^\w\w?$/, /^\w/, /[&|^]/].findIndex((pattern) => pattern.test(piece));

test('a damaged file gives a sound netlist or a located error', () => {
  const random = new Random(Number(process.env.DCHAIN_SEED ?? 1));
  const texts = [SAMPLE, SAMPLE, SAMPLE, randomDesign(1, true)].map((text) => text.match(/\s+|[\w$]+|./g) ?? []);
  const extras = [
    '0',
    '-1',
    '{}',
    "0'b0",
    "'",
    '"',
    '\\',
    '`',
    '(*',
    '/*',
    'é',
    '\u00a0',
    'end',
    'logic',
    'inout',
    '.',
    '**',
    '$clog2',
  ];
  expect(flaws(read(SAMPLE, { blackBoxes: ['RAM'] }))).toEqual([]);
  const outcomes = { accepted: 0, refused: 0 };
  for (let round = 0; round < 500 * Number(process.env.DCHAIN_ROUNDS ?? 1); round++) {
    const pieces = [...texts[round % texts.length]];
    for (let edits = random.below(4) === 0 ? 3 : 1; edits > 0; edits--) {
      const [near, from] = [random.below(pieces.length), random.below(pieces.length)];
      const at = classOf(pieces[near]) === 0 ? near + 1 : near;
      const isAlike = (piece: string) => classOf(piece) === classOf(pieces[at]);
      const kind = random.below(6);
      if (kind === 0) pieces.splice(at, 1 + random.below(4));
      else if (kind === 1) pieces.splice(at, 0, ...pieces.slice(from, from + 1 + random.below(8)));
      else if (kind === 2) pieces[at] = extras[random.below(extras.length)];
      else pieces[at] = pieces.slice(from).find(isAlike) ?? '';
    }
    const text = pieces.join('');
    try {
      expect(flaws(read(text, { blackBoxes: ['RAM'] })), text).toEqual([]);
      outcomes.accepted++;
    } catch (error) {
      if (!(error instanceof InputError)) throw new Error(text, { cause: error });
      expect(error.line, text).toBeGreaterThanOrEqual(1);
      expect(error.line, text).toBeLessThanOrEqual(text.split('\n').length);
      outcomes.refused++;
    }
  }
  expect(Math.min(outcomes.accepted, outcomes.refused)).toBeGreaterThan(25);
});

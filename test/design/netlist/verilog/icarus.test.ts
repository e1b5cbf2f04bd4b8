import { expect, test } from 'vitest';
import { forSeeds } from '../../../support/seeds.js';
import { randomDesign } from './random-verilog.js';
import { cells, expectAsIcarus, icarus, needTool, randomVectors, read, simulate, walk } from './support.js';

const ROUNDS = Number(process.env.DCHAIN_ROUNDS ?? 1);

test('random hierarchies of expressions agree with Icarus', (context) => {
  needTool(context, 'iverilog');
  forSeeds(12 * ROUNDS, (seed) => void expectAsIcarus(context, randomDesign(seed, false), 6));
});

test('with x among the constants, a known value is never wrong', (context) => {
  needTool(context, 'iverilog');
  const counts = { known: 0, unknown: 0, pessimistic: 0 };
  forSeeds(6 * ROUNDS, (seed) => {
    const text = randomDesign(seed, true);
    const netlist = read(text);
    const vectors = randomVectors(netlist, 6);
    const [ours, theirs] = [simulate(netlist, vectors).join(''), icarus(text, netlist, vectors).join('')];
    expect([...theirs].map((value, at) => (ours[at] === 'x' ? 'x' : value)).join('')).toBe(ours);
    for (const [at, value] of [...ours].entries()) {
      counts[value !== 'x' ? 'known' : theirs[at] === 'x' ? 'unknown' : 'pessimistic']++;
    }
  });
  expect(counts.unknown).toBeGreaterThan(100);
  expect(counts.pessimistic).toBeLessThan(counts.known / 20);
});

test('gate primitives', (context) => {
  const netlist = expectAsIcarus(
    context,
    `module m(input a, b, c, input [2:0] v, output [17:0] y, output [0:2] w);
      and #1 g1 (y[0], a, b, c), g2 (y[1], a);
      nand (strong0, pull1) #(1, 2) (y[2], a, b, c, v[0], v[1]);
      or (y[3], a, ~b & c); nor (y[4], a, 1'b0); xor (y[5], a, b, c); xnor (y[6], a, b, c);
      buf two (y[7], y[8], a); not (y[9], y[10], implicit); not #(1:1:2) (implicit, b);
      bufif0 (y[11], a, b); bufif1 (y[12], a, b); notif0 (y[13], a, b); notif1 (y[14], a, b);
      nmos (y[15], a, b); pmos (y[16], a, b); nand (y[17], a, 1'bz);
      xor array[2:0] (w, v, a);
    endmodule`,
  );
  expect(cells(netlist)).toEqual(
    expect.arrayContaining([
      'g1 and3 Y=y[0] A1=a A2=b A3=c',
      'two buf2 Y1=y[7] Y2=y[8] A1=a',
      'array[2] xor2 Y=w[0] A1=v[2] A2=a',
    ]),
  );
});

test('three-state drivers, wired nets, supplies and pulls', (context) => {
  expectAsIcarus(
    context,
    `module driver(inout bus, input d, e); assign bus = e ? d : 1'bz; endmodule
    module pulled(inout p); pullup (p); endmodule
    module same(input i, output o); assign o = i; endmodule
    module m(input a, b, c, d, output [15:0] y, output [3:0] wide, output wand all, output wor any);
      driver u1 (y[0], a, b), u2 (y[0], c, d);
      assign y[1] = a ? 1'bz : b;
      assign y[2] = a ? b : c ? d : 1'bz;
      assign y[3] = a ? (b ? 1'bz : c) : 1'bz, y[4] = a ? 1'bz : b ? c : 'bz;
      assign {y[5], y[6]} = {2{a ? b : 1'bz}}, y[5] = c ? d : 1'bz;
      assign y[7] = 1'bz, y[8] = ~(a ? b : 1'bz);
      assign wide = a ? {b, 2'bz1} : 'bz;
      assign all = a, all = b | c, all = 1'bz; same u3 (d, all);
      assign any = a; and (any, b, c);
      supply0 low; supply1 high; tri0 t0; tri1 t1;
      assign y[9] = low | a, y[10] = high, y[11] = t0, y[12] = t1;
      bufif0 (t1, a, b); notif1 (t1, c, d);
      driver u4 (y[13], a, b); pulled u5 (y[13]);
      pulldown (y[14]); buf (y[14], a);
      pulldown (y[15]); bufif1 (y[15], a, a);
    endmodule`,
  );
});

test('parameters, instance arrays and ports of other widths', (context) => {
  expectAsIcarus(
    context,
    `module flip #(parameter W = 2, parameter [3:0] MASK = 4'hF + 2, DELAY = 1) (input [W-1:0] a, output [W-1:0] y);
      localparam integer HALF = W / 2, BITS = $clog2(W + 1), ODD = -7 % 2 + 2 ** 3;
      assign #DELAY y = {a[0 +: HALF], a[W-1:HALF]} ^ MASK ^ {BITS{ODD[1]}};
    endmodule
    module old(.p({hi, lo}), v[2:1], , q);
      parameter INVERT = 0; parameter SLOW = 0.5;
      input hi, lo; input [3:0] v; output signed [1:0] q;
      assign q = INVERT ? ~{hi, lo} : {hi, lo} & v[2:1];
    endmodule
    module m(input [7:0] a, input signed [1:0] s, output [7:0] y1, y2, output [4:0] y3, y4, y5, output [1:0] y6, y7);
      flip #(8) u1 (a, y1);
      flip #(.MASK(2), .W(4)) u2 [0:1] (.a({a[1:0], a[7:2]}), .y(y2));
      flip #(.W(5)) u3 (s, y3);
      flip u4 (a, y4);
      old u5 (a[1:0], a[3:2], , y5), u6 (a[5:4], 2'b11, , y6);
      defparam u6.INVERT = 1;
      flip #(4) u7 (a[3:0], y7);
    endmodule`,
  );
});

test("both forms of the ISCAS'89 flip-flop are a cell", (context) => {
  needTool(context, 'iverilog');
  const plain = 'module dff (CK,Q,D); input CK,D; output Q; reg Q; always @ (posedge CK) Q <= D; endmodule\n';
  const dynamic = `module dff (CK,Q,D); input CK,D; output Q; trireg first, second; wire between, low;
    not (low, CK); nmos (first, D, low); not (between, first); nmos (second, between, CK); not (Q, second); endmodule\n`;
  const top = `module s(GND,VDD,CK,a,y); input GND,VDD,CK,a; output y;
    dff F0(CK,q,d); dff F1(CK,y,q); nor N(d,a,y); endmodule\n`;
  for (const flipFlop of [plain, dynamic]) {
    const netlist = read(flipFlop + top);
    expect(cells(netlist)).toEqual(['F0 dff CK=CK Q=q D=d', 'F1 dff CK=CK Q=y D=q', 'N nor2 Y=d A1=a A2=y']);
    expect(netlist.ports.map(({ name }) => name)).toEqual(['CK', 'a', 'y']);
    const vectors = walk(netlist, 100);
    expect(simulate(netlist, vectors).slice(30)).toEqual(icarus(plain + top, netlist, vectors).slice(30));
  }
  expect(() => read(dynamic.replace('D, low', 'D, CK') + top)).toThrow('the trireg "first" stores charge');
});

test('registers written with always', (context) => {
  needTool(context, 'iverilog');
  const text = `module cell_with_reset(input IQ, c, r, output reg q);
      always @(negedge c or negedge r) if (r) q <= IQ; else q <= 1;
    endmodule
    module m(input c, r, e, input [1:0] d, output reg [1:0] p, q, s, output reg t, u, l, k, output y);
      always @(posedge c or posedge r) begin : named
        if (r == 1'b1) begin p <= 2'b10; q <= 0; end
        else begin p <= d; if (e) p[0] <= q[1]; q <= #1 p ^ d; end
      end
      always @(negedge c) if (!r) s <= 1; else if (e & d[0]) s <= {s[0], d[1]};
      always @(posedge c, negedge r) if (r == 0) t <= 0; else ;
      always @(posedge c) u = ~d[0];
      always @* if (!e) l = d[0];
      always @(r or e or d) if (r) k <= 1'b1; else if (e) k <= d[1];
      cell_with_reset inner (d[0], c, r, y);
    endmodule`;
  const netlist = read(text);
  const vectors = walk(netlist, 600);
  const ours = simulate(netlist, vectors).slice(150);
  expect(ours).toEqual(icarus(text, netlist, vectors).slice(150));
  expect(ours.join('')).toMatch(/^[01]+$/);
  expect(cells(netlist).at(-1)).toBe('inner cell_with_reset IQ=d[0] c=c r=r q=y');
});

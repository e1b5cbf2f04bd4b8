import { describe, expect, test } from 'vitest';
import { UNKNOWN } from '../../../../src/design/netlist/logic.js';
import { bitNames } from '../../../../src/design/netlist/netlist.js';
import { cells, flaws, read, refusal } from './support.js';

const wrap = (body: string) => `module m(input a, b, input [3:0] v, output y, output [3:0] w);\n${body}\nendmodule\n`;

describe('structure', () => {
  const design = read([
    `module top(y, a, z);\n output [0:1] y;\n input [5:4] a;\n output z;
     pair p (.o(inner), .i(a)); INV last (.A(inner), .Y(y[0])); assign {y[1], z} = {a[4], y[0]};\nendmodule`,
    'module pair(input [1:0] i, output o);\n NAND2 g (.A(i[1]), .B(i[0]), .Y(n));\n assign o = ~n & i[0];\nendmodule',
  ]);

  test('instances come depth first, with their scope and place', () => {
    expect(cells(design)).toEqual([
      'p/g NAND2 A=a[5] B=a[4] Y=p/n',
      'not Y=p/o$1 A1=p/n',
      'and2 Y=inner A1=p/o$1 A2=a[4]',
      'last INV A=inner Y=y[0]',
    ]);
    const places = design.instances.map(({ file, line, scope }) => `${scope.module} ${file}:${line}`);
    expect(places).toEqual(['pair 2.v:2', 'pair 2.v:3', 'pair 2.v:3', 'top 1.v:5']);
    expect([design.name, design.file, flaws(design)]).toEqual(['top', '1.v', []]);
  });

  test('ports keep the order of the header, and a net has all of its names', () => {
    const ports = design.ports.map((port) => [bitNames(port), port.nets.map((net) => design.netNames[net]), port.line]);
    expect(ports).toEqual([
      [['y[0]', 'y[1]'], ['y[0]', 'a[4]'], 2],
      [['a[5]', 'a[4]'], ['a[5]', 'a[4]'], 3],
      [['z'], ['y[0]'], 4],
    ]);
    expect(design.netByName.get('p/i[0]')).toBe(design.netByName.get('y[1]'));
  });

  test('bits that are cut off leave no gates, and operators share a type', () => {
    const netlist = read(wrap('assign y = ~v, w[0] = ~b;'));
    expect(cells(netlist)).toEqual(['not Y=y A1=v[0]', 'not Y=w[0] A1=b']);
    expect(netlist.instances[0].type).toBe(netlist.instances[1].type);
  });

  test('x is a driver of an unknown value, and z is none', () => {
    const netlist = read(wrap("assign w = 4'b1xz0; NAND2 g (.A(1'bz), .B(1), .Y());"));
    expect(cells(netlist)).toEqual([
      'tie1 Y=w[3]',
      'tiex Y=w[2]',
      'tie0 Y=w[0]',
      'tie1 Y=const$1',
      'g NAND2 A= B=const$1 Y=',
    ]);
    expect(netlist.instances[1].type.pins[0].logic).toBe(UNKNOWN);
  });

  test('a net may be declared after its use', () => {
    expect(cells(read(wrap('assign y = n[1] & k; not (k, a); wire [1:0] n = v;')))).toContain('and2 Y=y A1=v[1] A2=k');
  });

  test("a library's bus is connected whole or by its bits", () => {
    const netlist = read(wrap('PAIR p (.D(v[2:1]), .Y(y)), q (.\\D[0] (a), .\\D[1] (b));'));
    expect(cells(netlist)).toEqual(['p PAIR D[1]=v[2] D[0]=v[1] Y=y', 'q PAIR D[1]=b D[0]=a Y=']);
  });

  test('a connection of another width is warned of once', () => {
    const { warnings } = read(wrap('INV p (.A(v)), q (.A(v)), r (.A(0));'));
    expect(warnings).toEqual(['1.v:2: pin "A" of "INV" has width 1, and "p" gives it 4']);
  });

  test('a header may name its ports otherwise than their nets', () => {
    const netlist = read(
      'module m(.d({\\d[1] , \\d[0] }), y); input \\d[1] , \\d[0] ; output y; or (y, \\d[0] , \\d[1] ); endmodule',
    );
    expect([bitNames(netlist.ports[0]), cells(netlist)]).toEqual([['d[1]', 'd[0]'], ['or2 Y=y A1=d[0] A2=d[1]']]);
  });

  test("SystemVerilog's ways to write a netlist", () => {
    const netlist = read(`module m(input logic A, output logic [1:0] w, output logic Y);
      logic [1:0] k; assign k = '1, w = k; INV i (.A, .Y); endmodule : m`);
    expect(cells(netlist)).toEqual(['tie1 Y=w[1]', 'tie1 Y=w[0]', 'i INV A=A Y=Y']);
    expect(cells(read('module m(input logic, output y); not (y, logic); endmodule'))).toEqual(['not Y=y A1=logic']);
  });
});

describe('escaped names', () => {
  test('are stored bare, and may be keywords', () => {
    const netlist = read(
      wrap('wire \\wire , \\n.x[1] ; INV \\and (.A(\\a ), .Y(\\wire )); \\INV \\u/1 (.A(\\wire\n), .Y(\\n.x[1]\t));'),
    );
    expect(cells(netlist)).toEqual(['and INV A=a Y=wire', 'u/1 INV A=wire Y=n.x[1]']);
  });

  test('stay apart from what is spelled alike', () => {
    const netlist = read(`module sub(input i); INV g (.A(i), .Y(n)); endmodule
      module m(\\v[0] , v, \\k[0] , y); input \\v[0] , \\k[0] ; input [0:0] v; output y; wire [1:0] k;
        sub u (v[0]); INV \\u/g (.A(\\v[0] ), .Y(\\u/n ));
        not e[1:0] (k, \\k[0] ), \\e[1] (\\k[1] , v); assign y = ~v & y$1; not (y$1, v);
      endmodule`);
    expect(netlist.ports.map(({ name }) => name)).toEqual(['\\v[0]', 'v', 'k[0]', 'y']);
    expect(cells(netlist)).toEqual([
      'u/g INV A=v[0] Y=u/n',
      '\\u/g INV A=\\v[0] Y=\\u/n',
      'e[1] not Y=k[1] A1=k[0]',
      'e[0] not Y=k[0]$1 A1=k[0]',
      '\\e[1] not Y=\\k[1] A1=v[0]',
      'not Y=y$1$1 A1=v[0]',
      'and2 Y=y A1=y$1$1 A2=y$1',
      'not Y=y$1 A1=v[0]',
    ]);
    expect(flaws(netlist)).toEqual([]);
  });

  test('an instance of a module stays apart too', () => {
    const netlist =
      read(`module leaf(input i); INV g (.A(i), .Y(n)); endmodule module mid(input i); leaf b (i); endmodule
      module m(input x); mid a (x); leaf \\a/b (x); endmodule`);
    expect(cells(netlist)).toEqual(['a/b/g INV A=x Y=a/b/n', '\\a/b/g INV A=x Y=\\a/b/n']);
  });
});

describe('the top', () => {
  const gates = (name: string) => `module ${name}(input a, output y); not (n, a); not (y, n); endmodule\n`;
  const user = (name: string, of: string) => `module ${name}(input a, output y); ${of} u (a, y); endmodule\n`;
  const clutter = `module INV(Y, A); input A; output Y; always @* case (A) default: Y = \`NOT_DEFINED; endcase endmodule
    module stub(input a); endmodule
    \`celldefine
    module model(input a, output y); table_cell (n, a); buf (y, n); endmodule
    \`endcelldefine
    primitive table_cell(y, a); output y; input a; table 0 : 1; (01) : ?; endtable endprimitive
    module bench; reg a; first dut (a, y); initial $display("endmodule"); endmodule\n`;

  test('is not confused with cell models, stubs or a test bench', () => {
    expect(read([clutter, gates('first')])).toMatchObject({ name: 'first', warnings: [] });
  });

  test('is told where an unused leaf is passed over', () => {
    expect(read(gates('spare') + gates('leaf') + user('top', 'leaf')).warnings).toEqual([
      'the top module is taken to be "top", not "spare"; --top NAME chooses another',
    ]);
  });

  test('is not guessed among equals, or over a larger module', () => {
    const text = gates('leaf') + user('one', 'leaf') + user('two', 'leaf');
    expect(refusal(text)).toBe('1.v:2: several modules could be the top: "one", "two"; choose one with --top NAME');
    expect(read(text, { top: 'leaf' }).name).toBe('leaf');
    expect(read(text.replace('module two', '(* top = 1 *) module two')).name).toBe('two');
    expect(refusal(text, { top: 'twoo' })).toBe('1.v: there is no module "twoo"; did you mean "two"?');
    const flat = `module flat(input a); ${'not (n, a); '.repeat(20)} endmodule`;
    expect(refusal(gates('leaf') + user('one', 'leaf') + flat)).toContain('could be the top: "one", "flat"');
  });

  test('a module may be repeated, or follow its stub, but not be defined in two ways', () => {
    const stub = 'module leaf(input a, output y); endmodule';
    expect(read([stub, gates('leaf'), gates('leaf'), stub, user('top', 'leaf')]).instances).toHaveLength(2);
    expect(refusal([gates('leaf'), gates('leaf').replace('not', 'buf'), user('top', 'leaf')])).toBe(
      '2.v:1: module "leaf" is already defined otherwise, at 1.v:1',
    );
  });

  test('recursion is an error', () => {
    expect(refusal(user('a', 'a'))).toBe('1.v:1: module "a" contains itself: a > a');
    expect(refusal(user('a', 'b') + user('b', 'a'))).toContain('recursive');
    expect(refusal(user('a', 'b') + user('b', 'c') + user('c', 'b'))).toBe(
      '1.v:3: module "b" contains itself: b > c > b',
    );
  });
});

describe('cells', () => {
  test('a library cell wins over a module, whose header gives the order of pins', () => {
    const model = 'module INV(Y, A); output Y; input A; buf (Y, A); endmodule';
    const netlist = read([model, wrap('INV i (y, a);')]);
    expect([cells(netlist), netlist.warnings]).toEqual([['i INV A=a Y=y'], []]);
    expect(read(wrap('INV i (a, y), j (b, n);')).warnings).toEqual([
      `1.v:2: "INV" is connected by position, so the library's order of pins is assumed: A, Y`,
    ]);
  });

  test('unknown cells are one error, and those without a function are dropped', () => {
    const physical =
      'TAP t (); lib__fill_2 f (.VPWR(p), .VGND(g)); DECAP d (vdd, gnd); lib__diode_2 x (.DIODE(a), .VNB(g));';
    expect(read(wrap(physical))).toMatchObject({ instances: [], warnings: [] });
    expect(refusal(wrap(`${physical}\nRAM r (.A(v)), s (.A(v)); FILL f2 (.A(a)); PLL p1 (a);`))).toMatch(
      /^1\.v:3: unknown cells "RAM", "FILL", "PLL": .*--lib FILE.*--black-box NAME$/,
    );
    expect(refusal(wrap('NAND_2 g (.A(a));'))).toContain('did you mean "NAND2"?');
    expect(refusal(wrap('\\$add #(.W(4)) g (.A(a));'))).toContain("yosys -p 'synth -top m;");
  });

  test('a black box of an unknown cell has pins without directions', () => {
    const text = wrap(
      'RAM_8 #("init", 1.5) r (.A(v[1:0]), .Q(y), .VDD(p), .NC()), s (.A({a, b}), .Q(n), .VDD(p)); PLL p1 (a, , b);',
    );
    const netlist = read(text, { blackBoxes: ['R*_*8', 'PLL', 'R*9'] });
    expect(cells(netlist)).toEqual([
      'r RAM_8 A[1]=v[1] A[0]=v[0] Q=y',
      's RAM_8 A[1]=a A[0]=b Q=n',
      'p1 PLL P1=a P3=b',
    ]);
    expect(netlist.instances[0].type).toBe(netlist.instances[1].type);
    expect(netlist.instances[0].type).toMatchObject({ isBlackBox: true, pins: [{}, {}, { name: 'Q' }] });
    expect(netlist.instances[0].type.pins.some((pin) => 'direction' in pin)).toBe(false);
    expect(netlist.warnings).toEqual(['--black-box R*9 matches no cell']);
  });

  test('a module is a black box if it is empty or named as one', () => {
    const header = 'module ram #(parameter W = 1) (a, q, VDD); input [W:1] a; output q; inout VDD;';
    const user = wrap('ram #(2) r (v[1:0], y);');
    const empty = read([`${header} supply0 VGND; specify (a => q) = 1; endspecify endmodule`, user]);
    const body = 'reg [7:0] m [0:3]; function f; input x; f = x; endfunction always @(a) q = m[a] + 1;';
    const named = read([`${header} ${body} endmodule`, user], { blackBoxes: ['r*'] });
    expect(empty.warnings).toEqual(['1.v:1: "ram" has no body, and is a black box with unknown outputs']);
    expect(named.warnings).toEqual([]);
    for (const netlist of [empty, named]) {
      expect(cells(netlist)).toEqual(['r ram a[2]=v[1] a[1]=v[0] q=y']);
      expect(netlist.instances[0].type.pins.map(({ direction }) => direction)).toEqual(['input', 'input', 'output']);
      expect(netlist.instances[0].type.isBlackBox).toBe(true);
    }
  });

  test('a library cell is a black box only by its exact name', () => {
    const isBox = (name: string) => read(wrap('INV i (.A(a));'), { blackBoxes: [name] }).instances[0].type.isBlackBox;
    expect([isBox('*'), isBox('INV')]).toEqual([undefined, true]);
  });
});

describe('power', () => {
  test('ports and nets that only feed power pins are left out', () => {
    const netlist =
      read(`module sub(inout p, g, input a, output y); NAND2 n (.A(a), .B(a), .Y(y), .VPWR(p), .VGND(g), .BIAS(bias)); endmodule
      module m(inout core, input vssd1, a, spare, output y); supply1 well; wire tied = 1'b1;
        sub u (core, vssd1, a, n); INV i (.A(n), .Y(y), .VPB(well), .vdd(tied), .gnd(1'b0)); endmodule`);
    expect(netlist.ports.map(({ name }) => name)).toEqual(['a', 'spare', 'y']);
    expect([netlist.netNames, netlist.warnings, flaws(netlist)]).toEqual([['a', 'spare', 'y', 'n'], [], []]);
    expect(cells(netlist)).toEqual(['u/n NAND2 A=a B=a Y=n', 'i INV A=n Y=y']);
  });

  test('a supply that also feeds signal pins is a constant', () => {
    const netlist = read('module m(input p, a, output y); NAND2 g (.A(a), .B(p), .Y(y), .VPWR(p)); endmodule');
    expect([netlist.ports.length, cells(netlist)]).toEqual([2, ['g NAND2 A=a B=p Y=y', 'tie1 Y=p']]);
    expect(netlist.warnings).toEqual(['1.v:1: "p" feeds power pins, so it is taken as the constant 1']);
  });

  test('a name alone does not make a constant', () => {
    const netlist = read('module m(input vdd, vdd_ok, output y); not (y, vdd); endmodule');
    expect(netlist.ports.map(({ name }) => name)).toEqual(['vdd', 'vdd_ok', 'y']);
  });

  test('a supply that is declared at several levels has one driver', () => {
    const sub = (type: string) => `module sub(input s, output y); ${type} s; not (y, s); endmodule`;
    const top = wrap('supply1 s; sub u (s, y);');
    expect(cells(read([sub('supply1'), top]))).toEqual(['not Y=y A1=s', 'tie1 Y=s']);
    expect(refusal([sub('supply0'), top])).toBe('2.v:2: net "s" is both supply0 and supply1');
  });

  test('a supply stays a driver beside a gate', () => {
    expect(cells(read(wrap('supply0 s; not (s, a);')))).toEqual(['not Y=s A1=a', 'tie0 Y=s']);
  });

  test('a pull claims nothing where the outside or a black box may drive', () => {
    const text = 'module m(inout p, output y); pullup (p); pulldown (y); BOX b (y); endmodule';
    expect(cells(read(text, { blackBoxes: ['BOX'] }))).toEqual(['b BOX P1=y']);
  });
});

test.each([
  ['INV i (.Z(y));', '"INV" has no pin "Z"; did you mean'],
  ['INV i (.A(a), .A(b));', 'pin "A" of "i" is connected twice'],
  ['INV i (.A(a), y);', 'cannot be mixed'],
  ['NAND2 i (a);', '"i" has 1 connections, but the pins of "NAND2" are (A, B, Y'],
  ['INV i (a, y, b);', '"i" has 3 connections'],
  ['INV i (.Y(~a));', 'output "Y" of "i" must go to a net'],
  ['INV i (); not i (y, a);', 'there is already an instance "i"'],
  ['INV i[1:0] (.A(v));', 'takes 1 or 2 bits, not 4'],
  ['INV (a, y);', 'expected the name of an instance'],
  ['INV i (.A(\\n), .Y(y));', 'the escaped name "n)," ends only at a blank'],
  ['and (y, v, a);', 'takes 1 bit, not 4'],
  ['and (y);', 'takes at least 2 terminals'],
  ['bufif1 (y, a);', 'takes 3 terminals'],
  ['buf (strong0, highz1) (y, a);', '"highz" strength is not supported'],
  ['tran (y, a);', 'the switch "tran"'],
  ['assign y = bb;', '"bb" is not declared; did you mean "b"?'],
  ['assign y = v[4];', 'v[4] lies outside the range [3:0]'],
  ['assign w = v[0:3];', 'v[0:3] runs against the range [3:0]'],
  ['assign y = a[0];', '"a" is a single net'],
  ["assign y = 2'b12;", 'is not a valid number'],
  ["assign y = 4'hG;", 'is not a valid number'],
  ["assign 1'b0 = a;", 'a net is needed here'],
  ['assign y = u.n;', 'reaches into another module'],
  ['assign y = `ONE;', 'macro "`ONE" is not defined'],
  ['y = a;', 'needs "assign"'],
  ['wire [1:0] v;', '"v" is already declared with another range, on line 1'],
  ['input c;', 'input "c" is not in the header'],
  ['parameter P = 1.5; wire [P:0] n;', 'found "1.5"'],
  ['/* open', 'never closed'],
  ['(* open', 'never closed'],
  [
    'assign w = v + 1;',
    `"+" on signals is behavioural code, and dchain reads netlists; synthesize it first: yosys -p 'synth -top m;`,
  ],
  ['assign y = v[a];', 'behavioural'],
  ["assign y = a === 1'bx;", 'behavioural'],
  ['reg [1:0] m [0:1];', 'behavioural'],
  ['generate endgenerate', 'behavioural'],
  ['initial $finish;', 'behavioural'],
  ['always @* y = a;', 'behavioural'],
  ['always #5 y = ~y;', 'behavioural'],
  ['always @(posedge a) case (b) endcase', 'behavioural'],
  ['always @(posedge a, posedge b) y <= v[0];', 'behavioural'],
  ['always @(posedge a, negedge b) if (v[0]) y <= 0; else y <= 1;', 'behavioural'],
  ['always @(posedge a) begin y = b; w = y; end', 'behavioural'],
])('%s is refused on its line', (body, problem) => {
  const message = refusal(wrap(body));
  expect(message).toMatch(/^1\.v:2: /);
  expect(message).toContain(problem);
});

test.each([
  ['', '1.v:1: there is no Verilog module'],
  ['\nINPUT(a)', '1.v:2: syntax error: expected "module", found "INPUT"'],
  ['\nmodule m(a);\ninput a;\n', '1.v:2: "m" is never closed by "endmodule"'],
  ['module m(a,\nb); input a; endmodule', '1.v:2: port "b" is not declared as input, output or inout'],
  ['module m(a,\n.a(b)); input a, b; endmodule', '1.v:2: port "a" is listed twice'],
  [
    `module s(input a); parameter WIDTH = 1; not (n, a); endmodule\n${wrap('s #(.WIDHT(2)) u (a);')}`,
    '1.v:3: module "s" has no parameter "WIDHT"; did you mean "WIDTH"?',
  ],
])('%j is refused', (text, message) => {
  expect(refusal(text)).toBe(message);
});

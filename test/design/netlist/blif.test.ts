import { copyFileSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, type TestContext } from 'vitest';
import { decodeText, readText } from '../../../src/base/io/read.js';
import { Random } from '../../../src/base/util/random.js';
import { type BlifOptions, readBlif } from '../../../src/design/netlist/blif/read.js';
import { parseLiberty, readLiberty } from '../../../src/design/netlist/liberty/read.js';
import type { Logic } from '../../../src/design/netlist/logic.js';
import { type Netlist, UNCONNECTED } from '../../../src/design/netlist/netlist.js';
import { dataFile, scratchFolder } from '../../support/files.js';
import { fuzz, judge, SAVED_FORMS, show } from './reader-support.js';

const OSU018 = '/usr/share/qflow/tech/osu018/osu018_stdcells.lib';

const LIBRARY = parseLiberty(
  Buffer.from(`library(l) {
    cell(INV) { pg_pin(VDD) { } pin(A) { direction : input; } pin(Y) { direction : output; function : "!A"; } }
    cell(DFF) { pin(D, CK) { direction : input; } ff(S, N) { next_state : D; clocked_on : CK; }
      pin(Q) { direction : output; function : S; } } }`),
  'l.lib',
);

function read(text: string, options: Partial<BlifOptions> = {}): Netlist {
  return readBlif(text, 'x.blif', { library: LIBRARY, warn: () => {}, ...options });
}

function model(body: string): string {
  return `.model top\n.inputs a b\n.outputs y\n${body}\n.end\n`;
}

function instancesOf({ instances, netNames }: Netlist): string[] {
  return instances.map(({ scope, name, type, nets }) =>
    [[...scope.path, name ?? '-'].join('/'), type.name, ...nets.map((net) => netNames[net] ?? '-')].join(' '),
  );
}

function portsOf({ ports, netNames }: Netlist): string[] {
  return ports.map(({ direction, name, nets }) => `${direction} ${name}=${netNames[nets[0]]}`);
}

/** The netlist in ABC's .bench, by a way that shares nothing with the product's. */
function benchOf({ ports, instances }: Netlist): string {
  const lines = ports.map(({ direction, name, nets: [net] }) =>
    direction === 'input' ? `INPUT(${name})\nw.${net} = BUFF(${name})` : `OUTPUT(${name})\n${name} = BUFF(w.${net})`,
  );
  const gate = (text: string) => `g.${lines.push(`g.${lines.length + 1} = ${text}`)}`;
  for (const [index, { type, nets }] of instances.entries()) {
    function emit(logic: Logic): string {
      if (logic.op === 'unknown') throw new Error('an unknown value');
      if (logic.op === 'constant') return gate(logic.value ? 'vdd' : 'gnd');
      if (logic.op === 'not') return gate(`NOT(${emit(logic.operand)})`);
      if (logic.op !== 'name')
        return logic.operands.map(emit).reduce((a, b) => gate(`${logic.op.toUpperCase()}(${a}, ${b})`));
      return logic.name === type.storage?.[0].state
        ? `s.${index}`
        : `w.${nets[type.pins.findIndex(({ name }) => name === logic.name)]}`;
    }
    if (type.storage) lines.push(`s.${index} = DFF(${emit(type.storage[0].next)})`);
    for (const [pin, { logic }] of type.pins.entries()) {
      if (logic && nets[pin] !== UNCONNECTED) lines.push(`w.${nets[pin]} = BUFF(${emit(logic)})`);
    }
  }
  return `${lines.join('\n')}\n`;
}

function expectEquivalent(context: TestContext, netlist: Netlist, folder: string, flags = ''): void {
  writeFileSync(join(folder, 'read.bench'), benchOf(netlist));
  expect(judge(context, 'berkeley-abc', `cec ${flags} source.blif read.bench`, folder)).toContain('are equivalent');
}

const SAMPLE = `# Größe
.model top
.inputs a \\
  b # the second
.inputs größe
.outputs y z \\

.clock ck
.default_input_arrival 0 0
.subckt half x=a y=b s=t c=z
.cname u1
.attr src "a # b"
.subckt ram d=t q=r
.gate INV A=r Y=n VDD=a
.latch n q re ck 2
.names q größe $true y
1-\\
1 0
01- 0
.exdc
.names a y
1 1
.end
.model half
.inputs x y
.outputs s c
.names x y s
10 1
01 1
.names x y k
11 1
.conn k c
.end
.model ram
.inputs d
.outputs q
.blackbox
.end
`;

describe('readBlif', () => {
  it('flattens models, and calls a net after its port or else its topmost name', () => {
    const netlist = read(SAMPLE);
    expect(portsOf(netlist)).toEqual([
      'input a=a',
      'input b=b',
      'input größe=größe',
      'input ck=ck',
      'output y=y',
      'output z=z',
    ]);
    expect(instancesOf(netlist)).toEqual([
      ...['u1/- .names a b t', 'u1/- .names a b z', 'ram_13 ram t r', '- INV r n', '- .latch n ck q'],
      ...['- .names q größe $true y', '- .names $true'],
    ]);
    expect(['u1/k', 'u1/c', 'u1/s'].map((name) => netlist.netNames[netlist.netByName.get(name) ?? -1])).toEqual([
      'z',
      'z',
      't',
    ]);
    expect(netlist.instances.map(({ line }) => line).slice(0, 6)).toEqual([27, 30, 13, 14, 15, 16]);
    expect(netlist.instances[2].type).toMatchObject({
      isBlackBox: true,
      pins: [{ direction: 'input' }, { direction: 'output' }],
    });
    expect(netlist.instances[0].scope).toEqual({ module: 'half', path: ['u1'] });
  });

  it.each(SAVED_FORMS)('reads a file saved %s', (_, save) => {
    expect(read(decodeText(save(SAMPLE), 'x.blif'))).toEqual(read(SAMPLE));
  });

  it.each([
    ['.names y', '0'],
    ['.names y\n1', '1'],
    ['.names y\n0', '0'],
    ['.names a b y', '0'],
    ['.names a b y\n1- 0\n-- 0', '0'],
    ['.names a b y\n11 0#nand', '!(1&2)'],
    ['.names a b y\n0- 1\n11 1', '(!1|(1&2))'],
    ['.barbuf a y', '1'],
    ['.gate _const1_ z=y', '1'],
    ['.names $false\n.names $true\n1\n.names $undef\n.conn $undef y', 'X'],
    ['.names $true\n0\n.conn $true y', '0'],
  ])('makes one gate of %j', (body, logic) => {
    expect(read(model(body)).instances.map(({ type }) => show(type.pins.at(-1)?.logic))).toEqual([logic]);
  });

  it('shares one type between equal covers', () => {
    const { instances } = read(model('.names a b t\n11 1\n.names t b y\n11  1\n.names a b u\n11 0'));
    expect(instances.map(({ type }) => type === instances[0].type)).toEqual([true, true, false]);
  });

  it.each([
    ['', 'flip-flop', undefined],
    ['1', 'flip-flop', undefined],
    ['re b', 'flip-flop', 'C'],
    ['fe b 3', 'flip-flop', '!C'],
    ['ah b 0', 'latch', 'C'],
    ['al b', 'latch', '!C'],
    ['as b', 'flip-flop', undefined],
    ['re NIL 2', 'flip-flop', undefined],
  ])('reads .latch a y %s', (tail, kind, clock) => {
    const netlist = read(model(`.latch a y ${tail}`));
    const storage = netlist.instances[0].type.storage?.[0];
    expect([storage?.kind, show(storage?.clock), show(storage?.next)]).toEqual([kind, clock, 'D']);
    expect(instancesOf(netlist)).toEqual([clock ? '- .latch a b y' : '- .latch a y']);
  });

  it('connects the control of an .mlatch, and prefers a library cell to a stub', () => {
    const stub = '.model INV\n.inputs A\n.outputs Y\n.blackbox\n.end\n';
    const netlist = read(
      model('.mlatch DFF D=a Q=t b 0\n.subckt INV A=t Y=y\n.cname i\n.subckt INV A=t\n.cname i') + stub,
    );
    expect(instancesOf(netlist)).toEqual(['DFF_4 DFF a b t', 'i INV t y', 'i_2 INV t -']);
    expect(netlist.instances[1].type).toBe(LIBRARY.get('INV'));
  });

  it("knows Yosys's gate cells, and drops unknown cells that have no signal", () => {
    const flipFlop = '.subckt $_DFF_PN0_ C=a D=b R=a';
    const netlist = read(model(`.gate TAP VPWR=a\n.subckt FILL\n${flipFlop} Q=y\n${flipFlop} Q=t`));
    expect(instancesOf(netlist)).toEqual(['$_DFF_PN0__6 $_DFF_PN0_ b a a y', '$_DFF_PN0__7 $_DFF_PN0_ b a a t']);
    expect(netlist.instances[0].type).toBe(netlist.instances[1].type);
  });

  it('makes black boxes of what the user names, and of a model with no gates', () => {
    const uses = '.gate INV A=a Y=t\n.subckt m i=a\n.subckt ram8 p=t VDD=b\n.subckt stub o=y\n.subckt wire w=a';
    const models = '.model m\n.inputs i\n.names i n\n.model stub\n.outputs o\n.model wire\n.inputs w\n.outputs w\n.end';
    const warnings: string[] = [];
    const { instances } = read(model(uses) + models, {
      blackBoxes: ['INV', 'm', 'ram*', 'rom'],
      warn: (message) => warnings.push(message),
    });
    expect(instances.map(({ type }) => type.isBlackBox && type.pins)).toEqual([
      [
        { name: 'A', direction: 'input' },
        { name: 'Y', direction: 'output' },
      ],
      [{ name: 'i', direction: 'input' }],
      [{ name: 'p' }],
      [{ name: 'o', direction: 'output' }],
    ]);
    expect(warnings).toEqual([
      'x.blif:13: model "stub" has no gates, and is a black box',
      '--black-box rom matches no cell',
    ]);
  });

  it('lets ports share a net, and takes a driven port of both lists as inout', () => {
    const text = '.outputs y a p\n.inputs a p\n.conn y a\n.names a p\n0 1\n.end';
    expect(portsOf(read(text))).toEqual(['input a=a', 'inout p=p', 'output y=a', 'output a=a']);
    expect(read(text).name).toBe('x');
  });

  it('keeps a name with a slash apart from one that the hierarchy makes', () => {
    const inner = '.model m\n.names n\n1\n.end\n';
    const { netNames, netByName, instances } = read(model('.subckt m\n.cname u\n.names u/n') + inner);
    expect(new Set(netNames).size).toBe(5);
    expect(netByName.get('u/n')).toBe(instances[1].nets[0]);
  });

  it('finds the top, and warns of doubt', () => {
    const [leaf, spare] = ['leaf', 'spare'].map((name) => `.model ${name}\n.outputs y y\n.names y\n`);
    const warnings: string[] = [];
    const text = leaf + model('.subckt leaf y=y') + spare;
    expect(read(text, { warn: (message) => warnings.push(message) }).name).toBe('top');
    expect(warnings.join('\n')).toMatch(/:2: port "y" is listed twice.*no \.end.*2 models could be the top/s);
    expect(read(text, { top: 'leaf' }).name).toBe('leaf');
    expect(() => read(text, { top: 'lef' })).toThrow('model "lef" is not in the file; did you mean "leaf"?');
  });

  const nested = (depth: number, uses: number) =>
    Array.from(
      { length: depth },
      (_, at) => `.model m${at}\n${`.subckt m${at + 1}\n`.repeat(at + 1 < depth ? uses : 0)}`,
    ).join('');

  it('flattens to the stated depth', () => {
    expect(read(`${nested(200, 1)}.names y`).instances[0].scope.path).toHaveLength(199);
  });

  it.each([
    [/:1: the netlist is empty/, '# nothing'],
    [/:1: .*expected a command such as .model/, 'INPUT(a)'],
    [/:4: unknown command ".name"; did you mean ".names"/, model('.name a y')],
    [/:5: a row of the .names on line 4 takes 2 of/, model('.names a b y\n1 1')],
    [/:5: a row/, model('.names a b y\n1x 1')],
    [/:5: a row/, model('.names a b y\n11 -')],
    [/:6: .*mixes rows/, model('.names a b y\n11 1\n00 0')],
    [/:4: .*expected .latch INPUT OUTPUT/, model('.latch a y b 0')],
    [/:4: .*expected .latch INPUT OUTPUT/, model('.latch a y re')],
    [/:4: .*expected PIN=NET, found "a"/, model('.gate INV a y')],
    [/:4: pin "A" is connected twice/, model('.gate INV A=a A=b')],
    [/:4: "INV" has no pin "a"; did you mean "A"/, model('.gate INV a=a')],
    [/:4: "m" has no pin "n"/, `${model('.subckt m n=a')}.model m\n.names n`],
    [
      /:4: no model or library cell is called "AND2", "OR2"; .*--lib/,
      model('.gate AND2 A=a\n.subckt OR2 A=a\n.gate AND2 A=b'),
    ],
    [/:4: no model or library cell is called "\$add"; in Yosys/, model('.subckt $add A=a')],
    [/:4: model "top" contains itself/, model('.subckt top')],
    [/:6: model "top" is defined twice: here and on line 1/, model('') + model('')],
    [/:6: .*expected .model after .end/, `${model('')}.names y`],
    [/:4: .*state table with no gates/, model('.start_kiss\n.i 2\n00 s0 s0 1\n.end_kiss')],
    [/:4: .search is not followed/, model('.search other.blif')],
    [/:1: every model is a black box/, model('.blackbox')],
    [/:\d+: models are nested deeper than the limit of 200/, nested(5000, 1)],
    [/:\d+: .*more than the limit of 10000000 nets and gates/, nested(100, 2)],
  ])('refuses a file with %s', (message, text) => {
    expect(() => read(text)).toThrow(message);
  });

  it('answers damage with a located error, or with a netlist whose pins are on its nets', () => {
    fuzz(Buffer.from(SAMPLE), (bytes) => {
      const { instances, ports, netNames, netByName } = read(decodeText(bytes, 'x.blif'));
      expect(netNames.every((name, net) => /^\S+$/.test(name) && netByName.get(name) === net)).toBe(true);
      expect(ports.every(({ nets }) => nets[0] in netNames)).toBe(true);
      expect(
        instances.every(({ nets, type }) => nets.length === type.pins.length && Math.max(...nets) < netNames.length),
      ).toBe(true);
    });
  });
});

describe('readBlif against ABC', () => {
  it('reads each benchmark circuit', (context) => {
    const folder = scratchFolder();
    const suites = ['epfl', 'itc99'].map((suite) => dataFile(context, suite));
    const files = suites.flatMap((suite) => readdirSync(suite).map((file) => join(suite, file)));
    const blifs = files.filter((file) => file.endsWith('.blif'));
    expect(blifs.length).toBeGreaterThan(0);
    for (const file of blifs) {
      copyFileSync(file, join(folder, 'source.blif'));
      expectEquivalent(context, read(readText(file)), folder, '-n');
    }
  });

  it('reads random covers in random hierarchies', (context) => {
    const folder = scratchFolder();
    for (let seed = 0; seed < 5; seed++) {
      const random = new Random(seed);
      const models = [0, 1, 2].map((level) => {
        const nets = ['a', 'b', 'c', 'd'];
        const lines = [`.model m${level}`, `.inputs ${nets.join(' ')}`, '.outputs n5 n6 n7'];
        for (let at = 0; at < 8; at++) {
          const order = Int32Array.from(nets.keys());
          random.shuffle(order);
          const [a, b, c, d] = Array.from(order, (net) => nets[net]);
          if (level < 2 && at % 3 === 1) {
            lines.push(`.subckt m${level + 1} c=${a} a=${b} n7=n${at} d=${c} b=${d} n5=p${at} n6=q${at}`);
            nets.push(`p${at}`, `q${at}`);
          } else {
            const value = random.below(2);
            const row = () => `${random.below(2)}${'01-'[random.below(3)]}${'01-'[random.below(3)]} ${value}`;
            lines.push(`.names ${a} ${b} ${c} n${at}`, row(), row());
          }
          nets.push(`n${at}`);
        }
        return `${lines.join('\n')}\n.end\n`;
      });
      writeFileSync(join(folder, 'source.blif'), models.join(''));
      expectEquivalent(context, read(models.join('')), folder);
    }
  });

  it('reads what Yosys writes, with hierarchy, its own commands and library cells', (context) => {
    if (!existsSync(OSU018)) context.skip('qflow-tech-osu018 is not installed');
    const folder = scratchFolder();
    const verilog = `module add(input [2:0] a, b, output [3:0] s); assign s = a + b; endmodule
      module top(input [2:0] a, b, c, output [3:0] s, t, output [2:0] more);
      add first(a, b, s); add second(s[3:1], c ^ a, t); assign more = {a[0], s[0], 1'b1}; endmodule`;
    writeFileSync(join(folder, 'top.v'), verilog);
    const script = [
      'read_verilog top.v; hierarchy -top top; techmap; opt_clean; design -save plain; write_blif plain.blif',
      `read_liberty -lib ${OSU018}; abc -liberty ${OSU018}; opt_clean`,
      'write_blif -gates -conn -attr -param -cname -impltf gates.blif; write_blif -blackbox -iname -iattr stubs.blif',
      'design -load plain; flatten; opt_clean; write_blif source.blif',
    ];
    judge(context, 'yosys', script.join('; '), folder);
    const library = readLiberty(OSU018);
    for (const file of ['plain.blif', 'gates.blif', 'stubs.blif']) {
      expectEquivalent(context, read(readFileSync(join(folder, file), 'utf8'), { library }), folder);
    }
  });
});

import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, type TestContext, test } from 'vitest';
import { Random } from '../../../../src/base/util/random.js';
import type { CellType, Library } from '../../../../src/design/netlist/cell-type.js';
import { blackBoxReason, readLiberty } from '../../../../src/design/netlist/liberty/read.js';
import type { Logic } from '../../../../src/design/netlist/logic.js';
import { dataFile, scratchFile, scratchFolder } from '../../../support/files.js';
import { assignments, evaluate, judge, show } from '../reader-support.js';

const OSU018 = '/usr/share/qflow/tech/osu018/osu018_stdcells.lib';

interface Module {
  ports: Record<string, { direction: string; bits: number[] }>;
  cells: Record<string, { type: string; connections: Record<string, number[]> }>;
}

type Values = Record<string, number>;

function portsOf({ ports }: Module, direction: string): string[] {
  return Object.keys(ports).filter((name) => ports[name].direction === direction);
}

/** Returns how many cells of each kind were compared. It is Yosys that says which kind a cell is. */
function compareWithYosys(context: TestContext, library: Library, unzipped: Buffer): Record<string, number> {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'cells.lib'), unzipped);
  judge(
    context,
    'yosys',
    'read_liberty -ignore_miss_func cells.lib; write_json cells.json; write_rtlil cells.il',
    folder,
  );
  const modules: [string, Module][] = Object.entries(
    JSON.parse(readFileSync(join(folder, 'cells.json'), 'utf8')).modules,
  );
  const special = (module: Module) => Object.values(module.cells).find(({ type }) => /DFF|DLATCH/.test(type));
  const combinational = modules.filter(([, module]) => !special(module) && portsOf(module, 'output').length > 0);
  const commands = combinational.map(([name, module]) => {
    const inputs = portsOf(module, 'input').join();
    return `tee -q -a tables.txt eval ${inputs && `-table ${inputs}`} -show ${portsOf(module, 'output').join()} ${name}`;
  });
  writeFileSync(join(folder, 'tables.ys'), commands.join('\n'));
  judge(context, 'yosys', 'read_rtlil cells.il; script tables.ys', folder);
  const tables = readFileSync(join(folder, 'tables.txt'), 'utf8')
    .split(/Executing EVAL pass.*/)
    .slice(1);
  for (const [at, [name, module]] of combinational.entries()) {
    const type = library.get(name) as CellType;
    const ports = tables[at].match(/(?<=\\)\w+/g) as string[];
    const rows = tables[at].split('\n').flatMap((line) => line.match(/(?<=\d')[01]+/g)?.join('') ?? []);
    expect(rows.length, name).toBe(2 ** portsOf(module, 'input').length);
    for (const row of rows) {
      const values = Object.fromEntries(ports.map((port, column) => [port, Number(row[column])]));
      const inputs = Object.fromEntries(portsOf(module, 'input').map((port) => [port, values[port]]));
      const outputs = type.pins.flatMap((pin) => (pin.logic ? [[pin.name, evaluate(pin.logic, inputs)]] : []));
      expect({ ...inputs, ...Object.fromEntries(outputs) }, name).toEqual(values);
    }
  }
  const isCombinational = (type: CellType) => !type.storage && !type.isClockGate && type.pins.some((pin) => pin.logic);
  expect([...library.values()].filter(isCombinational)).toHaveLength(combinational.length);
  const counts = { combinational: combinational.length, storage: 0 };
  for (const [name, module] of modules) {
    const type = library.get(name) as CellType;
    for (const direction of ['input', 'output']) {
      const pins = type.pins.filter((pin) => pin.direction === direction).map((pin) => pin.name);
      expect(pins.sort(), name).toEqual(portsOf(module, direction).sort());
    }
    const element = special(module);
    // Yosys 0.23 wires a latch's clear wrongly: it takes the enable for the data.
    if (!element || (element.type.includes('DLATCH') && type.storage?.[0].clear)) continue;
    compareStorage(type, module, element);
    counts.storage++;
  }
  return counts;
}

/** Yosys makes a storage element with gates around it. Its type spells the polarities, as in `$_DFF_PN0_`. */
function compareStorage(type: CellType, module: Module, element: Module['cells'][string]): void {
  const { kind, state, invertedState, next, clock, clear, preset } = (type.storage ?? [])[0];
  const [, family, letters] = element.type.split('_');
  expect(kind, type.name).toBe(family.startsWith('DFF') ? 'flip-flop' : 'latch');
  function bitValue(bit: number, values: Values): number {
    const input = portsOf(module, 'input').find((name) => module.ports[name].bits[0] === bit);
    if (input) return values[input];
    if (bit === element.connections.Q[0]) return values[state];
    const gate = Object.values(module.cells).find(({ connections }) => connections.Y?.[0] === bit);
    const [a, b] = ['A', 'B'].flatMap((pin) => gate?.connections[pin] ?? []).map((net) => bitValue(net, values));
    return { $_NOT_: 1 - a, $_AND_: a & b, $_OR_: a | b, $_XOR_: a ^ b }[gate?.type as string] as number;
  }
  for (const values of assignments([...portsOf(module, 'input'), state])) {
    values[invertedState as string] = 1 - values[state];
    const ours = (logic?: Logic) => (logic ? evaluate(logic, values) : 0);
    const theirs = (pin: string, letter = 'P') =>
      bitValue(element.connections[pin][0], values) ^ Number(letter === 'N');
    for (const { name, logic } of type.pins.filter((pin) => pin.logic)) {
      expect(ours(logic), type.name).toBe(bitValue(module.ports[name].bits[0], values));
    }
    if (kind === 'latch') {
      expect([next, clock].map(ours), type.name).toEqual([theirs('D'), theirs('E', letters[0])]);
    } else {
      const reset = (value: string) => (letters[2] === value ? theirs('R', letters[1]) : 0);
      const resets = family === 'DFFSR' ? [theirs('R', letters[2]), theirs('S', letters[1])] : [reset('0'), reset('1')];
      expect([next, clock, clear, preset].map(ours), type.name).toEqual([
        theirs('D'),
        theirs('C', letters[0]),
        ...resets,
      ]);
    }
  }
}

test('sky130 cells do what Yosys derives', (context) => {
  const file = dataFile(context, 'sky130/sky130hd_tt.lib.gz');
  const library = readLiberty(file);
  expect(compareWithYosys(context, library, gunzipSync(readFileSync(file)))).toEqual({
    combinational: 347,
    storage: 53,
  });

  const cells = [...library.values()];
  const cell = (name: string) => library.get(`sky130_fd_sc_hd__${name}`) as CellType;
  const having = (wanted: (type: CellType) => unknown) => cells.filter(wanted).map(({ name }) => name);
  expect(cells.flatMap((type) => blackBoxReason(type) ?? [])).toEqual([]);
  expect(having((type) => type.storage?.[0].scan)).toEqual(having(({ name }) => /__se?df/.test(name)));
  expect(having((type) => type.isClockGate)).toEqual(having(({ name }) => name.includes('dlclkp')));
  expect(having(({ pins }) => pins.some((pin) => pin.floatsWhen))).toEqual(
    having(({ name }) => /__e(buf|inv)/.test(name)),
  );
  expect(cell('sdlclkp_1').pins.map((pin) => show(pin.logic) ?? pin.name)).toEqual([
    'CLK',
    'GATE',
    '(CLK&(GATE|SCE))',
    'SCE',
  ]);
  expect(cell('sedfxbp_1').storage?.[0].scan).toEqual({ input: 'SCD', enable: { op: 'name', name: 'SCE' } });
  const { kind, next, clock, clear } = cell('dlrbn_1').storage?.[0] ?? {};
  expect([kind, ...[next, clock, clear].map(show)]).toEqual(['latch', 'D', '!GATE_N', '!RESET_B']);
  expect(show(cell('ebufn_1').pins[2].floatsWhen)).toBe('TE_B');
  expect(cell('nand2_1').powerPins).toEqual(['VGND', 'VNB', 'VPB', 'VPWR']);
});

test('osu018 cells do what Yosys derives', (context) => {
  if (!existsSync(OSU018)) context.skip('qflow-tech-osu018 is not installed');
  expect(compareWithYosys(context, readLiberty(OSU018), readFileSync(OSU018))).toEqual({
    combinational: 28,
    storage: 4,
  });
});

test('random expressions have the precedence that Yosys gives them', (context) => {
  const random = new Random(1);
  const pick = (choices: readonly string[]) => choices[random.below(choices.length)];
  function expression(depth: number): string {
    const operands = Array.from({ length: 2 + random.below(3) }, () => {
      const operand = depth > 0 && random.below(4) === 0 ? `(${expression(depth - 1)})` : pick(['A', 'B', 'C', 'D']);
      return pick([operand, operand, `!${operand}`, `${operand}'`]);
    });
    return operands.reduce((left, right) => left + pick(['&', ' * ', '+', ' | ', '^', ' ']) + right);
  }
  const pins = ['A', 'B', 'C', 'D'].map((name) => `pin(${name}) { direction : input; }`).join('\n');
  const cells = Array.from(
    { length: 80 },
    (_, at) => `cell(c${at}) {\n${pins}\npin(Y) { direction : output; function : "${expression(2)}"; }\n}`,
  );
  const text = `library(random) {\n${cells.join('\n')}\n}\n`;
  const counts = compareWithYosys(context, readLiberty(scratchFile('random.lib', text)), Buffer.from(text));
  expect(counts.combinational).toBe(cells.length);
});

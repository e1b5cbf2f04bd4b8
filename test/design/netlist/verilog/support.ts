import { execFileSync, spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, type TestContext } from 'vitest';
import { InputError } from '../../../../src/base/io/errors.js';
import { Random } from '../../../../src/base/util/random.js';
import type { CellType, Library } from '../../../../src/design/netlist/cell-type.js';
import { and, named, not } from '../../../../src/design/netlist/logic.js';
import type { Netlist } from '../../../../src/design/netlist/netlist.js';
import { readVerilog, type VerilogOptions } from '../../../../src/design/netlist/verilog/read.js';
import { scratchFolder } from '../../../support/files.js';
import { NetlistSimulator } from './simulator.js';

const input = (name: string) => ({ name, direction: 'input' as const });
const CELLS: CellType[] = [
  {
    name: 'NAND2',
    pins: [input('A'), input('B'), { name: 'Y', direction: 'output', logic: not(and(named('A'), named('B'))) }],
    powerPins: ['VPWR', 'VGND', 'BIAS'],
  },
  { name: 'INV', pins: [input('A'), { name: 'Y', direction: 'output', logic: not(named('A')) }] },
  { name: 'PAIR', pins: [input('D[1]'), input('D[0]'), { name: 'Y', direction: 'output', logic: named('D[1]') }] },
];
export const LIBRARY: Library = new Map(CELLS.map((cell) => [cell.name, cell]));

/** Several texts are the files `1.v`, `2.v` and so on. */
export function read(text: string | string[], options: Partial<VerilogOptions> = {}): Netlist & { warnings: string[] } {
  const warnings: string[] = [];
  const sources = [text].flat().map((each, at) => ({ text: each, file: `${at + 1}.v` }));
  return { ...readVerilog(sources, { library: LIBRARY, warn: (line) => warnings.push(line), ...options }), warnings };
}

/** The message of the InputError that reading must end in. */
export function refusal(text: string | string[], options: Partial<VerilogOptions> = {}): string {
  try {
    read(text, options);
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
  throw new Error('the text was accepted');
}

/** A line for each instance, such as `u1/g NAND2 A=a B=b Y=y`. */
export function cells({ instances, netNames }: Netlist): string[] {
  return instances.map(({ name, scope, type, nets }) => {
    const pins = type.pins.map((pin, at) => `${pin.name}=${netNames[nets[at]] ?? ''}`);
    return [...(name === undefined ? [] : [[...scope.path, name].join('/')]), type.name, ...pins].join(' ');
  });
}

/** What every netlist promises, whatever it was read from. */
export function flaws({ netNames, netByName, instances, ports }: Netlist): string[] {
  const isNet = (net: number) => Number.isInteger(net) && net >= 0 && net < netNames.length;
  const paths = instances.flatMap(({ name, scope }) => (name === undefined ? [] : [...scope.path, name].join('/')));
  return [
    ...Array.from(netNames).flatMap((name, net) => (netByName.get(name) === net ? [] : `net ${net} is not "${name}"`)),
    ...[...netByName].flatMap(([name, net]) => (isNet(net) && !/\s/.test(name) ? [] : `bad name "${name}"`)),
    ...ports.flatMap(({ name, nets }) => (nets.length > 0 && nets.every(isNet) ? [] : `bad port ${name}`)),
    ...instances.flatMap(({ name, type, nets, line }) => {
      const outputs = type.pins.filter(({ direction }) => direction === 'output').length;
      const isWired = nets.length === type.pins.length && nets.every((net) => net === -1 || isNet(net));
      return isWired && line >= 1 && (name !== undefined || outputs === 1) ? [] : `bad instance of ${type.name}`;
    }),
    ...(new Set(paths).size === paths.length ? [] : ['two instances share a name']),
  ];
}

export function needTool(context: TestContext, tool: string): void {
  if (spawnSync(tool, ['-V']).error) context.skip(`${tool} is not installed`);
}

/** Values for the input ports, in one string. One bit changes at each step, so that no simulation has a race. */
export function walk(netlist: Netlist, steps: number, seed = 1): string[] {
  const random = new Random(seed);
  const bits = randomVectors(netlist, 1, seed)[0].split('');
  return Array.from({ length: steps }, () => {
    const at = random.below(bits.length);
    bits[at] = bits[at] === '0' ? '1' : '0';
    return bits.join('');
  });
}

export function randomVectors({ ports }: Netlist, count: number, seed = 1): string[] {
  const random = new Random(seed);
  const width = ports.filter(({ direction }) => direction === 'input').flatMap(({ nets }) => nets).length;
  return Array.from({ length: count }, () => Array.from({ length: width }, () => random.below(2)).join(''));
}

export function simulate(netlist: Netlist, vectors: readonly string[]): string[] {
  const simulator = new NetlistSimulator(netlist);
  return vectors.map((vector) => simulator.apply(vector));
}

/** What Icarus Verilog gives on the other ports after each vector. It takes only names and widths from the netlist. */
export function icarus(text: string, { name, ports }: Netlist, vectors: readonly string[]): string[] {
  const left = { in: 0, out: 0 };
  const connections = ports.toReversed().map((port) => {
    const side = port.direction === 'input' ? 'in' : 'out';
    left[side] += port.nets.length;
    return `.\\${port.name} (${side}[${left[side] - 1}:${left[side] - port.nets.length}])`;
  });
  const steps = vectors.map((vector) => `#10 in = ${left.in}'b${vector}; #10 $display("%b", out);`);
  const bench = `module bench; reg [${left.in - 1}:0] in; wire [${left.out - 1}:0] out;
    \\${name} dut (${connections.join(', ')}); initial begin ${steps.join('\n')} end endmodule\n`;
  const folder = scratchFolder();
  writeFileSync(join(folder, 'all.v'), `${text}\n${bench}`);
  const run = (tool: string, ...words: string[]) =>
    execFileSync(tool, words, { cwd: folder, encoding: 'utf8', stdio: 'pipe' });
  run('iverilog', '-gstrict-expr-width', '-s', 'bench', '-o', 'all.vvp', 'all.v');
  return run('vvp', '-n', 'all.vvp').trim().split('\n');
}

/** Reads the text, and holds it against Icarus on random vectors. */
export function expectAsIcarus(context: TestContext, text: string, vectorCount = 64): Netlist {
  needTool(context, 'iverilog');
  const netlist = read(text);
  const vectors = randomVectors(netlist, vectorCount);
  expect(flaws(netlist)).toEqual([]);
  expect(simulate(netlist, vectors)).toEqual(icarus(text, netlist, vectors));
  return netlist;
}

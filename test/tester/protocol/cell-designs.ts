// Seeded netlists of circuits/cells.lib, and a three-valued simulator of them that shares no code with the engine.
import { Random } from '../../../src/base/util/random.js';

export const X = 2;
export const not = (a: number) => (a === X ? X : 1 - a);
export const and = (...all: number[]) => (all.includes(0) ? 0 : Math.max(...all));
export const or = (...all: number[]) => not(and(...all.map(not)));
const xor = (a: number, b: number) => (a === X || b === X ? X : a ^ b);

export type Pins = Record<string, number>;
export const LOGIC: Record<string, { inputs: string[]; outputs: Record<string, (pins: Pins) => number> }> = {
  INV: { inputs: ['A'], outputs: { Y: ({ A }) => not(A) } },
  BUF: { inputs: ['A'], outputs: { Y: ({ A }) => A } },
  NAND2: { inputs: ['A', 'B'], outputs: { Y: ({ A, B }) => not(and(A, B)) } },
  NOR2: { inputs: ['A', 'B'], outputs: { Y: ({ A, B }) => not(or(A, B)) } },
  AOI21: { inputs: ['A', 'B', 'C'], outputs: { Y: ({ A, B, C }) => not(or(and(A, B), C)) } },
  XOR2: { inputs: ['A', 'B'], outputs: { Y: ({ A, B }) => xor(A, B) } },
  MUX2: { inputs: ['A', 'B', 'S'], outputs: { Y: ({ A, B, S }) => or(and(A, not(S)), and(B, S)) } },
  HA: { inputs: ['A', 'B'], outputs: { S: ({ A, B }) => xor(A, B), CO: ({ A, B }) => and(A, B) } },
};

export interface Cell {
  readonly type: string;
  readonly name: string;
  readonly nets: Record<string, string>;
}

export interface CellDesign {
  readonly inputs: string[];
  readonly outputs: string[];
  /** In topological order. A bus's drivers follow each other. */
  readonly cells: Cell[];
  readonly flipFlops: Cell[];
  /** The net that the black box drives, if there is one. */
  readonly unknown: string[];
}

export function randomDesign(seed: number): CellDesign {
  const random = new Random(seed);
  const names = (prefix: string, count: number) => Array.from({ length: count }, (_, at) => `${prefix}${at}`);
  const [inputs, states, unknown] = [
    names('i', 2 + random.below(2)),
    names('q', random.below(3)),
    names('x', random.below(2)),
  ];
  const nets = [...unknown, ...inputs, ...states];
  const pick = () => nets[nets.length - 1 - random.below(random.below(2) ? Math.min(3, nets.length) : nets.length)];
  const cells: Cell[] = [];
  for (let at = 0, count = 2 + random.below(7); at < count; at++) {
    if (random.below(9) === 0) {
      for (const name of names(`t${at}_`, 1 + random.below(2)))
        cells.push({ type: 'TBUF', name, nets: { A: pick(), EN: pick(), Y: `b${at}` } });
      nets.push(`b${at}`);
      continue;
    }
    const type = Object.keys(LOGIC)[random.below(Object.keys(LOGIC).length)];
    const driven = Object.keys(LOGIC[type].outputs).map((pin) => [pin, `n${at}${pin}`]);
    cells.push({
      type,
      name: `u${at}`,
      nets: Object.fromEntries([...LOGIC[type].inputs.map((pin) => [pin, pick()]), ...driven]),
    });
    nets.push(...driven.map(([, net]) => net));
  }
  const flipFlops = states.map((Q) => ({ type: 'DFF', name: `ff_${Q}`, nets: { CLK: 'clk', D: pick(), Q } }));
  const outputs = nets.filter((net, at) => /^[nb]/.test(net) && (at === nets.length - 1 || random.below(3) === 0));
  return { inputs, outputs, cells, flipFlops, unknown };
}

export function toVerilog({ inputs, outputs, cells, flipFlops, unknown }: CellDesign): string {
  const boxes = unknown.map((net) => ({ type: 'BOX', name: 'box', nets: { Y: net } }));
  const lines = [...boxes, ...cells, ...flipFlops].map(
    ({ type, name, nets }) => `${type} ${name} (${Object.entries(nets).map(([pin, net]) => `.${pin}(${net})`)});`,
  );
  const ports = [...inputs, ...(flipFlops.length > 0 ? ['clk'] : [])];
  return [`module top (input ${ports}, output ${outputs});`, ...lines, 'endmodule'].join('\n');
}

/** Every port and pin but those of the clock and the black box. */
export function sitesOf({ inputs, outputs, cells, flipFlops }: CellDesign): string[] {
  const pins = [...cells, ...flipFlops].flatMap(({ name, nets }) => Object.keys(nets).map((pin) => `${name}/${pin}`));
  return [...inputs, ...pins.filter((pin) => !pin.endsWith('CLK')), ...outputs.map((net) => `${net}/out`)];
}

/**
 * `given` has the inputs and the states, and may have the black box's net and what a bus reads when it is not driven
 * just one way. Returns the outputs and then the next states, the value at each site, and whether a bus may clash.
 */
export function run(design: CellDesign, given: Pins, stuck: Pins = {}) {
  const nets: Pins = {};
  const sites: Pins = {};
  const at = (site: string, value: number) => {
    sites[site] = stuck[site] ?? value;
    return sites[site];
  };
  for (const net of design.unknown) nets[net] = given[net] ?? X;
  for (const net of design.inputs) nets[net] = at(net, given[net]);
  for (const { name, nets: own } of design.flipFlops) nets[own.Q] = at(`${name}/Q`, given[own.Q]);
  const pulls: Record<string, number[]> = {};
  for (const { type, name, nets: own } of design.cells) {
    const pins = Object.fromEntries(
      (LOGIC[type]?.inputs ?? ['A', 'EN']).map((pin) => [pin, at(`${name}/${pin}`, nets[own[pin]])]),
    );
    for (const [pin, logic] of Object.entries(LOGIC[type]?.outputs ?? {}))
      nets[own[pin]] = at(`${name}/${pin}`, logic(pins));
    if (type !== 'TBUF') continue;
    const data = at(`${name}/Y`, pins.A);
    const [earlierLow = 0, earlierHigh = 0, count = 0] = pulls[own.Y] ?? [];
    const [low, high] = [or(earlierLow, and(pins.EN, not(data))), or(earlierHigh, and(pins.EN, data))];
    pulls[own.Y] = [low, high, count + 1];
    nets[own.Y] = low === 1 && high === 0 ? 0 : low === 0 && high === 1 ? 1 : (given[own.Y] ?? X);
  }
  const response = [
    ...design.outputs.map((net) => at(`${net}/out`, nets[net])),
    ...design.flipFlops.map(({ name, nets: own }) => at(`${name}/D`, nets[own.D])),
  ];
  return {
    response,
    sites,
    mayClash: Object.values(pulls).some(([low, high, count]) => count > 1 && and(low, high) !== 0),
  };
}

export function assignments(names: string[]): Pins[] {
  return Array.from({ length: 2 ** names.length }, (_, code) =>
    Object.fromEntries(names.map((name, at) => [name, (code >> at) & 1])),
  );
}

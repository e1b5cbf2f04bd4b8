// Seeded scan designs with all that makes scan hard, good practice or not.

import { Random } from '../../../src/base/util/random.js';
import type { AtpgOptions, LoadOptions } from '../../../src/index.js';

type Pins = Record<string, string>;

interface FlipFlop {
  readonly data: string;
  readonly scanIn?: string;
  readonly clock: string;
  readonly isFalling: boolean;
  /** Active low. */
  readonly reset?: string;
  readonly q: string;
}

/** How one library spells each part. A gate is its type, its output and its inputs. */
export interface Kit {
  readonly gates: Record<'not' | 'buf' | 'and' | 'or', string[]> & Record<string, string[]>;
  /** Returns the net that the chain goes on from. */
  flipFlop(design: Builder, cell: FlipFlop): string;
  latch(design: Builder, data: string, enable: string): string;
  driver?(design: Builder, data: string, enable: string, bus: string): void;
  clockGate?(design: Builder, clock: string, enable: string): string;
}

class Builder {
  readonly lines: string[] = [];
  readonly wires: string[] = [];

  constructor(
    readonly kit: Kit,
    readonly random: Random,
  ) {}

  oneIn(count: number): boolean {
    return this.random.below(count) === 0;
  }

  any<Item>(items: readonly Item[]): Item {
    return items[this.random.below(items.length)];
  }

  wire(): string {
    return this.wires[this.wires.push(`n${this.wires.length}`) - 1];
  }

  cell(type: string, pins: Pins): void {
    const connections = Object.entries(pins).map(([pin, net]) => `.${pin}(${net})`);
    this.lines.push(`${type} u${this.lines.length} (${connections.join(', ')});`);
  }

  gate(kind: string, ...inputs: string[]): string {
    const [type, output, ...pins] = this.kit.gates[kind];
    const net = this.wire();
    this.cell(type, { ...Object.fromEntries(pins.map((pin, at) => [pin, inputs[at]])), [output]: net });
    return net;
  }
}

function gates(prefix: string, table: Pins): Kit['gates'] {
  return Object.fromEntries(
    Object.entries(table).map(([kind, text]) => [kind, `${prefix}${text}`.split(' ')]),
  ) as Kit['gates'];
}

/** It has no scan cell, so a chain is made of inverting multiplexers and plain flip-flops. */
export const OSU018_KIT: Kit = {
  gates: gates('', {
    not: 'INVX1 Y A',
    buf: 'BUFX2 Y A',
    and: 'AND2X1 Y A B',
    or: 'OR2X1 Y A B',
    nand: 'NAND2X1 Y A B',
    xor: 'XOR2X1 Y A B',
    aoi: 'AOI21X1 Y A B C',
    oai: 'OAI22X1 Y A B C D',
    mux: 'MUX2X1 Y A B S',
    sum: 'FAX1 YS A B C',
    carry: 'FAX1 YC A B C',
  }),
  flipFlop(design, { data, scanIn, clock, isFalling, reset, q }) {
    const D = scanIn ? design.gate('mux', scanIn, data, 'se') : data;
    // The buffers keep hold times across clock gates.
    const Q = design.wire();
    design.cell('BUFX2', { A: design.gate('buf', design.gate('buf', Q)), Y: q });
    if (!reset) design.cell(isFalling ? 'DFFNEGX1' : 'DFFPOSX1', { CLK: clock, D, Q });
    else {
      const [used, other] = design.any(['RS', 'SR']);
      const CLK = isFalling ? design.gate('not', clock) : clock;
      design.cell('DFFSR', { CLK, D, Q, [used]: reset, ...(design.oneIn(3) ? {} : { [other]: "1'b1" }) });
    }
    return q;
  },
  latch(design, D, CLK) {
    const Q = design.wire();
    design.cell('LATCH', { CLK, D, Q });
    return design.gate('buf', design.gate('buf', Q));
  },
  driver: (design, A, EN, Y) => design.cell('TBUFX1', { A, EN, Y }),
};

const SKY = 'sky130_fd_sc_hd__';

export const SKY130_KIT: Kit = {
  gates: gates(SKY, {
    not: 'inv_1 Y A',
    buf: 'buf_1 X A',
    and: 'and2_1 X A B',
    or: 'or2_1 X A B',
    nor: 'nor2b_1 Y A B_N',
    xnor: 'xnor2_1 Y A B',
    aoi: 'a2bb2oi_1 Y A1_N A2_N B1 B2',
    majority: 'maj3_1 X A B C',
    mux: 'mux2_1 X A0 A1 S',
  }),
  flipFlop(design, { data: D, scanIn, clock, isFalling, reset, q: Q }) {
    const scan: Pins = scanIn ? { SCD: scanIn, SCE: 'se' } : {};
    const prefix = `${SKY}${scanIn ? 's' : ''}`;
    const Q_N = design.wire();
    if (isFalling)
      design.cell(`${prefix}dfbbn_1`, { ...scan, D, Q, Q_N, CLK_N: clock, ...(reset && { SET_B: reset }) });
    else if (reset) design.cell(`${prefix}dfrbp_1`, { ...scan, D, Q, Q_N, CLK: clock, RESET_B: reset });
    else if (design.oneIn(3)) design.cell(`${prefix}edfxbp_1`, { ...scan, D, Q, Q_N, CLK: clock, DE: 'i0' });
    else design.cell(`${prefix}dfxbp_1`, { ...scan, D, Q, Q_N, CLK: clock });
    return design.any([Q, Q_N]);
  },
  latch(design, D, GATE) {
    const Q = design.wire();
    design.cell(`${SKY}dlxtp_1`, { GATE, D, Q });
    return Q;
  },
  clockGate(design, CLK, GATE) {
    const GCLK = design.wire();
    design.cell(`${SKY}sdlclkp_1`, { CLK, GATE, SCE: 'se', GCLK });
    return GCLK;
  },
};

export function randomScanDesign(seed: number, kit: Kit): { netlist: string; load: LoadOptions; run: AtpgOptions } {
  const design = new Builder(kit, new Random(seed));
  const { random } = design;
  const names = (prefix: string, count: number) => Array.from({ length: count }, (_, at) => `${prefix}${at}`);
  const [inputs, clocks] = [names('i', 2 + random.below(3)), names('clk', 1 + random.below(2))];
  const chains = names('', 1 + random.below(3)).map((chain) => names(`q${chain}_`, 1 + random.below(4)));
  const unscanned = names('r', design.oneIn(3) ? 1 : 0);
  const nets = [...inputs, ...chains.flat(), ...unscanned];
  const pick = () => design.any(design.oneIn(2) ? nets.slice(-4) : nets);
  addLogic(design, nets, pick, clocks);

  const [mayFall, mayGate, mayReset] = [2, 2, 2].map((count) => design.oneIn(count));
  const flipFlop = (q: string, scanIn?: string): string => {
    const source = design.any(clocks);
    const clock =
      mayGate && design.oneIn(2) ? gated(design, source, design.oneIn(2) ? design.any(inputs) : pick()) : source;
    const isReset = mayReset && design.oneIn(2);
    const reset = isReset && design.oneIn(3) ? design.gate('or', pick(), design.any(['se', 'rn'])) : 'rn';
    const isFalling = mayFall && design.oneIn(2);
    return kit.flipFlop(design, { data: pick(), scanIn, clock, isFalling, reset: isReset ? reset : undefined, q });
  };
  const between = (net: string): string => {
    const passed = design.oneIn(4) ? design.gate(design.any(['not', 'buf']), net) : net;
    if (!design.oneIn(5)) return passed;
    return kit.latch(design, passed, design.oneIn(3) ? clocks[0] : design.gate('not', clocks[0]));
  };
  const ends = chains.map((cells, chain) => between(cells.reduce((net, q) => flipFlop(q, between(net)), `si${chain}`)));
  for (const q of unscanned) flipFlop(q);
  const outputs: [string, string][] = [
    ...names('o', 1 + random.below(3)).map((port): [string, string] => [port, pick()]),
    ...ends.map((net, chain): [string, string] => [`so${chain}`, net]),
  ];
  for (const [port, net] of outputs) design.cell(kit.gates.buf[0], { A: net, [kit.gates.buf[1]]: port });

  const ports = [...inputs, ...clocks, 'rn', 'se', ...names('si', chains.length)];
  const netlist = `module top (input ${ports.join(', ')}, output ${outputs.map(([port]) => port).join(', ')});
wire ${[...design.wires, ...chains.flat(), ...unscanned].join(', ')};
${design.lines.join('\n')}
endmodule
module box (input A, output Y);
endmodule`;
  const load = {
    top: 'top',
    fullScan: design.oneIn(6),
    hold: design.oneIn(5) ? [`i1=${design.any(['0', '1', 'X'])}`] : [],
    mask: design.oneIn(8) ? ['o0'] : [],
  };
  const launch = design.any([undefined, undefined, 'capture', 'shift'] as const);
  const timing = launch && { model: 'transition' as const, launch, steadyInputs: design.oneIn(4) };
  return { netlist, load, run: { ...timing, fill: design.oneIn(3) ? 'x' : 'random' } };
}

function addLogic(design: Builder, nets: string[], pick: () => string, clocks: readonly string[]): void {
  const { kit } = design;
  for (let count = 4 + design.random.below(12); count > 0; count--) {
    if (design.oneIn(25)) {
      const Y = design.wire();
      design.cell('box', { A: pick(), Y });
      nets.push(Y);
    } else if (design.oneIn(30)) nets.push(kit.latch(design, pick(), design.any(clocks)));
    else if (design.oneIn(28)) nets.push(design.gate('and', pick(), design.any(clocks)));
    else if (kit.driver && design.oneIn(12)) {
      const [bus, enable] = [design.wire(), pick()];
      kit.driver(design, pick(), enable, bus);
      kit.driver(design, pick(), design.oneIn(2) ? design.gate('not', enable) : pick(), bus);
      nets.push(bus);
    } else nets.push(design.gate(design.any(Object.keys(kit.gates)), pick(), pick(), pick(), pick()));
  }
}

/** Every kind is open while the chains shift. */
function gated(design: Builder, clock: string, enable: string): string {
  const { kit } = design;
  if (kit.clockGate && design.oneIn(2))
    return kit.clockGate(design, design.oneIn(5) ? design.gate('not', clock) : clock, enable);
  const opens = design.gate('or', enable, 'se');
  if (design.oneIn(3)) return design.gate('or', clock, design.gate('not', opens));
  return design.gate('and', clock, design.oneIn(4) ? kit.latch(design, opens, design.gate('not', clock)) : opens);
}

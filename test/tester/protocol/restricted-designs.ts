// Seeded designs with every kind of restriction, and a naive three-valued simulator of them.
import { Random } from '../../../src/base/util/random.js';
import { and, type Cell, LOGIC, not, or, type Pins, X } from './cell-designs.js';

/** Set-and-reset flip-flops, whose two outputs are both 0 while both pins are active, and a latch that is closed at rest. */
export const SET_RESET_LIBRARY = `library (set_reset) {
${['DFFRS', 'SDFFRS']
  .map(
    (name) => `  cell (${name}) {
    ff (IQ, IQN) { clocked_on : "CLK"; clear : "!RN"; preset : "!SN"; clear_preset_var1 : L; clear_preset_var2 : L;
      next_state : "${name === 'DFFRS' ? 'D' : '(D & !SE) | (SI & SE)'}"; }
    ${['CLK', 'D', 'RN', 'SN', ...(name === 'DFFRS' ? [] : ['SI', 'SE'])].map((pin) => `pin (${pin}) { direction : input; }`).join(' ')}
    pin (Q) { direction : output; function : "IQ"; }
    pin (QN) { direction : output; function : "IQN"; }
  }`,
  )
  .join('\n')}
  cell (LATCHP) { latch (IQ, IQN) { enable : "G"; data_in : "D"; } pin (G) { direction : input; }
    pin (D) { direction : input; } pin (Q) { direction : output; function : "IQ"; } }
}`;

export const BOX_MODULE = '(* blackbox *) module BOX (input A, output Y); endmodule';
const OUTPUT_PINS = ['Y', 'Q', 'QN', 'CO'];

export interface RestrictedDesign {
  readonly hasChain: boolean;
  readonly inputs: string[];
  readonly outputs: string[];
  /** Flip-flops and latches. */
  readonly storage: Cell[];
  /** In topological order. A bus's drivers follow each other. */
  readonly cells: Cell[];
  readonly boxes: Cell[];
  /** Nets that are read and have no driver. */
  readonly undriven: string[];
  readonly buses: string[];
}

export function restrictedDesign(seed: number): RestrictedDesign {
  const random = new Random(seed);
  const oneIn = (count: number) => random.below(count) === 0;
  const oneOf = <Item>(items: Item[]) => items[random.below(items.length)];
  const hasChain = oneIn(2);
  const data = ['i0', 'i1', ...(hasChain ? [] : ['i2'])];
  const types = hasChain
    ? [oneOf(['SDFF', 'SDFFR', 'SDFFRS']), ...(oneIn(2) ? [oneOf(['SDFF', 'SDFFR', 'DFF', 'LATCHP'])] : [])]
    : [oneOf(['DFF', 'DFFR', 'DFFRS']), ...(oneIn(2) ? [oneOf(['DFF', 'DFFR', 'LATCHP'])] : [])];
  const [boxed, undriven] = [oneIn(3) ? ['x'] : [], oneIn(6) ? ['loose'] : []];
  const nets = [...boxed, ...undriven, ...data, ...types.map((_, at) => `q${at}`)];
  if (types[0].endsWith('RS')) nets.push('qn');
  const pick = () => nets[nets.length - 1 - random.below(oneIn(2) ? Math.min(3, nets.length) : nets.length)];
  const [cells, buses]: [Cell[], string[]] = [[], []];
  for (let at = 0, count = 2 + random.below(6); at < count; at++) {
    if (buses.length === 0 && oneIn(6)) {
      for (const name of oneIn(3) ? ['t0'] : ['t0', 't1'])
        cells.push({ type: 'TBUF', name, nets: { A: pick(), EN: pick(), Y: 'bus' } });
      buses.push('bus');
      nets.push('bus');
      continue;
    }
    const type = oneOf(Object.keys(LOGIC).filter((it) => it !== 'HA'));
    const pins = Object.fromEntries(LOGIC[type].inputs.map((pin) => [pin, pick()]));
    cells.push({ type, name: `u${at}`, nets: { ...pins, Y: `n${at}` } });
    nets.push(`n${at}`);
  }
  const storage = types.map((type, at): Cell => {
    // Without a chain, state or an unknown may drive a reset.
    const reset = hasChain || at === 0 ? 'rn' : oneOf(['rn', 'q0', 'i0', ...boxed]);
    return {
      type,
      name: `r${at}`,
      nets: {
        ...(type === 'LATCHP' ? { G: 'clk' } : { CLK: 'clk' }),
        ...{ D: pick(), Q: `q${at}` },
        ...(type.startsWith('S') && { SE: 'se', SI: at === 0 ? 'si' : 'q0' }),
        ...(/RS?$/.test(type) && { RN: reset }),
        ...(type.endsWith('RS') && { SN: 'sn', QN: 'qn' }),
      },
    };
  });
  const boxes = boxed.map((Y) => ({ type: 'BOX', name: 'box', nets: { A: pick(), Y } }));
  const outputs = nets.filter((net, at) => /^(n\d|bus)/.test(net) && (at === nets.length - 1 || oneIn(3)));
  if (hasChain) {
    cells.push({ type: 'BUF', name: 'out', nets: { A: types[1]?.startsWith('S') ? 'q1' : 'q0', Y: 'so' } });
    outputs.push('so');
  }
  const used = new Set([...cells, ...storage, ...boxes].flatMap((cell) => Object.values(cell.nets)));
  const inputs = [...data, ...['clk', 'rn', 'sn', 'se', 'si'].filter((net) => used.has(net))];
  return { hasChain, inputs, outputs, storage, cells, boxes, undriven: undriven.filter((it) => used.has(it)), buses };
}

export function verilogOf({ inputs, outputs, storage, cells, boxes, undriven }: RestrictedDesign): string {
  const lines = [...boxes, ...cells, ...storage].map(
    ({ type, name, nets }) => `${type} ${name} (${Object.entries(nets).map(([pin, net]) => `.${pin}(${net})`)});`,
  );
  const wires = undriven.map((net) => `wire ${net};`);
  return [BOX_MODULE, `module top (input ${inputs}, output ${outputs});`, ...wires, ...lines, 'endmodule'].join('\n');
}

/** Every port and pin. */
export function allSites({ inputs, outputs, storage, cells, boxes }: RestrictedDesign): string[] {
  const pins = [...boxes, ...cells, ...storage].flatMap(({ name, nets }) =>
    Object.keys(nets).map((it) => `${name}/${it}`),
  );
  return [...inputs, ...pins, ...outputs.map((net) => `${net}/out`)];
}

/** Whether a path leads from a site to a port, or to a pin of storage or of a black box. */
export function leadsAnywhere(design: RestrictedDesign, site: string): boolean {
  const { outputs, storage, cells, boxes } = design;
  const reads = ({ nets }: Cell, net: string) =>
    Object.entries(nets).some(([pin, it]) => it === net && !OUTPUT_PINS.includes(pin));
  const isLive = (net: string): boolean =>
    outputs.includes(net) ||
    [...storage, ...boxes].some((cell) => reads(cell, net)) ||
    cells.some((cell) => reads(cell, net) && isLive(cell.nets.Y));
  const [owner, pin] = site.split('/');
  if (pin === undefined) return isLive(owner);
  const gate = cells.find(({ name }) => name === owner);
  const other = [...storage, ...boxes].find(({ name }) => name === owner);
  return gate ? isLive(gate.nets.Y) : !other || !OUTPUT_PINS.includes(pin) || isLive(other.nets[pin]);
}

export interface Values {
  /** By output port, and by storage cell what its data pins give. */
  readonly outputs: Pins;
  readonly data: Pins;
  /** By storage cell: what it holds after its clock, with the asynchronous pins acting. */
  readonly next: Pins;
  /** At every port and pin. */
  readonly sites: Pins;
  readonly mayClash: boolean;
}

/** `given` has nets and states by their nets' names, and what a bus reads unless it is driven just one way. The rest is X. */
export function simulate(design: RestrictedDesign, given: Pins, stuck: Pins = {}): Values {
  const [nets, sites, data, next]: Pins[] = [{}, {}, {}, {}];
  const at = (site: string, value = X) => {
    sites[site] = stuck[site] ?? value;
    return sites[site];
  };
  const read = ({ name, nets: own }: Cell, pin: string, absent = X) =>
    pin in own ? at(`${name}/${pin}`, nets[own[pin]]) : absent;
  for (const net of design.undriven) nets[net] = given[net] ?? X;
  for (const { nets: own } of design.boxes) nets[own.Y] = at('box/Y', given[own.Y]);
  for (const net of design.inputs) nets[net] = at(net, given[net]);
  for (const cell of design.storage) {
    const state = given[cell.nets.Q] ?? X;
    nets[cell.nets.Q] = at(`${cell.name}/Q`, state);
    if (cell.nets.QN) nets.qn = at(`${cell.name}/QN`, and(not(state), or(read(cell, 'RN'), read(cell, 'SN'))));
  }
  let [low, high] = [0, 0];
  for (const cell of design.cells) {
    const pins = Object.fromEntries((LOGIC[cell.type]?.inputs ?? ['A', 'EN']).map((pin) => [pin, read(cell, pin)]));
    nets[cell.nets.Y] = at(`${cell.name}/Y`, LOGIC[cell.type]?.outputs.Y(pins) ?? pins.A);
    if (cell.type !== 'TBUF') continue;
    [low, high] = [or(low, and(pins.EN, not(nets.bus))), or(high, and(pins.EN, nets.bus))];
    nets.bus = low === 1 && high === 0 ? 0 : low === 0 && high === 1 ? 1 : (given.bus ?? X);
  }
  for (const box of design.boxes) read(box, 'A');
  for (const cell of design.storage) {
    read(cell, cell.type === 'LATCHP' ? 'G' : 'CLK');
    const [shifts, clear, preset] = [read(cell, 'SE', 0), not(read(cell, 'RN', 1)), not(read(cell, 'SN', 1))];
    data[cell.name] = or(and(read(cell, 'D'), not(shifts)), and(read(cell, 'SI'), shifts));
    next[cell.name] = and(or(data[cell.name], preset), not(clear));
  }
  const outputs = Object.fromEntries(design.outputs.map((net) => [net, at(`${net}/out`, nets[net])]));
  const hasTwoDrivers = design.cells.some(({ name }) => name === 't1');
  return { outputs, data, next, sites, mayClash: hasTwoDrivers && and(low, high) !== 0 };
}

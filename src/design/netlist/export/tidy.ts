// Takes out what a design of cells has only so that each pin is a fault site. The user's own nets all stay.
import { IntList } from '../../../base/util/arrays.js';
import { NO_NET } from '../cell-layer.js';
import { CellKind } from '../design.js';
import { DesignBuilder } from '../design-builder.js';
import { type Control, cellsByNet, inputsOf, NetFlag, type Schematic } from './schematic.js';

export function tidy(schematic: Schematic): Schematic {
  return schematic.flags.some((flag) => flag & NetFlag.Made) ? new Tidying(schematic).run() : schematic;
}

class Tidying {
  private readonly cellOf: Int32Array;
  /** By net: the one that its readers are to read. */
  private readonly source: Int32Array;
  /** By net: the one whose name it gets. */
  private readonly namesake: Int32Array;
  private readonly isKept: Uint8Array;
  private readonly pending = new IntList();

  constructor(private readonly schematic: Schematic) {
    this.cellOf = cellsByNet(schematic.design);
    this.source = this.cellOf.map((_, net) => net);
    this.namesake = this.source.slice();
    this.isKept = new Uint8Array(this.source.length);
  }

  run(): Schematic {
    const { design, flags } = this.schematic;
    this.bypassBuffers();
    const probes = new Set<number>();
    const probe = (net: number): number => {
      probes.add(this.source[net]);
      return net;
    };
    const control = (given: Control): Control => {
      const direct = this.withoutInverters(given);
      if (direct !== NO_NET) probe(direct >> 1);
      return direct;
    };
    const pin = (given: Control): Control => (this.isNeverActive(given) ? NO_NET : control(given));
    const registers = this.schematic.registers.map(({ clock, clear, preset, ...rest }) => {
      return { ...rest, clock: control(clock), clear: pin(clear), preset: pin(preset) };
    });
    const drivers = this.schematic.drivers.map(({ net, data, enable }) => {
      this.keep(net);
      return { net, data: probe(data), enable: control(enable) };
    });
    for (const { type, nets } of this.schematic.parts) {
      for (const [at, net] of nets.entries()) if (type.pins[at].direction !== 'output') probe(net);
      for (const net of nets) this.keep(net);
    }
    for (const net of probes) this.keep(net);
    for (let net = 0; net < flags.length; net++) if (!(flags[net] & NetFlag.Made) || this.isState(net)) this.keep(net);
    while (this.pending.length > 0) {
      const cell = this.cellOf[this.pending.pop()];
      if (cell >= 0) for (const net of inputsOf(design, cell)) this.keep(net);
    }
    return this.rebuild({ ...this.schematic, registers, drivers }, probes);
  }

  /** A cell's state, or its inverse, takes the name of the net that its pin's buffer drives. */
  private bypassBuffers(): void {
    const { source, namesake } = this;
    const { design, flags } = this.schematic;
    design.cellOutput.forEach((net, cell) => {
      if (design.cellKind[cell] !== CellKind.Buf) return;
      const read = source[design.cellInputs[design.cellInputStart[cell]]];
      const isStored = this.isState(read) || design.cellKind[this.cellOf[read]] === CellKind.Not;
      if (flags[net] & NetFlag.Made) source[net] = read;
      else if (isStored && flags[namesake[read]] & NetFlag.Made) [source[net], namesake[read]] = [read, net];
    });
    for (let net = 0; net < source.length; net++)
      while (source[net] !== source[source[net]]) source[net] = source[source[net]];
  }

  private isState(net: number): boolean {
    return this.schematic.design.cellKind[this.cellOf[net]] === CellKind.FlipFlop;
  }

  /** An inverter inside a cell is the polarity of its pin. */
  private withoutInverters(control: Control): Control {
    const { design, flags } = this.schematic;
    if (control === NO_NET) return control;
    let [net, isLow] = [this.source[control >> 1], control & 1];
    for (; flags[net] & NetFlag.Made && design.cellKind[this.cellOf[net]] === CellKind.Not; isLow ^= 1)
      net = this.source[inputsOf(design, this.cellOf[net])[0]];
    return net * 2 + isLow;
  }

  private isNeverActive(control: Control): boolean {
    if (control === NO_NET) return true;
    const direct = this.withoutInverters(control);
    return (
      this.schematic.design.cellKind[this.cellOf[direct >> 1]] === (direct & 1 ? CellKind.Const1 : CellKind.Const0)
    );
  }

  private keep(read: number): void {
    const net = this.source[read];
    if (this.isKept[net]) return;
    this.isKept[net] = 1;
    this.pending.push(net);
  }

  private rebuild(schematic: Schematic, probes: Iterable<number>): Schematic {
    const { design } = schematic;
    const { source, namesake, isKept } = this;
    const builder = new DesignBuilder(design.name, design.file);
    const numbers = new Int32Array(source.length);
    const flags = new IntList();
    for (let net = 0; net < source.length; net++) {
      if (!isKept[net]) continue;
      numbers[net] = builder.net(design.netNames[namesake[net]], 1);
      flags.push(schematic.flags[namesake[net]]);
    }
    const netFor = (net: number): number => numbers[source[net]];
    const controlFor = (control: Control): Control =>
      control === NO_NET ? NO_NET : netFor(control >> 1) * 2 + (control & 1);
    for (const net of design.inputs) builder.addInput(netFor(net), 1);
    for (const net of design.outputs) builder.addOutput(netFor(net));
    design.cellOutput.forEach((net, cell) => {
      if (!isKept[net]) return;
      for (const input of inputsOf(design, cell)) builder.addPin(netFor(input));
      builder.addCell(design.cellKind[cell], numbers[net], design.cellLine[cell]);
    });
    return {
      design: { ...builder.finish(), probes: Int32Array.from(probes, netFor) },
      flags: new Uint8Array(flags.view()),
      ports: schematic.ports.map((port) => ({ ...port, nets: port.nets.map(netFor) })),
      registers: schematic.registers.map(({ clock, clear, preset, ...rest }) => {
        return { ...rest, clock: controlFor(clock), clear: controlFor(clear), preset: controlFor(preset) };
      }),
      drivers: schematic.drivers.map(({ net, data, enable }) => {
        return { net: netFor(net), data: netFor(data), enable: controlFor(enable) };
      }),
      parts: schematic.parts.map((part) => ({ ...part, nets: part.nets.map(netFor) })),
    };
  }
}

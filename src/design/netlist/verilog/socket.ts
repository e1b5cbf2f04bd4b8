import type { CellPin, CellType } from '../cell-type.js';
import { busesOf } from '../netlist.js';
import type { Declarations, ModulePort } from './declarations.js';
import { bitName, consecutive, type Direction } from './nets.js';
import { isSupplyName, supplyLevel } from './supply-names.js';

/** A pin or a bus of pins, as an instance connects it. */
export interface Terminal {
  readonly name: string;
  readonly direction: Direction | 'power';
  /** From right to left: the places of its bits in the instance's list of nets. */
  readonly slots: readonly number[];
  readonly isSigned: boolean;
  /** The level of a power pin, or of a model's port that is one, where it is known. */
  readonly level?: 0 | 1;
  /** Where nothing gives the order of its bits: the one that is taken to be the leftmost. */
  readonly assumedLeftmost?: string;
}

/** How a cell or a module is connected. */
export class Socket {
  /** In the order of connection by position. */
  terminals: readonly Terminal[];
  readonly byName = new Map<string, Terminal>();
  /** The order is a library's, which need not be that of the cell's Verilog model. */
  isOrderAssumed = false;

  constructor(
    readonly type: CellType | Declarations,
    readonly name: string,
    readonly slotCount: number,
    terminals: readonly Terminal[],
  ) {
    this.terminals = terminals;
    for (const terminal of terminals) this.byName.set(terminal.name, terminal);
  }

  /** Libraries often leave out the supply pins that a netlist connects. */
  find(name: string): Terminal | undefined {
    return this.byName.get(name) ?? (isSupplyName(name) ? powerTerminal(name) : undefined);
  }
}

/** Pins `A[1]` and `A[0]` can be connected together as `A`, or each under its escaped name. */
export function cellSocket(type: CellType): Socket {
  const terminalFor = (name: string, slots: number[]): Terminal => {
    return { name, direction: type.pins[slots[0]].direction ?? 'inout', slots, isSigned: false };
  };
  const unordered = new Set(type.unorderedBuses);
  const terminals = Array.from(busesOf(type.pins), ([name, slots]): Terminal => {
    const terminal = terminalFor(name, slots.reverse());
    if (slots.length === 1 || !unordered.has(name)) return terminal;
    return { ...terminal, assumedLeftmost: type.pins[slots[slots.length - 1]].name };
  });
  const powerPins = (type.powerPins ?? []).map((name) => powerTerminal(name, type.powerLevels?.get(name)));
  const socket = new Socket(type, type.name, type.pins.length, [...terminals, ...powerPins]);
  for (const [slot, { name }] of type.pins.entries()) socket.byName.set(name, terminalFor(name, [slot]));
  return socket;
}

export function moduleSocket(declarations: Declarations): Socket {
  const { isCellModel, uses } = declarations.module;
  let slotCount = 0;
  const terminals = declarations.ports.map((port, at): Terminal => {
    const slots = consecutive(slotCount, port.nets.length);
    slotCount += slots.length;
    const level = isCellModel || uses.size === 0 ? supplyOf(port) : undefined;
    return {
      name: portName(port, at),
      direction: port.direction,
      slots,
      isSigned: port.signal?.isSigned ?? false,
      level,
    };
  });
  return new Socket(declarations, declarations.module.name, slotCount, terminals);
}

/** A black box with the ports of a module. */
export function stubSocket({ module, ports }: Declarations): Socket {
  const pins: CellPin[] = [];
  const terminals = ports.map((port, at): Terminal => {
    const name = portName(port, at);
    const { direction, nets, signal } = port;
    if (nets.length === 1 && direction !== 'output' && isSupplyName(name)) return powerTerminal(name);
    const range = signal ? signal.range : rangeFor(nets.length);
    for (let offset = nets.length - 1; offset >= 0; offset--) {
      pins.push({ name: bitName({ name, range }, offset), ...(direction !== 'inout' && { direction }) });
    }
    const slots = consecutive(pins.length - nets.length, nets.length).reverse();
    return { name, direction, slots, isSigned: signal?.isSigned ?? false };
  });
  return boxSocket(module.name, pins, terminals);
}

/** A black box of which only the connections are known: their names and widths. */
export function inferredSocket(cell: string, connections: readonly (readonly [string, number])[]): Socket {
  const pins: CellPin[] = [];
  const terminals = connections.map(([name, width]): Terminal => {
    if (width === 1 && isSupplyName(name)) return powerTerminal(name);
    const range = rangeFor(width);
    for (let offset = width - 1; offset >= 0; offset--) pins.push({ name: bitName({ name, range }, offset) });
    return { name, direction: 'inout', slots: consecutive(pins.length - width, width).reverse(), isSigned: false };
  });
  return boxSocket(cell, pins, terminals);
}

function boxSocket(name: string, pins: readonly CellPin[], terminals: readonly Terminal[]): Socket {
  const powerPins = terminals.filter(({ direction }) => direction === 'power').map((terminal) => terminal.name);
  return new Socket({ name, pins, powerPins, isBlackBox: true }, name, pins.length, terminals);
}

function powerTerminal(name: string, level = supplyLevel(name)): Terminal {
  return { name, direction: 'power', slots: [], isSigned: false, level };
}

/** The level of a port that is a supply by its name. */
export function supplyOf({ name = '', direction, nets }: ModulePort): 0 | 1 | undefined {
  return direction !== 'output' && nets.length === 1 ? supplyLevel(name) : undefined;
}

export function rangeFor(width: number): readonly [number, number] | undefined {
  return width > 1 ? [width - 1, 0] : undefined;
}

export function portName({ name }: ModulePort, at: number): string {
  return name ?? positionalName(at);
}

export function positionalName(at: number): string {
  return `P${at + 1}`;
}

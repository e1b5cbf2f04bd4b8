// What the writers write: a design's primitives, and around them all that primitives cannot say.
import { InputError } from '../../../base/io/errors.js';
import { instanceName, NO_NET } from '../cell-layer.js';
import type { CellType } from '../cell-type.js';
import { CellKind, type Design, type InitialValue } from '../design.js';
import { Drive, findDrivers } from '../drivers.js';
import { bitNames, type Netlist, type Port } from '../netlist.js';

/** `net * 2`, plus 1 if it is active when the net is 0; or `NO_NET`. */
export type Control = number;

export enum NetFlag {
  /** The user has no such wire. */
  Made = 1,
  /** An output port that is another name of the net that its buffer reads. */
  Alias = 2,
  /** Its `Unknown` cell only stands for a driver or a part, or for the lack of any. */
  Open = 4,
}

export interface Schematic {
  /** Its probes are the nets that controls, drivers and parts read. */
  readonly design: Design;
  /** By net: `NetFlag` bits. */
  readonly flags: Uint8Array;
  /** The primary inputs are among their bits in order, and all other bits are the primary outputs. */
  readonly ports: readonly SchematicPort[];
  /** One for each `FlipFlop` cell, in order. */
  readonly registers: readonly Controls[];
  readonly drivers: readonly ThreeStateDriver[];
  readonly parts: readonly Part[];
}

export interface SchematicPort extends Omit<Port, 'line'> {
  /** By bit. An inout is an input where nothing drives it from inside. */
  readonly isInput: readonly boolean[];
}

export interface Controls {
  readonly isLatch: boolean;
  readonly clock: Control;
  /** It wins over the preset. */
  readonly clear: Control;
  readonly preset: Control;
  readonly initial: InitialValue;
}

export interface ThreeStateDriver {
  readonly net: number;
  readonly data: number;
  readonly enable: Control;
}

/** A black box or a clock gate, which stays a cell. Every pin has a net. */
export interface Part {
  readonly name: string;
  readonly type: CellType;
  readonly nets: readonly number[];
}

const CLOCKLESS = { isLatch: false, clock: NO_NET, clear: NO_NET, preset: NO_NET };

/**
 * Nets and pins keep their numbers. With `isFaithful`, three-state drivers and clock gates are taken out of the logic,
 * and their outputs become unknown sources. Without it they stay the gates that model them in one cycle.
 */
export function schematicOf(design: Design, isFaithful: boolean): Schematic {
  const { layer, netNames, initialState } = design;
  if (!layer) {
    const registers = flipFlopsOf(design).map((_, at) => ({ ...CLOCKLESS, initial: initialState?.[at] }));
    const flags = new Uint8Array(netNames.length);
    return { design, flags, ports: scalarPorts(design), registers, drivers: [], parts: [] };
  }
  refuseToggling(layer.netlist);
  const cellOf = cellsByNet(design);
  const drive = findDrivers(layer.netlist);
  const flags = layer.isInternal.slice();
  const ports = declaredPorts(design, layer.netlist.ports);
  design.outputs.forEach((net, at) => {
    flags[net] = layer.outputPlace[at] < 0 ? 0 : NetFlag.Alias;
  });
  const controlOf = (net: number): Control => (net === NO_NET ? NO_NET : net * 2);
  const registers = layer.registers.map(({ isLatch, clock, toZero, toOne }, at) => {
    const initial = initialState?.[at];
    return { isLatch, clock: controlOf(clock), clear: controlOf(toZero), preset: controlOf(toOne), initial };
  });
  const drivers = isFaithful
    ? layer.drivers.map(({ net, data, floats }) => ({ net, data, enable: floats * 2 + 1 }))
    : [];
  const parts = partsOf(design, cellOf, drive, isFaithful);

  const cellKind = design.cellKind.slice();
  function open(net: number): void {
    cellKind[cellOf[net]] = CellKind.Unknown;
    flags[net] |= NetFlag.Open;
  }
  for (const { net } of drivers) if (drive[net] !== Drive.Port) open(net);
  for (const { type, nets } of parts) nets.filter((_, pin) => type.pins[pin].direction === 'output').forEach(open);
  for (const cell of cellsOfKind(design, CellKind.Unknown))
    if (drive[design.cellOutput[cell]] === Drive.None) open(design.cellOutput[cell]);
  for (const { type, nets } of parts) {
    for (const net of nets.filter((_, pin) => type.pins[pin].direction !== 'output')) {
      const [source] = flags[net] & NetFlag.Made ? inputsOf(design, cellOf[net]) : [];
      const isUnconnected = source >= drive.length && cellKind[cellOf[source]] === CellKind.Unknown;
      if (isUnconnected) open(source);
    }
  }
  const probes = Int32Array.from([...(design.probes ?? []), ...drivers.flatMap((it) => [it.data, it.enable >> 1])]);
  return { design: { ...design, cellKind, probes }, flags, ports, registers, drivers, parts };
}

/** No register that a netlist can hold changes its state at the moment when a second pin becomes active. */
function refuseToggling(netlist: Netlist): void {
  const instance = netlist.instances.find(({ type }) => type.storage?.some(({ whenBoth }) => whenBoth?.includes('T')));
  if (!instance) return;
  const cell = `"${instanceName(netlist, instance)}" is a "${instance.type.name}"`;
  const problem = `${cell}, which toggles when clear and preset are both active, and dchain cannot write that`;
  throw new InputError(`${problem}: keep the cell with --black-box ${instance.type.name}`, instance);
}

/** By net: the cell that drives it, or -1 for a primary input. */
export function cellsByNet({ netNames, cellOutput }: Design): Int32Array {
  const cellOf = new Int32Array(netNames.length).fill(-1);
  for (let cell = 0; cell < cellOutput.length; cell++) cellOf[cellOutput[cell]] = cell;
  return cellOf;
}

/** An unknown source reads nothing, even where it stands in the place of a gate. */
export function inputsOf({ cellKind, cellInputs, cellInputStart }: Design, cell: number): number[] {
  const nets: number[] = [];
  if (cellKind[cell] === CellKind.Unknown) return nets;
  for (let at = cellInputStart[cell]; at < cellInputStart[cell + 1]; at++) nets.push(cellInputs[at]);
  return nets;
}

export function cellsOfKind({ cellKind }: Design, kind: CellKind): number[] {
  const cells: number[] = [];
  for (let cell = cellKind.indexOf(kind); cell >= 0; cell = cellKind.indexOf(kind, cell + 1)) cells.push(cell);
  return cells;
}

export function flipFlopsOf(design: Design): number[] {
  return cellsOfKind(design, CellKind.FlipFlop);
}

function scalarPorts({ inputs, outputs, netNames }: Design): SchematicPort[] {
  const portsOn = (nets: Int32Array, direction: Port['direction']): SchematicPort[] =>
    Array.from(nets, (net) => ({ name: netNames[net], direction, nets: [net], isInput: [direction === 'input'] }));
  return [...portsOn(inputs, 'input'), ...portsOn(outputs, 'output')];
}

function declaredPorts({ inputs, outputs, netNames }: Design, ports: readonly Port[]): SchematicPort[] {
  let [nextInput, nextOutput] = [0, 0];
  return ports.map((port) => {
    const { name, direction, range } = port;
    const isInput: boolean[] = [];
    const nets = bitNames(port).map((bitName, bit) => {
      const isUndrivenInout = inputs[nextInput] === port.nets[bit] && netNames[port.nets[bit]] === bitName;
      isInput[bit] = direction === 'input' || (direction === 'inout' && isUndrivenInout);
      return isInput[bit] ? inputs[nextInput++] : outputs[nextOutput++];
    });
    return { name, direction, range, nets, isInput };
  });
}

/** An input pin reads its probe. A pin of unknown direction is on the net itself, if it could drive that. */
function partsOf(design: Design, cellOf: Int32Array, drive: Uint8Array, withClockGates: boolean): Part[] {
  const { layer, probes = [], cellInputStart } = design;
  if (!layer) return [];
  const probeAt = new Map<number, number>();
  for (const net of probes)
    if (design.cellKind[cellOf[net]] === CellKind.Buf) probeAt.set(cellInputStart[cellOf[net]], net);
  return layer.netlist.instances.flatMap((instance, index) => {
    const { type } = instance;
    if (!type.isBlackBox && !(type.isClockGate && withClockGates)) return [];
    const nets = instance.nets.map((net, pin) => {
      const { direction } = type.pins[pin];
      const place = layer.pinPlace[layer.pinStart[index] + pin];
      if (direction === 'output') return place;
      const mayDrive = direction === undefined && (drive[net] === Drive.None || drive[net] === Drive.ThreeState);
      return mayDrive ? net : (probeAt.get(place) as number);
    });
    return { name: instanceName(layer.netlist, instance), type, nets };
  });
}

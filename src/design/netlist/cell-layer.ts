import type { Instance, Netlist } from './netlist.js';

export const NO_NET = -1;

/** The way back from a design's primitives to the cells that they came from. The netlist's nets keep their numbers. */
export interface CellLayer {
  readonly netlist: Netlist;
  /** By net: 1 if the user has no such wire, because it lies inside a cell, is a constant or is connected to nothing. */
  readonly isInternal: Uint8Array;
  /** An instance's pins run from `pinStart[instance]` on, in the order of its type. */
  readonly pinStart: Int32Array;
  /** For an output pin, the net that it alone drives or reads back. For any other, the one index into `cellInputs` that reads it. */
  readonly pinPlace: Int32Array;
  /** By primary output: the index into `cellInputs` of the buffer that gives a net the port's name, or -1. */
  readonly outputPlace: Int32Array;
  /** One for each `FlipFlop` cell, in order. A latch is cut like a flip-flop. */
  readonly registers: readonly Register[];
  /** Those of one net are together. On a primary input they are all tied off, and take no part in its value. */
  readonly drivers: readonly ThreeStateOutput[];
  readonly buses: readonly Bus[];
  readonly tiedPins: readonly TiedPin[];
  /** The nets and pins that are read but have no driver. They are unknown. */
  readonly floating: readonly string[];
}

/** The nets of one bit of a storage cell, each `NO_NET` where it has none. They mean what the fields of `Storage` do. */
export interface Register {
  readonly instance: number;
  /** Its place in the `storage` of the instance's type. */
  readonly bit: number;
  readonly isLatch: boolean;
  /** What stands for its state in a pattern. */
  readonly name: string;
  readonly clock: number;
  readonly clear: number;
  readonly preset: number;
  /** What makes the state 0, and what makes it 1 otherwise. They are `clear` and `preset` where the clear wins. */
  readonly toZero: number;
  readonly toOne: number;
  /** `net * 2 + value`: what makes it shift. */
  readonly scanEnable: number;
}

/** It drives `net` with `data`, except while `floats` is 1. */
export interface ThreeStateOutput {
  readonly net: number;
  readonly data: number;
  readonly floats: number;
}

/** A net with several three-state drivers. `clash` is 1 while they drive it both ways. */
export interface Bus {
  readonly net: number;
  readonly clash: number;
}

/** An asynchronous or scan enable pin that was left open, and is taken to be inactive. */
export interface TiedPin {
  readonly instance: number;
  readonly pin: string;
  readonly value: 0 | 1;
}

/** An instance without a name of its own goes by the net that it drives. */
export function instanceName({ netNames }: Netlist, { name, scope, type, nets }: Instance): string {
  if (name !== undefined) return scope.path.length === 0 ? name : `${scope.path.join('/')}/${name}`;
  return netNames[nets[type.pins.findIndex(({ direction }) => direction === 'output')]] ?? type.name;
}

/** A cell's only bit, or its only flip-flop, goes by the cell's name. Any other has its state's name after that. */
export function registerName(netlist: Netlist, { instance, bit, isLatch }: Register): string {
  const cell = netlist.instances[instance];
  const { storage = [] } = cell.type;
  const isSole = storage.length === 1 || (!isLatch && storage.filter(({ kind }) => kind !== 'latch').length === 1);
  return isSole ? instanceName(netlist, cell) : `${instanceName(netlist, cell)}/${storage[bit].state}`;
}

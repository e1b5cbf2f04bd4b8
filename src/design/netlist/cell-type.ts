import type { Logic } from './logic.js';

/** What a kind of cell does: one from a library, a gate primitive, or the operator of an assignment. */
export interface CellType {
  readonly name: string;
  /** The signal pins, in declared order. */
  readonly pins: readonly CellPin[];
  /** Supply and well pins, which a netlist may connect and which carry no signal. */
  readonly powerPins?: readonly string[];
  /** The buses of which the library does not say which bit is the leftmost. */
  readonly unorderedBuses?: readonly string[];
  readonly storage?: Storage;
  /** Its output's logic is what passes while the clock is on, given the enables from before the pulse. */
  readonly isClockGate?: boolean;
  /** Its function is not known: its outputs are unknown, and what it reads may matter. */
  readonly isBlackBox?: boolean;
}

export interface CellPin {
  readonly name: string;
  /** A pin that can drive is an output. A black box's pin has none where only its connections can tell. */
  readonly direction?: 'input' | 'output';
  /** An output's value, over input pins and the storage's two names. Without it the value is unknown. */
  readonly logic?: Logic;
  /** For a three-state output: when it does not drive. */
  readonly floatsWhen?: Logic;
}

/** One bit of state. Every expression is over input pins; `next` may also use the two names of the state. */
export interface Storage {
  readonly kind: 'flip-flop' | 'latch';
  readonly state: string;
  readonly invertedState?: string;
  readonly next: Logic;
  /** A flip-flop loads when this rises, and a latch while it is 1. Absent where the format has no clocks. */
  readonly clock?: Logic;
  /** Asynchronous, and active when 1. */
  readonly clear?: Logic;
  readonly preset?: Logic;
  /** What the state and its inverse do while both are active. Without it the clear wins, and they stay complements. */
  readonly whenBoth?: readonly [WhenBoth, WhenBoth];
  /** Where the cell has a scan multiplexer: the pin that it shifts in from, and when it does. */
  readonly scan?: { readonly input: string; readonly enable: Logic };
}

/** In Liberty's letters: low, high, no change, toggle, unknown. Undefined where the library does not say. */
export type WhenBoth = 'L' | 'H' | 'N' | 'T' | 'X' | undefined;

/** Cell types by name. */
export type Library = ReadonlyMap<string, CellType>;

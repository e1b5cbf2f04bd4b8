import type { Logic } from './logic.js';

/** What a kind of cell does: one from a library, a gate primitive, or the operator of an assignment. */
export interface CellType {
  readonly name: string;
  /** The signal pins, in declared order. */
  readonly pins: readonly CellPin[];
  readonly area?: number;
  /** The library says not to use it, or it has a special purpose, as a pad or a level shifter has. */
  readonly isSpecial?: boolean;
  /** Supply and well pins, which a netlist may connect and which carry no signal. */
  readonly powerPins?: readonly string[];
  /** The levels of those for which the library gives one. */
  readonly powerLevels?: ReadonlyMap<string, 0 | 1>;
  /** For a power switch: when it cuts its supply off, over input pins. Unknown if nothing says. */
  readonly powerOff?: Logic;
  /** The buses of which the library does not say which bit is the leftmost. */
  readonly unorderedBuses?: readonly string[];
  /** Its bits of state. Absent where it has none. */
  readonly storage?: readonly Storage[];
  /** Its output's logic is what passes while the clock is on, given the enables from before the pulse. */
  readonly isClockGate?: boolean;
  /** Not all that it does is known: an output without logic is unknown, and what it reads may matter. */
  readonly isBlackBox?: boolean;
}

export interface CellPin {
  readonly name: string;
  /** A pin that can drive is an output. A black box's pin has none where only its connections can tell. */
  readonly direction?: 'input' | 'output';
  /** An output's value, over input pins, pins that are read back, and the names of the state. Without it the value is unknown. */
  readonly logic?: Logic;
  /** For a three-state output: when it does not drive. */
  readonly floatsWhen?: Logic;
  /** A bidirectional pin. In the cell's logic its name stands for its net, whoever drives that. */
  readonly isReadBack?: boolean;
  /** An input that acts in a way that logic cannot say, such as the slew control of a pad. */
  readonly isProbed?: boolean;
}

/** One bit of state. Expressions are over pins and the cell's other bits; `next` may also use the bit's own two names. */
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
  /** Where the cell has a scan multiplexer: the pin or the other bit that it shifts in from, and when it does. */
  readonly scan?: { readonly input: string; readonly enable: Logic };
  /** Its value at power-up, where the cell's model gives one. */
  readonly initial?: 0 | 1;
}

/** In Liberty's letters: low, high, no change, toggle, unknown. Undefined where the library does not say. */
export type WhenBoth = 'L' | 'H' | 'N' | 'T' | 'X' | undefined;

/** Cell types by name. */
export type Library = ReadonlyMap<string, CellType>;

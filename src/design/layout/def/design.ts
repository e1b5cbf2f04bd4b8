import type { Orientation, Point, Rect } from '../geometry.js';
import type { Mark, Words } from '../words.js';

export interface Placement {
  readonly at: Point;
  readonly turn: Orientation;
}

export interface Component {
  readonly name: string;
  readonly macro: string;
  readonly line: number;
  readonly placement: Placement | undefined;
  /** The net on each pin that a net names. */
  pins: Map<string, number> | undefined;
  /** The same from patterns, such as `( u* VDD )`. The component may lack such a pin. */
  matchedPins: Map<string, number> | undefined;
}

export interface DefPort {
  readonly name: string;
  net: number;
  readonly direction: 'input' | 'output' | 'inout' | undefined;
  readonly line: number;
  /** Where its shapes are described. */
  readonly marks: Mark[];
}

export interface DefNet {
  name: string;
  line: number;
  /** The level of a power or ground net. */
  supply: 0 | 1 | undefined;
  /** Whether SPECIALNETS lists it. The signal router leaves such a net alone, so it may have no wire. */
  isSpecial: boolean;
  rule: string | undefined;
  /** Where its wiring is described. */
  readonly marks: (Mark & { readonly isSpecial: boolean })[];
}

/** The cells and connections of a DEF file. Shapes need a LEF, so they are only marked, to be read later. */
export interface Def {
  readonly name: string;
  readonly words: Words;
  /** Grid steps to a unit of the file. */
  readonly scale: number | undefined;
  readonly die: Rect | undefined;
  readonly vias: readonly Mark[];
  readonly rules: readonly Mark[];
  readonly components: readonly Component[];
  readonly ports: readonly DefPort[];
  readonly nets: readonly DefNet[];
  /** From `( * PIN )`: the net on every pin of that name. */
  readonly netOfEvery: ReadonlyMap<string, number>;
  readonly warnings: readonly string[];
}

export function netOnPin(def: Def, component: Component, pin: string): number | undefined {
  return component.pins?.get(pin) ?? component.matchedPins?.get(pin) ?? def.netOfEvery.get(pin);
}

import type { Rect } from './geometry.js';

export enum ShapeKind {
  /** A wire or a patch. */
  Wire,
  /** The metal of a via. */
  Pad,
  Cut,
  CellPin,
  PortPin,
}

/** Rectangles in grid steps. A shape's index picks from each array. */
export interface Shapes {
  readonly count: number;
  /** Left, bottom, right and top of each. */
  readonly boxes: Int32Array;
  readonly layer: Int32Array;
  readonly net: Int32Array;
  readonly kind: Int32Array;
  /** The terminal that a pin belongs to, or for a cut a number that all cuts of its via share. */
  readonly owner: Int32Array;
}

export interface Layer {
  readonly name: string;
  readonly isCut: boolean;
}

export interface Net {
  readonly name: string;
  readonly line: number;
  readonly supply: 0 | 1 | undefined;
  /** A special net need not have a wire. */
  readonly isSpecial?: boolean;
}

/** A cell pin or a port on a signal net. A passive one neither drives nor reads: an antenna diode. */
export interface Terminal {
  readonly name: string;
  readonly net: number;
  readonly role: 'driver' | 'sink' | 'passive';
  readonly isPort: boolean;
  /** For a port that has no shape of its own: the terminal of the pad's pin that it is. */
  readonly bondPin?: number;
}

/** The metal of a placed and routed design. */
export interface Layout {
  readonly name: string;
  readonly file: string;
  readonly die: Rect;
  /** The routing and cut layers, from the bottom. */
  readonly layers: readonly Layer[];
  readonly nets: readonly Net[];
  readonly terminals: readonly Terminal[];
  readonly shapes: Shapes;
  /** By layer: whether any signal net has a wire there. */
  readonly carriesSignals: readonly boolean[];
  readonly warnings: readonly string[];
}

export function boxOf({ boxes }: Pick<Shapes, 'boxes'>, shape: number): Rect {
  return [boxes[4 * shape], boxes[4 * shape + 1], boxes[4 * shape + 2], boxes[4 * shape + 3]];
}

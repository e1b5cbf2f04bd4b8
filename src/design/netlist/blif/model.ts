import type { CellType } from '../cell-type.js';

/** A `.model`. Its nets are indices into `netNames`. */
export interface Model {
  readonly name: string;
  readonly line: number;
  readonly netNames: string[];
  readonly netByName: Map<string, number>;
  /** Each port's net, and the line that declares it. */
  readonly inputs: Map<number, number>;
  readonly outputs: Map<number, number>;
  readonly clocks: Map<number, number>;
  /** In declared order. Linking leaves no `Reference`. */
  parts: (Gate | Reference | Submodel)[];
  /** Pairs of nets that `.conn` joins. */
  readonly joined: (readonly [number, number])[];
  isBlackBox: boolean;
}

export interface Gate {
  readonly name?: string;
  readonly type: CellType;
  readonly nets: readonly number[];
  /** As in `Instance`. */
  readonly initial?: 0 | 1;
  readonly line: number;
}

/** A `.subckt`, `.gate` or `.mlatch`, whose target may come later in the file. */
export interface Reference {
  name?: string;
  readonly target: string;
  readonly prefersLibrary: boolean;
  readonly netByPin: ReadonlyMap<string, number>;
  /** The control of an `.mlatch`, and the initial value of its output. */
  readonly clock?: number;
  readonly initial?: 0 | 1;
  readonly line: number;
}

export interface Submodel {
  readonly name: string;
  readonly model: Model;
  /** From the nets of its ports to those of the model that holds it. */
  readonly outerNet: ReadonlyMap<number, number>;
  readonly line: number;
}

/** Nets and gates after flattening, of which wide gates and long names count as several. */
export const MAX_SIZE = 10_000_000;
export const TOO_LARGE = `the netlist expands to more than the limit of ${MAX_SIZE} nets and gates`;

import type { CellLayer } from './cell-layer.js';

/** The primitive cells that every netlist format is reduced to. */
export enum CellKind {
  Buf,
  Not,
  And,
  Nand,
  Or,
  Nor,
  Xor,
  Xnor,
  Const0,
  Const1,
  FlipFlop,
  /** Has no inputs, and a value that nobody controls. Only a design with a cell layer has any. */
  Unknown,
}

export type InitialValue = 0 | 1 | undefined;

/**
 * A flat netlist under the user's names. Nets and cells are dense indices into parallel arrays.
 * Readers guarantee that every net has exactly one driver: a primary input or a cell.
 */
export interface Design {
  readonly name: string;
  /** The file that errors point at. */
  readonly file: string;
  readonly netNames: readonly string[];
  readonly netByName: ReadonlyMap<string, number>;
  /** Primary input and output nets, in declared order. */
  readonly inputs: Int32Array;
  readonly outputs: Int32Array;
  /** Cells, in declared order. */
  readonly cellKind: Uint8Array;
  readonly cellOutput: Int32Array;
  /** A cell reads the nets from `cellInputs[cellInputStart[cell]]` up to the next cell's start. */
  readonly cellInputStart: Int32Array;
  readonly cellInputs: Int32Array;
  readonly cellLine: Int32Array;
  /** By `FlipFlop` cell, in order: its value at power-up, where the netlist gives one. */
  readonly initialState?: readonly InitialValue[];
  /** Nets that matter to the chip although no tester sees them. Only a design with a cell layer has any. */
  readonly probes?: Int32Array;
  /** Where the primitives were made from cells. */
  readonly layer?: CellLayer;
}

import type { SourceLocation } from '../../../base/io/errors.js';
import type { Instance, Port, Scope, Supply } from '../netlist.js';
import type { Body } from './body.js';

/** One instance of a module. Its nets are those of its body, counted from `firstNet`. */
export interface Copy {
  readonly body: Body;
  readonly scope: Scope;
  /** What its names start with. */
  readonly prefix: string;
  readonly firstNet: number;
}

export interface FlatInstance extends Instance {
  readonly nets: number[];
}

/** All that is marked on a net under any of its names, and where the first of them is declared. */
export interface Marked extends SourceLocation {
  readonly name: string;
  readonly scope: Scope;
  readonly line: number;
  marks: number;
}

/** The design before its nets are named. Every net in it is a root: the first of those that are joined. */
export interface Flat {
  /** That of the top module. */
  readonly file: string;
  readonly copies: readonly Copy[];
  readonly rootOf: Int32Array;
  readonly marked: ReadonlyMap<number, Marked>;
  instances: FlatInstance[];
  readonly physical: readonly Instance[];
  ports: Port[];
  readonly supplies: Supply[];
  /** Nets that the netlist leaves out. */
  readonly dropped: Set<number>;
}

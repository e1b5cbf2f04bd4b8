import type { InputError } from '../../base/io/errors.js';
import type { Assumption } from '../../design/cells/cell-networks.js';
import type { Place } from '../../design/layout/place.js';
import type { FaultList } from './fault-list.js';

/** A fault list with what reports need beside it. Names are made on demand, since most runs print few. */
export interface NamedFaults {
  /** The model's name; for several, their names joined by commas. */
  readonly model: string;
  readonly list: FaultList;
  name(fault: number): string;
  /** How many uncollapsed faults each stands for, where the list was collapsed. */
  readonly classSize?: Int32Array;
  /** The sites of those faults, where the design has cells. Nothing for a fault that stands only for itself. */
  readonly memberSites?: (fault: number) => Int32Array | undefined;
  /** How likely each fault is, where the list gives any weight. A line without one weighs 1, and a model without any 0. */
  readonly weights?: Float64Array;
  /** By fault: the line that it comes from, where the list gives weights or places. */
  readonly defects?: readonly (Defect | undefined)[];
  /** The weight of resistive bridges at the resistances that lie in no section. */
  readonly faultlessWeight?: number;
  /** The listed weight that a sample or the ban on feedback leaves out. */
  readonly leftOutWeight?: number;
  /** The opens whose two faults are both in the list. */
  readonly floating?: readonly FloatingWire[];
  /** How many are feedback bridges, where the list holds bridges. */
  readonly feedbackCount?: number;
  /** How many faults these are a uniform sample of, where they are one and that is known. */
  readonly population?: number;
  /** By fault, for breaks with wire capacitances: 1 if charge sharing could spoil a test of it. */
  readonly mayShareCharge?: Uint8Array;
  /** The resistive bridges whose sections are among the faults. */
  readonly resistive?: readonly ResistiveBridge[];
  /** With two thresholds: the given faults again, each with a case for every way in which its pins may read. */
  readonly readings?: (faults: Int32Array) => Readings;
  /** With two thresholds: `list` with more cases, which force pins unknown. Only a tester's problem can take it. */
  readonly listWithDoubts?: FaultList;
  /**
   * Where the method asks more of a test than the defect needs to do harm: the same faults without that demand.
   * Only a fault that has no test here is redundant.
   */
  readonly unrestricted?: () => FaultList;
  /** What the model had to assume about cells. */
  readonly assumptions?: readonly Assumption[];
  readonly notEnumerated?: readonly NotEnumerated[];
  /** Where several models are joined, each one's share. */
  readonly parts?: readonly ModelPart[];
}

export interface FloatingWire {
  readonly net: string;
  /** One for each value. */
  readonly faults: readonly [number, number];
}

export interface Readings {
  readonly list: FaultList;
  /** By fault: false if it has too many readings to list. */
  readonly isComplete: readonly boolean[];
}

export interface ResistiveBridge {
  /** Its two nets. */
  readonly name: string;
  readonly weight: number;
  /** Its sections are the faults from this one on. */
  readonly firstFault: number;
  /** In ohms, rising. `mass` is the share of all bridges with such a resistance. */
  readonly sections: readonly { readonly from: number; readonly to: number; readonly mass: number }[];
}

/** The nets whose faults a model leaves out, because their fanin or fanout is above `limit`. */
export interface NotEnumerated {
  readonly model: string;
  readonly limit: number;
  readonly names: readonly string[];
}

/** The faults from `from` up to `to`. Each model is sampled alone, so each has its own population. */
export interface ModelPart {
  readonly model: string;
  readonly from: number;
  readonly to: number;
  readonly population?: number;
  readonly isWeighted?: boolean;
  readonly faultlessWeight?: number;
}

/** A line of a weighted list. Shared by the faults that it becomes. */
export interface Defect {
  /** As its line has it, without the weight. */
  readonly name: string;
  readonly place?: Place;
  /** Why the netlist cannot hold it, if so. Its faults then have only a case that never acts. */
  readonly obstacle?: InputError;
}

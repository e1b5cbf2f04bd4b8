import type { InputError } from '../../base/io/errors.js';
import type { Place } from '../../design/layout/place.js';
import type { FaultModel, Indexed, ModelContext, Selection } from '../model.js';
import type { FaultList } from './fault-list.js';

/** A fault list with what reports need beside it. Names are made on demand, since most runs print few. */
export interface NamedFaults {
  /** The model's name; for several, their names joined by commas. */
  readonly model: string;
  readonly list: FaultList;
  name(fault: number): string;
  readonly parts: readonly ModelPart[];
  /** How many uncollapsed faults each stands for, where the list was collapsed. */
  readonly classSize?: Int32Array;
  /** The sites of those faults, where the design has cells. Nothing for a fault that stands only for itself. */
  memberSites(fault: number): Int32Array | undefined;
  /** How likely each fault is, where the list gives any weight. A line without one weighs 1, and a model without any 0. */
  readonly weights?: Float64Array;
  /** By fault: the line that it comes from, where the list gives weights or places. */
  readonly defects?: readonly (Defect | undefined)[];
  /** `list` with more cases, which force pins unknown. Only a tester's problem can take it. */
  readonly listWithDoubts?: FaultList;
  /** The list of the models' `unrestricted` cases, where any has such. Only a fault that has no test here is redundant. */
  readonly unrestricted?: () => FaultList;
}

/** One model's faults, which are those from `from` up to `to`. Each model is sampled alone. */
export interface ModelPart extends Omit<Selection<unknown>, 'faults'> {
  readonly model: FaultModel;
  readonly context: ModelContext;
  readonly faults: Indexed<unknown>;
  readonly from: number;
  readonly to: number;
  readonly isWeighted: boolean;
}

/** The nets whose faults a model leaves out, because their fanin or fanout is above `limit`. */
export interface NotEnumerated {
  readonly model: string;
  readonly limit: number;
  /** The flag that sets the limit, if one does. */
  readonly option?: string;
  readonly nets: readonly string[];
}

/** A line of a weighted list. Shared by the faults that it becomes. */
export interface Defect {
  /** As its line has it, without the weight. */
  readonly name: string;
  readonly place?: Place;
  /** Why the netlist cannot hold it, if so. Its faults then have only a case that never acts. */
  readonly obstacle?: InputError;
}

export function partOf({ parts }: Pick<NamedFaults, 'parts'>, fault: number): ModelPart {
  return parts.find(({ to }) => fault < to) as ModelPart;
}

export function totalOf({ parts }: NamedFaults, field: 'faultlessWeight' | 'leftOutWeight'): number {
  return parts.reduce((sum, part) => sum + (part[field] ?? 0), 0);
}

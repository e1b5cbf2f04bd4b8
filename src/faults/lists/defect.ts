// A line of a weighted list is one defect, which becomes one fault or several.
import { InputError } from '../../base/io/errors.js';
import type { CaseBuilder } from '../model.js';
import { Verdict } from '../verdict.js';
import type { FaultListBuilder } from './fault-list.js';
import type { FaultLine } from './list-file.js';
import type { Defect, NamedFaults } from './named-faults.js';

/** What a fault brings from its line. */
export interface Weighed {
  readonly weight?: number;
  /** @internal */
  readonly defect?: Defect;
}

/** A layout may hold wires and pins that a netlist leaves out, so an extracted line's error is returned, not thrown. */
export function resolveOn<Found>({ place }: FaultLine, resolve: () => Found): Found | InputError {
  try {
    return resolve();
  } catch (error) {
    if (place && error instanceof InputError) return error;
    throw error;
  }
}

/** Stops at a list of which most is foreign to the netlist, since that is another design's. */
export function checkMostResolve(faults: readonly Weighed[]): void {
  const defects = [...new Set(faults.map((fault) => fault.defect ?? fault))];
  const obstacles = defects.flatMap((defect) => ('obstacle' in defect && defect.obstacle) || []);
  if (obstacles.length > defects.length / 2) throw obstacles[0];
}

/** Its conditions contradict each other. */
export function addIdleCase(builder: CaseBuilder | FaultListBuilder, site = 0): void {
  builder.require(0, 0);
  builder.require(0, 1);
  builder.force(site, 0);
  builder.endCase();
}

/** The weight of those listed that were not chosen, where there is any. */
export function leftOut(listed: readonly Weighed[], chosen: readonly Weighed[]): { leftOutWeight?: number } {
  if (chosen.length === listed.length || listed.every(({ weight }) => weight === undefined)) return {};
  const total = (faults: readonly Weighed[]): number => faults.reduce((sum, { weight = 1 }) => sum + weight, 0);
  return { leftOutWeight: total(listed) - total(chosen) };
}

/** Whatever an engine found for an idle case says nothing about the defect. */
export function withUnmodelled({ defects }: NamedFaults, verdicts: Uint8Array): Uint8Array {
  return defects ? verdicts.map((it, fault) => (defects[fault]?.obstacle ? Verdict.NotModelled : it)) : verdicts;
}

import { InputError, type SourceLocation } from '../../base/io/errors.js';
import type { GateGraph } from '../../design/circuit/gate-graph.js';
import { collapse } from '../lists/collapse.js';
import { type FaultList, FaultListBuilder } from '../lists/fault-list.js';
import type { NamedFaults } from '../lists/named-faults.js';
import type { SiteNames } from '../lists/sites.js';

/** One stuck-at fault for each equivalence class, named after the member nearest to the outputs. */
export function collapsedStuckAt(circuit: GateGraph, sites: SiteNames): NamedFaults {
  const { forces, ...classes } = collapse(circuit, sites, true);
  return { ...stuckAtFaults(forces, sites), ...classes };
}

/** Stuck-at faults from their `site * 2 + value` codes. */
export function stuckAtFaults(forces: Int32Array, sites: SiteNames): NamedFaults {
  return {
    model: 'stuck-at',
    list: stuckAtList(forces),
    name: (fault) => `${sites.pinName(forces[fault] >> 1)} sa${forces[fault] & 1}`,
  };
}

export function stuckAtList(forces: Iterable<number>): FaultList {
  const builder = new FaultListBuilder();
  for (const force of forces) {
    builder.force(force >> 1, force & 1);
    builder.endCase();
    builder.endFault();
  }
  return builder.finish();
}

/** Reads `SITE sa0` or `SITE sa1` as `site * 2 + value`. */
export function parseStuckAt(text: string, sites: SiteNames, where?: SourceLocation): number {
  const match = /^(\S+)\s+sa([01])$/i.exec(text.trim());
  if (!match) throw new InputError(`"${text}" is not a stuck-at fault: write "SITE sa0" or "SITE sa1"`, where);
  return sites.site(match[1], where) * 2 + Number(match[2]);
}

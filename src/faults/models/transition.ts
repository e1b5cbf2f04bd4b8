import { InputError, type SourceLocation } from '../../base/io/errors.js';
import { type GateGraph, siteDriver } from '../../design/circuit/gate-graph.js';
import { collapse } from '../lists/collapse.js';
import { FaultListBuilder, inFirstCycle } from '../lists/fault-list.js';
import type { NamedFaults } from '../lists/named-faults.js';
import type { SiteNames } from '../lists/sites.js';

/** By the value that the site keeps too long: slow to rise, slow to fall. */
const TAGS = ['str', 'stf'];

/** Only buffers and inverters join transition faults: a gate's input and output need different launches. */
export function collapsedTransitions(circuit: GateGraph, sites: SiteNames): NamedFaults {
  const { forces, ...classes } = collapse(circuit, sites, false);
  return { ...transitionFaults(circuit, forces, sites), ...classes };
}

/** A site that had a value in the first cycle is stuck at it in the second. Takes `site * 2 + value` codes. */
export function transitionFaults(circuit: GateGraph, forces: Int32Array, sites: SiteNames): NamedFaults {
  const builder = new FaultListBuilder();
  for (const force of forces) {
    builder.require(inFirstCycle(circuit, siteDriver(circuit, force >> 1)), force & 1);
    builder.force(force >> 1, force & 1);
    builder.endCase();
    builder.endFault();
  }
  return {
    model: 'transition',
    list: builder.finish(),
    name: (fault) => `${sites.pinName(forces[fault] >> 1)} ${TAGS[forces[fault] & 1]}`,
  };
}

/** Reads `SITE str` or `SITE stf` as `site * 2 + value`. */
export function parseTransition(text: string, sites: SiteNames, where?: SourceLocation): number {
  const match = /^(\S+)\s+(st[rf])$/i.exec(text.trim());
  if (!match) throw new InputError(`"${text}" is not a transition fault: write "SITE str" or "SITE stf"`, where);
  return sites.site(match[1], where) * 2 + TAGS.indexOf(match[2].toLowerCase());
}

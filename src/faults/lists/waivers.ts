// Faults that the user leaves to another test. A fault is waived with any that is equivalent to it.

import { InputError } from '../../base/io/errors.js';
import { contentLines, excerpt } from '../../base/io/lines.js';
import { readText } from '../../base/io/read.js';
import { matchesWildcard } from '../../base/util/wildcard.js';
import { instanceName } from '../../design/netlist/cell-layer.js';
import { forcesOf } from './fault-list.js';
import type { FaultLine } from './list-file.js';
import { membersOf, SITE_TAGS } from './members.js';
import { type NamedFaults, partOf } from './named-faults.js';
import { readToolList } from './other-tools.js';
import type { SiteNames } from './sites.js';

/** By fault: 1 if a line names it, or its pin, its cell or a module instance that holds it. */
export function readWaivers(file: string, faults: NamedFaults): Uint8Array {
  const { sites, graph } = faults.parts[0].context;
  const text = readText(file);
  const lines: FaultLine[] =
    readToolList(text, file, sites, faults.model === 'transition') ??
    Array.from(contentLines(text), (it) => ({ text: it.text, where: { file, line: it.line } }));
  const isWaivedSite = new Uint8Array(graph.gateCount + graph.fanin.length);
  const [tagged, named] = [new Set<string>(), new Map<string, FaultLine>()];
  /** The only sink of a net is the same line as the net. */
  const lineOf = (site: number): number => {
    const driver = graph.fanin[site - graph.gateCount];
    return graph.fanoutStart[driver + 1] - graph.fanoutStart[driver] === 1 ? driver : site;
  };
  for (const line of lines) {
    const [name, ...rest] = line.text.split(/\s+/);
    const tag = rest.join(' ').toLowerCase();
    if (rest.length === 0) for (const site of sitesNamed(name, sites, line)) isWaivedSite[lineOf(site)] = 1;
    else if (/^(sa[01]|st[rf])$/.test(tag)) tagged.add(`${lineOf(sites.site(name, line.where))} ${tag}`);
    else named.set([name, ...rest].join(' '), line);
  }
  const members = membersOf(faults);
  const unmet = new Map(named);
  const isWaived = Uint8Array.from({ length: faults.list.faultCount }, (_, fault) => {
    if (named.size > 0 && named.has(faults.name(fault))) return Number(unmet.delete(faults.name(fault)) || true);
    const tags = SITE_TAGS[partOf(faults, fault).model.name];
    const forces = members(fault) ?? [...forcesOf(faults.list, fault)];
    return Number(
      forces.some((it) => isWaivedSite[lineOf(it >> 1)] || tagged.has(`${lineOf(it >> 1)} ${tags?.[it & 1]}`)),
    );
  });
  for (const { text: fault, where } of unmet.values())
    throw new InputError(`${excerpt(fault)} is no fault of this run, as faults.csv would name it`, where);
  return isWaived;
}

function sitesNamed(pattern: string, sites: SiteNames, { where }: FaultLine): number[] {
  const { cells } = sites;
  const matches = (name: string): boolean => [pattern, `${pattern}/*`].some((it) => matchesWildcard(it, name));
  const found = (cells?.netlist.instances ?? []).flatMap((instance, index) => {
    if (!cells || instance.name === undefined) return [];
    const name = instanceName(cells.netlist, instance);
    const all = matches(name) || pattern === instance.type.name;
    const isPin = (pin: number): boolean => pattern.includes('/') && matches(`${name}/${instance.type.pins[pin].name}`);
    return [...cells.pinsOf(index)].filter((_, pin) => all || isPin(pin));
  });
  if (found.length > 0) return found;
  if (sites.has(pattern)) return [sites.site(pattern, where)];
  throw new InputError(`the design has no instance, pin or net ${excerpt(pattern)}`, where);
}

// The uncollapsed faults that each fault of a stuck-at or transition list stands for.

import { classOfForce, stuckAtClasses } from './collapse.js';
import { forcesOf } from './fault-list.js';
import { type NamedFaults, partOf } from './named-faults.js';

/** By model: how its faults are written, by the value at which they hold their site. */
export const SITE_TAGS: Readonly<Record<string, readonly string[] | undefined>> = {
  'stuck-at': ['sa0', 'sa1'],
  transition: ['str', 'stf'],
};

/** Gives each `site * 2 + value` of a fault, its own first. Nothing for a fault of another model. */
export function membersOf(faults: NamedFaults): (fault: number) => number[] | undefined {
  const tables = new Map<string, Map<number, number[]>>();
  const classes = new Map<string, Int32Array>();
  return (fault) => {
    const { model, context } = partOf(faults, fault);
    if (!SITE_TAGS[model.name]) return undefined;
    const { graph, sites, isListed } = context;
    const [own] = forcesOf(faults.list, fault);
    if (isListed) return [own];
    if (!classes.has(model.name)) {
      const { classOf } = stuckAtClasses(graph, model.name === 'stuck-at');
      const all = sites.cells
        ? [...sites.cells.sites].flatMap((site) => [site * 2, site * 2 + 1])
        : [...classOf.keys()].filter((force) => classOf[force] >= 0);
      const table = new Map<number, number[]>();
      for (const force of all) {
        const key = classOfForce(graph, classOf, force);
        if (!table.get(key)?.push(force)) table.set(key, [force]);
      }
      classes.set(model.name, classOf);
      tables.set(model.name, table);
    }
    const all = tables.get(model.name)?.get(classOfForce(graph, classes.get(model.name) as Int32Array, own)) ?? [];
    return [own, ...all.filter((force) => force !== own)];
  };
}

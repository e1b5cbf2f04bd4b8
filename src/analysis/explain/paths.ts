// The paths from a case's forced sites to the outputs, where some sites are known to stop the effect.
import type { CaseCone } from '../../sat/cnf/case-cone.js';

type IsStop = (site: number) => boolean;

/** The sites that every open path passes, in order. Gives nothing if no path is open. */
export function dominators(cone: CaseCone, reached: ReadonlySet<number>): number[] | undefined {
  const { sites } = cone;
  // By site on an open path: its place, and the furthest place that it leads to in one step.
  const open = new Map<number, { place: number; reach: number }>();
  let furthest = -1;
  for (let place = sites.length - 1; place >= 0; place--) {
    const site = sites[place];
    if (!reached.has(site)) continue;
    let reach = cone.isObserved(site) ? sites.length : -1;
    for (const next of cone.successors(site)) reach = Math.max(reach, open.get(next)?.place ?? -1);
    if (reach < 0) continue;
    open.set(site, { place, reach });
    if (cone.forced.has(site)) furthest = Math.max(furthest, place);
  }
  if (open.size === 0) return undefined;
  // A site dominates when no open path starts after it or jumps over it.
  const found: number[] = [];
  for (const [site, { place, reach }] of [...open].reverse()) {
    if (place >= furthest) found.push(site);
    furthest = Math.max(furthest, reach);
  }
  return found;
}

/** Stops that together keep the effect from the targets, and none that is spare. Paths through `via` do not count. */
export function neededStops(cone: CaseCone, isStop: IsStop, isTarget: (site: number) => boolean, via = -1): number[] {
  const reached = new Set<number>();
  const border = new Set<number>();
  for (const site of cone.sites) {
    if (site === via) continue;
    if (cone.forced.has(site) || cone.inputs(site).some((input) => reached.has(input))) {
      (isStop(site) ? border : reached).add(site);
    }
  }
  const leading = new Set<number>();
  const needed: number[] = [];
  for (const site of [...cone.sites].reverse()) {
    if (site === via || !(isTarget(site) || cone.successors(site).some((next) => leading.has(next)))) continue;
    if (border.has(site)) needed.push(site);
    else leading.add(site);
  }
  return needed;
}

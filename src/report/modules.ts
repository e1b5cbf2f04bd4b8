import type { ScanView } from '../design/circuit/scan-cut.js';
import type { Scope } from '../design/netlist/netlist.js';
import type { Cause } from '../faults/cause.js';
import { CellPins } from '../faults/lists/cell-pins.js';
import { forcesOf } from '../faults/lists/fault-list.js';
import type { NamedFaults } from '../faults/lists/named-faults.js';
import { CauseTally, type Stakes } from './causes.js';
import type { ModuleSummary } from './result.js';
import { type Findings, Tally } from './tally.js';

/**
 * Uncollapsed figures for each module instance's own cells, so they add up to the whole. Ports count for the top.
 * A fault with several sites goes by its first.
 */
export function summarizeModules(
  view: ScanView,
  { list, memberSites, weights }: NamedFaults,
  findings: Findings,
  { causeOf, stakes }: { causeOf: (fault: number) => Cause | undefined; stakes: Stakes },
): ModuleSummary[] | undefined {
  const { layer } = view.design;
  if (!layer) return undefined;
  const cells = new CellPins(view, layer);
  const top = layer.netlist.instances.find(({ scope }) => scope.path.length === 0)?.scope ?? {
    module: layer.netlist.name,
    path: [],
  };
  const tallies = new Map<Scope, { all: Tally; lost: CauseTally }>();
  for (let fault = 0; fault < list.faultCount; fault++) {
    const cause = causeOf(fault);
    const sites = memberSites(fault) ?? [forcesOf(list, fault)[0] >> 1];
    for (const site of sites) {
      const scope = cells.instanceAt(site)?.scope ?? top;
      const own = tallies.get(scope) ?? { all: new Tally(findings), lost: new CauseTally() };
      tallies.set(scope, own);
      own.all.add(fault);
      if (cause) own.lost.add(cause, 1, weights && weights[fault] / sites.length);
    }
  }
  return Array.from(tallies, ([{ module, path }, { all, lost }]) => {
    const causes = lost.summarize(stakes, 0);
    return { instance: path.join('/'), module, ...all.coverage(), ...(causes.length > 0 && { causes }) };
  }).sort((first, second) => Number(first.instance > second.instance) - Number(first.instance < second.instance));
}

// Moves a design's faults onto its expansion.
import { type GateGraph, pinSite, siteGate } from '../../design/circuit/gate-graph.js';
import { faninCone } from '../../design/circuit/reach.js';
import type { Frame } from '../../design/clocking/frames.js';
import { NO_GATE } from '../../design/clocking/registers.js';
import { type FaultList, forcedSite, mapCases, unknownAt } from '../../faults/lists/fault-list.js';
import type { Expansion } from './expand.js';

/**
 * A fault acts in the last cycle, in each of its frames. A case with conditions must meet them in every frame in
 * which it matters, and leaves the clock network alone: both can only lose tests. Every test must also be safe.
 */
export function placeFaults(
  design: GateGraph,
  faults: FaultList,
  { circuit, cycles, isSafe, steady }: Pick<Expansion, 'circuit' | 'cycles' | 'isSafe' | 'steady'>,
): FaultList {
  const { settled, trailing, feedsTrailing, clocking } = cycles[cycles.length - 1];
  const isLive = faninCone(circuit, circuit.outputs);
  function copyOf(site: number, { copies }: Frame): number {
    if (site < design.gateCount) return copies[site];
    const gate = siteGate(design, site);
    return pinSite(circuit, circuit.faninStart[copies[gate]] + site - design.gateCount - design.faninStart[gate]);
  }
  return mapCases(faults, (builder, conditions, forces) => {
    const actsLate =
      trailing && forces.some((force) => feedsTrailing?.[siteGate(design, forcedSite(design, force).site)]);
    const moments = actsLate ? [settled, trailing] : [settled];
    for (const condition of conditions) {
      const [gate, value] = [condition >> 1, condition & 1];
      if (gate >= 2 * design.gateCount) builder.require(steady[condition - 4 * design.gateCount], 1);
      else if (gate >= design.gateCount) builder.require(cycles[0].settled.copies[gate - design.gateCount], value);
      else for (const copy of new Set(moments.map(({ copies }) => copies[gate]))) builder.require(copy, value);
    }
    if (isSafe !== NO_GATE) builder.require(isSafe, 1);
    const frames = conditions.length > 0 ? moments : [settled, ...(trailing ? [trailing] : []), ...clocking];
    for (const force of forces) {
      const { site: original, isUnknown } = forcedSite(design, force);
      const sites =
        frames.length === 1
          ? [copyOf(original, settled)]
          : [...new Set(frames.map((frame) => copyOf(original, frame)))];
      const live = sites.filter((site) => isLive[siteGate(circuit, site)]);
      for (const site of live.length > 0 ? live : [sites[0]])
        builder.force(isUnknown ? unknownAt(circuit, site) : site, force & 1);
    }
  });
}

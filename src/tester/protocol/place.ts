// Moves a design's faults onto its expansion.
import { type GateGraph, siteGate } from '../../design/circuit/gate-graph.js';
import { faninCone } from '../../design/circuit/reach.js';
import { type Frame, siteInFrame } from '../../design/clocking/frames.js';
import { NO_GATE } from '../../design/clocking/registers.js';
import { type FaultList, forcedSite, mapCases, unknownAt, When } from '../../faults/lists/fault-list.js';
import type { Expansion } from './expand.js';

/**
 * A fault acts in each frame of every cycle, or of the last one if it is a delay. A case with conditions must meet them
 * in every frame in which it matters, and leaves the clock network alone: both can only lose tests. Over several cycles
 * it is guarded too, since its own effect could change its conditions. Every test must also be safe.
 */
export function placeFaults(
  design: GateGraph,
  faults: FaultList,
  { circuit, cycles, isSafe, steady }: Pick<Expansion, 'circuit' | 'cycles' | 'isSafe' | 'steady'>,
): FaultList {
  const isLive = faninCone(circuit, circuit.outputs);
  const last = cycles.slice(-1);

  const copyOf = (site: number, frame: Frame): number => siteInFrame(design, circuit, frame, site);

  return mapCases(faults, (builder, conditions, forces, fault, when) => {
    const acting = faults.isDelay?.[fault] ? last : cycles;
    const feeds = (cone?: Uint8Array): boolean =>
      forces.some((force) => cone?.[siteGate(design, forcedSite(design, force).site)]);
    const frames: Frame[] = [];
    for (const { settled, trailing, feedsTrailing, clocking } of acting) {
      frames.push(settled);
      if (trailing && (conditions.length === 0 || feeds(feedsTrailing))) frames.push(trailing);
      if (conditions.length === 0) frames.push(...clocking);
    }
    for (const [at, condition] of conditions.entries()) {
      const [gate, value] = [condition >> 1, condition & 1];
      if (when?.[at] === When.Steady) builder.require(steady[condition], 1);
      else if (when?.[at] === When.Before) builder.require(cycles[cycles.length - 2].settled.copies[gate], value);
      else for (const copy of new Set(frames.map(({ copies }) => copies[gate]))) builder.require(copy, value);
    }
    if (isSafe !== NO_GATE) builder.require(isSafe, 1);

    for (const force of forces) {
      const { site: original, isUnknown } = forcedSite(design, force);
      const sites =
        frames.length === 1
          ? [copyOf(original, frames[0])]
          : [...new Set(frames.map((frame) => copyOf(original, frame)))];
      const live = sites.filter((site) => isLive[siteGate(circuit, site)]);
      for (const site of live.length > 0 ? live : [sites[0]])
        builder.force(isUnknown ? unknownAt(circuit, site) : site, force & 1);
    }
    return acting.length > 1 && conditions.length > 0;
  });
}

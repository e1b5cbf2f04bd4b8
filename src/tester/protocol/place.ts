// Moves a design's faults onto its expansion.
import { type GateGraph, siteGate } from '../../design/circuit/gate-graph.js';
import { faninCone, fanoutCone } from '../../design/circuit/reach.js';
import type { ScanView } from '../../design/circuit/scan-cut.js';
import { type Frame, siteInFrame } from '../../design/clocking/frames.js';
import { NO_GATE, storageGates } from '../../design/clocking/registers.js';
import type { Moment } from '../../design/clocking/settle.js';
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
  passing?: ReturnType<typeof passingCones>,
): FaultList {
  const isLive = faninCone(circuit, circuit.outputs);

  const copiesOf = (site: number, frames: readonly Frame[]): number[] =>
    [...new Set(frames.map((frame) => siteInFrame(design, circuit, frame, site)))].filter((copy) => copy !== NO_GATE);
  const isLiveSite = (site: number): boolean => isLive[siteGate(circuit, site)] === 1;
  const [lasting, delayed] = [cycles, cycles.slice(-1)].map((acting) => {
    const moments = acting.flatMap((cycle) => cycle.moments);
    const data = moments.flatMap(({ data: frame, passes }) => [frame, ...passes]);
    return { acting, moments, data, all: [...data, ...acting.flatMap(({ control }) => control)] };
  });

  return mapCases(faults, (builder, conditions, forces, fault, when) => {
    const { acting, moments, data, all } = faults.isDelay?.[fault] ? delayed : lasting;
    const sites = Array.from(forces, (force) => forcedSite(design, force));
    const matters = ({ data: frame }: Moment, at: number): boolean =>
      at === 0 || sites.some(({ site }) => isLiveSite(siteInFrame(design, circuit, frame, site)));
    const frames = conditions.length === 0 ? [] : acting.length > 1 ? moments : moments.filter(matters);
    for (const [at, condition] of conditions.entries()) {
      const [gate, value] = [condition >> 1, condition & 1];
      if (when?.[at] === When.Steady) builder.require(steady[condition], 1);
      else if (when?.[at] === When.Before)
        builder.require(cycles[cycles.length - 2].moments[0].data.copies[gate], value);
      else for (const copy of new Set(frames.map((moment) => moment.data.copies[gate]))) builder.require(copy, value);
    }
    if (isSafe !== NO_GATE) builder.require(isSafe, 1);

    for (const [at, { site: original, isUnknown }] of sites.entries()) {
      const copies = copiesOf(original, conditions.length > 0 ? data : all);
      const live = copies.filter(isLiveSite);
      for (const site of live.length > 0 ? live : [copies[0]])
        builder.force(isUnknown ? unknownAt(circuit, site) : site, forces[at] & 1);
    }
    // Through an open latch or a loop, as over several cycles, a fault can reach its own conditions.
    return (
      conditions.some((_, at) => !when?.[at]) &&
      (acting.length > 1 ||
        (sites.some(({ site }) => passing?.feedsLatch[siteGate(design, site)]) &&
          conditions.some((code) => passing?.isAfterLatch[code >> 1])))
    );
  });
}

/** By gate: whether it feeds a latch or a cut loop, and whether one feeds it. */
export function passingCones(view: ScanView): { feedsLatch: Uint8Array; isAfterLatch: Uint8Array } {
  const { circuit, loops, netGate } = view;
  const latches = storageGates(view).filter(({ isLatch, clock }) => isLatch && clock !== NO_GATE);
  return {
    feedsLatch: faninCone(circuit, [
      ...latches.flatMap(({ data, clock }) => [data, clock]),
      ...loops.map(({ net }) => netGate[net]),
    ]),
    isAfterLatch: fanoutCone(circuit, [...latches.map(({ state }) => state), ...loops.map(({ input }) => input)]),
  };
}

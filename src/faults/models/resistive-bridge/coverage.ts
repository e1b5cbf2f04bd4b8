// From the verdicts on sections to the coverage of resistive bridges.

import { percent } from '../../../base/util/figures.js';
import { each, type ModelOutcome, type ModelReport } from '../../model.js';
import { isDetected, isRedundant } from '../../verdict.js';
import { assumed } from '../transistors.js';
import type { ResistiveContext } from './model.js';
import type { ResistiveFault } from './select.js';

/** Percents that never fall from one to the next. docs/resistive-bridges.md defines them. */
export interface BridgeFigures {
  readonly pFC: number;
  readonly eFC: number;
  /** Only where the detectable ranges were searched for. */
  readonly gFC?: number;
  readonly oFC: number;
}

/** The figures are weighted averages over the bridges that are not `undetectable`. */
export interface BridgeSummary extends BridgeFigures {
  readonly bridges: number;
  /** Those with no section, or only redundant ones. */
  readonly undetectable: number;
}

/** One resistive bridge. Ranges are in ohms. */
export interface BridgeRecord {
  readonly bridge: string;
  readonly weight: number;
  readonly sections: number;
  readonly detected: readonly (readonly [from: number, to: number])[];
  /** Where it was searched for: all that is not proven redundant. */
  readonly detectable?: readonly (readonly [from: number, to: number])[];
  /** Absent if the bridge is known to be undetectable. */
  readonly figures?: BridgeFigures;
}

interface ResistiveBridge {
  /** Its two nets. */
  readonly name: string;
  readonly weight: number;
  readonly sections: Ranges;
}

/** In ohms, rising. `mass` is the share of all bridges with such a resistance. */
type Ranges = readonly { readonly from: number; readonly to: number; readonly mass: number; readonly fault: number }[];

/** `searched` holds the verdicts of a search. Without it, the detectable ranges and G-FC are not known. */
function bridgeCoverage(
  bridges: readonly ResistiveBridge[],
  verdicts: Uint8Array,
  searched?: Uint8Array,
): { summary: BridgeSummary; records: BridgeRecord[] } {
  const sums = [0, 0, 0, 0];
  let totalWeight = 0;
  let undetectable = 0;
  function figuresOf(shares: readonly number[], whole: number): BridgeFigures {
    const [pFC, eFC, gFC, oFC] = shares.map((share) => percent(share, whole));
    return { pFC, eFC, ...(searched && { gFC }), oFC };
  }
  const records = bridges.map(({ name, weight, sections }): BridgeRecord => {
    const detected = sections.filter(({ fault }) => isDetected(verdicts[fault]));
    const detectable = sections.filter(({ fault }) => !searched || !isRedundant(searched[fault]));
    const record = {
      bridge: name,
      weight,
      sections: sections.length,
      detected: ranges(detected),
      ...(searched && { detectable: ranges(detectable) }),
    };
    if (detectable.length === 0) {
      undetectable++;
      return record;
    }
    const [found, possible, all] = [detected, detectable, sections].map(totalMass);
    const any = Number(detected.length > 0);
    const shares = [found / Math.max(1, all), all > 0 ? found / all : 0, possible > 0 ? found / possible : any, any];
    for (const [at, share] of shares.entries()) sums[at] += weight * share;
    totalWeight += weight;
    return { ...record, figures: figuresOf(shares, 1) };
  });
  // With nothing to detect, nothing is detected and nothing is missed.
  const averages = totalWeight > 0 ? figuresOf(sums, totalWeight) : figuresOf([0, 0, 1, 1], 1);
  return { summary: { bridges: bridges.length, undetectable, ...averages }, records };
}

function totalMass(sections: Ranges): number {
  return sections.reduce((sum, { mass }) => sum + mass, 0);
}

function ranges(sections: Ranges): [number, number][] {
  const joined: [number, number][] = [];
  for (const { from, to } of sections) {
    const last = joined.at(-1);
    if (last?.[1] === from) last[1] = to;
    else joined.push([from, to]);
  }
  return joined;
}

export function reportBridges(
  { faults, verdicts, searched, hasPatterns }: ModelOutcome<ResistiveFault>,
  { sites, state }: ResistiveContext,
): ModelReport {
  // Of a part of the selection, only the bridges that have a section in it count.
  const own = new Map((faults.length === state.faultCount ? state.selected : []).map((it) => [it, [] as number[]]));
  let feedbackFaults = 0;
  for (const [at, { whole, a, b }] of [...each(faults)].entries()) {
    if (whole && !own.get(whole)?.push(at)) own.set(whole, [at]);
    feedbackFaults += Number(whole !== undefined && state.loops.isFeedback(a, b));
  }
  const summary = { feedbackFaults, ...assumed(state) };
  if (!hasPatterns) return { summary };
  const bridges = Array.from(own, ([{ a, b, weight = 1 }, members]) => ({
    name: `${sites.name(a)} ${sites.name(b)}`,
    weight,
    sections: members.flatMap((fault) => {
      const section = faults.at(fault)?.section;
      return section ? { ...section, fault } : [];
    }),
  }));
  const coverage = bridgeCoverage(bridges, verdicts, searched);
  return { summary: { ...summary, resistiveBridges: coverage.summary }, bridges: coverage.records };
}

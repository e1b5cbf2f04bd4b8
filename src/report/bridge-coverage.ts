// From the verdicts on sections to the coverage of resistive bridges.
import type { ResistiveBridge } from '../faults/lists/named-faults.js';
import { isDetected, isRedundant } from '../faults/verdict.js';
import { percent } from './percent.js';
import type { BridgeFigures, BridgeRecord, BridgeSummary } from './result.js';

type Sections = ResistiveBridge['sections'];

/** `searched` holds the verdicts of a search. Without it, the detectable ranges and G-FC are not known. */
export function bridgeCoverage(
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
  const records = bridges.map(({ name, weight, firstFault, sections }): BridgeRecord => {
    const detected = sections.filter((_, at) => isDetected(verdicts[firstFault + at]));
    const detectable = sections.filter((_, at) => !searched || !isRedundant(searched[firstFault + at]));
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

function totalMass(sections: Sections): number {
  return sections.reduce((sum, { mass }) => sum + mass, 0);
}

function ranges(sections: Sections): [number, number][] {
  const joined: [number, number][] = [];
  for (const { from, to } of sections) {
    const last = joined.at(-1);
    if (last?.[1] === from) last[1] = to;
    else joined.push([from, to]);
  }
  return joined;
}

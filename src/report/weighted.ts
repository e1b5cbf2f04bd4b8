// Coverage by how likely each defect is, and what that means for shipped parts.

import { significant } from '../base/util/figures.js';
import { type Defect, type ModelPart, type NamedFaults, totalOf } from '../faults/lists/named-faults.js';
import { isRedundant, VERDICT_WORDS, type Verdict } from '../faults/verdict.js';
import type { DefectLevel, Escape, WeightedFigures, WeightedSummary } from './result.js';
import { type Findings, Tally } from './tally.js';

const ESCAPES_LISTED = 10;
/** The reason for the resistances of a bridge that lie in none of its sections. */
export const TOO_RESISTIVE = 'too-resistive';

/** Nothing where no fault has a weight above 0. */
export function summarizeWeights(faults: NamedFaults, findings: Findings): WeightedSummary | undefined {
  const { verdicts } = findings;
  const figures = weightedFigures(faults, findings, {
    from: 0,
    to: verdicts.length,
    faultlessWeight: totalOf(faults, 'faultlessWeight'),
  });
  const leftOut = totalOf(faults, 'leftOutWeight');
  if (!figures) return undefined;
  return {
    ...figures,
    ...(leftOut && { leftOut: significant(leftOut) }),
    escapes: heaviestEscapes(faults, verdicts, figures.weight.total),
  };
}

export function weightedFigures(
  { weights }: NamedFaults,
  findings: Findings,
  { from, to, faultlessWeight = 0 }: Pick<ModelPart, 'from' | 'to' | 'faultlessWeight'>,
): WeightedFigures | undefined {
  if (!weights) return undefined;
  const tally = new Tally(findings).addRange(from, to, weights);
  tally.addAmount({ status: 'untestable', reason: TOO_RESISTIVE }, 'UR', faultlessWeight);
  const { faults, classes, possiblyDetected, ...coverages } = tally.coverage();
  if (faults.total === 0) return undefined;
  return {
    weight: rounded(faults),
    classes: rounded(classes),
    ...(possiblyDetected && { possiblyDetected: rounded(possiblyDetected) }),
    ...coverages,
    reasons: rounded(tally.reasons()),
  };
}

/** Without weights, all faults are taken as equally likely. */
export function defectLevel(faults: NamedFaults, verdicts: Uint8Array, processYield: number): DefectLevel {
  const faultlessWeight = totalOf(faults, 'faultlessWeight');
  const weights = faultlessWeight > 0 || faults.weights?.some((weight) => weight > 0) ? faults.weights : undefined;
  let [total, missed, harmful] = [faultlessWeight, faultlessWeight, 0];
  verdicts.forEach((verdict: Verdict, fault) => {
    const weight = weights?.[fault] ?? 1;
    total += weight;
    if (VERDICT_WORDS[verdict].status === 'detected') return;
    missed += weight;
    if (!isRedundant(verdict)) harmful += weight;
  });
  const ppm = (weight: number): number => significant(1e6 * (1 - processYield ** (weight / total)), 4);
  return { yield: processYield, ppm: ppm(missed), ppmWithoutRedundant: ppm(harmful) };
}

function heaviestEscapes({ weights, defects, name }: NamedFaults, verdicts: Uint8Array, total: number): Escape[] {
  const missed = new Map<Defect, { weight: number; reasons: Set<string> }>();
  weights?.forEach((weight, fault) => {
    const { status, reason } = VERDICT_WORDS[verdicts[fault] as Verdict];
    if (status === 'detected' || weight === 0) return;
    const defect = defects?.[fault] ?? { name: name(fault) };
    const own = missed.get(defect) ?? { weight: 0, reasons: new Set() };
    own.weight += weight;
    own.reasons.add(reason || status);
    missed.set(defect, own);
  });
  return [...missed]
    .sort(([, first], [, second]) => second.weight - first.weight)
    .slice(0, ESCAPES_LISTED)
    .map(([defect, { weight, reasons }]) => ({
      defect: defect.name,
      weight: significant(weight),
      share: significant((100 * weight) / total, 3),
      reasons: [...reasons],
      ...defect.place,
    }));
}

function rounded<Figures extends Record<keyof Figures, number>>(figures: Figures): Figures {
  return Object.fromEntries(Object.entries<number>(figures).map(([key, it]) => [key, significant(it, 12)])) as Figures;
}

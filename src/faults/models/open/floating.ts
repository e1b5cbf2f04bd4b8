// A floating wire follows its neighbours, so each test of an open finds it only by chance.

import { significant } from '../../../base/util/figures.js';
import { isUntestable, Verdict } from '../../verdict.js';

const NETS_LISTED = 10;

/** Bounds on the chance that an open escapes, from the numbers of patterns that detect its two faults. */
export interface FloatingSummary {
  readonly opens: number;
  /** Those with an untestable fault. */
  readonly untestable: number;
  /** In percent: that all the others would be found. */
  readonly confidence: number;
  /** Over all opens, by weight. */
  readonly meanRisk: number;
  /** The ten with the largest risk times weight. */
  readonly nets: readonly { readonly net: string; readonly risk: number; readonly weight: number }[];
}

export interface FloatingWire {
  readonly net: string;
  /** One for each value. */
  readonly faults: readonly [number, number];
}

export interface EscapeRisks {
  readonly summary: FloatingSummary;
  /** By fault of an open: the risk of that open, and of its net. */
  readonly byFault: ReadonlyMap<number, { readonly escapeRisk: number; readonly netRisk: number }>;
}

/** The fewest tests of each polarity with which all the opens are found, at a confidence in percent. */
export function detectionsFor(confidence: number, opens: number): number {
  const allowedRisk = -Math.expm1(Math.log(confidence / 100) / opens);
  // Rounding must not push an exact power of 4 to the next number.
  return Math.max(1, Math.ceil(Math.log(allowedRisk) / Math.log(1 / 4) - 1e-9));
}

/** The largest that p^first · (1 − p)^second gets, over every chance p that the wire floats to one value. */
export function escapeRisk(first: number, second: number): number {
  const all = first + second;
  return all === 0 ? 1 : (first / all) ** first * (second / all) ** second;
}

/** `counts` are those of different patterns. A net's risk is the mean of its opens', by weight. */
export function escapeRisks(
  floating: readonly FloatingWire[],
  weights: readonly number[] | undefined,
  verdicts: Uint8Array,
  counts: Int32Array,
): EscapeRisks | undefined {
  if (floating.length === 0) return undefined;
  const tests = (fault: number): number => counts[fault] || Number(verdicts[fault] === Verdict.ChainTest);
  const isWeighted = floating.some(({ faults: pair }) => pair.some((fault) => weights?.[fault]));
  const nets = new Map<string, { weight: number; escaping: number; worst: number }>();
  const all = { weight: 0, escaping: 0 };
  let [allFound, untestable] = [1, 0];
  const opens = floating.map(({ net, faults: [first, second] }) => {
    const risk = escapeRisk(tests(first), tests(second));
    const weight = weights && isWeighted ? weights[first] + weights[second] : 1;
    const own = nets.get(net) ?? { weight: 0, escaping: 0, worst: 0 };
    nets.set(net, own);
    own.worst = Math.max(own.worst, risk);
    for (const sums of [own, all]) {
      sums.weight += weight;
      sums.escaping += weight * risk;
    }
    if (isUntestable(verdicts[first]) || isUntestable(verdicts[second])) untestable++;
    else allFound *= 1 - risk;
    return { own, risk };
  });
  const riskOf = ({ weight, escaping, worst }: (typeof opens)[number]['own']): number =>
    significant(weight > 0 ? escaping / weight : worst, 3);
  const byFault = new Map(
    opens.flatMap(({ own, risk }, at) =>
      floating[at].faults.map((fault) => [fault, { escapeRisk: significant(risk, 3), netRisk: riskOf(own) }] as const),
    ),
  );
  const riskiest = [...nets].sort(([, first], [, second]) => second.escaping - first.escaping).slice(0, NETS_LISTED);
  return {
    byFault,
    summary: {
      opens: floating.length,
      untestable,
      confidence: untestable < floating.length ? Math.min(99.99, Math.floor(allFound * 10_000) / 100) : 0,
      meanRisk: significant(all.escaping / all.weight, 3),
      nets: riskiest.map(([net, own]) => ({ net, risk: riskOf(own), weight: significant(own.weight) })),
    },
  };
}

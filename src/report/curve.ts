// Fault coverage against the number of patterns applied.
import { percent } from '../base/util/figures.js';
import type { CurvePoint } from './result.js';

export const CURVE_HEADER = 'patterns,detected,coverage\n';

/** `firstDetections` holds the number of the first pattern to detect each fault, or 0. */
export function coverageCurve(firstDetections: Int32Array, patternCount: number): CurvePoint[] {
  const total = firstDetections.length;
  const firsts = firstDetections.toSorted();
  const missed = firsts.lastIndexOf(0) + 1;
  const curve: CurvePoint[] = [];
  function add(patterns: number, detected: number): void {
    curve.push({ patterns, detected, coverage: percent(detected, total) });
  }
  for (let at = missed; at < total; at++)
    if (at + 1 === total || firsts[at] < firsts[at + 1]) add(firsts[at], at + 1 - missed);
  if (curve.at(-1)?.patterns !== patternCount) add(patternCount, total - missed);
  return curve;
}

/** The curve after 1, 10, 100 and so on patterns, and at its end. */
export function curveByDecade(curve: readonly CurvePoint[]): CurvePoint[] {
  const end = curve[curve.length - 1];
  const points: CurvePoint[] = [];
  for (let patterns = 1; patterns < end.patterns; patterns *= 10) {
    const { detected = 0, coverage = 0 } = curve.findLast((point) => point.patterns <= patterns) ?? {};
    points.push({ patterns, detected, coverage });
  }
  return [...points, end];
}

export function* formatCurveCsv(curve: readonly CurvePoint[]): Generator<string> {
  yield CURVE_HEADER;
  for (const { patterns, detected, coverage } of curve) yield `${patterns},${detected},${coverage.toFixed(2)}\n`;
}

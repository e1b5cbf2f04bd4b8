// A summary.json from before the fault classes has none, and its `testCoverage` is what is now `effectiveness`.
import type { Coverage, FaultCounts, Summary, WeightedFigures } from './result.js';
import { coveragesOf } from './tally.js';
import { TOO_RESISTIVE } from './weighted.js';

/**
 * Gives such a summary its classes. It does not say which of its parts hold the faults that have no proof of
 * redundancy, so if there are any, a part's untestable faults are all taken as AU, which can only lower a figure.
 */
export function withClasses<Stored extends Summary>(summary: Stored): Stored {
  if (summary.classes) return summary;
  const { faults, reasons, settings, uncollapsed, weighted, models, modules } = summary;
  const proven = (amounts: Summary['reasons']): number =>
    (settings.frames === undefined ? (amounts.unexcitable ?? 0) + (amounts.unpropagatable ?? 0) : 0) +
    (amounts[TOO_RESISTIVE] ?? 0);
  const isAllProven = proven(reasons) === faults.untestable;
  const part = <Part extends Coverage>(it: Part): Part => ({
    ...it,
    ...classed(it.faults, isAllProven ? it.faults.untestable : 0),
  });
  const byWeight = <Part extends WeightedFigures>(it: Part): Part => ({
    ...it,
    ...classed(it.weight, isAllProven ? it.weight.untestable : proven(it.reasons)),
  });
  return {
    ...summary,
    ...classed(faults, proven(reasons)),
    ...(uncollapsed && { uncollapsed: part(uncollapsed) }),
    ...(weighted && { weighted: byWeight(weighted) }),
    ...(models && { models: models.map((it) => ({ ...part(it), weighted: it.weighted && byWeight(it.weighted) })) }),
    ...(modules && { modules: modules.map(part) }),
  };
}

function classed(
  { detected, untestable, aborted, undetected }: FaultCounts,
  redundant: number,
): Omit<Coverage, 'faults'> {
  const classes = {
    detected,
    unused: 0,
    redundant,
    atpgUntestable: untestable - redundant,
    notDetected: aborted + undetected,
  };
  return { classes, ...coveragesOf(classes) };
}

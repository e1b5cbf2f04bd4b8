import { InputError } from '../base/io/errors.js';
import { timingOf } from '../run/job/faults.js';
import { countMasked, masksOf, withoutUnread } from '../run/job/given-masks.js';
import { findWrongResponses, inCircuitOrder } from '../run/job/given-patterns.js';
import type { Engine } from '../run/job/job.js';
import { type LoadedCircuit, testerFor } from '../run/job/loaded-circuit.js';
import type { AtpgOptions } from '../run/job/options.js';
import { sourcesOf } from '../run/job/sources.js';
import { checkAtpgOptions, checkFlag } from '../run/job/validate.js';
import type { PatternSet } from '../tester/protocol/pattern-set.js';
import { type AtpgResult, atpgWith, refuseUnknowns } from './atpg.js';

export interface CompactOptions extends Omit<AtpgOptions, 'solver' | 'budget'> {
  /** The set to compact. Its bits are matched to the circuit by name. */
  readonly patterns: PatternSet;
  /** Only removes and reorders patterns. Default false. */
  readonly keepBits?: boolean;
}

/** Compacts a set from any tool, and loses no detection. The default effort is `high`. */
export async function compact(circuit: LoadedCircuit, options: CompactOptions): Promise<AtpgResult> {
  if (options?.patterns === undefined) throw new InputError('compact needs patterns: give --patterns FILE');
  checkAtpgOptions(options);
  const { patterns, keepBits = false, effort = 'high', ...others } = options;
  checkFlag('keepBits', keepBits);
  if (keepBits && options.fill !== undefined) throw new InputError('--keep-bits changes no bit: leave out --fill');
  const tester = testerFor(circuit, timingOf(options));
  const original = inCircuitOrder(patterns, tester.columns);
  const stimuli = tester.columns.vectors(original);
  const masks = masksOf(tester, original, stimuli);
  const replacing = masks && !keepBits ? withoutUnread(tester, original, masks) : tester;
  let responses: Uint8Array[] | undefined;
  const engine: Engine = async ({ problem, settings, credited }) => {
    if (settings.detect > 1 && keepBits) refuseUnknowns(settings, original, stimuli);
    const { compactTests } = await import('../atpg/compact-given.js');
    const run = await compactTests(problem, settings, { ...options, patterns: stimuli, masks, keepBits, credited });
    if (replacing === tester) responses = run.originalResponses;
    return { ...run, isUnsearched: true };
  };
  const result = await atpgWith(circuit, { ...others, effort }, engine, replacing);
  const { solver: _, budget: __, ...settings } = result.summary.settings;
  return {
    ...result,
    sources: sourcesOf(circuit, options),
    summary: { ...result.summary, compactedFrom: stimuli.length, settings: { ...settings, keepBits } },
    wrongResponses: findWrongResponses(original, tester.responses(stimuli, responses)),
    maskedComparisons: countMasked(masks),
  };
}

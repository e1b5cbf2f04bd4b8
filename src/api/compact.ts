import { InputError } from '../base/io/errors.js';
import { withDefaults } from '../base/options/row.js';
import type { Engine } from '../run/job/job.js';
import { sourcesOf } from '../run/job/sources.js';
import { checked, timingOf } from '../run/options/call.js';
import { type CompactOptions, TABLE } from '../run/options/table.js';
import { type LoadedCircuit, testerFor } from '../tester/circuit.js';
import { findWrongResponses, inCircuitOrder } from '../tester/formats/given-patterns.js';
import { countMasked, masksOf, withoutUnread } from '../tester/protocol/given-masks.js';
import { type AtpgResult, atpgWith, refuseUnknowns } from './atpg.js';

/** Compacts a set from any tool, and loses no detection. The default effort is `high`. */
export async function compact(circuit: LoadedCircuit, given: CompactOptions): Promise<AtpgResult> {
  if (given?.patterns === undefined) throw new InputError('compact needs patterns: give --patterns FILE');
  const options = checked('compact', given, circuit);
  const { patterns, ...others } = options;
  const { keepBits, effort } = withDefaults(TABLE.compact, options);
  if (keepBits && options.fill !== undefined) throw new InputError('--keep-bits changes no bit: leave out --fill');
  const tester = testerFor(circuit, timingOf(options));
  const original = inCircuitOrder(patterns, tester.columns);
  const stimuli = tester.columns.vectors(original);
  const masks = masksOf(tester, original, stimuli);
  const replacing = masks && !keepBits ? withoutUnread(tester, original, masks) : tester;
  let responses: Uint8Array[] | undefined;
  const engine: Engine = async ({ problem, settings, control, credited }) => {
    if (settings.detect > 1 && keepBits) refuseUnknowns(settings, original, stimuli);
    const { compactTests } = await import('../atpg/compact-given.js');
    const run = await compactTests(problem, settings, { ...control, patterns: stimuli, masks, keepBits, credited });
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

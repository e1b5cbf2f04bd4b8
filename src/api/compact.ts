import type { ProcedureTests } from '../atpg/other-procedures.js';
import type { Settings } from '../atpg/settings.js';
import { InputError } from '../base/io/errors.js';
import { withDefaults } from '../base/options/row.js';
import { type FaultList, onlyFaults } from '../faults/lists/fault-list.js';
import type { Engine } from '../run/job/job.js';
import { sourcesOf } from '../run/job/sources.js';
import { checked, timingOf } from '../run/options/call.js';
import { type CompactOptions, TABLE } from '../run/options/table.js';
import { type LoadedCircuit, testerFor } from '../tester/circuit.js';
import { findWrongResponses } from '../tester/formats/given-patterns.js';
import { GivenSet } from '../tester/protocol/given.js';
import { withoutUnread } from '../tester/protocol/given-masks.js';
import { type AtpgResult, atpgWith, refuseToggling, refuseUnknowns } from './atpg.js';

/** Compacts a set from any tool, and loses no detection. The default effort is `high`. */
export async function compact(circuit: LoadedCircuit, given: CompactOptions): Promise<AtpgResult> {
  if (given?.patterns === undefined) throw new InputError('compact needs patterns: give --patterns FILE');
  const options = checked('compact', given, circuit);
  const { patterns, ...others } = options;
  const { effort, shiftToggle, captureToggle, ...flags } = withDefaults(TABLE.compact, options);
  // Only the given patterns are known to keep a limit on toggling.
  const keepBits = flags.keepBits || (shiftToggle ?? captureToggle) !== undefined;
  if (keepBits && options.fill !== undefined) throw new InputError('--keep-bits changes no bit: leave out --fill');
  const tester = testerFor(circuit, timingOf(options));
  const original = new GivenSet(tester, patterns);
  const [{ vectors, masks, patterns: own }, ...unusual] = original.portions;
  const replacing = masks && !keepBits ? withoutUnread(tester, { ...original.set, patterns: own }, masks) : tester;
  const { compactTests } = await import('../atpg/compact-given.js');
  let responses: Uint8Array[] | undefined;
  const engine: Engine = async ({ problem, settings, control, credited }) => {
    refuseToggling(settings, original);
    if (settings.detect > 1 && keepBits) refuseUnknowns(settings, original);
    const run = await compactTests(problem, settings, { ...control, patterns: vectors, masks, keepBits, credited });
    if (replacing === tester) responses = run.originalResponses;
    return { ...run, isUnsearched: true };
  };
  /** Of the patterns with other procedures, those are kept that detect something more. */
  async function keepOthers(faults: FaultList, detections: Int32Array, settings: Settings): Promise<ProcedureTests[]> {
    const kept: ProcedureTests[] = [];
    const counts = detections.slice();
    for (const portion of unusual) {
      const problem = portion.tester.problem(onlyFaults(faults, (fault) => counts[fault] < settings.detect));
      const input = { signal: options.signal, patterns: portion.vectors, masks: portion.masks, keepBits: true };
      const run = await compactTests(
        problem,
        { ...settings, maxPatterns: undefined, lowerBound: false, power: undefined },
        input,
      );
      for (const [fault, count] of run.detections.entries()) counts[fault] += count;
      kept.push({ tester: portion.tester, vectors: run.patterns, masks: run.masks });
    }
    return kept;
  }
  const result = await atpgWith(circuit, { ...others, effort }, engine, {
    tester: replacing,
    others: keepOthers,
    template: patterns.template,
  });
  const { solver: _, budget: __, ...settings } = result.summary.settings;
  return {
    ...result,
    sources: sourcesOf(circuit, options),
    summary: { ...result.summary, compactedFrom: original.set.patterns.length, settings: { ...settings, keepBits } },
    wrongResponses: findWrongResponses(original.set, original.responses(responses)),
    maskedComparisons: original.maskedComparisons,
  };
}

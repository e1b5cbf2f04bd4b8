import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../base/io/errors.js';
import { Verdict } from '../../faults/verdict.js';
import type { Shard } from '../options/table.js';
import { changesBetween } from './compare.js';
import { CHECKPOINT_FILE, SHARD_FILE } from './files.js';
import type { Fingerprint } from './fingerprint.js';
import { readState, type State } from './format.js';

const REMEDY = 'leave out --resume to start afresh';

/** What an earlier run on the same inputs left in a folder. A finished shard serves as its own checkpoint. */
export function stateToResume(folder: string, inputs: () => Fingerprint, shard?: Shard): State | undefined {
  const file = [CHECKPOINT_FILE, SHARD_FILE].map((name) => join(folder, name)).find(existsSync);
  if (file === undefined) return undefined;
  const state = readState(file, REMEDY);
  const changes = changesBetween(state.inputs, inputs());
  const [before, now] = [state.shard, shard].map((it) => (it ? `${it.index}/${it.count}` : 'not given'));
  if (before !== now) changes.push(`--shard was ${before} and is now ${now}`);
  if (changes.length > 0)
    throw new InputError(`cannot resume: ${changes.join('; ')}. Restore that, or ${REMEDY}`, { file });
  return fitted(inputs(), state);
}

/**
 * Another release may give a pattern other free bits, such as a choice of clocks. Stored patterns are then brought to
 * the new width, which is safe because they are simulated anew.
 */
export function fitted(inputs: Fingerprint, state: State): State {
  const { inputCount } = inputs;
  const fit = (rows: readonly Uint8Array[]): Uint8Array[] =>
    rows.map((row) =>
      row.length === inputCount ? row : Uint8Array.from({ length: inputCount }, (_, at) => row[at] ?? 1),
    );
  const { patterns, careBits } = state;
  return {
    ...state,
    verdicts: verdictsFor(inputs, state),
    patterns: fit(patterns),
    ...(careBits && { careBits: fit(careBits) }),
  };
}

/** Verdicts go by the faults' numbers, so they hold for the very same problem only. */
function verdictsFor(inputs: Fingerprint, state: State): Uint8Array {
  if (state.inputs.problem !== inputs.problem) return new Uint8Array(inputs.faultCount);
  if ((state.inputs.masks ?? '') === inputs.masks) return state.verdicts;
  // That the set has all of a fault's tests may have rested on a comparison that is masked.
  return state.verdicts.map((verdict) => (verdict === Verdict.AllTestsFound ? Verdict.Undetected : verdict));
}

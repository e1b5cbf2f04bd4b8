import { InputError } from '../base/io/errors.js';
import { checkPath } from '../base/options/check.js';
import { isFaultSet } from '../faults/options.js';
import { changesBetween, finishChanges } from '../run/checkpoint/compare.js';
import { fingerprintOf } from '../run/checkpoint/fingerprint.js';
import { fitted } from '../run/checkpoint/resume.js';
import type { StoredShard } from '../run/cluster/gather.js';
import { loadCircuit, readPatterns } from '../run/job/load.js';
import { checked } from '../run/options/call.js';
import type { AtpgOptions, MergeOptions, ReadShardsOptions } from '../run/options/table.js';
import type { LoadedCircuit } from '../tester/circuit.js';
import type { PatternSet } from '../tester/protocol/pattern-set.js';
import { type AtpgResult, atpgWith } from './atpg.js';

/** All the shards of one run, from `readShards`. */
export interface Shards {
  /** In the order of the shards. */
  readonly folders: readonly string[];
  readonly circuit: LoadedCircuit;
  /** The patterns that the shards were given to keep. */
  readonly patterns?: PatternSet;
  /** The options that the shards were made with. */
  readonly options: AtpgOptions;
}

const STORED = Symbol('shards');

/** Checks that the folders hold each shard of one run, finished and once only, and loads the inputs that they name. */
export async function readShards(folders: string | readonly string[], given: ReadShardsOptions = {}): Promise<Shards> {
  const options = checked('readShards', given);
  const paths = [folders].flat();
  for (const each of paths.length > 0 ? paths : [undefined]) checkPath("a shard's folder", each);
  const elsewhere = [options.inputs ?? []].flat();
  const stored = (await import('../run/cluster/gather.js')).gatherShards(paths);
  for (const { folder, inputs } of stored) {
    const changes = finishChanges(stored[0].inputs, inputs);
    if (changes.length > 0) options.onWarning?.(`${folder}: ${changes.join('; ')}. The merge goes by the first shard`);
  }
  const inputs = new (await import('../run/cluster/reload.js')).ShardInputs(stored[0], elsewhere);
  const netlists = options.circuit ? [] : inputs.paths('circuit');
  if (!options.circuit && netlists.length === 0)
    throw new InputError("the shards' circuit came from no file, so it must be among the options", { file: paths[0] });
  const circuit = options.circuit ?? (await loadCircuit(netlists, inputs.loadOptions()));
  const [patternFile] = options.patterns ? [] : inputs.paths('patterns');
  const patterns = patternFile === undefined ? options.patterns : await readPatterns(patternFile, circuit);
  const run = inputs.runOptions(options.plugins);
  const set = isFaultSet(options.faults) && { faults: options.faults, model: undefined, sample: undefined };
  const shards = {
    folders: stored.map(({ folder }) => folder),
    circuit,
    ...(patterns && { patterns }),
    options: { ...run, ...set, patterns },
    [STORED]: stored,
  };
  return shards;
}

/** Makes one compact test set of the shards' results, with the verdicts that a single run gives. */
export async function merge(shards: Shards, given: MergeOptions = {}): Promise<AtpgResult> {
  const stored = (shards as { [STORED]?: readonly StoredShard[] } | undefined)?.[STORED];
  if (!stored) throw new InputError('expected shards from readShards (which must be awaited)');
  const options = checked('atpg', { ...shards.options, ...checked('merge', given) });
  const { combineShards } = await import('../run/cluster/combine.js');
  const result = await atpgWith(shards.circuit, options, (job) => {
    const inputs = fingerprintOf(job, '.', Date.now());
    const changes = changesBetween(stored[0].inputs, inputs);
    if (changes.length > 0) throw new InputError(`the shards were made from other inputs: ${changes.join('; ')}`);
    return combineShards(
      job,
      stored.map((shard) => fitted(inputs, shard)),
    );
  });
  const merged = { shards: stored.length, patterns: stored.reduce((sum, { patterns }) => sum + patterns.length, 0) };
  return { ...result, summary: { ...result.summary, merged } };
}

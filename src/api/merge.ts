import { InputError } from '../base/io/errors.js';
import { changesBetween } from '../run/checkpoint/compare.js';
import { fingerprintOf } from '../run/checkpoint/fingerprint.js';
import { verdictsFor } from '../run/checkpoint/resume.js';
import type { StoredShard } from '../run/cluster/gather.js';
import { loadCircuit } from '../run/job/load.js';
import type { LoadedCircuit } from '../run/job/loaded-circuit.js';
import type { AtpgOptions, RunOptions } from '../run/job/options.js';
import { readPatterns } from '../run/job/read-patterns.js';
import { checkPath } from '../run/job/validate.js';
import type { PatternSet } from '../tester/protocol/pattern-set.js';
import { type AtpgResult, atpgWith } from './atpg.js';

export interface ReadShardsOptions {
  /** Folders in which to look, by name, for input files that are no longer where the shards read them. */
  readonly inputs?: readonly string[];
  /** The shards' circuit and given patterns, if they are in memory already or never were in a file. */
  readonly circuit?: LoadedCircuit;
  readonly patterns?: PatternSet;
}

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

export type MergeOptions = Pick<RunOptions, 'threads' | 'signal' | 'onProgress'>;

const hidden = new WeakMap<Shards, readonly StoredShard[]>();

/** Checks that the folders hold each shard of one run, finished and once only, and loads the inputs that they name. */
export async function readShards(
  folders: string | readonly string[],
  options: ReadShardsOptions = {},
): Promise<Shards> {
  const paths = [folders].flat();
  for (const each of paths.length > 0 ? paths : [undefined]) checkPath("a shard's folder", each);
  const elsewhere = [options.inputs ?? []].flat();
  for (const each of elsewhere) checkPath('a folder of inputs', each);
  const stored = (await import('../run/cluster/gather.js')).gatherShards(paths);
  const inputs = new (await import('../run/cluster/reload.js')).ShardInputs(stored[0], elsewhere);
  const netlists = options.circuit ? [] : inputs.paths('circuit');
  if (!options.circuit && netlists.length === 0)
    throw new InputError("the shards' circuit came from no file, so it must be among the options", { file: paths[0] });
  const circuit = options.circuit ?? (await loadCircuit(netlists, inputs.loadOptions()));
  const [patternFile] = options.patterns ? [] : inputs.paths('patterns');
  const patterns = patternFile === undefined ? options.patterns : await readPatterns(patternFile, circuit);
  const shards = {
    folders: stored.map(({ folder }) => folder),
    circuit,
    ...(patterns && { patterns }),
    options: { ...inputs.runOptions(), patterns },
  };
  hidden.set(shards, stored);
  return shards;
}

/** Makes one compact test set of the shards' results, with the verdicts that a single run gives. */
export async function merge(shards: Shards, { threads, signal, onProgress }: MergeOptions = {}): Promise<AtpgResult> {
  const stored = hidden.get(shards);
  if (!stored) throw new InputError('expected shards from readShards (which must be awaited)');
  const { options } = shards;
  const { combineShards } = await import('../run/cluster/combine.js');
  const result = await atpgWith(shards.circuit, { ...options, threads, signal, onProgress }, (job) => {
    const inputs = fingerprintOf(job, '.', Date.now());
    const changes = changesBetween(stored[0].inputs, inputs);
    if (changes.length > 0) throw new InputError(`the shards were made from other inputs: ${changes.join('; ')}`);
    return combineShards(
      job,
      stored.map((shard) => ({ ...shard, verdicts: verdictsFor(inputs, shard) })),
    );
  });
  const merged = { shards: stored.length, patterns: stored.reduce((sum, { patterns }) => sum + patterns.length, 0) };
  return { ...result, summary: { ...result.summary, merged } };
}

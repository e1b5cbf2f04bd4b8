// Reads shards, and checks that together they are one whole run.
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../base/io/errors.js';
import { systemReason } from '../../base/io/system-error.js';
import { changesBetween } from '../checkpoint/compare.js';
import { CHECKPOINT_FILE, holdsCheckpoint, SHARD_FILE } from '../checkpoint/files.js';
import { readState, type State } from '../checkpoint/format.js';
import type { Shard } from '../options/table.js';

export interface StoredShard extends State {
  readonly folder: string;
  readonly shard: Shard;
}

const MISSING_SHOWN = 10;

/** The shards in their own order, whatever that of the folders. A folder may also be one that holds shards' folders. */
export function gatherShards(folders: readonly string[]): StoredShard[] {
  const shards = folders.flatMap(shardFoldersIn).map(readShard);
  const [first] = shards;
  const { count } = first.shard;
  const byIndex = new Map<number, StoredShard>();
  for (const each of shards) {
    const where = { file: each.folder };
    const changes = changesBetween(first.inputs, each.inputs);
    if (each.shard.count !== count) changes.push(`the number of shards was ${count} and is now ${each.shard.count}`);
    if (changes.length > 0)
      throw new InputError(`this shard does not belong with ${first.folder}: ${changes.join('; ')}`, where);
    const twin = byIndex.get(each.shard.index);
    if (twin) throw new InputError(`shard ${each.shard.index}/${count} is given twice: also as ${twin.folder}`, where);
    byIndex.set(each.shard.index, each);
  }
  const missing = Array.from({ length: count }, (_, at) => at + 1).filter((index) => !byIndex.has(index));
  if (missing.length > 0) {
    const names = missing.slice(0, MISSING_SHOWN).map((index) => `${index}/${count}`);
    const more = missing.length > MISSING_SHOWN ? ` and ${missing.length - MISSING_SHOWN} more` : '';
    throw new InputError(
      missing.length > 1 ? `shards ${names.join(', ')}${more} are missing` : `shard ${names} is missing`,
    );
  }
  return shards.sort((one, other) => one.shard.index - other.shard.index);
}

function shardFoldersIn(folder: string): string[] {
  try {
    const names = readdirSync(folder);
    const inner = names.filter((name) => /^shard-\d+-of-\d+$/.test(name)).sort();
    return names.includes(SHARD_FILE) || inner.length === 0 ? [folder] : inner.map((name) => join(folder, name));
  } catch (error) {
    throw new InputError(`cannot read this shard's folder: ${systemReason(error)}`, { file: folder });
  }
}

function readShard(folder: string): StoredShard {
  const file = join(folder, SHARD_FILE);
  if (holdsCheckpoint(folder)) {
    const instead = existsSync(file) ? `, or remove ${CHECKPOINT_FILE} to merge the shard that finished before it` : '';
    throw new InputError(`the run in this folder is unfinished: run it again with --resume${instead}`, {
      file: folder,
    });
  }
  if (!existsSync(file))
    throw new InputError(`there is no ${SHARD_FILE} here, which atpg --shard writes when it finishes`, {
      file: folder,
    });
  const state = readState(file, 'run this shard again, without --resume');
  if (!state.shard) throw new InputError('this is the checkpoint of a whole run, not a shard', { file });
  return { ...state, shard: state.shard, folder };
}

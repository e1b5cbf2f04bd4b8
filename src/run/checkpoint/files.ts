// The files in which an output folder keeps the state of a run, and what becomes of them when results are written.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { isSameFile } from '../../base/io/inspect.js';
import type { OutputFile } from '../../base/io/write.js';
import type { RunResult } from '../../report/result.js';
import type { Shard } from '../options/table.js';

export const CHECKPOINT_FILE = 'checkpoint.dchain';
export const SHARD_FILE = 'shard.dchain';

export interface StateChanges {
  readonly files: readonly OutputFile[];
  readonly obsolete: readonly string[];
  /** Whether work would be lost if the new files did not reach the disk. */
  readonly sync: boolean;
}

/** What a run leaves for the writing of its results. */
export interface RunState {
  /** Of a finished shard: gives the content of its file for a folder. */
  readonly shard?: (folder: string) => Iterable<string>;
  /** Of a run that was stopped: its checkpoint, and where that is kept. */
  readonly checkpoint?: { readonly folder: string; readonly pieces: () => Iterable<string> };
}

/** It is kept on the fault table, which a result keeps when a caller copies it to add something. */
const STATE = Symbol('state');

export function noteState(result: RunResult, state: RunState): void {
  Object.assign(result.faults, { [STATE]: state });
}

/** A checkpoint goes only with the writing of the results that replace it, so a failure there loses nothing. */
export function stateChanges(result: RunResult, folder: string): StateChanges {
  const state = (result.faults as { [STATE]?: RunState })[STATE];
  if (!state) return { files: [], obsolete: [], sync: false };
  const { shard, checkpoint } = state;
  if (checkpoint) {
    // Once more, since another run may have saved its own in the meantime.
    const files = isSameFile(checkpoint.folder, folder) ? [{ name: CHECKPOINT_FILE, pieces: checkpoint.pieces() }] : [];
    return { files, obsolete: [], sync: files.length > 0 };
  }
  const obsolete = [CHECKPOINT_FILE, SHARD_FILE];
  const files = shard ? [{ name: SHARD_FILE, pieces: shard(folder) }] : [];
  return { files, obsolete, sync: files.length > 0 || obsolete.some((name) => existsSync(join(folder, name))) };
}

/** Whether a run that was stopped or killed has left a checkpoint in this folder. */
export function holdsCheckpoint(folder: string): boolean {
  return existsSync(join(folder, CHECKPOINT_FILE));
}

/** The usual folder of a shard, within that of the whole run. `merge` finds shards there. */
export function shardFolder(folder: string, { index, count }: Shard): string {
  return join(folder, `shard-${index}-of-${count}`);
}

// The options of `atpg` for checkpoints and clusters.

import { collect } from '../base/options/parse.js';
import { custom, group, type Values } from '../base/options/row.js';
import { type AtpgResult, type CheckpointOptions, holdsCheckpoint } from '../index.js';
import { LONG_RUNS, MAX_SHARDS, TABLE } from '../run/options/table.js';
import type { RunFlags } from './options.js';
import { note, warn } from './print.js';

const { resume, interval } = TABLE.atpg.checkpoint.keys;

export const LONG_RUN_FLAGS = group(LONG_RUNS, {
  resume,
  checkpointInterval: interval,
  slurm: { type: 'integer', least: 1, most: MAX_SHARDS, help: 'submit this many shards and their merge to Slurm' },
  sbatch: custom<string[]>({ argument: 'options', parse: collect, help: 'options for sbatch; repeatable' }),
});

export type LongRunFlags = Values<typeof LONG_RUN_FLAGS>;

export function checkpointFor(folder: string, { resume, checkpointInterval }: LongRunFlags): CheckpointOptions {
  if (!resume && holdsCheckpoint(folder))
    warn(`this run replaces the checkpoint in ${folder}; --resume would go on from it`);
  let hasWarned = false;
  function onFailure({ message }: Error): void {
    if (!hasWarned) warn(`${message}; the run goes on, and tries again at the next checkpoint`);
    hasWarned = true;
  }
  return { folder, resume, interval: checkpointInterval, onFailure };
}

export function reportLongRun({ summary, resumed }: AtpgResult, folder: string, flags: RunFlags & LongRunFlags): void {
  const { shard, interrupted } = summary;
  if (resumed) note(flags, `resumed with ${resumed.patterns} patterns and ${resumed.verdicts} verdicts of searches`);
  else if (flags.resume) note(flags, `${folder} had no checkpoint, so the run started from the beginning`);
  if (shard)
    note(
      flags,
      `shard ${shard.index}/${shard.count} has ${shard.faults} of the faults; \`dchain merge\` joins it with the others`,
    );
  if (interrupted) note(flags, `${folder} has a checkpoint: add --resume to go on from it`);
}

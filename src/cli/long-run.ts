// The options of `atpg` for checkpoints and clusters.
import { type Command, InvalidArgumentError, Option } from 'commander';
import { type AtpgResult, type CheckpointOptions, holdsCheckpoint, type Shard } from '../index.js';
import type { RunFlags } from './options.js';
import { note, warn } from './print.js';
import { collectPath, parseDuration, parseWholeNumber } from './values.js';

export interface LongRunFlags {
  readonly resume?: boolean;
  readonly checkpointInterval?: number;
  readonly shard?: Shard;
  readonly slurm?: number;
  readonly sbatch?: string[];
}

export function addLongRunOptions(command: Command): void {
  command
    .optionsGroup('Long runs and clusters:')
    .option('--resume', "go on from the output folder's checkpoint, if it has one")
    .option('--checkpoint-interval <time>', 'the time between checkpoints (default: 60s)', parseDuration)
    .addOption(
      new Option('--shard <i/n>', 'work on part I of N, for `dchain merge`')
        .argParser(parseShard)
        .conflicts(['slurm', 'minCoverage', 'minEffectiveness']),
    )
    .option('--slurm <n>', 'submit this many shards and their merge to Slurm', parseWholeNumber)
    .option('--sbatch <options>', 'options for sbatch; repeatable', collectPath);
}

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

function parseShard(text: string): Shard {
  const [, index, count] = (/^(\d+)\/(\d+)$/.exec(text) ?? []).map(Number);
  if (!(index >= 1 && index <= count)) throw new InvalidArgumentError('It must be I/N with I from 1 to N, as in 2/4.');
  return { index, count };
}

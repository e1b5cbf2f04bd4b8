// The batch scripts of a run on Slurm.
import { shardFolder } from '../checkpoint/files.js';

export interface Plan {
  /** The program that runs dchain, with its first arguments. */
  readonly command: readonly string[];
  readonly directory: string;
  /** Absolute. */
  readonly folder: string;
  readonly shards: number;
  readonly threads?: number;
  readonly atpg: readonly string[];
  readonly merge: readonly string[];
}

/** One word for `sh`, whatever it holds. A carriage return is spelled out, since sbatch refuses DOS line ends. */
export function shellWord(text: string): string {
  return `'${text.replaceAll("'", `'\\''`).replaceAll('\r', `'"$(printf '\\r')"'`)}'`;
}

/** Always with `--resume`, so that a task that is requeued goes on from its checkpoint. */
export function shardScript(plan: Plan): string {
  const { folder, shards, atpg } = plan;
  const whole = shardFolder(folder, { index: 0, count: shards });
  const place = whole.lastIndexOf('0-of-');
  const task = '"$SLURM_ARRAY_TASK_ID"';
  const out = shellWord(whole.slice(0, place)) + task + shellWord(whole.slice(place + 1));
  return script(plan, `shard-${task}`, `atpg --resume --shard ${task}/${shards} --out ${out}`, atpg);
}

export function mergeScript(plan: Plan): string {
  const { folder, shards, merge } = plan;
  const folders = Array.from({ length: shards }, (_, at) => shardFolder(folder, { index: at + 1, count: shards }));
  return script(plan, 'merge', `merge --out ${shellWord(folder)}`, [...merge, '--', ...folders]);
}

/** For sbatch's `--output`, where `%` is special. A path with a backslash cannot be written, so the script opens it. */
export function logPattern({ folder }: Plan, name: string): string {
  return folder.includes('\\') ? '/dev/null' : `${folder.replaceAll('%', '%%')}/${name}.log`;
}

function script(plan: Plan, log: string, start: string, words: readonly string[]): string {
  const { command, directory, folder, threads } = plan;
  const cores = threads ?? `"\${SLURM_CPUS_PER_TASK:-\${SLURM_CPUS_ON_NODE:-1}}"`;
  return [
    '#!/bin/sh',
    ...(folder.includes('\\') ? [`exec >>${shellWord(folder)}/${log}.log 2>&1`] : []),
    `cd ${shellWord(directory)} || exit 2`,
    // With `exec`, Slurm's signals reach dchain itself.
    `exec ${command.map(shellWord).join(' ')} ${start} --threads ${cores} ${words.map(shellWord).join(' ')}\n`,
  ].join('\n');
}

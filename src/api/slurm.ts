import { resolve } from 'node:path';
import { InputError } from '../base/io/errors.js';
import { safeFileName } from '../base/io/file-name.js';
import { builtFile } from '../base/util/built-file.js';
import { MAX_SHARDS } from '../run/checkpoint/options.js';
import { checkFlag, checkInteger, checkNames, checkPath, checkRunOptions } from '../run/job/validate.js';

export interface SlurmOptions {
  readonly shards: number;
  /** Where the merged results go, and the shards' folders, the scripts and the logs. Every node must see it. */
  readonly folder: string;
  /** The arguments of `dchain atpg`, without `--shard`, `--resume`, `--threads` and `--out`. */
  readonly atpg: readonly string[];
  /** More options for `dchain merge`, such as `--write=stil`. */
  readonly merge?: readonly string[];
  /** Arguments for both calls of sbatch. */
  readonly sbatch?: readonly string[];
  /** The cores that each job asks for. Default: it uses those that Slurm gives it. */
  readonly threads?: number;
  /** Keeps what the shards of an earlier submission have done. */
  readonly resume?: boolean;
  /** The name of the jobs. Default `dchain`. Unsafe characters are replaced. */
  readonly name?: string;
}

/** Slurm's ids. */
export interface SlurmJobs {
  readonly array: string;
  readonly merge: string;
}

/** Submits a job array with a task for each shard, and a merge that waits for it. Returns without waiting for either. */
export async function submitToSlurm(options: SlurmOptions): Promise<SlurmJobs> {
  const { shards, folder, atpg, merge = [], sbatch = [], threads, resume = false, name = 'dchain' } = options;
  checkInteger('the number of shards', shards ?? null, 1, MAX_SHARDS);
  checkPath('the output folder', folder);
  for (const [key, list] of Object.entries({ atpg: atpg ?? null, merge, sbatch })) checkNames(key, list);
  checkRunOptions({ threads });
  checkFlag('resume', resume);
  const clash = sbatch.find((word) => /^(-a|--array|--wrap)/.test(word));
  if (clash) throw new InputError(`${clash} cannot be passed to sbatch, since dchain makes the job array itself`);
  const command = [process.execPath, builtFile('cli.cjs')];
  const plan = { command, directory: process.cwd(), folder: resolve(folder), shards, threads, atpg, merge };
  const ids = (await import('../run/cluster/submit.js')).submitPlan(plan, safeFileName(name), sbatch, resume);
  return { array: ids[0], merge: ids[1] };
}

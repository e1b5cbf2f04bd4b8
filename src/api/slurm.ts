import { resolve } from 'node:path';
import { InputError } from '../base/io/errors.js';
import { safeFileName } from '../base/io/file-name.js';
import { withDefaults } from '../base/options/row.js';
import { builtFile } from '../base/util/built-file.js';
import { checked } from '../run/options/call.js';
import { type SlurmOptions, TABLE } from '../run/options/table.js';

/** Slurm's ids. */
export interface SlurmJobs {
  readonly array: string;
  readonly merge: string;
}

/** Submits a job array with a task for each shard, and a merge that waits for it. Returns without waiting for either. */
export async function submitToSlurm(options: SlurmOptions): Promise<SlurmJobs> {
  const { shards, folder, atpg } = checked('submitToSlurm', options);
  const { merge = [], sbatch = [], threads, resume = false, name } = withDefaults(TABLE.submitToSlurm, options);
  const clash = sbatch.find((word) => /^(-a|--array|--wrap)/.test(word));
  if (clash) throw new InputError(`${clash} cannot be passed to sbatch, since dchain makes the job array itself`);
  const command = [process.execPath, builtFile('cli.cjs')];
  const plan = { command, directory: process.cwd(), folder: resolve(folder), shards, threads, atpg, merge };
  const ids = (await import('../run/cluster/submit.js')).submitPlan(plan, safeFileName(name), sbatch, resume);
  return { array: ids[0], merge: ids[1] };
}

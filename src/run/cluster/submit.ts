import { spawnSync } from 'node:child_process';
import { existsSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../base/io/errors.js';
import { systemReason } from '../../base/io/system-error.js';
import { writeFileSet } from '../../base/io/write.js';
import { CHECKPOINT_FILE, SHARD_FILE, shardFolder } from '../checkpoint/files.js';
import { jobInReply, type QueuedJob } from './reply.js';
import { logPattern, mergeScript, type Plan, shardScript } from './scripts.js';

const [SHARD_SCRIPT, MERGE_SCRIPT] = ['slurm-shards.sh', 'slurm-merge.sh'];
const ASIDE = '.earlier';

/** Returns the ids of the job array and of the merge. `passed` are the user's options for sbatch. */
export function submitPlan(plan: Plan, name: string, passed: readonly string[], resume: boolean): [string, string] {
  const { folder, shards, threads } = plan;
  writeFileSet(folder, [
    { name: SHARD_SCRIPT, pieces: [shardScript(plan)] },
    { name: MERGE_SCRIPT, pieces: [mergeScript(plan)] },
  ]);
  // Of two options sbatch takes the later, so the user's override these and not those that follow them.
  const options = (job: string, log: string): string[] => [
    `--job-name=${job}`,
    `--output=${logPattern(plan, log)}`,
    '--open-mode=append',
    '--requeue',
    ...(threads === undefined ? [] : [`--cpus-per-task=${threads}`]),
    ...passed,
    '--parsable',
  ];
  const submitArray = (): QueuedJob =>
    sbatch([...options(name, 'shard-%a'), `--array=1-${shards}`, join(folder, SHARD_SCRIPT)]);
  const array = resume ? submitArray() : withoutEarlierShards(plan, submitArray);
  const after = [`--dependency=afterok:${array.id}`, '--kill-on-invalid-dep=yes'];
  // Each cluster numbers its own jobs, and sbatch chooses among several anew at each call.
  if (array.cluster !== undefined) after.push(`--clusters=${array.cluster}`);
  const where = array.cluster === undefined ? '' : ` on cluster ${array.cluster}`;
  const aftermath = `\nThe shards are submitted as job ${array.id}${where}. When they end, run: dchain merge ${folder}`;
  const merge = sbatch([...options(`${name}-merge`, 'merge'), ...after, join(folder, MERGE_SCRIPT)], aftermath);
  return [array.id, merge.id];
}

/**
 * Tasks always resume, so a fresh run must take away what an earlier one left before any can start. If nothing is
 * submitted after all, that is put back.
 */
function withoutEarlierShards({ folder, shards }: Plan, submit: () => QueuedJob): QueuedJob {
  const folders = Array.from({ length: shards }, (_, at) => shardFolder(folder, { index: at + 1, count: shards }));
  const files = folders.flatMap((each) => [join(each, CHECKPOINT_FILE), join(each, SHARD_FILE)]).filter(existsSync);
  const moved: string[] = [];
  let job: QueuedJob;
  try {
    for (const file of files) {
      move(file, file + ASIDE);
      moved.push(file);
    }
    job = submit();
  } catch (error) {
    for (const file of moved) move(file + ASIDE, file);
    throw error;
  }
  for (const file of moved) rmSync(file + ASIDE, { force: true });
  return job;
}

function move(file: string, to: string): void {
  try {
    renameSync(file, to);
  } catch (error) {
    throw new InputError(`cannot move: ${systemReason(error)}`, { file });
  }
}

function sbatch(parameters: readonly string[], aftermath = ''): QueuedJob {
  const { error, status, stdout, stderr } = spawnSync('sbatch', parameters, {
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  if (error) throw new InputError(`cannot run sbatch: ${systemReason(error)}. Is Slurm on the PATH?${aftermath}`);
  const job = status === 0 ? jobInReply(stdout, stderr) : undefined;
  if (job) return job;
  const said = (stderr + stdout).trim();
  if (status !== 0) throw new InputError(`sbatch failed: ${said}${aftermath}`);
  throw new InputError(`sbatch gave no job id, so look with squeue whether the job is queued: ${said}${aftermath}`);
}

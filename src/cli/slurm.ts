// `dchain atpg --slurm`: checks the run here, and hands its command line to the jobs.
import { Command, Option } from 'commander';
import { checkValue } from '../base/options/check.js';
import {
  type AtpgOptions,
  atpg,
  checkOutput,
  holdsCheckpoint,
  InputError,
  type LoadedCircuit,
  shardFolder,
  submitToSlurm,
} from '../index.js';
import { LONG_RUN_FLAGS, type LongRunFlags } from './long-run.js';
import type { RunFlags } from './options.js';
import { printResult, warn } from './print.js';
import { layoutFromFlags } from './run.js';

const FOR_THE_MERGE = ['--write', '--layout', '--lef', '--min-coverage', '--min-effectiveness'];
const FOR_THE_SUBMISSION = ['--slurm', '--sbatch', '--out', '--threads', '--resume', '--json', '--quiet'];

export async function submit(
  command: Command,
  flags: RunFlags & LongRunFlags,
  circuit: LoadedCircuit,
  options: AtpgOptions,
  folder: string,
): Promise<void> {
  const { slurm: shards, sbatch = [], resume, write } = flags;
  const { threads } = options;
  if (shards === undefined) throw new InputError('--sbatch needs --slurm');
  checkValue(LONG_RUN_FLAGS.slurm, shards, 'the number of shards');
  const layout = await layoutFromFlags(flags, circuit);
  checkOutput(folder, { write, circuit, layout }, { command: 'merge', options });
  // A run that is stopped before it starts finds bad options and fault lists now, not after a wait in the queue.
  await atpg(circuit, {
    ...options,
    shard: { index: 1, count: shards },
    signal: AbortSignal.abort(),
  });
  const folders = Array.from({ length: shards }, (_, at) => shardFolder(folder, { index: at + 1, count: shards }));
  for (const each of folders)
    checkOutput(each, { circuit }, { command: 'atpg', options: { ...options, shard: { index: 1, count: shards } } });
  if (!resume && folders.some(holdsCheckpoint))
    warn(`this run replaces the shards' checkpoints in ${folder}; --resume would go on from them`);

  const typed = typedOptions(command);
  const isAmong = (names: readonly string[], word: string): boolean => names.includes(word.split('=')[0]);
  const jobs = await submitToSlurm({
    shards,
    folder,
    atpg: [...typed.filter((word) => !isAmong([...FOR_THE_MERGE, ...FOR_THE_SUBMISSION], word)), '--', ...command.args],
    merge: typed.filter((word) => isAmong([...FOR_THE_MERGE, '--plugin'], word)),
    sbatch: sbatch.flatMap(sbatchWords),
    threads,
    resume,
    name: `dchain-${circuit.name}`,
  });
  const submitted = `Submitted ${shards} shards as job ${jobs.array} and their merge as job ${jobs.merge}`;
  printResult(flags, { ...jobs, shards, folder }, () => `${submitted}\nResults and logs go to ${folder}\n`);
}

/** The options as they were typed, each as one word with its long name. */
function typedOptions(command: Command): string[] {
  const words: string[] = [];
  const copy = new Command();
  for (const option of command.options) {
    copy.addOption(new Option(option.flags));
    copy.on(`option:${option.name()}`, (value?: string) =>
      words.push(`${option.long}${option.required ? `=${value}` : ''}`),
    );
  }
  copy.parseOptions(command.parent?.args.slice(1) ?? []);
  return words;
}

/** A new option starts at each space before a dash, so that a value may hold spaces and needs no quotes of its own. */
function sbatchWords(text: string): string[] {
  if (!text.trim().startsWith('-')) throw new InputError(`--sbatch takes options such as --time=60, not "${text}"`);
  return text
    .trim()
    .split(/\s+(?=--?[a-zA-Z])/)
    .flatMap((option) => /^([^\s=]+)\s+(.*)$/s.exec(option)?.slice(1) ?? option);
}

import type { Command } from 'commander';
import { merge, readShards } from '../index.js';
import { addResultOptions, addThreadsOption, type RunFlags } from './options.js';
import { outputFolder, runAndReport, warnOfAborts } from './run.js';
import { judge } from './thresholds.js';
import { collectPath } from './values.js';
import { reportCorrectedResponses, warnOfMasks } from './wrong-responses.js';

type MergeFlags = RunFlags & { readonly inputs?: string[] };

const EXAMPLES = `
The circuit and the options that decide the result are those that the shards recorded.

Examples:
  dchain merge results/b18
  dchain merge part1 part2 part3 part4 --write stil -o whole`;

export function addMergeCommand(program: Command): void {
  const command = program
    .command('merge')
    .description('join the results of shards into one compact test set')
    .argument('<dir...>', 'the output folders of atpg --shard, or the folder that holds them')
    .option('--inputs <dir>', 'where to look for input files that have moved; repeatable', collectPath);
  addResultOptions(command);
  addThreadsOption(command);
  command.addHelpText('after', EXAMPLES).action(runMerge);
}

async function runMerge(folders: string[], flags: MergeFlags): Promise<void> {
  const shards = await readShards(folders, { inputs: flags.inputs });
  const { circuit, patterns } = shards;
  const { summary, wrongResponses, maskedComparisons } = await runAndReport(
    outputFolder(flags, circuit.name, 'merge'),
    flags,
    (options) => merge(shards, options),
    { command: 'merge', circuit, patterns, options: shards.options },
  );
  warnOfMasks(maskedComparisons, patterns?.file);
  reportCorrectedResponses(wrongResponses, patterns?.file);
  warnOfAborts(summary);
  process.exitCode = judge(summary, flags);
}

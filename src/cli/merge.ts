import { merge, readShards } from '../api/merge.js';
import { type MergeOptions, TABLE } from '../run/options/table.js';
import { defineCommand, optionsFor } from './command.js';
import { RESULTS } from './options.js';
import { outputFolder, runAndReport, warnOfAborts } from './run.js';
import { judge } from './thresholds.js';
import { reportCorrectedResponses, warnOfMasks } from './wrong-responses.js';

export const mergeCommand = defineCommand({
  name: 'merge',
  summary: 'join the results of shards into one compact test set',
  operands: { '<dir...>': 'the output folders of atpg --shard, or the folder that holds them' },
  rows: { ...TABLE.readShards, ...TABLE.merge, ...RESULTS },
  notes: 'The circuit and the options that decide the result are those that the shards recorded.',
  examples: [
    'atpg circuits/mac16.bench --shard 1/2',
    'atpg circuits/mac16.bench --shard 2/2',
    'merge results/mac16 --write stil',
  ],
  async run(folders, flags): Promise<void> {
    const shards = await readShards(folders, optionsFor('readShards', flags));
    const { circuit, patterns } = shards;
    const { summary, wrongResponses, maskedComparisons } = await runAndReport(
      outputFolder(flags, circuit.name, 'merge'),
      flags,
      (control) => merge(shards, { ...optionsFor<MergeOptions>('merge', flags), ...control }),
      { command: 'merge', circuit, options: shards.options },
    );
    warnOfMasks(maskedComparisons, patterns?.file);
    reportCorrectedResponses(wrongResponses, patterns?.file);
    warnOfAborts(summary);
    process.exitCode = judge(summary, flags);
  },
});

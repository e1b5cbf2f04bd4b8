import { atpg } from '../api/atpg.js';
import { defaultFolder } from '../api/output/folders.js';
import { shardFolder } from '../run/checkpoint/files.js';
import { type AtpgOptions, TABLE } from '../run/options/table.js';
import { loadForTester, patternsFromFlags } from './circuit.js';
import { defineCommand, optionsFor } from './command.js';
import { checkpointFor, LONG_RUN_FLAGS, reportLongRun } from './long-run.js';
import { CIRCUIT, CIRCUITS, RESULTS } from './options.js';
import { runAndReport, warnOfAborts } from './run.js';
import { judge } from './thresholds.js';
import { reportCorrectedResponses, warnOfMasks } from './wrong-responses.js';

export const atpgCommand = defineCommand({
  name: 'atpg',
  summary: 'classify every fault and write a compact test set',
  operands: CIRCUITS,
  rows: { ...TABLE.atpg, ...LONG_RUN_FLAGS, ...RESULTS, ...CIRCUIT },
  withModels: 'atpg',
  examples: [
    'atpg circuits/alu8.bench',
    'atpg circuits/uart_scan.v --lib circuits/cells.lib --write stil,verilog,html',
    'atpg circuits/uart_scan.v --lib circuits/cells.lib --model transition -o at-speed',
    'atpg circuits/alu8.bench --effort fast --fill x --write atalanta -o cubes',
    'atpg circuits/alu8.bench --effort high --time-limit 5 -o smallest',
    'atpg circuits/alu8.bench --model bridge --sample 1000 --patterns results/alu8/patterns.txt -o topped-up',
    'atpg circuits/alu8.bench --detect 7 --resume -o seven',
    'atpg circuits/alu8.bench --json --min-coverage 100',
  ],
  async run(files, flags, command): Promise<void> {
    const { shard } = flags;
    const circuit = await loadForTester(files, flags);
    const options = { ...optionsFor<AtpgOptions>('atpg', flags), patterns: await patternsFromFlags(flags, circuit) };
    const usual = defaultFolder(circuit.name);
    const folder = flags.out ?? (shard ? shardFolder(usual, shard) : usual);
    if (flags.slurm !== undefined || flags.sbatch)
      return (await import('./slurm.js')).submit(command, flags, circuit, options, folder);
    const result = await runAndReport(
      folder,
      flags,
      (control) => atpg(circuit, { ...options, ...control, checkpoint: checkpointFor(folder, flags) }),
      { command: 'atpg', circuit, options },
    );
    const { summary, wrongResponses, maskedComparisons } = result;
    reportLongRun(result, folder, flags);
    warnOfMasks(maskedComparisons, flags.patterns);
    reportCorrectedResponses(wrongResponses, flags.patterns);
    warnOfAborts(summary);
    process.exitCode = judge(summary, flags);
  },
});

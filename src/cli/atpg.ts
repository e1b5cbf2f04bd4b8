import type { Command } from 'commander';
import { type AtpgOptions, atpg, defaultFolder, readPatterns, shardFolder } from '../index.js';
import { addNetlistOptions, addTesterOptions, CIRCUITS_HELP, type CircuitFlags, loadForTester } from './circuit.js';
import { addEffortOptions, type EffortFlags, effortOptions } from './effort.js';
import { addDetectionOptions, addFaultOptions } from './faults.js';
import { addLongRunOptions, checkpointFor, type LongRunFlags, reportLongRun } from './long-run.js';
import { addResultOptions, addSearchOptions, addSeedOption, addThreadsOption, type RunFlags } from './options.js';
import { runAndReport, warnOfAborts } from './run.js';
import { judge } from './thresholds.js';
import { onePath } from './values.js';
import { reportCorrectedResponses, warnOfMasks } from './wrong-responses.js';

type AtpgFlags = RunFlags & CircuitFlags & LongRunFlags & EffortFlags & Pick<AtpgOptions, 'solver' | 'budget'>;

const EXAMPLES = `
Examples:
  dchain atpg s38417.bench
  dchain atpg gcd.v --lib cells.lib --write stil,verilog,html
  dchain atpg gcd.v --lib cells.lib --model transition --hold reset=0
  dchain atpg s38417.bench --effort fast --fill x --write atalanta -o out
  dchain atpg c880.bench --effort high --time-limit 60
  dchain atpg c432.bench --detect 7
  dchain atpg c432.bench --model bridge --sample 10000 --patterns results/c432/patterns.txt -o topped-up
  dchain atpg gcd.def --lib cells.lib --model bridge,open --faults bridges.txt --faults opens.txt --yield 90%
  dchain atpg b18.bench --resume
  dchain atpg b18.bench --slurm 8 --sbatch "--time=2:00:00 --mem=4G"
  dchain atpg c432.bench.gz --json --min-coverage 100`;

export function addAtpgCommand(program: Command): void {
  const command = program
    .command('atpg')
    .description('classify every fault and write a compact test set')
    .argument('<circuit...>', CIRCUITS_HELP)
    .option('--patterns <file>', 'keep these patterns, and add only what they miss', onePath);
  addEffortOptions(command, 'normal');
  addResultOptions(command);
  addFaultOptions(command);
  addDetectionOptions(command);
  addSearchOptions(command);
  addThreadsOption(command);
  addSeedOption(command);
  addNetlistOptions(command);
  addTesterOptions(command);
  addLongRunOptions(command);
  command.addHelpText('after', EXAMPLES).action(runAtpg);
}

async function runAtpg(files: string[], flags: AtpgFlags, command: Command): Promise<void> {
  const { solver, budget, shard } = flags;
  const circuit = await loadForTester(files, flags);
  const patterns = flags.patterns === undefined ? undefined : await readPatterns(flags.patterns, circuit);
  const choices = { ...effortOptions(flags), solver, budget, patterns };
  const usual = defaultFolder(circuit.name);
  const folder = flags.out ?? (shard ? shardFolder(usual, shard) : usual);
  if (flags.slurm !== undefined || flags.sbatch)
    return (await import('./slurm.js')).submit(command, circuit, choices, folder);
  const result = await runAndReport(
    folder,
    flags,
    (options) => atpg(circuit, { ...options, ...choices, shard, checkpoint: checkpointFor(folder, flags) }),
    { command: 'atpg', circuit, patterns, options: { shard } },
  );
  const { summary, wrongResponses, maskedComparisons } = result;
  reportLongRun(result, folder, flags);
  warnOfMasks(maskedComparisons, flags.patterns);
  reportCorrectedResponses(wrongResponses, flags.patterns);
  warnOfAborts(summary);
  process.exitCode = judge(summary, flags);
}

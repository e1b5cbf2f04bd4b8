import { type Command, Option } from 'commander';
import {
  checkRankingOutput,
  formatRankingTable,
  InputError,
  MEASURES,
  type RankOptions,
  rank,
  readPatterns,
  writeRanking,
} from '../index.js';
import { addNetlistOptions, addTesterOptions, CIRCUITS_HELP, type CircuitFlags, loadForTester } from './circuit.js';
import {
  addCoverageOption,
  addFolderOptions,
  addSearchOptions,
  addSeedOption,
  addThreadsOption,
  PATTERNS_HELP,
  type RunFlags,
} from './options.js';
import { note } from './print.js';
import { supervise } from './progress.js';
import { outputFolder, printSummary, warnOfAborts, warnOfReplacedSummary } from './run.js';
import { judge } from './thresholds.js';
import { choices, onePath, parseWholeNumber } from './values.js';

interface RankFlags
  extends Pick<RunFlags, 'out' | 'json' | 'quiet' | 'minCoverage' | 'minEffectiveness'>,
    Omit<CircuitFlags, 'top'>,
    Pick<RankOptions, 'top' | 'faults' | 'measure' | 'random' | 'seed' | 'solver' | 'budget'> {
  readonly patterns?: string;
  readonly topModule?: string;
}

const EXAMPLES = `
Writes bridges.txt, hardest first, with faults.csv and summary.json. If results/<design> holds a test set,
or a bridges.txt that this run should not replace, the default output folder is results/<design>/rank.

Examples:
  dchain rank s5378.bench --top 1000 -o hard
  dchain atpg s5378.bench --model bridge --faults hard/bridges.txt
  dchain rank s5378.bench --top 1000 --patterns results/s5378/patterns.txt
  dchain rank s5378.bench --faults neighbours.txt --measure necessary`;

export function addRankCommand(program: Command): void {
  const command = program
    .command('rank')
    .description('select and classify hard-to-detect bridges')
    .argument('<circuit...>', CIRCUITS_HELP)
    .option('--top <n>', 'how many bridges to select; optional with --faults', parseWholeNumber)
    .option('--faults <file>', 'rank these bridges: "NET_A NET_B [KIND [WEIGHT]]" on each line', onePath)
    .option('--measure <name>', `what a vector must do to count: ${choices(MEASURES, 'observability')}`)
    .addOption(
      new Option('--random <n>', 'grade with this many random vectors (default: 1024)')
        .argParser(parseWholeNumber)
        .conflicts('patterns'),
    )
    .option('--patterns <file>', `grade with these patterns: ${PATTERNS_HELP}`, onePath);
  addFolderOptions(command);
  addCoverageOption(command);
  addSearchOptions(command);
  addThreadsOption(command, 'the most threads to use; ranking needs one');
  addSeedOption(command);
  addNetlistOptions(command, '--top-module');
  addTesterOptions(command);
  command.addHelpText('after', EXAMPLES).action(runRank);
}

async function runRank(files: string[], flags: RankFlags): Promise<void> {
  const { top, faults, measure, random, seed, solver, budget } = flags;
  if (top === undefined && faults === undefined) throw new InputError('rank needs --top N, --faults FILE, or both');
  const circuit = await loadForTester(files, { ...flags, top: flags.topModule });
  const patterns = flags.patterns === undefined ? undefined : await readPatterns(flags.patterns, circuit);
  const folder = outputFolder(flags, circuit.name, 'rank', faults);
  checkRankingOutput(folder, [faults, flags.patterns, ...(patterns?.included ?? [])], circuit);

  const options = { top, faults, measure, random, patterns, seed, solver, budget };
  const result = await supervise(flags.quiet, (control) => rank(circuit, { ...options, ...control }));
  const written = await writeRanking(result, folder);

  const { summary, bridges } = result;
  printSummary(flags, summary, formatRankingTable, { written, folder });
  if (!summary.interrupted) warnOfReplacedSummary(folder);
  warnOfAborts(summary);
  if (!summary.interrupted && top !== undefined && bridges.length < top)
    note(flags, `asked for ${top} bridges, found all ${bridges.length}`);
  process.exitCode = judge(summary, flags);
}

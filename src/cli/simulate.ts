import { type Command, Option } from 'commander';
import { InputError, readPatterns, simulate } from '../index.js';
import { CIRCUITS_HELP, type CircuitFlags, loadForTester } from './circuit.js';
import { ExitCode } from './exit-code.js';
import { PATTERNS_HELP, type RunFlags } from './options.js';
import { addRunOptions, outputFolder, runAndReport, warnOfReplacedSummary } from './run.js';
import { judge } from './thresholds.js';
import { onePath, parsePercent, parseWholeNumber } from './values.js';
import { reportWrongResponses, warnOfMasks, warnOfShortChainTest } from './wrong-responses.js';

interface SimulateFlags extends RunFlags, CircuitFlags {
  readonly random?: number;
  readonly lfsr?: string;
  readonly lfsrSeed?: string;
  readonly detectable?: boolean;
  readonly drop: boolean;
  readonly confidence?: number;
}

const EXAMPLES = `
If results/<design> holds a test set, the default output folder is results/<design>/simulate.

Examples:
  dchain simulate c432.bench --patterns results/c432/patterns.txt
  dchain simulate c432.bench --patterns c432.test --min-coverage 99
  dchain simulate s38417.bench --random 10000 --seed 7
  dchain simulate s38417.bench --random 10000 --lfsr x^32+x^22+x^2+x+1 --lfsr-seed 0xace1
  dchain simulate c432.bench --patterns c432.test --detect 5
  dchain simulate c7552.bench --patterns c7552.test --model bridge --sample 10000`;

export function addSimulateCommand(program: Command): void {
  const command = program
    .command('simulate')
    .description('grade given, random or LFSR patterns, and check expected responses')
    .argument('<circuit...>', CIRCUITS_HELP)
    .option('--patterns <file>', PATTERNS_HELP, onePath)
    .addOption(
      new Option('--random <n>', 'this many random patterns').argParser(parseWholeNumber).conflicts('patterns'),
    )
    .addOption(
      new Option(
        '--lfsr <polynomial>',
        'take the --random patterns from an LFSR: x^4+x^3+1, or 4,3, or 0x19',
      ).conflicts('patterns'),
    )
    .option('--lfsr-seed <state>', "the LFSR's first state: decimal, 0x... or 0b... (default: 1)")
    .option('--detectable', 'resistive-bridge: search for the detectable ranges, to give G-FC')
    .option('--no-drop', 'keep simulating detected faults, to count every detection')
    .option('--confidence <percent>', "with --sample: of the coverage's interval (default: 95)", parsePercent);
  addRunOptions(command);
  command.addHelpText('after', EXAMPLES).action(runSimulate);
}

async function runSimulate(files: string[], flags: SimulateFlags): Promise<void> {
  const { random, lfsr, lfsrSeed, drop, confidence, detectable } = flags;
  if (flags.patterns === undefined && random === undefined && lfsr === undefined) {
    throw new InputError('simulate needs patterns: give --patterns FILE or --random N');
  }
  if (random !== undefined && flags.write?.some((name) => name !== 'html'))
    throw new InputError('--write needs --patterns: random patterns are not kept, so they give only html');
  const circuit = await loadForTester(files, flags);
  const patterns = flags.patterns === undefined ? undefined : await readPatterns(flags.patterns, circuit);
  const folder = outputFolder(flags, circuit.name, 'simulate');
  const result = await runAndReport(
    folder,
    flags,
    (options) => simulate(circuit, { ...options, patterns, random, lfsr, lfsrSeed, drop, confidence, detectable }),
    { command: 'simulate', circuit, patterns },
  );
  if (!result.summary.interrupted) warnOfReplacedSummary(folder);
  warnOfMasks(result.maskedComparisons, flags.patterns);
  if (patterns) warnOfShortChainTest(patterns);
  reportWrongResponses(result.wrongResponses, flags.patterns);
  const verdict = judge(result.summary, flags);
  process.exitCode = verdict === ExitCode.Done && result.wrongResponses.length > 0 ? ExitCode.CheckFailed : verdict;
}

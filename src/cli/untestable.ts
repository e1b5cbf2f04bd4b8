import { type Command, Option } from 'commander';
import { InputError, type UntestableOptions, untestable } from '../index.js';
import {
  addNetlistOptions,
  addTesterOptions,
  CIRCUITS_HELP,
  type CircuitFlags,
  loadForTester,
  loadFromFlags,
  warnOfUnusedTesterOptions,
} from './circuit.js';
import { addFaultOptions } from './faults.js';
import { addResultOptions, addSearchOptions, addSeedOption, addThreadsOption, type RunFlags } from './options.js';
import { addPartialScanOptions, type PartialScanFlags, partialScanOptions } from './partial-scan.js';
import { note, warn } from './print.js';
import { outputFolder, runAndReport, warnOfAborts, warnOfReplacedSummary } from './run.js';
import { judge } from './thresholds.js';

interface UntestableFlags
  extends RunFlags,
    CircuitFlags,
    PartialScanFlags,
    Pick<UntestableOptions, 'quick' | 'implications' | 'solver' | 'budget'> {
  readonly proofs?: boolean;
}

const EXAMPLES = `
If results/<design> holds a test set, the default output folder is results/<design>/untestable.

Examples:
  dchain untestable c2670.bench --proofs
  dchain untestable c7552.bench --model bridge --faults c7552.bridges --quick
  dchain untestable s5378.bench --no-scan --frames 2
  dchain untestable s27.bench --scanned G5,G6`;

export function addUntestableCommand(program: Command): void {
  const command = program
    .command('untestable')
    .description('prove faults untestable, without building a test set')
    .argument('<circuit...>', CIRCUITS_HELP)
    .option('--quick', 'implication only, with no SAT search')
    .addOption(new Option('--no-implications', 'leave every proof to SAT search').conflicts('quick'))
    .option('--proofs', 'write a formula and a DRAT proof of each untestable fault into proofs/');
  addPartialScanOptions(command);
  addResultOptions(command, ['html']);
  addFaultOptions(command);
  addSearchOptions(command);
  addThreadsOption(command);
  addSeedOption(command);
  addNetlistOptions(command);
  addTesterOptions(command);
  command.addHelpText('after', EXAMPLES).action(runUntestable);
}

async function runUntestable(files: string[], flags: UntestableFlags): Promise<void> {
  const { quick, implications, solver, budget } = flags;
  if (flags.write?.some((name) => name !== 'html'))
    throw new InputError('untestable makes no patterns, so --write takes only html');
  const partialScan = partialScanOptions(flags);
  const circuit = await (partialScan.scan === true ? loadForTester : loadFromFlags)(files, flags);
  if (partialScan.scan !== true) warnOfUnusedTesterOptions(flags, 'on a run without full scan');
  else if (quick) warnOfUnusedTesterOptions(flags, 'on --quick');
  const folder = outputFolder(flags, circuit.name, 'untestable');
  const chosen = {
    quick,
    implications,
    solver,
    budget,
    ...partialScan,
    proofs: flags.proofs ? { results: folder } : undefined,
  };
  const { summary, proofs } = await runAndReport(
    folder,
    flags,
    (options) => untestable(circuit, { ...options, ...chosen }),
    { command: 'untestable', circuit },
  );
  if (!summary.interrupted) warnOfReplacedSummary(folder);
  warnOfAborts(summary);
  const { takenAsScanned } = summary.settings;
  if (takenAsScanned)
    note(flags, `storage cells taken as scanned, as they do not simply load on the main clock edge: ${takenAsScanned}`);
  if (summary.settings.frames && summary.faults.untestable > 0)
    note(flags, 'only verdicts from --frames 0 prove redundancy: these faults may change how the circuit powers up');
  if (proofs && !summary.interrupted) note(flags, `wrote ${proofs.written} proofs to ${proofs.folder}`);
  if (proofs?.missing.length)
    warn(`${proofs.missing.length} proofs outran --budget, the first for ${proofs.missing[0]}`);
  process.exitCode = judge(summary, flags);
}

import type { Command } from 'commander';
import { checkCircuitOutput, formatSimplifySummary, type SimplifyOptions, simplify, writeCircuit } from '../index.js';
import { addNetlistOptions, CIRCUITS_HELP, type CircuitFlags, loadFromFlags } from './circuit.js';
import { ExitCode } from './exit-code.js';
import {
  addNetlistOutputOption,
  addPrintOptions,
  addSearchOptions,
  addSeedOption,
  addThreadsOption,
  type PrintFlags,
} from './options.js';
import { printResult, warn } from './print.js';
import { supervise } from './progress.js';

interface SimplifyFlags
  extends CircuitFlags,
    PrintFlags,
    Pick<SimplifyOptions, 'solver' | 'budget' | 'seed' | 'threads'> {
  readonly out: string;
}

const EXAMPLES = `
Ports, flip-flops and the names of the nets that are left stay as they are. Logic that is there on purpose, against
hazards or for fault tolerance, is redundant too and is removed, unless it feeds a clock, an asynchronous pin or a
black box.

Examples:
  dchain simplify c2670.bench -o c2670_simple.bench
  dchain simplify gcd.v --lib sky130hd_tt.lib.gz -o gcd_simple.v`;

export function addSimplifyCommand(program: Command): void {
  const command = program
    .command('simplify')
    .description('remove logic that is proven redundant')
    .argument('<circuit...>', CIRCUITS_HELP);
  addNetlistOutputOption(command);
  addPrintOptions(command, 'print the summary as JSON, with every removal');
  addSearchOptions(command);
  addThreadsOption(command);
  addSeedOption(command);
  addNetlistOptions(command);
  command.addHelpText('after', EXAMPLES).action(runSimplify);
}

async function runSimplify(files: string[], flags: SimplifyFlags): Promise<void> {
  const { out, solver, budget, seed, threads } = flags;
  const original = await loadFromFlags(files, flags);
  checkCircuitOutput(original, out);
  const options = { solver, budget, seed, threads };
  const { circuit, summary } = await supervise(flags.quiet, (control) =>
    simplify(original, { ...options, ...control }),
  );
  const { warnings, divertedTo } = await writeCircuit(circuit, out, { unfinished: summary.interrupted });
  for (const warning of warnings) warn(warning);
  if (divertedTo) warn(`the run was stopped, so ${out} stays as it was, and the unfinished result is ${divertedTo}`);

  printResult(flags, summary, () => `${formatSimplifySummary(summary)}Wrote ${divertedTo ?? out}\n`);
  const { aborted, interrupted, unproven = [] } = summary;
  if (aborted.length > 0) warn(`${aborted.length} aborted and left in place: a larger --budget may settle them`);
  if (unproven.length > 0) {
    const cause = interrupted ? 'was interrupted' : 'ran out of work (see --budget)';
    warn(`the result is not proven equivalent to the original, since the check ${cause}`);
  }
  if (interrupted) process.exitCode = ExitCode.Interrupted;
}

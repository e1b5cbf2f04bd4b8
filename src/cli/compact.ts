import type { Command } from 'commander';
import { compact, readPatterns } from '../index.js';
import { CIRCUITS_HELP, type CircuitFlags, loadForTester } from './circuit.js';
import { addEffortOptions, type EffortFlags, effortOptions } from './effort.js';
import { PATTERNS_HELP, type RunFlags } from './options.js';
import { addRunOptions, outputFolder, runAndReport } from './run.js';
import { judge } from './thresholds.js';
import { onePath } from './values.js';
import { reportCorrectedResponses, warnOfMasks } from './wrong-responses.js';

interface CompactFlags extends RunFlags, CircuitFlags, EffortFlags {
  readonly patterns: string;
  readonly keepBits?: boolean;
}

const MASKS_LOST =
  '. The new patterns compare every output that any given pattern does: --keep-bits keeps the masks as they are';

const EXAMPLES = `
Detections are kept for the given models only.
If results/<design> holds a test set, the default output folder is results/<design>/compact.

Examples:
  dchain compact c880.bench --patterns c880.test
  dchain compact c880.bench --patterns c880.test --keep-bits --write atalanta
  dchain compact gcd.v --lib cells.lib --patterns gcd.stil --model transition --time-limit 60
  dchain compact s38417.bench --patterns s38417.test --max-patterns 32`;

export function addCompactCommand(program: Command): void {
  const command = program
    .command('compact')
    .description('shrink a given test set, losing no detection')
    .argument('<circuit...>', CIRCUITS_HELP)
    .requiredOption('--patterns <file>', PATTERNS_HELP, onePath)
    .option('--keep-bits', 'only remove and reorder patterns');
  addEffortOptions(command, 'high');
  addRunOptions(command);
  command.addHelpText('after', EXAMPLES).action(runCompact);
}

async function runCompact(files: string[], flags: CompactFlags): Promise<void> {
  const circuit = await loadForTester(files, flags);
  const patterns = await readPatterns(flags.patterns, circuit);
  const { summary, wrongResponses, maskedComparisons } = await runAndReport(
    outputFolder(flags, circuit.name, 'compact', flags.patterns),
    flags,
    (options) => compact(circuit, { ...options, ...effortOptions(flags), patterns, keepBits: flags.keepBits }),
    { command: 'compact', circuit, patterns },
  );
  warnOfMasks(maskedComparisons, flags.patterns, flags.keepBits ? undefined : MASKS_LOST);
  reportCorrectedResponses(wrongResponses, flags.patterns);
  process.exitCode = judge(summary, flags);
}

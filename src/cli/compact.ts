import { compact } from '../api/compact.js';
import { readPatterns } from '../run/job/load.js';
import { type CompactOptions, TABLE } from '../run/options/table.js';
import { loadForTester } from './circuit.js';
import { defineCommand, optionsFor } from './command.js';
import { CIRCUIT, CIRCUITS, RESULTS } from './options.js';
import { outputFolder, runAndReport } from './run.js';
import { judge } from './thresholds.js';
import { reportCorrectedResponses, warnOfMasks } from './wrong-responses.js';

const MASKS_LOST =
  '. The new patterns compare every output that any given pattern does: --keep-bits keeps the masks as they are';

export const compactCommand = defineCommand({
  name: 'compact',
  summary: 'shrink a given test set, losing no detection',
  operands: CIRCUITS,
  rows: { ...TABLE.compact, ...RESULTS, ...CIRCUIT },
  withModels: 'compact',
  notes: `Detections are kept for the given models only.
If results/<design> holds a test set, the default output folder is results/<design>/compact.`,
  examples: [
    'atpg circuits/alu8.bench --effort fast -o loose',
    'compact circuits/alu8.bench --patterns loose/patterns.txt',
    'compact circuits/alu8.bench --patterns loose/patterns.txt --keep-bits --write atalanta',
    'compact circuits/alu8.bench --patterns loose/patterns.txt --max-patterns 8',
  ],
  async run(files, flags): Promise<void> {
    const circuit = await loadForTester(files, flags);
    const options = {
      ...optionsFor<CompactOptions>('compact', flags),
      patterns: await readPatterns(flags.patterns ?? '', circuit),
    };
    const { summary, wrongResponses, maskedComparisons } = await runAndReport(
      outputFolder(flags, circuit.name, 'compact', flags.patterns),
      flags,
      (control) => compact(circuit, { ...options, ...control }),
      { command: 'compact', circuit, options },
    );
    warnOfMasks(maskedComparisons, flags.patterns, flags.keepBits ? undefined : MASKS_LOST);
    reportCorrectedResponses(wrongResponses, flags.patterns);
    process.exitCode = judge(summary, flags);
  },
});

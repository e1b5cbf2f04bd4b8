import { simulate } from '../api/simulate.js';
import { InputError } from '../base/io/errors.js';
import { type SimulateOptions, TABLE } from '../run/options/table.js';
import { loadForTester, patternsFromFlags } from './circuit.js';
import { defineCommand, optionsFor } from './command.js';
import { ExitCode } from './exit-code.js';
import { CIRCUIT, CIRCUITS, RESULTS } from './options.js';
import { outputFolder, runAndReport, warnOfReplacedSummary } from './run.js';
import { judge } from './thresholds.js';
import { reportWrongResponses, warnOfMasks, warnOfShortChainTest } from './wrong-responses.js';

export const simulateCommand = defineCommand({
  name: 'simulate',
  summary: 'grade given, random or LFSR patterns, and check expected responses',
  operands: CIRCUITS,
  rows: { ...TABLE.simulate, ...RESULTS, ...CIRCUIT },
  withModels: 'simulate',
  notes: 'If results/<design> holds a test set, the default output folder is results/<design>/simulate.',
  examples: [
    'atpg circuits/alu8.bench',
    'simulate circuits/alu8.bench --patterns results/alu8/patterns.txt --detect 5',
    'simulate circuits/alu8.bench --patterns results/alu8/patterns.txt --model bridge --sample 1000',
    'simulate circuits/mac16.bench --random 10000 --seed 7',
    'simulate circuits/mac16.bench --random 10000 --lfsr x^32+x^22+x^2+x+1 --lfsr-seed 0xace1',
  ],
  async run(files, flags): Promise<void> {
    const { random, lfsr } = flags;
    if (flags.patterns === undefined && random === undefined && lfsr === undefined) {
      throw new InputError('simulate needs patterns: give --patterns FILE or --random N');
    }
    if (random !== undefined && flags.write?.some((name) => !['html', 'tetramax', 'tessent'].includes(name)))
      throw new InputError('--write needs --patterns: random patterns are not kept, so they give only html');
    const circuit = await loadForTester(files, flags);
    const patterns = await patternsFromFlags(flags, circuit);
    const options = { ...optionsFor<SimulateOptions>('simulate', flags), patterns };
    const folder = outputFolder(flags, circuit.name, 'simulate');
    const result = await runAndReport(folder, flags, (control) => simulate(circuit, { ...options, ...control }), {
      command: 'simulate',
      circuit,
      options,
    });
    if (!result.summary.interrupted) warnOfReplacedSummary(folder);
    warnOfMasks(result.maskedComparisons, flags.patterns);
    if (patterns) warnOfShortChainTest(patterns);
    reportWrongResponses(result.wrongResponses, flags.patterns);
    const verdict = judge(result.summary, flags);
    process.exitCode = verdict === ExitCode.Done && result.wrongResponses.length > 0 ? ExitCode.CheckFailed : verdict;
  },
});

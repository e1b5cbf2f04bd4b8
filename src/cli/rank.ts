import { formatRankingTable } from '../analysis/rank/format.js';
import { checkRankingOutput, writeRanking } from '../api/output/ranking.js';
import { rank } from '../api/rank.js';
import { InputError } from '../base/io/errors.js';
import { NETLIST, type RankOptions, TABLE } from '../run/options/table.js';
import { loadForTester, patternsFromFlags } from './circuit.js';
import { defineCommand, optionsFor } from './command.js';
import { CIRCUIT, CIRCUITS, FOLDER, THRESHOLDS } from './options.js';
import { note } from './print.js';
import { supervise } from './progress.js';
import { outputFolder, printSummary, warnOfAborts, warnOfReplacedSummary } from './run.js';
import { judge } from './thresholds.js';

export const rankCommand = defineCommand({
  name: 'rank',
  summary: 'select and classify hard-to-detect bridges',
  operands: CIRCUITS,
  // It has a `--top` of its own, so it names the top module by another flag.
  rows: { ...FOLDER, ...THRESHOLDS, ...CIRCUIT, topModule: NETLIST.top, ...TABLE.rank },
  notes: `Writes bridges.txt, hardest first, with faults.csv and summary.json. If results/<design> holds a test set,
or a bridges.txt that this run should not replace, the default output folder is results/<design>/rank.`,
  examples: [
    'rank circuits/alu8.bench --top 100 -o hard',
    'atpg circuits/alu8.bench --model bridge --faults hard/bridges.txt',
    'rank circuits/alu8.bench --top 100 --patterns results/alu8/patterns.txt',
    'rank circuits/alu8.bench --faults hard/bridges.txt --measure necessary',
  ],
  async run(files, flags): Promise<void> {
    const { top, faults } = flags;
    if (top === undefined && faults === undefined) throw new InputError('rank needs --top N, --faults FILE, or both');
    const circuit = await loadForTester(files, { ...flags, top: flags.topModule });
    const patterns = await patternsFromFlags(flags, circuit);
    const folder = outputFolder(flags, circuit.name, 'rank', faults);
    checkRankingOutput(folder, [faults, flags.patterns, ...(patterns?.included ?? [])], circuit);

    const options = { ...optionsFor<RankOptions>('rank', flags), patterns };
    const result = await supervise(flags.quiet, (control) => rank(circuit, { ...options, ...control }));
    const written = await writeRanking(result, folder);

    const { summary, bridges } = result;
    printSummary(flags, summary, formatRankingTable, { written, folder });
    if (!summary.interrupted) warnOfReplacedSummary(folder);
    warnOfAborts(summary);
    if (!summary.interrupted && top !== undefined && bridges.length < top)
      note(flags, `asked for ${top} bridges, found all ${bridges.length}`);
    process.exitCode = judge(summary, flags);
  },
});

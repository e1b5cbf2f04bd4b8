import { formatScanInsertion } from '../analysis/scan/format.js';
import { checkNetlistPath, writeCircuit } from '../api/output/circuit.js';
import { insertScan } from '../api/scan.js';
import { InputError } from '../base/io/errors.js';
import { firstFew } from '../base/util/figures.js';
import { outputFormatOf } from '../design/netlist/export/export.js';
import { originOf } from '../run/job/origin.js';
import { type InsertScanOptions, TABLE } from '../run/options/table.js';
import { TESTER_ROWS } from '../tester/rules/choices.js';
import { loadFromFlags } from './circuit.js';
import { defineCommand, optionsFor } from './command.js';
import { ExitCode } from './exit-code.js';
import { CIRCUITS, NETLIST_OUTPUT, NETLISTS, printRows } from './options.js';
import { printResult, warn } from './print.js';
import { supervise } from './progress.js';

export const scanCommand = defineCommand({
  name: 'scan',
  summary: 'insert scan chains and test points',
  operands: CIRCUITS,
  rows: {
    out: { ...NETLIST_OUTPUT.out, help: 'the netlist to write, ending in .v' },
    ...printRows('print the summary as JSON'),
    ...TABLE.insertScan,
    ...NETLISTS,
    clocks: TESTER_ROWS.clocks,
  },
  notes: `Adds the inputs scan_en and scan_in_K, the outputs scan_out_K, and test_mode where a repair or a test point needs it.
With scan_en and test_mode at 0 the design does what it did before, which is proven before anything is written.`,
  examples: [
    'scan circuits/uart.v --lib circuits/cells.lib --chains 2 -o uart_chains.v',
    'scan circuits/uart.v --lib circuits/cells.lib --test-points 4 -o uart_points.v',
  ],
  async run(files, flags): Promise<void> {
    const { out = '' } = flags;
    if (outputFormatOf(out) !== 'verilog')
      throw new InputError('scan writes Verilog: give a file name that ends in .v', { file: out });
    const original = await loadFromFlags(files, flags);
    checkNetlistPath(out, [originOf(original).sources, flags.def ?? []].flat());
    const options = optionsFor<InsertScanOptions>('insertScan', flags);
    const { circuit, summary, isStopped } = await supervise(flags.quiet, async (control) => ({
      ...(await insertScan(original, { ...options, ...control })),
      isStopped: control.signal?.aborted,
    }));
    if (isStopped) {
      warn(`the run was stopped, so ${out} is not written`);
      process.exitCode = ExitCode.Interrupted;
      return;
    }
    await writeCircuit(circuit, out);
    printResult(flags, summary, () => `${formatScanInsertion(summary)}Wrote ${out}\n`);
    if (summary.unproven.length > 0)
      warn(`the equivalence check ran out of work (see --budget) on ${firstFew(summary.unproven)}`);
  },
});

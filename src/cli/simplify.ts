import { formatSimplifySummary } from '../analysis/simplify/format.js';
import { checkCircuitOutput, writeCircuit } from '../api/output/circuit.js';
import { simplify } from '../api/simplify.js';
import { outputFormatOf } from '../design/netlist/export/export.js';
import { type SimplifyOptions, TABLE } from '../run/options/table.js';
import { loadFromFlags } from './circuit.js';
import { defineCommand, optionsFor } from './command.js';
import { ExitCode } from './exit-code.js';
import { CIRCUITS, NETLIST_OUTPUT, NETLISTS, printRows } from './options.js';
import { printResult, warn } from './print.js';
import { supervise } from './progress.js';

export const simplifyCommand = defineCommand({
  name: 'simplify',
  summary: 'remove logic that is proven redundant',
  operands: CIRCUITS,
  rows: {
    ...NETLIST_OUTPUT,
    ...printRows('print the summary as JSON, with every removal'),
    ...TABLE.simplify,
    ...NETLISTS,
  },
  notes: `Ports, flip-flops and the names of the nets that are left stay as they are. Logic that is there on purpose, against
hazards or for fault tolerance, is redundant too and is removed, unless it feeds a clock, an asynchronous pin or a
black box.`,
  examples: [
    'simplify circuits/consensus_mux.bench -o mux.bench',
    'simplify circuits/uart_scan.v --lib circuits/cells.lib -o uart_simple.v',
  ],
  async run(files, flags): Promise<void> {
    const { out = '' } = flags;
    const original = await loadFromFlags(files, flags);
    checkCircuitOutput(original, out);
    const options = optionsFor<SimplifyOptions>('simplify', flags);
    const { circuit, summary } = await supervise(flags.quiet, (control) =>
      simplify(original, { ...options, ...control, ...(outputFormatOf(out) !== 'verilog' && { keepCells: false }) }),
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
  },
});

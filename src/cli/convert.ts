import { convert } from '../api/convert.js';
import { pick } from '../base/options/row.js';
import { NETLIST } from '../run/options/table.js';
import { defineCommand } from './command.js';
import { CIRCUITS, NETLIST_OUTPUT, NETLISTS, printRows } from './options.js';
import { printResult, warn } from './print.js';

export const convertCommand = defineCommand({
  name: 'convert',
  summary: 'write a netlist in another format',
  operands: CIRCUITS,
  rows: { ...NETLIST_OUTPUT, ...printRows("print the design's size, the file and the warnings as JSON"), ...NETLISTS },
  notes:
    'The result is flat, and library cells become primitive gates. A warning says what the new format cannot hold.',
  examples: [
    'convert circuits/alu8.bench -o alu8.v',
    'convert circuits/uart_scan.v --lib circuits/cells.lib -o uart.blif',
  ],
  async run(files, flags): Promise<void> {
    const { out = '', netlist = [] } = flags;
    const { circuit, warnings: losses } = await convert([files, netlist].flat(), out, pick(NETLIST, flags));
    const warnings = [...circuit.warnings, ...losses];
    for (const warning of warnings) warn(warning);
    const summary = { format: 1, design: circuit.name, circuit: circuit.counts, file: out, warnings };
    printResult(flags, summary, () => `Wrote ${out}\n`);
  },
});

import { extract } from '../api/extract.js';
import { checkExtractionOutput, writeExtraction } from '../api/output/extraction.js';
import { InputError } from '../base/io/errors.js';
import { formatExtractionTable } from '../design/layout/format.js';
import { NETLIST, TABLE } from '../run/options/table.js';
import { loadFromFlags } from './circuit.js';
import { defineCommand } from './command.js';
import { FOLDER, NETLISTS } from './options.js';
import { warn } from './print.js';
import { outputFolder, printSummary } from './run.js';

export const extractCommand = defineCommand({
  name: 'extract',
  summary: 'extract weighted shorts and opens from a layout',
  operands: { '<layout>': 'a routed DEF or a SPEF file, gzipped or not' },
  rows: {
    ...TABLE.extract,
    ...FOLDER,
    netlist: {
      ...NETLISTS.netlist,
      help: 'a netlist that the layout must match, and whose names the faults get; repeatable',
    },
    lib: NETLIST.lib,
    top: NETLIST.top,
    blackBoxes: NETLIST.blackBoxes,
  },
  notes: `Writes bridges.txt and opens.txt, heaviest first, with summary.json. They cover the interconnect only.
A SPEF file gives bridges.txt alone, weighted by coupling capacitance.
If results/<design> holds lists that no extraction wrote, the default output folder is results/<design>/extract.`,
  examples: [
    'extract circuits/uart_scan.def --lef circuits/cells.lef -o lists',
    'atpg circuits/uart_scan.def --lib circuits/cells.lib --model bridge,open --faults lists/bridges.txt --faults lists/opens.txt',
    'extract circuits/uart_scan.def --lef circuits/cells.lef --netlist circuits/uart_scan.v --lib circuits/cells.lib -o matched',
  ],
  async run([file], flags): Promise<void> {
    const { lef, tech, netlist, lib, top, blackBoxes } = flags;
    if (!netlist && (top ?? blackBoxes))
      throw new InputError('--top and --black-box are for the netlist: give --netlist');
    if (!netlist && lib && /\.spef(\.gz)?$/i.test(file))
      throw new InputError('--lib is for a netlist, and a SPEF file holds none: give --netlist');
    // With a library alone, the DEF is checked as the netlist that later commands will take it for.
    const netlists = netlist ? [netlist].flat() : lib ? [file] : undefined;
    const format = netlist ? undefined : 'def';
    const circuit = netlists && (await loadFromFlags(netlists, { lib, top, blackBoxes, format, fullScan: true }));
    if (flags.out !== undefined) checkExtractionOutput(flags.out, [file, lef, tech].flat(), circuit);
    const result = await extract(file, { lef, tech, circuit });
    const folder = outputFolder(flags, result.summary.design, 'extract');
    const written = await writeExtraction(result, folder);
    for (const warning of result.warnings) warn(warning);
    printSummary(flags, result.summary, formatExtractionTable, { written, folder });
  },
});

// The options that only the command line has. The library's are in run/options/table.ts.
import { group, type OptionRow, type Values } from '../base/options/row.js';
import { NETLIST, OUTPUT, TABLE } from '../run/options/table.js';
import { TESTER_ROWS } from '../tester/rules/choices.js';

export const QUIET = group(OUTPUT, {
  quiet: { type: 'flag', flag: '-q, --quiet', help: 'print no report, progress or notes' },
});

export function printRows(
  json = 'print summary.json in place of the table',
): typeof QUIET & { json: OptionRow & { type: 'flag' } } {
  return { json: { type: 'flag', group: OUTPUT, help: json }, ...QUIET };
}

export const FOLDER = group(OUTPUT, {
  out: { type: 'text', flag: '-o, --out', argument: 'dir', help: 'output folder (default: results/<design>)' },
  ...printRows(),
});

export const NETLIST_OUTPUT = group(OUTPUT, {
  out: {
    type: 'text',
    flag: '-o, --out',
    argument: 'file',
    isRequired: true,
    help: 'the netlist to write, ending in .bench, .v or .blif',
  },
});

export const THRESHOLDS = group(OUTPUT, {
  minCoverage: { type: 'percent', help: 'exit 1 if test coverage, by weight if any, is below this' },
  minEffectiveness: { type: 'percent', help: 'exit 1 if effectiveness is below this' },
});

/** Of the commands that end in `runAndReport`. */
const { write, testbench, sdf } = TABLE.writeResults;
export const RESULTS = { ...FOLDER, ...THRESHOLDS, write, testbench, sdf, ...TABLE.reportLayout };

export const NETLISTS = {
  ...NETLIST,
  netlist: { type: 'paths', group: 'Netlist options:', help: 'one more Verilog file; repeatable' },
} as const;

export const CIRCUIT = { ...NETLISTS, ...TESTER_ROWS };

export const SCANNED = {
  scanned: {
    type: 'names',
    group: 'Without full scan:',
    help: 'scan only these flip-flops, comma-separated; the rest are real state',
  },
} as const;

const CIRCUIT_HELP = 'a Verilog, .bench, BLIF, AIGER or DEF netlist, gzipped or not';
export const CIRCUITS = { '<circuit...>': `${CIRCUIT_HELP}; Verilog may come in several files` };
export const CIRCUIT_AND_FAULT = {
  '<circuit>': CIRCUIT_HELP,
  '<fault...>':
    'a line of a fault list, such as SITE sa0; a SITE is a net, a cell pin, or NET/K for input K of its gate',
};

export type PrintFlags = Values<ReturnType<typeof printRows>>;
export type ThresholdFlags = Values<typeof THRESHOLDS>;
export type RunFlags = Values<typeof RESULTS>;
export type CircuitFlags = Values<typeof CIRCUIT>;

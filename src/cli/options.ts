// The options that several commands share, under the headings that their help shows them in.
// Defaults, choices and ranges are the library's to check; here text only becomes values.
import type { Command } from 'commander';
import { EXTRA_OUTPUTS, type ExtraOutput, type RunOptions, SOLVERS } from '../index.js';
import { choices, collectList, collectPath, onePath, parsePercent, parseWholeNumber } from './values.js';

export interface PrintFlags {
  readonly json?: boolean;
  readonly quiet?: boolean;
}

export interface ThresholdFlags {
  readonly minCoverage?: number;
  readonly minEffectiveness?: number;
}

/** The options of every command that writes an output folder. */
export interface RunFlags extends PrintFlags, ThresholdFlags, Omit<RunOptions, 'signal' | 'onProgress'> {
  readonly out?: string;
  readonly patterns?: string;
  readonly write?: ExtraOutput[];
  readonly layout?: string;
  readonly lef?: string[];
}

export const PATTERNS_HELP = 'a patterns.txt, STIL or Atalanta .test file';
export const OUTPUT = 'Output options:';
const SEARCH = 'Run options:';

export function addSearchOptions(command: Command): void {
  command
    .optionsGroup(SEARCH)
    .option('--solver <name>', `the SAT solver for verdicts: ${choices(SOLVERS, 'auto')}`)
    .option('--budget <conflicts>', 'abort a fault that costs more than this (default: 1000000)', parseWholeNumber);
}

export function addThreadsOption(command: Command, help = 'the most threads to use (default: all cores)'): void {
  command.optionsGroup(SEARCH).option('--threads <n>', help, parseWholeNumber);
}

export function addSeedOption(command: Command): void {
  command.optionsGroup(SEARCH).option('--seed <n>', 'seed of every random choice (default: 1)', parseWholeNumber);
}

export function addPrintOptions(command: Command, json = 'print summary.json in place of the table'): void {
  addQuietOption(command.optionsGroup(OUTPUT).option('--json', json));
}

export function addQuietOption(command: Command): void {
  command.optionsGroup(OUTPUT).option('-q, --quiet', 'print no report, progress or notes');
}

export function addFolderOptions(command: Command): void {
  addPrintOptions(command.optionsGroup(OUTPUT).option('-o, --out <dir>', 'output folder (default: results/<design>)'));
}

export function addNetlistOutputOption(command: Command): void {
  command
    .optionsGroup(OUTPUT)
    .requiredOption('-o, --out <file>', 'the netlist to write, ending in .bench, .v or .blif');
}

export function addCoverageOption(command: Command): void {
  command
    .optionsGroup(OUTPUT)
    .option('--min-coverage <percent>', 'exit 1 if test coverage, by weight if any, is below this', parsePercent)
    .option('--min-effectiveness <percent>', 'exit 1 if effectiveness is below this', parsePercent);
}

/** The output options of the commands that end in `runAndReport`. */
export function addResultOptions(command: Command, outputs: readonly ExtraOutput[] = EXTRA_OUTPUTS): void {
  addFolderOptions(command);
  addCoverageOption(command);
  command
    .option('--write <list>', `more outputs, comma-separated: ${outputs.join(', ')}`, collectList)
    .option('--layout <def>', 'html: draw this routed DEF (default: the circuit, if it is one)', onePath)
    .option('--lef <file>', 'html: a LEF file, which the drawing needs; repeatable', collectPath);
}

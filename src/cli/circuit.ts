// The argument and the options that every command loads its circuit with.
import type { Command } from 'commander';
import { type LoadedCircuit, type LoadOptions, loadCircuit, type NetlistFormat } from '../index.js';
import { firstFew, warn } from './print.js';
import { collectList, collectPath } from './values.js';

export interface CircuitFlags {
  readonly netlist?: string[];
  readonly format?: NetlistFormat;
  readonly lib?: string[];
  readonly top?: string;
  readonly blackBox?: string[];
  readonly hold?: string[];
  readonly mask?: string[];
  readonly clock?: string[];
  readonly reset?: string[];
  readonly scanEnable?: string[];
  readonly fullScan?: boolean;
}

export const CIRCUIT_HELP = 'a Verilog, .bench, BLIF, AIGER or DEF netlist, gzipped or not';
export const CIRCUITS_HELP = `${CIRCUIT_HELP}; Verilog may come in several files`;

/** `rank` has a `--top` of its own, so it names the top module by another flag. */
export function addNetlistOptions(command: Command, topFlag = '--top'): void {
  command
    .optionsGroup('Netlist options:')
    .option('--lib <file>', 'a Liberty library; repeatable', collectPath)
    .option('--netlist <file>', 'one more Verilog file; repeatable', collectPath)
    .option(`${topFlag} <module>`, 'the top module (default: the one that no other uses)')
    .option('--black-box <cells>', 'cells with no model, whose outputs are unknown; may hold *', collectList)
    .option('--format <name>', 'bench, verilog, blif, aiger or def (default: by the extension)');
}

export function addTesterOptions(command: Command): void {
  command
    .optionsGroup('Tester options (comma-separated or repeated; a bus stands for all its bits):')
    .option('--hold <input=value>', 'hold inputs at 0 or 1, or X if they cannot be driven', collectList)
    .option('--mask <names>', 'outputs and flip-flops that are not read', collectList)
    .option('--clock <input[=off]>', 'the clocks (default: found)', collectList)
    .option('--reset <input[=active]>', 'the asynchronous resets and sets (default: found)', collectList)
    .option('--scan-enable <input[=active]>', 'the inputs that make the chains shift (default: found)', collectList)
    .option('--full-scan', 'ignore the scan chains, and take every flip-flop as ideally scanned');
}

export function loadOptions(flags: CircuitFlags): LoadOptions {
  const { format, lib, top, hold, mask, fullScan } = flags;
  const lists = { blackBoxes: flags.blackBox, clocks: flags.clock, resets: flags.reset, scanEnables: flags.scanEnable };
  return { format, lib, top, hold, mask, fullScan, ...lists };
}

export async function loadFromFlags(files: readonly string[], flags: CircuitFlags): Promise<LoadedCircuit> {
  const circuit = await loadCircuit([...files, ...(flags.netlist ?? [])], loadOptions(flags));
  for (const warning of circuit.warnings) warn(warning);
  return circuit;
}

/** For the commands whose results depend on the scan rules. */
export async function loadForTester(files: readonly string[], flags: CircuitFlags): Promise<LoadedCircuit> {
  const circuit = await loadFromFlags(files, flags);
  for (const { rule, message, names } of circuit.scan.violations) warn(`${rule}: ${message}: ${firstFew(names)}`);
  return circuit;
}

/** For a run whose proofs hold for any tester, so that the tester options cannot add to them. */
export function warnOfUnusedTesterOptions({ hold, mask, clock, reset, scanEnable }: CircuitFlags, cause: string): void {
  for (const [flag, value] of Object.entries({ hold, mask, clock, reset, 'scan-enable': scanEnable })) {
    if (value) warn(`--${flag} has no effect ${cause}, whose proofs hold for any tester`);
  }
}

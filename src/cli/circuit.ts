// Loads a command's circuit, and prints what is doubtful in it.

import { flagOf, pick } from '../base/options/row.js';
import { firstFew } from '../base/util/figures.js';
import { loadCircuit, readPatterns } from '../run/job/load.js';
import { LOAD } from '../run/options/table.js';
import type { LoadedCircuit } from '../tester/circuit.js';
import type { Patterns } from '../tester/patterns.js';
import { TESTER_ROWS } from '../tester/rules/choices.js';
import type { CircuitFlags } from './options.js';
import { warn } from './print.js';

export async function loadFromFlags(files: readonly string[], flags: CircuitFlags): Promise<LoadedCircuit> {
  const circuit = await loadCircuit([files, flags.netlist ?? []].flat(), pick(LOAD, flags));
  for (const warning of circuit.warnings) warn(warning);
  return circuit;
}

/** For the commands whose results depend on the scan rules. */
export async function loadForTester(files: readonly string[], flags: CircuitFlags): Promise<LoadedCircuit> {
  const circuit = await loadFromFlags(files, flags);
  for (const { rule, message, names } of circuit.scan.violations)
    warn(`${rule}: ${message}: ${firstFew(names, ', all named in summary.json')}`);
  if (circuit.scan.chains.length === 0 && circuit.scan.violations.some(({ rule }) => rule === 'broken-chain'))
    warn('NO SCAN CHAIN SHIFTS. The design is treated as ideal full scan, so no tester can apply the patterns');
  return circuit;
}

/** For a run whose proofs hold for any tester, so that the tester options cannot add to them. */
export function warnOfUnusedTesterOptions({ fullScan: _, ...flags }: CircuitFlags, cause: string): void {
  for (const name of Object.keys(pick(TESTER_ROWS, flags)) as (keyof typeof TESTER_ROWS)[])
    warn(`${flagOf(name, TESTER_ROWS[name])} has no effect ${cause}, whose proofs hold for any tester`);
}

export async function patternsFromFlags(
  { patterns }: { readonly patterns?: string },
  circuit: LoadedCircuit,
): Promise<Patterns | undefined> {
  return patterns === undefined ? undefined : readPatterns(patterns, circuit);
}

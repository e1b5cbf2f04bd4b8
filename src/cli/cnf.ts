import type { Command } from 'commander';
import { type CnfOptions, faultToDimacs, writeDimacs } from '../index.js';
import { addNetlistOptions, type CircuitFlags, loadFromFlags } from './circuit.js';
import { addOneFault, onWarning } from './faults.js';
import { addQuietOption, OUTPUT } from './options.js';
import { print } from './print.js';
import { parseWholeNumber } from './values.js';

interface CnfFlags extends CircuitFlags, CnfOptions {
  readonly out: string;
  readonly quiet?: boolean;
}

const EXAMPLES = `
The instance is satisfiable exactly if the fault has a test. A fault with several cases has an instance for each, and
has a test if any of them is satisfiable. The path of the file is printed.

Examples:
  dchain cnf c432.bench 223 sa0
  dchain cnf c432.bench "259/2 sa1" -o hard.cnf
  dchain cnf c432.bench 259 sa1 -o - | cadical
  dchain cnf c432.bench 223 259 and --case 2
  dchain cnf c432.bench 223 329 --model resistive-bridge --vdd 1.5 --case 1
  dchain cnf c432.bench "f1: 1=0 4=1 -> 223=1"`;

export function addCnfCommand(program: Command): void {
  const command = program
    .command('cnf')
    .description("write one fault's SAT instance as DIMACS")
    .option('--case <k>', 'which case of a fault that has several, counted from 1', parseWholeNumber)
    .optionsGroup(OUTPUT)
    .option('-o, --out <path>', 'a folder, a file that ends in .cnf, or - for standard output', 'cnf');
  addQuietOption(command);
  addOneFault(command);
  addNetlistOptions(command);
  command.addHelpText('after', EXAMPLES).action(runCnf);
}

async function runCnf(file: string, faultWords: string[], flags: CnfFlags): Promise<void> {
  const circuit = await loadFromFlags([file], flags);
  const fault = faultWords.join(' ');
  const options = { ...flags, onWarning };
  if (flags.out === '-') return print(faultToDimacs(circuit, fault, options));
  const path = await writeDimacs(circuit, fault, flags.out, options);
  if (!flags.quiet) print(`${path}\n`);
}

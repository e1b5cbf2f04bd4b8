import { faultToDimacs, writeDimacs } from '../api/cnf.js';
import { type CnfOptions, TABLE } from '../run/options/table.js';
import { loadFromFlags } from './circuit.js';
import { defineCommand, optionsFor } from './command.js';
import { CIRCUIT_AND_FAULT, FOLDER, NETLISTS, QUIET } from './options.js';
import { print } from './print.js';

export const cnfCommand = defineCommand({
  name: 'cnf',
  summary: "write one fault's SAT instance as DIMACS",
  operands: CIRCUIT_AND_FAULT,
  rows: {
    ...TABLE.cnf,
    out: {
      ...FOLDER.out,
      argument: 'path',
      default: 'cnf',
      help: 'a folder, a file that ends in .cnf, or - for standard output',
    },
    ...QUIET,
    ...NETLISTS,
  },
  withModels: 'cnf',
  notes: `The instance is satisfiable exactly if the fault has a test. A fault with several cases has an instance for each, and
has a test if any of them is satisfiable. The path of the file is printed.`,
  examples: [
    'cnf circuits/full_adder.bench sum sa0',
    'cnf circuits/full_adder.bench sum/2 sa1 -o hard.cnf',
    'cnf circuits/full_adder.bench a b and --case 2 -o -',
    'cnf circuits/full_adder.bench "f1: a=0 b=1 -> sum=1"',
  ],
  async run([file, ...words], flags): Promise<void> {
    const circuit = await loadFromFlags([file], flags);
    const { out = 'cnf' } = flags;
    const options = optionsFor<CnfOptions>('cnf', flags);
    if (out === '-') return print(faultToDimacs(circuit, words.join(' '), options));
    const path = await writeDimacs(circuit, words.join(' '), out, options);
    if (!flags.quiet) print(`${path}\n`);
  },
});

import type { Command } from 'commander';
import {
  checkCircuitOutput,
  type ExplainOptions,
  explain,
  formatExplanation,
  InputError,
  injectFault,
  type LoadedCircuit,
  writeCircuit,
} from '../index.js';
import {
  addNetlistOptions,
  addTesterOptions,
  type CircuitFlags,
  loadFromFlags,
  warnOfUnusedTesterOptions,
} from './circuit.js';
import { addOneFault, onWarning } from './faults.js';
import { addPrintOptions, addSearchOptions, OUTPUT, type PrintFlags } from './options.js';
import { addPartialScanOptions, type PartialScanFlags, partialScanOptions } from './partial-scan.js';
import { note, printResult, warn } from './print.js';
import { parsePositive } from './values.js';

interface ExplainFlags
  extends CircuitFlags,
    PrintFlags,
    PartialScanFlags,
    Omit<ExplainOptions, 'signal' | 'sources' | 'scan'> {
  readonly inject?: string;
}

const EXAMPLES = `
Examples:
  dchain explain c432.bench 223 sa0
  dchain explain c432.bench 223 259 and --svg bridge.svg
  dchain explain c432.bench "f1: 1=0 4=1 -> 223=1"
  dchain explain c432.bench 223 329 --model resistive-bridge --deck bridge.cir
  dchain explain s27.bench G5 sa0 --no-scan
  dchain explain gcd.v --lib sky130hd_tt.lib.gz _411_/D sa0
  dchain explain c432.bench 259 sa1 --inject faulty.bench && abc -c "cec c432.bench faulty.bench"`;

export function addExplainCommand(program: Command): void {
  const command = program
    .command('explain')
    .description("show one fault's test, or why it has none")
    .optionsGroup(OUTPUT)
    .option('--svg <file>', 'also draw the gates around the fault, with their values')
    .option('--inject <file>', 'also write the netlist with the fault built in, as .bench, .v or .blif')
    .option('--deck <file>', 'resistive-bridge: also write an ngspice deck of the bridge under a test')
    .option(
      '--ohms <r>',
      'the resistance in the deck (default: the middle of the highest testable section)',
      parsePositive,
    );
  addPrintOptions(command, 'print the explanation as JSON');
  addOneFault(command);
  addPartialScanOptions(command);
  addSearchOptions(command);
  addNetlistOptions(command);
  addTesterOptions(command);
  command.addHelpText('after', EXAMPLES).action(runExplain);
}

async function runExplain(file: string, faultWords: string[], { inject, ...options }: ExplainFlags): Promise<void> {
  const circuit = await loadFromFlags([file], options);
  const fault = faultWords.join(' ');
  const sources = [options.spice ?? [], options.tech ?? [], options.resistances ?? []].flat();
  const partialScan = partialScanOptions(options);
  if (partialScan.scan !== true) warnOfUnusedTesterOptions(options, 'on a run without full scan');
  if (inject !== undefined && (options.model === 'resistive-bridge' || fault.split(/\s+/)[2]?.toLowerCase() === 'rb'))
    throw new InputError('a netlist of gates cannot hold a resistance: use --deck in place of --inject');
  if (inject !== undefined) checkCircuitOutput(circuit, inject, { sources });
  const explanation = await explain(circuit, fault, { ...options, ...partialScan, onWarning });
  printResult(options, explanation, () => formatExplanation(explanation));
  if (explanation.status === 'aborted') warn('the fault is not settled: a larger --budget may do it');
  if (options.svg !== undefined) note(options, `wrote the drawing to ${options.svg}`);
  const { deckOhms } = explanation;
  if (deckOhms !== undefined) note(options, `wrote a deck with ${Number(deckOhms.toFixed(1))} ohms to ${options.deck}`);
  if (inject === undefined) return;
  const faulty = injectFault(circuit, fault, options);
  for (const warning of (await writeCircuit(faulty, inject)).warnings) warn(warning);
  note(options, `wrote the faulty netlist to ${inject}`);
  warnOfRenamedOutputs(circuit, faulty);
  warnOfRenamedFlipFlops(circuit, faulty);
}

function warnOfRenamedOutputs({ outputs, counts }: LoadedCircuit, faulty: LoadedCircuit): void {
  outputs.slice(0, counts.outputs).forEach((name, at) => {
    if (faulty.outputs[at] === name) return;
    const cause = `output ${name} shares its name with another port or a flip-flop, so it is ${faulty.outputs[at]} there`;
    warn(`${cause}: match ports by order, as "cec -n" does`);
  });
}

function warnOfRenamedFlipFlops({ inputs }: LoadedCircuit, faulty: LoadedCircuit): void {
  const names = new Set(faulty.inputs);
  for (const name of inputs.filter((each) => !names.has(each))) {
    const cause = `the net ${name} is faulty, so its flip-flop has another name there`;
    warn(`${cause}: match flip-flops by order, as "cec -n" does`);
  }
}

import { explain, injectFault } from '../api/explain.js';
import { formatExplanation } from '../api/explain-without-scan.js';
import { checkCircuitOutput, writeCircuit } from '../api/output/circuit.js';
import { InputError } from '../base/io/errors.js';
import { viewOf } from '../design/circuit/structure.js';
import { parseFaultLine, refuseTwoCycles } from '../faults/one-fault.js';
import { sourcesOf } from '../run/job/sources.js';
import { type ExplainOptions, OUTPUT, TABLE } from '../run/options/table.js';
import type { LoadedCircuit } from '../tester/circuit.js';
import { loadFromFlags, warnOfUnusedTesterOptions } from './circuit.js';
import { defineCommand, optionsFor } from './command.js';
import { CIRCUIT, CIRCUIT_AND_FAULT, printRows, SCANNED } from './options.js';
import { note, printResult, warn } from './print.js';

export const explainCommand = defineCommand({
  name: 'explain',
  summary: "show one fault's test, or why it has none",
  operands: CIRCUIT_AND_FAULT,
  rows: {
    ...TABLE.explain,
    ...SCANNED,
    inject: {
      type: 'text',
      argument: 'file',
      group: OUTPUT,
      help: 'also write the netlist with the fault built in, as .bench, .v or .blif',
    },
    ...printRows('print the explanation as JSON'),
    ...CIRCUIT,
  },
  withModels: 'explain',
  examples: [
    'explain circuits/full_adder.bench sum sa0',
    'explain circuits/full_adder.bench a b and --svg bridge.svg',
    'explain circuits/full_adder.bench "f1: a=0 b=1 -> sum=1"',
    'explain circuits/full_adder.bench a b --model resistive-bridge --deck bridge.cir',
    'explain circuits/counter4.bench q0 sa0 --no-scan',
    'explain circuits/full_adder.bench sum sa1 --inject faulty.bench',
  ],
  async run([file, ...words], flags): Promise<void> {
    const { inject, scanned } = flags;
    const circuit = await loadFromFlags([file], flags);
    const fault = words.join(' ');
    const options = { ...optionsFor<ExplainOptions>('explain', flags), ...(scanned && { scan: scanned }) };
    if (options.scan !== true) warnOfUnusedTesterOptions(flags, 'on a run without full scan');
    if (inject !== undefined) {
      const { faults } = parseFaultLine(viewOf(circuit), fault, options);
      const { noInjection } = faults.parts[0].model;
      refuseTwoCycles(faults, '--inject');
      if (noInjection) throw new InputError(noInjection);
      checkCircuitOutput(circuit, inject, { sources: sourcesOf(circuit, options) });
    }
    const explanation = await explain(circuit, fault, options);
    printResult(flags, explanation, () => formatExplanation(explanation));
    if (explanation.status === 'aborted') warn('the fault is not settled: a larger --budget may do it');
    if (options.svg !== undefined) note(flags, `wrote the drawing to ${options.svg}`);
    const { deckOhms } = explanation;
    if (deckOhms !== undefined) note(flags, `wrote a deck with ${Number(deckOhms.toFixed(1))} ohms to ${options.deck}`);
    if (inject === undefined) return;
    const faulty = injectFault(circuit, fault, optionsFor('injectFault', flags));
    for (const warning of (await writeCircuit(faulty, inject)).warnings) warn(warning);
    note(flags, `wrote the faulty netlist to ${inject}`);
    warnOfRenamedOutputs(circuit, faulty);
    warnOfRenamedFlipFlops(circuit, faulty);
  },
});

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

// Runs a small chip from end to end, with Icarus Verilog on the cells' own models as the judge.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, type TestContext } from 'vitest';
import {
  atpg,
  type LoadedCircuit,
  type LoadOptions,
  loadCircuit,
  parseCircuit,
  simplify,
  writeCircuit,
  writeResults,
} from '../../../src/index.js';
import { scratchFile, scratchFolder } from '../../support/files.js';
import { compile, needTools } from '../../tester/rules/icarus-run.js';

export function inputs(names: string): string {
  return `pin (${names}) { direction : input; }`;
}

export function output(name: string, logic: string, more = ''): string {
  return `pin (${name}) { direction : output; function : "${logic}"; ${more} }`;
}

export function chip(verilog: string, cells = '', options: LoadOptions = {}) {
  const types = 'type (pair) { bit_from : 1; bit_to : 0; }';
  const lib = scratchFile('cells.lib', `library (cells) { ${types} ${cells} }`);
  return parseCircuit(verilog, { format: 'verilog', lib, ...options });
}

/** Expects the testbench to pass on `verilog`. `verdictOn` runs it on another text. */
export async function tested(context: TestContext, circuit: LoadedCircuit, verilog: string) {
  needTools(context, 'iverilog');
  const folder = scratchFolder();
  const result = await atpg(circuit, { threads: 1 });
  await writeResults(result, folder, { write: ['verilog'], circuit });
  // The testbench then comes with a netlist of its own.
  const isRewritten = existsSync(join(folder, 'testbench-dut.v'));
  const verdictOn = (text: string) => compile(folder, text)().at(-1)?.split(':')[0];
  expect(verdictOn(isRewritten ? '' : verilog)).toBe('PASS');
  return { ...result, verdictOn };
}

/** Both commands check what they write, by reading it back and proving it equivalent. */
export async function expectWritable(circuit: LoadedCircuit): Promise<void> {
  const folder = scratchFolder();
  const simplified = await simplify(circuit, { threads: 1, keepCells: false });
  for (const [name, each] of Object.entries({ 'a.v': circuit, 'b.v': simplified.circuit, 'c.blif': circuit })) {
    await writeCircuit(each, join(folder, name));
    const { counts } = await loadCircuit(join(folder, name));
    expect([counts.inputs, counts.outputs]).toEqual([circuit.counts.inputs, circuit.counts.outputs]);
  }
}

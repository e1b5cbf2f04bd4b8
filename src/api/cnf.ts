import { join } from 'node:path';
import { InputError } from '../base/io/errors.js';
import { safeFileName } from '../base/io/file-name.js';
import { refuseSource } from '../base/io/sources.js';
import { writeFile } from '../base/io/write.js';
import { checkInteger, checkPath } from '../base/options/check.js';
import { viewOf } from '../design/circuit/structure.js';
import type { FaultList, Problem } from '../faults/lists/fault-list.js';
import { parseFault } from '../faults/one-fault.js';
import { sourcesOf } from '../run/job/sources.js';
import { checked, timingOf } from '../run/options/call.js';
import type { CnfOptions } from '../run/options/table.js';
import { describeCases, formatDimacs, type NamedCircuit, namedView } from '../sat/cnf/dimacs.js';
import { Encoder } from '../sat/cnf/encoder.js';
import { type LoadedCircuit, testerFor } from '../tester/circuit.js';
import type { Tester } from '../tester/protocol/tester.js';

/**
 * The formula for one case of a fault, as DIMACS text. It is satisfiable if that case has a test.
 * The fault is written as a line of a fault list, such as `n12 sa0` or `n12 n7 dom0`.
 */
export function faultToDimacs(circuit: LoadedCircuit, fault: string, given: CnfOptions = {}): string {
  const options = checked('cnf', given, circuit);
  const view = viewOf(circuit);
  const faults = parseFault(view, fault, options);

  const caseCount = faults.list.caseStart[1];
  checkInteger('--case', options.case ?? 1, 1, caseCount);
  if (caseCount > 1 && options.case === undefined) {
    const problem = `"${faults.name(0)}" has ${caseCount} cases, and a formula holds one`;
    throw new InputError(`${problem}: choose it with --case 1 to --case ${caseCount}`);
  }
  const { case: chosen = 1 } = options;
  const [{ model }] = faults.parts;
  const { problem, named } =
    model.frames === 2
      ? overTwoCycles(testerFor(circuit, timingOf({ ...options, model: model.name })), faults.list)
      : { problem: { circuit: view.circuit, faults: faults.list }, named: namedView(view) };
  const encoder = new Encoder(problem.circuit, problem.faults);
  const part = caseCount > 1 ? `, case ${chosen} of ${caseCount}` : '';
  const title = `Fault ${faults.name(0)} of ${circuit.name.replace(/\s+/g, ' ')}${part}`;
  return [...formatDimacs(describeCases(named, encoder, chosen - 1, chosen), title)].join('');
}

/** How the second state comes about is part of such a test, so the formula is the tester's. */
function overTwoCycles(tester: Tester, fault: FaultList): { problem: Problem; named: NamedCircuit } {
  const problem = tester.problem(fault);
  const names = tester.gateNames(problem.circuit);
  return { problem, named: { circuit: problem.circuit, netName: (gate) => names[gate] } };
}

/** Writes that formula to a file that ends in `.cnf`, or else into a folder under the fault's name. Returns the path. */
export async function writeDimacs(
  circuit: LoadedCircuit,
  fault: string,
  out: string,
  options: CnfOptions = {},
): Promise<string> {
  checkPath('the output folder', out);
  const text = faultToDimacs(circuit, fault, options);
  const part = options.case === undefined ? [] : [`case${options.case}`];
  const name = safeFileName([circuit.name, ...fault.trim().split(/\s+/), ...part].join('_'));
  const path = /\.cnf$/i.test(out) ? out : join(out, `${name}.cnf`);
  refuseSource(path, sourcesOf(circuit, options), 'this is one of the files that were read: choose another');
  writeFile(path, [text]);
  return path;
}

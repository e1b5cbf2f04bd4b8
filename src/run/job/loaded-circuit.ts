import { InputError } from '../../base/io/errors.js';
import type { ScanView } from '../../design/circuit/scan-cut.js';
import type { ScanSummary, Summary } from '../../report/result.js';
import { summarizeScan } from '../../report/scan-summary.js';
import { countParts } from '../../report/summarize.js';
import { Columns, type Timing } from '../../tester/protocol/columns.js';
import { Tester } from '../../tester/protocol/tester.js';
import { analyzeScan } from '../../tester/rules/analyze.js';
import type { ScanPlan } from '../../tester/rules/plan.js';
import { type ScanOptions, scanChoices } from './scan-options.js';

/** A circuit that is ready to run on, from `loadCircuit` or `parseCircuit`. One can serve any number of runs. */
export interface LoadedCircuit {
  readonly name: string;
  /** The names of a pattern's input bits: the primary inputs, then the scanned flip-flops. */
  readonly inputs: readonly string[];
  /** The names of a response's bits: the primary outputs, then the scanned flip-flops' data inputs. */
  readonly outputs: readonly string[];
  /** Primary inputs and outputs, flip-flops and logic gates or cells, as the netlist declares them. */
  readonly counts: Summary['circuit'];
  /** Its chains, control inputs and rule violations. */
  readonly scan: ScanSummary;
  /** What the readers found doubtful. */
  readonly warnings: readonly string[];
}

/** Kept off the public object, so that the engine's arrays can change without breaking callers. */
const hidden = new WeakMap<LoadedCircuit, { view: ScanView; plan: ScanPlan }>();

export function loadedCircuit(
  view: ScanView,
  options: ScanOptions = {},
  warnings: readonly string[] = [],
): LoadedCircuit {
  const plan = analyzeScan(view, scanChoices(view, options));
  const { inputs, outputs } = new Columns(view, plan, {});
  const circuit = {
    name: view.design.name,
    inputs,
    outputs,
    counts: countParts(view),
    scan: summarizeScan(view, plan),
    warnings,
  };
  hidden.set(circuit, { view, plan });
  return circuit;
}

export function viewOf(circuit: LoadedCircuit): ScanView {
  return partsOf(circuit).view;
}

export function planOf(circuit: LoadedCircuit): ScanPlan {
  return partsOf(circuit).plan;
}

export function testerFor(circuit: LoadedCircuit, timing: Timing = {}): Tester {
  return new Tester(viewOf(circuit), planOf(circuit), timing);
}

function partsOf(circuit: LoadedCircuit): { view: ScanView; plan: ScanPlan } {
  const parts = hidden.get(circuit);
  if (!parts) throw new InputError('expected a circuit from loadCircuit (which must be awaited) or parseCircuit');
  return parts;
}

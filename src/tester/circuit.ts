import { InputError } from '../base/io/errors.js';
import { cutScan, type ScanView } from '../design/circuit/scan-cut.js';
import { countParts, type PartCounts, Structure, viewOf } from '../design/circuit/structure.js';
import { CircuitBuilder } from '../design/netlist/circuit-builder.js';
import { planAccess } from './access.js';
import { Columns, type Timing } from './protocol/columns.js';
import { protocolOf } from './protocol/protocol.js';
import { Tester } from './protocol/tester.js';
import type { ScanOptions } from './rules/choices.js';
import type { ScanPlan } from './rules/plan.js';
import { type ScanSummary, summarizeScan } from './rules/summary.js';

/** What the commands need of a circuit. A copy such as `{ ...circuit }` will do. */
export interface LoadedCircuit {
  readonly name: string;
  /** The names of a pattern's input bits: the primary inputs, then the scanned flip-flops. */
  readonly inputs: readonly string[];
  /** The names of a response's bits: the primary outputs, then the scanned flip-flops' data inputs. */
  readonly outputs: readonly string[];
  /** Primary inputs and outputs, flip-flops and logic gates or cells, as the netlist declares them. */
  readonly counts: PartCounts;
  /** Its chains, control inputs and rule violations. */
  readonly scan: ScanSummary;
  /** What the readers found doubtful. */
  readonly warnings: readonly string[];
}

export interface ScanChain {
  readonly input: string;
  readonly output: string;
  /** From the scan input on. A cell is inverted if it holds the complement of what went into the chain. */
  readonly cells: readonly { readonly name: string; readonly isInverted: boolean }[];
  /** Whether what comes out is the complement of what went in. */
  readonly isInverted: boolean;
}

const PLAN = Symbol('plan');

/** A design, and how a tester gets at it. One can serve any number of runs. */
export class Circuit extends Structure implements LoadedCircuit {
  readonly inputs: readonly string[];
  readonly outputs: readonly string[];
  readonly counts: PartCounts;
  readonly scan: ScanSummary;
  readonly warnings: readonly string[];
  /** @internal */
  readonly [PLAN]: ScanPlan;

  /** @internal */
  constructor(view: ScanView, options: ScanOptions = {}, warnings: readonly string[] = []) {
    super(view);
    const doubts = [...warnings];
    const plan = planAccess(view, options, (message) => doubts.push(message));
    const { inputs, outputs } = new Columns(view, plan, {});
    this.inputs = inputs;
    this.outputs = outputs;
    this.counts = countParts(view);
    this.scan = summarizeScan(view, plan);
    this.warnings = doubts;
    this[PLAN] = plan;
  }

  /** Makes a circuit of primitive gates, whose flip-flops are taken as scanned. */
  static build(name: string, describe: (builder: CircuitBuilder) => void): Circuit {
    if (typeof name !== 'string' || typeof describe !== 'function')
      throw new InputError('Circuit.build takes a name and a function');
    const builder = new CircuitBuilder(name);
    describe(builder);
    return new Circuit(cutScan(builder.finish()));
  }

  get chains(): ScanChain[] {
    const { inputs, outputs, cells, chains } = protocolOf(viewOf(this), this[PLAN]);
    return chains.map(({ input, output, stages, isInverted }) => ({
      input: inputs[input],
      output: outputs[output],
      cells: stages.flatMap((stage) =>
        stage.cell < 0 ? [] : { name: cells[stage.cell], isInverted: stage.isInverted },
      ),
      isInverted,
    }));
  }
}

export function planOf(circuit: LoadedCircuit): ScanPlan {
  viewOf(circuit);
  return (circuit as Circuit)[PLAN];
}

export function testerFor(circuit: LoadedCircuit, timing: Timing = {}): Tester {
  return new Tester(viewOf(circuit), planOf(circuit), timing);
}

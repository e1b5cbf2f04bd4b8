import type { Kernel } from '../../base/util/wasm.js';
import type { GateGraph } from '../../design/circuit/gate-graph.js';
import { faultKernel } from '../../faults/fault-kernel.js';
import type { FaultList } from '../../faults/lists/fault-list.js';
import type { Cnf } from '../solvers/solver.js';
import type { Role } from './role.js';

/** What a formula asks for: a test, or only that the case's conditions hold and a site is excited. */
export type Question = 'detection' | 'excitation';

/** What kernel/encoder.ts exports. */
interface EncoderKernel {
  encode(faultCase: number, needsDetection: boolean): void;
  clauseStarts(): number;
  literals(): number;
  variableOrigins(): number;
  goodLiteral(gate: number): number;
  faultyLiteral(gate: number): number;
  gateInRole(variable: number, role: Role): number;
}

/** Writes one case at a time as a whole formula. The other methods speak of the last one. */
export class Encoder {
  private readonly kernel: Kernel<EncoderKernel>;

  constructor(
    private readonly circuit: GateGraph,
    faults: FaultList,
  ) {
    this.kernel = faultKernel('encoder', circuit, faults);
  }

  /** The result is valid until the next call. */
  encode(faultCase: number, question: Question): Cnf {
    const { kernel } = this;
    kernel.exports.encode(faultCase, question === 'detection');
    return {
      variableCount: kernel.list(kernel.exports.variableOrigins()).length,
      clauseStart: kernel.list(kernel.exports.clauseStarts()),
      literals: kernel.list(kernel.exports.literals()),
    };
  }

  /** Copies a model's values into an input vector. Inputs that the formula does not mention stay as they are. */
  readInputs(model: Uint8Array, vector: Uint8Array): void {
    const origins = this.kernel.list(this.kernel.exports.variableOrigins());
    for (let variable = 0; variable < origins.length; variable++) {
      const input = origins[variable] - 1;
      if (input >= 0 && input < this.circuit.inputCount) vector[input] = model[variable];
    }
  }

  /** The literal that is true when a gate is 1 in the fault-free circuit; negative if there is none. */
  goodLiteral(gate: number): number {
    return this.kernel.exports.goodLiteral(gate);
  }

  /** The same in the faulty circuit, for a gate that has a variable in the role `Faulty`. */
  faultyLiteral(gate: number): number {
    return this.kernel.exports.faultyLiteral(gate);
  }

  /** The gate for which a variable plays a role; -1 if it plays another. */
  gateInRole(variable: number, role: Role): number {
    return this.kernel.exports.gateInRole(variable, role);
  }
}

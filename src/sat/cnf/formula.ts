// For formulas that the encoder's kernel cannot write: those of a changing circuit, or of only some of its gates.

import { IntList } from '../../base/util/arrays.js';
import { controllingValue, GateFlag } from '../../design/circuit/gate-graph.js';
import type { Cnf } from '../solvers/solver.js';

const TRUE = 0;
const FALSE = 1;

/** The literal that is true exactly if `value` is 1. */
export function constantLiteral(value: number): number {
  return value ? TRUE : FALSE;
}

/** The literal that says that a signal has this value. */
export function having(literal: number, value: number): number {
  return literal ^ value ^ 1;
}

export class Formula {
  private variableCount = 1;
  private readonly clauseStart = IntList.from(Int32Array.of(0, 1));
  private readonly literals = IntList.from(Int32Array.of(TRUE));

  /** The positive literal of a new variable. */
  variable(): number {
    return this.variableCount++ * 2;
  }

  clause(literals: readonly number[]): void {
    for (const literal of literals) this.literals.push(literal);
    if (literals.length === 0) this.literals.push(FALSE);
    this.clauseStart.push(this.literals.length);
  }

  /** The literal of a gate's output. */
  gate(kind: number, operands: readonly number[]): number {
    const inversion = controllingValue(kind);
    const inputs = inversion ? operands.map((operand) => operand ^ 1) : operands;
    return (kind & GateFlag.Parity ? this.parity(inputs) : this.and(inputs)) ^ (kind & GateFlag.InvertOutput);
  }

  /** A new literal that can be true only where the two differ. */
  difference(first: number, second: number): number {
    const differs = this.variable();
    this.clause([differs ^ 1, first, second]);
    this.clause([differs ^ 1, first ^ 1, second ^ 1]);
    return differs;
  }

  finish(): Cnf {
    return { variableCount: this.variableCount, clauseStart: this.clauseStart.view(), literals: this.literals.view() };
  }

  private and(operands: readonly number[]): number {
    if (operands.length <= 1) return operands[0] ?? TRUE;
    const output = this.variable();
    for (const operand of operands) this.clause([output ^ 1, operand]);
    this.clause([output, ...operands.map((operand) => operand ^ 1)]);
    return output;
  }

  private parity(operands: readonly number[]): number {
    let sum = operands[0] ?? FALSE;
    for (const operand of operands.slice(1)) {
      const next = this.difference(sum, operand);
      this.clause([next, sum ^ 1, operand]);
      this.clause([next, sum, operand ^ 1]);
      sum = next;
    }
    return sum;
  }
}

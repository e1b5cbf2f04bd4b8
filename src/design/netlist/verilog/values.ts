import {
  type Bit,
  combine,
  compare,
  fromInteger,
  invert,
  isConstant,
  isKnown,
  multiplex,
  ONE,
  resized,
  toInteger,
  truth,
  X,
  ZERO,
} from './bits.js';
import type { Cursor } from './cursor.js';
import { LIMITS, overLimit } from './limits.js';
import type { GateKind } from './primitives.js';

/**
 * An expression. Verilog widens operands to fit their context before it applies an operator, so the bits can be had
 * only once that context is known.
 */
export interface Value {
  readonly width: number;
  readonly isSigned: boolean;
  /** For a context that is at least as wide, and signed only if the value is. */
  bits(width: number, isSigned: boolean): readonly Bit[];
}

/** An operator with its right operand. */
export interface Step {
  readonly operator: string;
  readonly operand: Value;
  readonly position: number;
}

export const INTEGER_WIDTH = 32;

const GATE_KINDS: ReadonlyMap<string, GateKind> = new Map([
  ['&', 'and'],
  ['~&', 'nand'],
  ['|', 'or'],
  ['~|', 'nor'],
  ['^', 'xor'],
  ['~^', 'xnor'],
  ['^~', 'xnor'],
]);

/** A value whose bits do not depend on its context. A wider one gets `fill`, or else the sign or zeros. */
export class Vector implements Value {
  readonly width: number;

  constructor(
    private readonly own: readonly Bit[],
    readonly isSigned = false,
    private readonly fill?: Bit,
  ) {
    this.width = own.length;
  }

  bits(width: number, isSigned: boolean): readonly Bit[] {
    const { own } = this;
    if (width === own.length) return own;
    return resized(own, width, this.fill ?? (isSigned ? (own.at(-1) ?? ZERO) : ZERO));
  }
}

/** The bits of a value that stands alone. */
export function ownBits(value: Value): readonly Bit[] {
  return value.bits(value.width, value.isSigned);
}

/** The bits that a target of this width receives. */
export function assignedBits(value: Value, width: number): readonly Bit[] {
  return resized(value.bits(Math.max(width, value.width), value.isSigned), width, ZERO);
}

export function unary(cursor: Cursor, { operator, operand, position }: Step): Value {
  if (operator === '+') return operand;
  if (operator === '-') {
    return chain(cursor, new Vector([ZERO], true), [{ operator, operand, position }]);
  }
  if (operator === '!') return new Vector([invert(truth(ownBits(operand)))]);
  const reduction = GATE_KINDS.get(operator);
  if (reduction) return new Vector([combine(reduction, ownBits(operand))]);
  return {
    width: operand.width,
    isSigned: operand.isSigned,
    bits(width, isSigned): readonly Bit[] {
      cursor.spendBits(width);
      return operand.bits(width, isSigned).map(invert);
    },
  };
}

export function conditional(cursor: Cursor, condition: Value, whenOne: Value, whenZero: Value): Value {
  const select = truth(ownBits(condition));
  return {
    width: Math.max(whenOne.width, whenZero.width),
    isSigned: whenOne.isSigned && whenZero.isSigned,
    bits(width, isSigned): readonly Bit[] {
      cursor.spendBits(2 * width);
      const zeros = whenZero.bits(width, isSigned);
      return whenOne.bits(width, isSigned).map((one, at) => multiplex(select, one, zeros[at]));
    },
  };
}

/** A run of operators of one precedence, applied from the left. It is a loop, since a sum of products can be long. */
export function chain(cursor: Cursor, first: Value, steps: readonly Step[]): Value {
  const { operator } = steps[0];
  if (/^(?:&&|\|\||[=!]==?|[<>]=?)$/.test(operator)) {
    return steps.reduce((left: Value, step) => new Vector([test(cursor, left, step)]), first);
  }
  const rightStandsAlone = /^(?:<<|>>|\*\*)/.test(operator);
  const operands = rightStandsAlone ? [] : steps.map(({ operand }) => operand);
  return {
    width: operands.reduce((most, { width }) => Math.max(most, width), first.width),
    isSigned: first.isSigned && operands.every(({ isSigned }) => isSigned),
    bits(width, isSigned): readonly Bit[] {
      cursor.spendBits(2 * width * steps.length);
      let left = first.bits(width, isSigned);
      for (const step of steps) {
        const right = rightStandsAlone ? ownBits(step.operand) : step.operand.bits(width, isSigned);
        const kind = GATE_KINDS.get(step.operator);
        if (kind) left = left.map((bit, at) => combine(kind, [bit, right[at]]));
        else if (/^[<>]/.test(step.operator)) left = shift(cursor, left, right, step, isSigned);
        else left = calculate(cursor, left, right, step, isSigned);
      }
      return left;
    },
  };
}

/** The operators that give one bit. */
function test(cursor: Cursor, left: Value, step: Step): Bit {
  const { operator, operand: right } = step;
  if (operator === '&&' || operator === '||') {
    return combine(operator === '&&' ? 'and' : 'or', [truth(ownBits(left)), truth(ownBits(right))]);
  }
  const width = Math.max(left.width, right.width);
  const isSigned = left.isSigned && right.isSigned;
  cursor.spendBits(2 * width);
  const [one, other] = [left.bits(width, isSigned), right.bits(width, isSigned)];
  if (operator[0] === '<' || operator[0] === '>') {
    const [a, b] = [one, other].map((bits) => constantOperand(cursor, bits, isSigned, step));
    if (a === undefined || b === undefined) return X;
    return (a === b ? operator.endsWith('=') : a < b === (operator[0] === '<')) ? ONE : ZERO;
  }
  const isEqual = operator[0] === '=';
  const both = one.concat(other);
  if (operator.length === 3 && both.some((bit) => isConstant(bit) && !isKnown(bit))) {
    if (!both.every(isConstant)) throw cursor.behavioural(`"${operator}" with x or z`, step.position);
    return one.every((bit, at) => bit === other[at]) === isEqual ? ONE : ZERO;
  }
  return compare(one, other, isEqual);
}

function shift(cursor: Cursor, bits: readonly Bit[], by: readonly Bit[], step: Step, isSigned: boolean): Bit[] {
  const amount = constantOperand(cursor, by, false, step);
  if (amount === undefined) return bits.map(() => X);
  const offset = Math.min(Number(amount), bits.length) * (step.operator[0] === '<' ? -1 : 1);
  const fill = step.operator === '>>>' && isSigned ? bits[bits.length - 1] : ZERO;
  return bits.map((_, at) => (at + offset >= 0 && at + offset < bits.length ? bits[at + offset] : fill));
}

function calculate(
  cursor: Cursor,
  left: readonly Bit[],
  right: readonly Bit[],
  step: Step,
  isSigned: boolean,
): readonly Bit[] {
  const a = constantOperand(cursor, left, isSigned, step);
  const b = constantOperand(cursor, right, step.operator === '**' ? step.operand.isSigned : isSigned, step);
  const result = a === undefined || b === undefined ? undefined : arithmetic(step.operator, a, b, left.length);
  return result === undefined ? left.map(() => X) : fromInteger(result, left.length);
}

function arithmetic(operator: string, a: bigint, b: bigint, width: number): bigint | undefined {
  if (operator === '+') return a + b;
  if (operator === '-') return a - b;
  if (operator === '*') return a * b;
  if (operator === '**') return power(a, b, width);
  if (b === 0n) return undefined;
  return operator === '/' ? a / b : a % b;
}

function power(base: bigint, exponent: bigint, width: number): bigint | undefined {
  if (exponent < 0n) {
    if (base === 0n) return undefined;
    return base === 1n || base === -1n ? base ** (exponent & 1n) : 0n;
  }
  let result = 1n;
  for (const digit of exponent.toString(2)) result = BigInt.asUintN(width, result ** 2n * (digit === '1' ? base : 1n));
  return result;
}

/** Undefined if it holds x or z. */
export function constantOperand(
  cursor: Cursor,
  bits: readonly Bit[],
  isSigned: boolean,
  { operator, position }: Pick<Step, 'operator' | 'position'>,
): bigint | undefined {
  if (!bits.every(isConstant)) throw cursor.behavioural(`"${operator}" on signals`, position);
  if (bits.length > LIMITS.arithmeticWidth) {
    throw cursor.error(overLimit(`an operand of "${operator}"`, LIMITS.arithmeticWidth, 'bits'), position);
  }
  return toInteger(bits, isSigned);
}

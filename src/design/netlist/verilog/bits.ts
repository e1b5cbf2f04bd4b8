import type { CellType } from '../cell-type.js';
import { BUFIF0, BUFIF1, GATE_FUNCTIONS, type GateKind, gateType, MUX, NOT } from './primitives.js';

/** One bit of an expression: a net of the module, a constant, or an operator's result. */
export type Bit = number | Operation;

/** It becomes an instance only when something uses it, so bits that are cut off leave nothing behind. */
export interface Operation {
  readonly type: CellType;
  readonly inputs: readonly Bit[];
  /** Set once it is an instance. */
  net: number | undefined;
}

export const ZERO = -2;
export const ONE = -3;
export const X = -4;
export const Z = -5;

export function isNet(bit: Bit): bit is number {
  return typeof bit === 'number' && bit >= 0;
}

export function isConstant(bit: Bit): boolean {
  return typeof bit === 'number' && bit < 0;
}

export function isKnown(bit: Bit): boolean {
  return bit === ZERO || bit === ONE;
}

export function isThreeState(bit: Bit): boolean {
  return typeof bit !== 'number' && (bit.type === BUFIF1 || bit.type === BUFIF0);
}

export function invert(bit: Bit): Bit {
  if (isKnown(bit)) return bit === ZERO ? ONE : ZERO;
  return isConstant(bit) ? X : operation(NOT, [bit]);
}

/** Only a gate whose inputs are all constant is folded: any other is logic that the user wrote. */
export function combine(kind: GateKind, inputs: readonly Bit[]): Bit {
  const { op, inverts } = GATE_FUNCTIONS[kind];
  if (inputs.every(isConstant)) return inverts ? invert(fold(op, inputs)) : fold(op, inputs);
  if (inputs.length > 1) return operation(gateType(kind, inputs.length), inputs);
  return inverts ? invert(inputs[0]) : inputs[0];
}

function fold(op: 'and' | 'or' | 'xor', inputs: readonly Bit[]): Bit {
  if (op === 'and' && inputs.includes(ZERO)) return ZERO;
  if (op === 'or' && inputs.includes(ONE)) return ONE;
  if (!inputs.every(isKnown)) return X;
  if (op === 'xor') return inputs.filter((bit) => bit === ONE).length % 2 === 1 ? ONE : ZERO;
  return op === 'and' ? ONE : ZERO;
}

/** Whether any bit is 1. The zeros that widen a value add no inputs. */
export function truth(bits: readonly Bit[]): Bit {
  const live = bits.filter((bit) => bit !== ZERO);
  return combine('or', live);
}

/** A comparison with a constant bit is the other bit or its inverse, and needs no gate of its own. */
export function compare(left: readonly Bit[], right: readonly Bit[], isEqual: boolean): Bit {
  const pairs = left
    .map((bit, at) => (isKnown(bit) ? [right[at], bit] : [bit, right[at]]))
    .filter(([one, other]) => one !== other || !isKnown(one));
  const agreement = ([one, other]: Bit[], wanted: boolean): Bit => {
    if (!isKnown(other)) return combine(wanted ? 'xnor' : 'xor', [one, other]);
    return (other === ONE) === wanted ? combine('and', [one]) : invert(one);
  };
  if (pairs.length === 1) return agreement(pairs[0], isEqual);
  const agreements = pairs.map((pair) => agreement(pair, true));
  return combine(isEqual ? 'and' : 'nand', agreements);
}

/** `select ? whenOne : whenZero`. If either side can float, the result is a three-state driver. */
export function multiplex(select: Bit, whenOne: Bit, whenZero: Bit): Bit {
  if (isKnown(select)) return select === ONE ? whenOne : whenZero;
  if (whenOne === Z && whenZero === Z) return Z;
  if ([select, whenOne, whenZero].every(isConstant)) return whenOne === whenZero ? whenOne : X;
  if (whenZero === Z || whenOne === Z) {
    const [driven, type] = whenZero === Z ? [whenOne, BUFIF1] : [whenZero, BUFIF0];
    if (!isThreeState(driven)) return operation(type, [driven, select]);
    const isChosen = type === BUFIF1 ? select : invert(select);
    return operation(BUFIF1, [dataOf(driven), combine('and', [isChosen, enableOf(driven)])]);
  }
  if (!isThreeState(whenOne) && !isThreeState(whenZero)) return operation(MUX, [select, whenOne, whenZero]);
  const data = operation(MUX, [select, dataOf(whenOne), dataOf(whenZero)]);
  return operation(BUFIF1, [data, operation(MUX, [select, enableOf(whenOne), enableOf(whenZero)])]);
}

function dataOf(bit: Bit): Bit {
  return typeof bit !== 'number' && isThreeState(bit) ? bit.inputs[0] : bit;
}

function enableOf(bit: Bit): Bit {
  if (typeof bit === 'number' || !isThreeState(bit)) return ONE;
  return bit.type === BUFIF1 ? bit.inputs[1] : invert(bit.inputs[1]);
}

function operation(type: CellType, inputs: readonly Bit[]): Operation {
  return { type, inputs, net: undefined };
}

/** Cuts or widens. The lowest bit comes first in every list of bits. */
export function resized(bits: readonly Bit[], width: number, fill: Bit): readonly Bit[] {
  if (bits.length >= width) return bits.length === width ? bits : bits.slice(0, width);
  return bits.concat(new Array<Bit>(width - bits.length).fill(fill));
}

/** Undefined unless every bit is 0 or 1. */
export function toInteger(bits: readonly Bit[], isSigned: boolean): bigint | undefined {
  if (!bits.every(isKnown)) return undefined;
  const digits = bits.map((bit) => (bit === ONE ? '1' : '0')).reverse();
  const value = BigInt(`0b0${digits.join('')}`);
  return isSigned ? BigInt.asIntN(bits.length, value) : value;
}

export function fromInteger(value: bigint, width: number): readonly Bit[] {
  const digits = [...BigInt.asUintN(width, value).toString(2)].reverse();
  const bits = digits.map((digit) => (digit === '1' ? ONE : ZERO));
  return resized(bits, width, ZERO);
}

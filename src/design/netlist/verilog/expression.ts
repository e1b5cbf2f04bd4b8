import { InputError } from '../../../base/io/errors.js';
import { excerpt } from '../../../base/io/lines.js';
import { suggestion } from '../../../base/util/nearest-name.js';
import { type Bit, fromInteger, isConstant, isNet, toInteger } from './bits.js';
import type { Cursor } from './cursor.js';
import { LIMITS } from './limits.js';
import { readLiteral } from './literal.js';
import { consecutive, type Range, type Signal, widthOf } from './nets.js';
import { wordSet } from './symbols.js';
import type { TokenMap } from './token-map.js';
import {
  chain,
  conditional,
  constantOperand,
  INTEGER_WIDTH,
  ownBits,
  type Step,
  unary,
  type Value,
  Vector,
} from './values.js';

export interface Constant {
  readonly bits: readonly Bit[];
  readonly isSigned: boolean;
  readonly range?: Range;
}

/** A value that cannot be read, such as a real number, is an error only where it is used: most are delays. */
export type Parameter = Constant | InputError;

/** What the names in an expression stand for, by token. */
export interface Names {
  readonly parameters: ReadonlyMap<number, Parameter>;
  readonly signals: TokenMap<Signal>;
}

const UNARY_OPERATORS = wordSet('+ - ! ~ & ~& | ~| ^ ~^ ^~');
const PRECEDENCE: ReadonlyMap<string, number> = new Map(
  ['||', '&&', '|', '^ ~^ ^~', '&', '== != === !==', '< <= > >=', '<< >> <<< >>>', '+ -', '* / %', '**'].flatMap(
    (operators, level) => operators.split(' ').map((operator) => [operator, level] as const),
  ),
);
const LARGEST_INDEX = 2 ** 31;

export class Expressions {
  /** An error there is kept and may never be shown, so it is not worth a search for similar names. */
  private isInParameter = false;

  constructor(
    private readonly cursor: Cursor,
    private readonly names: Names,
    /** Gives the net for a name that is not declared, where Verilog allows that. */
    private readonly implicitNet: (token: number, position: number) => Signal | undefined = () => undefined,
  ) {}

  value(): Value {
    const { cursor } = this;
    const next = cursor.peek();
    if (cursor.is('<name>') && (next === ')' || next === ',' || next === ';')) return this.reference();
    const condition = this.binary(0);
    if (!cursor.accept('?')) return condition;
    return cursor.nested(() => {
      const whenOne = this.value();
      cursor.expect(':');
      return conditional(cursor, condition, whenOne, this.value());
    });
  }

  /** The nets on the left of an assignment, or of a port in a header. */
  target(): readonly number[] {
    const { position } = this.cursor;
    const bits = ownBits(this.primary());
    if (bits.every(isNet)) return bits;
    throw this.cursor.error('a net is needed here, not a constant or an expression', position);
  }

  /** The value of a parameter, up to the comma or bracket that ends it. */
  parameter(bitsOf: (value: Value) => Constant): Parameter {
    const { cursor } = this;
    const { position } = cursor;
    this.isInParameter = true;
    try {
      const constant = bitsOf(this.value());
      if (!constant.bits.every(isConstant)) throw cursor.error('the value of a parameter must be constant', position);
      return constant;
    } catch (error) {
      if (!(error instanceof InputError) || cursor.reading.spent.totalBits > LIMITS.totalBits) throw error;
      cursor.moveTo(position);
      cursor.skipExpression();
      return error;
    } finally {
      this.isInParameter = false;
    }
  }

  /** Reads `[left:right]`, if it is there. */
  range(): Range | undefined {
    const { cursor } = this;
    if (!cursor.accept('[')) return undefined;
    const left = this.integer();
    cursor.expect(':');
    const range = [left, this.integer()] as const;
    cursor.checkWidth(widthOf(range), `the range [${range.join(':')}]`);
    cursor.expect(']');
    return range;
  }

  private integer(): number {
    const { cursor } = this;
    const { position } = cursor;
    const next = cursor.peek();
    const plain = cursor.is('<decimal>') && (next === ']' || next === ':') ? Number(cursor.spelling) : Number.NaN;
    if (!(plain < LARGEST_INDEX)) {
      const value = cursor.nested(() => this.value());
      return this.asInteger(value, position);
    }
    cursor.advance();
    return plain | 0;
  }

  private asInteger(value: Value, position: number): number {
    const { cursor } = this;
    const bits = ownBits(value);
    if (!bits.every(isConstant)) throw cursor.behavioural('an index or a count that is not constant', position);
    const integer = Number(toInteger(bits, value.isSigned));
    if (Math.abs(integer) < LARGEST_INDEX) return integer | 0;
    throw cursor.error('an index or a count must be a 32-bit integer without x or z', position);
  }

  /** Takes the operators of this precedence and above. */
  private binary(lowest: number): Value {
    const { cursor } = this;
    let left = this.unary();
    for (let level = PRECEDENCE.get(cursor.word) ?? -1; level >= lowest; level = PRECEDENCE.get(cursor.word) ?? -1) {
      const steps: Step[] = [];
      while (PRECEDENCE.get(cursor.word) === level) {
        const { word: operator, position } = cursor;
        cursor.advance();
        steps.push({ operator, position, operand: cursor.nested(() => this.binary(level + 1)) });
      }
      left = chain(cursor, left, steps);
    }
    return left;
  }

  private unary(): Value {
    const { cursor } = this;
    const { word: operator, position } = cursor;
    if (!UNARY_OPERATORS.has(operator)) return this.primary();
    cursor.advance();
    return unary(cursor, { operator, position, operand: cursor.nested(() => this.unary()) });
  }

  private primary(): Value {
    const { cursor } = this;
    switch (cursor.word) {
      case '<name>':
        return this.reference();
      case '<decimal>':
      case '<based>': {
        const literal = readLiteral(cursor);
        cursor.spendBits(literal.width);
        return literal;
      }
      case '{':
        return new Vector(cursor.nested(() => this.concatenation()));
      case '<system>':
        return this.systemCall();
      default:
        return this.parenthesized('a net or a constant');
    }
  }

  private parenthesized(expected?: string): Value {
    const { cursor } = this;
    cursor.expect('(', expected);
    const value = cursor.nested(() => this.value());
    cursor.expect(')');
    return value;
  }

  private systemCall(): Value {
    const { cursor } = this;
    const { spelling: operator, position } = cursor;
    if (!/^\$(?:signed|unsigned|clog2)$/.test(operator)) throw cursor.behavioural(excerpt(operator));
    cursor.advance();
    const bits = ownBits(this.parenthesized());
    if (operator !== '$clog2') return new Vector(bits, operator === '$signed');
    const count = constantOperand(cursor, bits, false, { operator, position });
    if (count === undefined) throw cursor.error('the argument of $clog2 holds x or z', position);
    return new Vector(fromInteger(count <= 1n ? 0n : BigInt((count - 1n).toString(2).length), INTEGER_WIDTH), true);
  }

  private concatenation(): readonly Bit[] {
    const { cursor } = this;
    cursor.advance();
    if (cursor.accept('}')) return [];
    const { position } = cursor;
    const first = this.value();
    let parts = [ownBits(first)];
    let { width } = first;
    if (cursor.is('{')) {
      const count = this.asInteger(new Vector(parts[0], first.isSigned), position);
      if (count < 0) throw cursor.error(`a replication cannot have the count ${count}`, position);
      const part = cursor.nested(() => this.concatenation());
      width = count * part.length;
      cursor.checkWidth(width, 'this replication');
      parts = new Array(width === 0 ? 0 : count).fill(part);
    } else {
      while (cursor.accept(',')) {
        const part = ownBits(this.value());
        parts.push(part);
        width += part.length;
        cursor.checkWidth(width, 'this concatenation');
      }
    }
    cursor.spendBits(width);
    cursor.expect('}', '"," or "}"');
    const bits: Bit[] = [];
    for (const part of parts.reverse()) for (const bit of part) bits.push(bit);
    return bits;
  }

  private reference(): Value {
    const { cursor } = this;
    const { token, position } = cursor;
    cursor.advance();
    if (cursor.is('(')) throw cursor.behavioural(`the call of ${excerpt(cursor.spell(token))}`, position);
    if (cursor.is('.') && /^[\w$]+$/.test(cursor.spell(token))) {
      throw cursor.error('a name that reaches into another module is not supported: use a port');
    }
    const declared = this.names.signals.get(token);
    const parameter = declared ? undefined : this.names.parameters.get(token);
    if (parameter instanceof InputError) throw parameter;
    const isWhole = !cursor.is('[');
    if (parameter) {
      const { bits, isSigned, range = [bits.length - 1, 0] } = parameter;
      const [offset, width] = isWhole ? [0, bits.length] : this.select(cursor.spell(token), range);
      cursor.spendBits(width);
      return new Vector(bits.slice(offset, offset + width), isWhole && isSigned);
    }
    const signal = declared ?? (isWhole ? this.implicitNet(token, position) : undefined);
    if (!signal && this.isInParameter) throw cursor.error(`"${cursor.spell(token)}" is not a parameter`, position);
    if (!signal) throw undeclared(cursor, this.names, token, position);
    if (isWhole && !signal.range) return new Vector([signal.firstNet], signal.isSigned);
    if (!signal.range) throw cursor.error(`"${signal.name}" is a single net, not a bus`, position);
    const [offset, width] = isWhole ? [0, widthOf(signal.range)] : this.select(signal.name, signal.range);
    cursor.spendBits(width);
    return new Vector(consecutive(signal.firstNet + offset, width), isWhole && signal.isSigned);
  }

  /** Reads an index or a slice. Returns how far it lies from the right end of the range, and its width. */
  private select(name: string, [left, right]: Range): [number, number] {
    const { cursor } = this;
    const step = left < right ? -1 : 1;
    cursor.advance();
    let from = this.integer();
    let to = from;
    const { word } = cursor;
    if (cursor.accept(':')) to = this.integer();
    else if (cursor.accept('+:') || cursor.accept('-:')) {
      const count = this.integer();
      if (count < 1) throw cursor.error(`a slice of "${name}" cannot have the width ${count}`);
      to = word === '+:' ? from + count - 1 : from - count + 1;
      if ((from - to) * step < 0) [from, to] = [to, from];
    }
    const [high, low] = [(from - right) * step, (to - right) * step];
    const isOutside = Math.min(high, low) < 0 || Math.max(high, low) > (left - right) * step;
    if (isOutside || high < low) {
      const problem = isOutside ? 'lies outside' : 'runs against';
      throw cursor.error(`${name}[${from === to ? from : `${from}:${to}`}] ${problem} the range [${left}:${right}]`);
    }
    cursor.expect(']');
    return [Math.abs(low), high - low + 1];
  }
}

export function undeclared(cursor: Cursor, names: Names, token: number, position: number): InputError {
  const name = cursor.spell(token);
  const parameters = [...names.parameters.keys()].map((other) => cursor.spell(other));
  const spellings = parameters.concat(names.signals.values().map((signal) => signal.name));
  return cursor.error(`"${name}" is not declared${suggestion(name, spellings)}`, position);
}

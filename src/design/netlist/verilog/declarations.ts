import { excerpt } from '../../../base/io/lines.js';
import { type Bit, isKnown, ONE } from './bits.js';
import { Cursor, type Reading } from './cursor.js';
import { type Constant, Expressions, type Names, type Parameter } from './expression.js';
import { type Direction, Nets, netsOf, type Range, type Signal, widthOf } from './nets.js';
import type { Module } from './outline.js';
import { DIRECTIONS, NET_TYPES } from './symbols.js';
import { TokenMap } from './token-map.js';
import { assignedBits, INTEGER_WIDTH, ownBits, type Value, Vector } from './values.js';
import type { Weakness } from './weak.js';

export interface ModulePort {
  /** Absent for an expression in the header that has no name, and for a repeat. */
  readonly name: string | undefined;
  readonly direction: Direction;
  /** From right to left. */
  readonly nets: readonly number[];
  /** Present where the port is simply a signal of the same name. */
  readonly signal: Signal | undefined;
  readonly position: number;
  /** The header has listed this signal before. */
  readonly isRepeat?: boolean;
}

/** The values that an instance gives to parameters, by name or by position. */
export type Overrides = ReadonlyMap<string | number, Parameter>;

export const NO_OVERRIDES: Overrides = new Map();

const SKIPPED_BLOCKS: ReadonlyMap<string, string> = new Map([
  ['specify', 'endspecify'],
  ['function', 'endfunction'],
  ['task', 'endtask'],
]);

export function asConstant(value: Value): Constant {
  return { bits: ownBits(value), isSigned: value.isSigned };
}

/** The parameters, signals and ports of a module. They are read first, so a net may be used ahead of its declaration. */
export class Declarations implements Names {
  readonly nets = new Nets();
  readonly signals: TokenMap<Signal>;
  readonly parameters = new Map<number, Parameter>();
  /** The parameters that an instance can set, in order. */
  readonly settable: string[] = [];
  /** By instance name: what `defparam` sets. */
  readonly defparams = new Map<number, Map<string, Parameter>>();
  readonly ports: ModulePort[] = [];
  /** By net: the value that its `reg` has at power-up. */
  readonly initialValues = new Map<number, 0 | 1>();
  readonly bodyStart: number;
  private readonly cursor: Cursor;
  private readonly expressions: Expressions;
  /** The signals that have a direction, and where they got it. */
  private readonly directed = new Map<Signal, number>();
  /** Where a signal got its direction again, which ABC writes for a port that it lists twice. */
  private readonly redirected = new Map<Signal, number>();

  /** With `portsOnly`, nothing else of the body is looked at. */
  constructor(
    reading: Reading,
    readonly module: Module,
    private readonly overrides: Overrides,
    private readonly portsOnly: boolean,
  ) {
    const cursor = new Cursor(reading, module.start + 2);
    this.cursor = cursor;
    this.signals = new TokenMap(reading.tokens.symbols.count, module.end - module.start);
    this.expressions = new Expressions(cursor, this);
    if (cursor.accept('#')) this.readParameterList();
    const portList = cursor.position;
    const hasList = cursor.is('(');
    const declaresInHeader = hasList && DIRECTIONS.has(cursor.peek());
    if (declaresInHeader) this.readDeclaringHeader();
    else if (hasList) cursor.skipParentheses();
    cursor.expect(';');
    this.bodyStart = cursor.position;
    this.readBody();
    if (hasList && !declaresInHeader) this.readPortList(portList);
    for (const [signal, position] of this.redirected) throw this.declaredTwice(signal, position);
    this.checkAllListed();
  }

  private readParameterList(): void {
    const { cursor } = this;
    cursor.expect('(');
    while (!cursor.is(')')) this.readParameters();
    cursor.advance();
  }

  private readDeclaringHeader(): void {
    const { cursor } = this;
    cursor.advance();
    while (DIRECTIONS.has(cursor.word)) this.readSignals();
    cursor.expect(')', '"," or ")"');
    for (const [signal, position] of this.directed) this.addPort(signal.name, netsOf(signal), signal, position);
  }

  private readBody(): void {
    const { cursor } = this;
    while (cursor.position < this.module.end) {
      const { word } = cursor;
      const closer = word.length > 3 && word[0] !== '<' ? SKIPPED_BLOCKS.get(word) : undefined;
      if (closer) cursor.skipPast(closer);
      else if (word === 'parameter' || word === 'localparam') this.readParameters();
      else if (DIRECTIONS.has(word) || (!this.portsOnly && startsNetDeclaration(cursor))) this.readSignals();
      else if (word === 'defparam' && !this.portsOnly) this.readDefparams();
      else {
        // What starts with a name is an instance, which holds no declaration.
        if (word === '<name>') while (!cursor.is(';') && !cursor.is('endmodule') && !cursor.is('end')) cursor.advance();
        if (!cursor.is('endmodule')) cursor.advance();
        continue;
      }
      if (!closer) cursor.expect(';', '"," or ";"');
    }
  }

  /** Stops at the semicolon, or in a header where the next declaration starts. */
  private readParameters(): void {
    const { cursor, expressions } = this;
    cursor.startStatement();
    const isSettable = !cursor.accept('localparam');
    if (isSettable) cursor.accept('parameter');
    const typeName = cursor.peek() === '=' ? '' : cursor.spelling;
    if (/^(?:integer|int|real|realtime|time|logic|bit|string)$/.test(typeName)) cursor.advance();
    const isInteger = typeName === 'integer' || typeName === 'int';
    const isSigned = cursor.accept('signed') || isInteger;
    const range = isInteger ? ([INTEGER_WIDTH - 1, 0] as const) : expressions.range();
    const typed = (value: Value): Constant => {
      if (!range) return { bits: ownBits(value), isSigned: isSigned || value.isSigned };
      cursor.spendBits(widthOf(range));
      return { bits: assignedBits(value, widthOf(range)), isSigned, range };
    };
    do {
      const token = this.newName('the name of a parameter', this.signals);
      const name = cursor.spell(token);
      cursor.expect('=');
      const own = expressions.parameter(typed);
      const given = isSettable && (this.overrides.get(name) ?? this.overrides.get(this.settable.length));
      if (isSettable) this.settable.push(name);
      if (!given || given instanceof Error) this.parameters.set(token, given || own);
      else this.parameters.set(token, typed(new Vector(given.bits, given.isSigned)));
    } while (cursor.accept(',') && cursor.is('<name>'));
  }

  private readDefparams(): void {
    const { cursor } = this;
    cursor.startStatement();
    do {
      cursor.advance();
      const instance = cursor.name('the name of an instance');
      cursor.expect('.');
      const name = cursor.spell(cursor.name('the name of a parameter'));
      if (cursor.is('.')) throw cursor.error('a defparam that reaches down more than one level is not supported');
      cursor.expect('=');
      const values = this.defparams.get(instance) ?? new Map<string, Parameter>();
      this.defparams.set(instance, values.set(name, this.expressions.parameter(asConstant)));
    } while (cursor.is(','));
  }

  /** Stops at the semicolon, or in a header where the next declaration starts. */
  private readSignals(): void {
    const { cursor } = this;
    cursor.startStatement();
    const direction = DIRECTIONS.has(cursor.word) ? (cursor.word as Direction) : undefined;
    if (direction) cursor.advance();
    const { type, isSigned, range } = readNetType(cursor, this.expressions);
    do {
      const { position } = cursor;
      const signal = this.declare(this.newName('the name of a net'), range, position);
      if (cursor.is('[')) throw cursor.behavioural(`the array "${signal.name}"`);
      if (direction && signal.direction && direction !== signal.direction) throw this.declaredTwice(signal, position);
      if (direction && signal.direction) this.redirected.set(signal, position);
      if (type && signal.type && type !== signal.type) throw this.declaredTwice(signal, position);
      if (direction) this.directed.set(signal, position);
      signal.direction ??= direction;
      signal.type ??= type;
      signal.isSigned ||= isSigned;
      if (cursor.is('=')) {
        const isDriven = direction !== undefined && type !== 'reg' && !this.portsOnly;
        if (isDriven) throw cursor.error(`the port "${signal.name}" cannot have an initial value: use "assign"`);
        if (type === 'reg' && !this.portsOnly) this.readInitialValue(signal);
        else cursor.skipExpression();
      }
    } while (cursor.accept(',') && !DIRECTIONS.has(cursor.word) && !cursor.is(')'));
  }

  private readInitialValue(signal: Signal): void {
    const { cursor } = this;
    const { position } = cursor;
    cursor.advance();
    const width = widthOf(signal.range);
    const value = this.expressions.parameter((given) => ({ bits: assignedBits(given, width), isSigned: false }));
    cursor.skipExpression();
    if (!(value instanceof Error)) this.initialize(netsOf(signal), value.bits);
    else {
      const message = `the initial value of "${signal.name}" is not a constant that dchain can read, so it is unknown`;
      cursor.reading.warnOnce(`initial ${this.module.name} ${signal.name}`, message, position);
    }
  }

  /** A later value replaces an earlier one. */
  initialize(nets: readonly number[], bits: readonly Bit[]): void {
    for (const [at, net] of nets.entries()) {
      if (isKnown(bits[at])) this.initialValues.set(net, bits[at] === ONE ? 1 : 0);
      else this.initialValues.delete(net);
    }
  }

  private newName(expected: string, alsoTaken?: TokenMap<Signal>): number {
    const { cursor } = this;
    if (this.parameters.has(cursor.token) || alsoTaken?.get(cursor.token)) {
      throw cursor.error(`"${cursor.spelling}" is declared twice`);
    }
    return cursor.name(expected);
  }

  private declare(token: number, range: Range | undefined, position: number): Signal {
    const { cursor } = this;
    const known = this.signals.get(token);
    if (known && String(known.range) !== String(range))
      throw this.declaredTwice(known, position, ' with another range');
    if (known) return known;
    const signal = this.nets.add(cursor, cursor.spell(token), range, undefined, position);
    this.signals.set(token, signal);
    return signal;
  }

  private declaredTwice(signal: Signal, position: number, how = ''): Error {
    const earlier = this.cursor.reading.tokens.line(signal.position);
    return this.cursor.error(`"${signal.name}" is already declared${how}, on line ${earlier}`, position);
  }

  /** A header that only lists the ports: `(a, b[3:0], .c({d, e}))`. */
  private readPortList(start: number): void {
    const { cursor } = this;
    const names = new Set<string>();
    const listed = new Set<Signal>();
    for (cursor.moveTo(start + 1); !cursor.is(')'); ) {
      const { position, token } = cursor;
      cursor.startStatement();
      let name: string | undefined;
      if (cursor.is('<name>') && cursor.peek() !== '[') {
        const signal = this.signals.get(token);
        name = cursor.spelling;
        if (!signal?.direction) throw cursor.error(`port ${excerpt(name)} is not declared as input, output or inout`);
        if (listed.has(signal)) {
          name = undefined;
          this.redirected.delete(signal);
          this.ports.push({
            name,
            direction: signal.direction,
            nets: netsOf(signal),
            signal,
            position,
            isRepeat: true,
          });
        } else this.addPort(name, netsOf(signal), signal, this.directed.get(signal) ?? position);
        listed.add(signal);
        cursor.advance();
      } else if (cursor.accept('.')) {
        name = cursor.spell(cursor.name('the name of a port'));
        cursor.expect('(');
        this.addPort(name, cursor.is(')') ? [] : this.expressions.target(), undefined, position);
        cursor.expect(')');
      } else this.addPort(name, cursor.is(',') ? [] : this.expressions.target(), undefined, position);
      if (name !== undefined && names.has(name)) throw cursor.error(`port "${name}" is listed twice`, position);
      if (name !== undefined) names.add(name);
      if (!cursor.is(')')) cursor.expect(',', '"," or ")"');
    }
  }

  private addPort(name: string | undefined, nets: readonly number[], own: Signal | undefined, position: number): void {
    const directions = new Set<Direction>();
    for (const signal of own ? [own] : nets.map((net) => this.nets.signalOf(net))) {
      if (!signal.direction) {
        throw this.cursor.error(`port "${signal.name}" is not declared as input, output or inout`, position);
      }
      directions.add(signal.direction);
      this.directed.delete(signal);
    }
    const direction = directions.size === 1 ? [...directions][0] : 'inout';
    this.ports.push({ name, direction, nets, signal: own, position });
  }

  private checkAllListed(): void {
    for (const [{ name, direction }, position] of this.directed) {
      throw this.cursor.error(`${direction} "${name}" is not in the header of module "${this.module.name}"`, position);
    }
  }
}

export function startsNetDeclaration(cursor: Cursor): boolean {
  return cursor.is('<name>') ? isLogic(cursor) : NET_TYPES.has(cursor.word);
}

/** SystemVerilog's type, which in Verilog is a name like any other. */
function isLogic(cursor: Cursor): boolean {
  const next = cursor.peek();
  const isType = next === '[' || next === 'signed' || (next === '<name>' && cursor.peek(2) !== '(');
  return isType && cursor.spelling === 'logic';
}

/** What stands between the direction and the names. */
export function readNetType(
  cursor: Cursor,
  expressions: Expressions,
): { type: string | undefined; isSigned: boolean; range: Range | undefined; weakness: Weakness | undefined } {
  let type = NET_TYPES.has(cursor.word) ? cursor.word : undefined;
  if (type) cursor.advance();
  if (cursor.is('<name>') && isLogic(cursor)) {
    type ??= 'reg';
    cursor.advance();
  }
  const weakness = cursor.strength();
  if (!cursor.accept('vectored')) cursor.accept('scalared');
  const isSigned = cursor.accept('signed');
  const range = expressions.range();
  cursor.skipDelay();
  return { type, isSigned, range, weakness };
}

import { excerpt } from '../../../base/io/lines.js';
import { isConstant } from './bits.js';
import { Body } from './body.js';
import type { Catalog } from './catalog.js';
import { Cursor, type Reading } from './cursor.js';
import { type Declarations, readNetType, startsNetDeclaration } from './declarations.js';
import { Expressions, undeclared } from './expression.js';
import { Instances } from './instances.js';
import type { Signal } from './nets.js';
import { Process } from './process.js';
import type { Registers } from './register.js';
import { type DelayedSignal, driveDelayedNets, readSpecify } from './specify.js';
import { ALWAYS, BEHAVIOURAL, DIRECTIONS, GATES, SWITCHES, wordSet } from './symbols.js';
import { assignedBits } from './values.js';
import type { Weakness } from './weak.js';

/** `Declarations` has read these, or they say nothing about logic. */
const SKIPPED = wordSet('parameter localparam defparam specparam ;');

/** Reads what a module does: its instances, assignments and registers. */
export class Statements {
  private readonly cursor: Cursor;
  private readonly body: Body;
  /** For where Verilog declares a net implicitly: in a connection, and on the left of an assignment. */
  private readonly declaring: Expressions;
  /** For elsewhere. Such a net may be read before the place that declares it. */
  private readonly using: Expressions;
  private readonly onlyUsed = new Map<number, Signal>();
  private readonly instances: Instances;
  private delayed: DelayedSignal[] = [];

  constructor(
    reading: Reading,
    private readonly declarations: Declarations,
    catalog: Catalog,
    private readonly registers: Registers,
  ) {
    const cursor = new Cursor(reading, declarations.bodyStart);
    this.cursor = cursor;
    this.body = new Body(declarations, cursor);
    this.declaring = new Expressions(cursor, declarations, (token, position) => {
      const signal = this.onlyUsed.get(token) ?? this.implicitNet(token, position);
      if (signal) declarations.signals.set(token, signal);
      this.onlyUsed.delete(token);
      return signal;
    });
    this.using = new Expressions(cursor, declarations, (token, position) => {
      const signal = this.onlyUsed.get(token) ?? this.implicitNet(token, position);
      if (signal) this.onlyUsed.set(token, signal);
      return signal;
    });
    this.instances = new Instances(cursor, this.declaring, this.body, catalog);
  }

  read(): Body {
    const { cursor, body } = this;
    while (!cursor.is('endmodule')) {
      body.position = cursor.position;
      cursor.startStatement();
      this.readStatement();
    }
    driveDelayedNets(
      body,
      this.delayed.flatMap((pair) => this.delayedNets(pair)),
      cursor,
    );
    for (const [token, { position }] of this.onlyUsed) throw undeclared(cursor, this.declarations, token, position);
    body.finish();
    return body;
  }

  private readStatement(): void {
    const { cursor } = this;
    const { word } = cursor;
    if (startsNetDeclaration(cursor)) this.readInitializers();
    else if (word === '<name>') this.instances.readCells();
    else if (word === 'assign') this.readAssignments();
    else if (GATES.has(word)) this.instances.readGates();
    else if (DIRECTIONS.has(word) || SKIPPED.has(word)) cursor.skipPast(';');
    else if (word === 'specify') this.delayed = this.delayed.concat(readSpecify(cursor));
    else if (ALWAYS.has(word)) new Process(cursor, this.using).read(this.body, this.registers);
    else if (word === 'initial') this.readInitialValues();
    else if (BEHAVIOURAL.has(word)) throw cursor.behavioural(`"${word}"`);
    else if (SWITCHES.has(word)) throw cursor.error(`the switch "${word}" is not supported: dchain works on gates`);
    else throw cursor.unexpected('a declaration, an instance or "assign"');
  }

  /** A timing check may name signals that the model does not have. */
  private delayedNets(positions: DelayedSignal): [number, number][] {
    const { cursor } = this;
    const [copies, sources] = positions.map((position) => {
      cursor.moveTo(position);
      cursor.startStatement();
      return this.declarations.signals.get(cursor.token) || this.onlyUsed.has(cursor.token)
        ? this.declaring.target()
        : [];
    });
    return copies.length === sources.length ? copies.map((copy, at) => [copy, sources[at]]) : [];
  }

  private implicitNet(token: number, position: number): Signal | undefined {
    const { body, cursor } = this;
    const type = body.defaultType(position);
    if (type === 'none') return undefined;
    const signal = body.nets.add(cursor, cursor.spell(token), undefined, type, position);
    if (type !== 'wire') body.applyType([signal.firstNet], type);
    return signal;
  }

  /** `wire y = a & b;` assigns. `Declarations` has read the initial value of a `reg`. */
  private readInitializers(): void {
    const { cursor } = this;
    const { type, weakness } = readNetType(cursor, this.using);
    do {
      if (cursor.peek() === '=' && type !== 'reg') this.readAssignment(weakness);
      else cursor.skipExpression();
    } while (cursor.accept(','));
    cursor.expect(';');
  }

  private readAssignments(): void {
    const { cursor } = this;
    cursor.advance();
    const weakness = cursor.strength();
    cursor.skipDelay();
    do this.readAssignment(weakness);
    while (cursor.accept(','));
    cursor.expect(';');
  }

  private readAssignment(weakness: Weakness | undefined): void {
    const { cursor, body } = this;
    body.position = cursor.position;
    cursor.startStatement();
    const targets = this.declaring.target();
    cursor.expect('=');
    const bits = assignedBits(this.using.value(), targets.length);
    for (let at = targets.length - 1; at >= 0; at--) body.assign(targets[at], bits[at], weakness);
  }

  /** Takes `initial q = 0;`, and a block of such assignments. */
  private readInitialValues(): void {
    const { cursor, using } = this;
    const { position, spelling } = cursor;
    const refusal = (): Error => cursor.behavioural(excerpt(spelling), position);
    cursor.advance();
    const isBlock = cursor.accept('begin');
    do {
      if (!cursor.is('<name>')) throw refusal();
      const targets = using.target();
      if (!cursor.accept('=') && !cursor.accept('<=')) throw refusal();
      const bits = assignedBits(using.value(), targets.length);
      if (!bits.every(isConstant)) throw refusal();
      this.declarations.initialize(targets, bits);
      cursor.expect(';');
    } while (isBlock && !cursor.accept('end'));
  }
}

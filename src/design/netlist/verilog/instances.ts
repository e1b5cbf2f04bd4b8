import { suggestion } from '../../../base/util/nearest-name.js';
import type { CellType } from '../cell-type.js';
import { UNCONNECTED } from '../netlist.js';
import { type Bit, isConstant, isNet, Z, ZERO } from './bits.js';
import { type Body, type LocalPower, Mark } from './body.js';
import type { Catalog, Entry } from './catalog.js';
import type { Cursor } from './cursor.js';
import { asConstant, NO_OVERRIDES, type Overrides } from './declarations.js';
import type { Expressions, Parameter } from './expression.js';
import { LIMITS, overLimit } from './limits.js';
import { indexAt, type Range, widthOf } from './nets.js';
import { bufferType, type GateKind, gateType, THREE_STATE_GATES, TIE_0, TIE_1 } from './primitives.js';
import { positionalName, type Socket, type Terminal } from './socket.js';
import { isSupplyName, supplyLevel } from './supply-names.js';
import { wordOf } from './symbols.js';
import { TokenMap } from './token-map.js';
import type { Primitive } from './udp.js';
import { assignedBits, ownBits, type Value, Vector } from './values.js';
import { Weakness, weakened } from './weak.js';

interface Connection {
  /** Absent for a connection by position. */
  readonly pin: string | undefined;
  readonly value: Value | undefined;
  readonly position: number;
}

const LARGE_ARRAY = 10_000;
const NO_POWER: LocalPower = [];

function powerOn(pin: string | undefined, value: Value | undefined): LocalPower {
  return pin !== undefined && value?.width === 1 ? [[pin, ownBits(value)[0]]] : NO_POWER;
}

/** Reads the instances of cells, modules and gate primitives into a body. */
export class Instances {
  private readonly taken: TokenMap<boolean>;
  private hasLookedAhead = false;

  constructor(
    private readonly cursor: Cursor,
    private readonly expressions: Expressions,
    private readonly body: Body,
    private readonly catalog: Catalog,
  ) {
    const { start, end } = body.declarations.module;
    this.taken = new TokenMap(cursor.reading.tokens.symbols.count, end - start);
  }

  readCells(): void {
    const { cursor, body, catalog } = this;
    const entry = catalog.entry(cursor.token);
    if (entry.primitive) {
      this.readGates(entry.primitive);
      return;
    }
    const isModule = entry.module !== undefined && !entry.cell;
    cursor.advance();
    if (cursor.is('=') || cursor.is('<=')) throw cursor.error(`an assignment to "${entry.name}" needs "assign"`);
    let overrides = NO_OVERRIDES;
    if (isModule && cursor.is('#')) overrides = this.readOverrides();
    else cursor.skipDelay();
    do {
      cursor.startStatement();
      const defparams = body.declarations.defparams.get(cursor.token);
      const socket = catalog.socket(entry, defparams ? new Map([...overrides, ...defparams]) : overrides, cursor);
      // Only a user-defined primitive may go without a name, and that is reported as not known.
      const name = cursor.is('(') && !socket && !entry.isNamedBlackBox ? '' : this.readName();
      const range = this.expressions.range();
      const connections = this.readConnections();
      if (!socket) this.addUnknown(entry, name, connections);
      else if (catalog.isDropped(entry, socket)) this.addPhysical(entry, name, connections);
      else this.addCells(entry, socket, name, range, connections);
    } while (this.hasAnother());
  }

  readGates(primitive?: Primitive): void {
    const { cursor, expressions } = this;
    const kind = primitive?.name ?? cursor.word;
    cursor.advance();
    const strength = cursor.strength();
    cursor.skipDelay();
    do {
      cursor.startStatement();
      const name = cursor.is('(') ? undefined : this.readName();
      const range = expressions.range();
      const count = widthOf(range);
      const terminals = this.readConnections().map(({ pin, value, position }) => {
        if (pin !== undefined) throw cursor.error(`the primitive "${kind}" takes its nets by position`, position);
        if (!value && primitive) return [Z];
        if (!value) throw cursor.error(`a terminal of this "${kind}" is empty`, position);
        const bits = ownBits(value);
        if (bits.length === 1 || bits.length === count) return bits;
        if (bits.length > 0 && bits.every(isConstant) && !range) return bits.slice(0, 1);
        const wanted = range ? `1 bit or ${count}` : '1 bit';
        throw cursor.error(`a terminal of this "${kind}" takes ${wanted}, not ${bits.length}`, position);
      });
      cursor.spendBits(count * terminals.length);
      this.refuseHugeArrays(count);
      for (let offset = count - 1; offset >= 0; offset--) {
        const bits = terminals.map((bits) => bits[bits.length === 1 ? 0 : offset]);
        const instance = range ? `${name}[${indexAt(range, offset)}]` : name;
        if (primitive) this.addPrimitive(primitive, instance, bits, strength);
        else this.addGate(kind, instance, bits, strength);
        if (range && (primitive || !kind.startsWith('pull'))) this.body.arrayMembers.add(this.body.types.length - 1);
      }
    } while (this.hasAnother());
  }

  /** Adds up the arrays in the rest of the module, so that too many are refused before millions of instances are made. */
  private refuseHugeArrays(count: number): void {
    if (count < LARGE_ARRAY || this.hasLookedAhead) return;
    this.hasLookedAhead = true;
    const { tokens, spent } = this.cursor.reading;
    const { items } = tokens.list;
    let total = spent.instances + count;
    for (let at = this.cursor.position; at + 5 < this.body.declarations.module.end; at++) {
      if (wordOf(items[at]) !== '[' || [2, 4, 5].map((offset) => wordOf(items[at + offset])).join('') !== ':](')
        continue;
      const [left, right] = [1, 3].map((offset) =>
        Number(tokens.symbols.spelling(items[at + offset]).replaceAll('_', '')),
      );
      total += Math.abs(left - right) + 1 || 0;
    }
    if (total > LIMITS.instances)
      throw this.cursor.error(overLimit('the design', LIMITS.instances, 'instances'), this.body.position);
  }

  private hasAnother(): boolean {
    const { cursor } = this;
    if (!cursor.accept(',')) {
      cursor.expect(';');
      return false;
    }
    this.body.position = cursor.position;
    return true;
  }

  private readName(): string {
    const { cursor, taken } = this;
    const { position } = cursor;
    const token = cursor.name('the name of an instance');
    const name = cursor.spell(token);
    if (taken.get(token)) throw cursor.error(`there is already an instance "${name}"`, position);
    taken.set(token, true);
    return name;
  }

  private readOverrides(): Overrides {
    const { cursor, expressions } = this;
    const overrides = new Map<string | number, Parameter>();
    cursor.advance();
    if (!cursor.accept('(')) return overrides.set(0, this.readBareOverride());
    for (let at = 0; !cursor.accept(')'); at++) {
      if (at > 0) cursor.expect(',', '"," or ")"');
      if (cursor.accept('.')) {
        const name = cursor.spell(cursor.name('the name of a parameter'));
        cursor.expect('(');
        if (!cursor.is(')')) overrides.set(name, expressions.parameter(asConstant));
        cursor.expect(')');
      } else overrides.set(at, expressions.parameter(asConstant));
    }
    return overrides;
  }

  /** `#8`, which older tools write for `#(8)`. */
  private readBareOverride(): Parameter {
    if (!this.cursor.is('<decimal>')) throw this.cursor.unexpected('"("');
    return asConstant(this.expressions.value());
  }

  private readConnections(): Connection[] {
    const { cursor, expressions } = this;
    const connections: Connection[] = [];
    cursor.expect('(');
    if (cursor.accept(')')) return connections;
    const isNamed = cursor.is('.');
    do {
      const { position } = cursor;
      if (isNamed && cursor.is(')')) break;
      if (cursor.is('.') !== isNamed) throw cursor.error('connections by name and by position cannot be mixed');
      let pin: string | undefined;
      let isBracketed = false;
      if (cursor.accept('.')) {
        pin = cursor.spell(cursor.name('the name of a pin'));
        isBracketed = !cursor.is(',') && !cursor.is(')');
        // `.a` alone stands for `.a(a)`.
        if (isBracketed) cursor.expect('(');
        else cursor.moveTo(position + 1);
      }
      const isEmpty = cursor.is(')') || (!isNamed && cursor.is(','));
      connections.push({ pin, value: isEmpty ? undefined : expressions.value(), position });
      if (isBracketed) cursor.expect(')');
    } while (cursor.accept(','));
    cursor.expect(')', '"," or ")"');
    return connections;
  }

  /** An array of a cell that is not known becomes one instance, since nothing tells how to divide its buses. */
  private addUnknown(entry: Entry, name: string, connections: readonly Connection[]): void {
    const { body } = this;
    const named = connections.map((connection, at) => {
      if (connection.pin !== undefined) return connection;
      const bits = connection.value?.width === 1 ? ownBits(connection.value) : [];
      const net = isNet(bits[0] ?? ZERO) ? body.nets.nameOf(bits[0] as number) : '';
      return { ...connection, pin: isSupplyName(net) && !entry.isNamedBlackBox ? net : positionalName(at) };
    });
    const used = named.filter(({ value }) => value && value.width > 0);
    const widths = used.map(({ pin = '', value }): [string, number] => [pin, value?.width ?? 0]);
    const socket = this.catalog.inferSocket(entry, widths, body.position);
    if (socket) this.addCells(entry, socket, name, undefined, used);
    else {
      for (const { pin = '', value } of used) if (value && isSupplyName(pin)) this.markPower(supplyLevel(pin), value);
      this.addPhysical(entry, name, connections);
    }
  }

  private addPhysical(entry: Entry, name: string, connections: readonly Connection[]): void {
    this.body.physical.push({
      cell: entry.name,
      name,
      power: connections.flatMap(({ pin, value }) => powerOn(pin, value)),
    });
  }

  private addCells(
    entry: Entry,
    socket: Socket,
    name: string,
    range: Range | undefined,
    connections: readonly Connection[],
  ): void {
    const terminals = this.terminalsFor(entry, socket, name, connections);
    const count = widthOf(range);
    if (range) this.cursor.spendBits(count * (socket.slotCount + connections.length));
    this.refuseHugeArrays(count);
    const power = terminals.some(({ direction }) => direction === 'power')
      ? terminals.flatMap(({ name: pin, direction }, at) =>
          direction === 'power' ? powerOn(pin, connections[at].value) : [],
        )
      : NO_POWER;
    const divided = range && connections.map((connection, at) => this.divide(connection, terminals[at], count));
    for (let offset = count - 1; offset >= 0; offset--) {
      const instance = range ? `${name}[${indexAt(range, offset)}]` : name;
      const nets = new Array<number>(socket.slotCount).fill(UNCONNECTED);
      for (let at = 0; at < connections.length; at++) {
        const { value, position } = connections[at];
        const terminal = terminals[at];
        const width = terminal.slots.length;
        const share = divided?.[at]?.slice(offset * width, (offset + 1) * width);
        if (!value) continue;
        if (terminal.direction === 'power' || terminal.level !== undefined) this.markPower(terminal.level, value);
        if (terminal.direction !== 'power')
          this.connect(nets, socket, terminal, share ? new Vector(share) : value, instance, position);
      }
      if (range) this.body.arrayMembers.add(this.body.types.length);
      if (power.length > 0) this.body.power.set(this.body.types.length, power);
      this.body.add(socket.type, instance, nets);
    }
  }

  private terminalsFor(entry: Entry, socket: Socket, name: string, connections: readonly Connection[]): Terminal[] {
    const { cursor } = this;
    if (connections.length > 0 && connections[0].pin === undefined) {
      this.catalog.orderPins(entry, socket, this.body.position);
      const { terminals } = socket;
      const omitsInput = terminals.slice(connections.length).some(({ direction }) => direction === 'input');
      if (connections.length <= terminals.length && !omitsInput) return terminals.slice(0, connections.length);
      const pins = terminals.map((terminal) => terminal.name).join(', ');
      const problem = `"${name}" has ${connections.length} connections, but the pins of "${socket.name}" are (${pins})`;
      throw cursor.error(problem, this.body.position);
    }
    const terminals: Terminal[] = [];
    // A search is quicker than a set for the few pins of a cell.
    const seen = connections.length > 16 ? new Set<Terminal>() : undefined;
    for (const { pin = '', position } of connections) {
      const terminal = socket.find(pin);
      if (!terminal) {
        const names = socket.terminals.map((each) => each.name);
        const hint = suggestion(pin, names) || (names.length <= 20 ? `; its pins are (${names.join(', ')})` : '');
        throw cursor.error(`"${socket.name}" has no pin "${pin}"${hint}`, position);
      }
      if (seen ? seen.has(terminal) : terminals.includes(terminal)) {
        throw cursor.error(`pin "${pin}" of "${name}" is connected twice`, position);
      }
      seen?.add(terminal);
      terminals.push(terminal);
    }
    return terminals;
  }

  /** The bits to deal out to an array of instances; undefined if each gets all. */
  private divide({ value, position }: Connection, terminal: Terminal, count: number): readonly Bit[] | undefined {
    const width = terminal.slots.length;
    if (!value || value.width === width || terminal.direction === 'power') return undefined;
    if (value.width === width * count) return ownBits(value);
    const wanted = `${width} or ${width * count} bits`;
    throw this.cursor.error(`pin "${terminal.name}" of this array takes ${wanted}, not ${value.width}`, position);
  }

  private connect(
    nets: number[],
    socket: Socket,
    { name, direction, slots, isSigned, assumedLeftmost }: Terminal,
    value: Value,
    instance: string,
    position: number,
  ): void {
    const { body } = this;
    const bits = direction === 'input' ? assignedBits(value, slots.length) : ownBits(value);
    if (value.width !== slots.length && !bits.every(isConstant)) {
      const message = `pin "${name}" of "${socket.name}" has width ${slots.length}, and "${instance}" gives it ${value.width}`;
      this.cursor.reading.warnOnce(`width ${socket.name} ${name}`, message, position);
    }
    if (assumedLeftmost && (bits.length < slots.length || bits.some((bit) => bit !== bits[0]))) {
      const doubt = `the library does not give the order of the bits of "${name}" of "${socket.name}"`;
      const message = `${doubt}, so ${assumedLeftmost} is taken as the leftmost: give it a bus_type, or add the cell's module`;
      this.cursor.reading.warnOnce(`bits ${socket.name} ${name}`, message, position);
    }
    const count = Math.min(bits.length, slots.length);
    if (direction !== 'output') {
      for (let at = 0; at < count; at++) {
        const bit = bits[at];
        nets[slots[at]] = isNet(bit) ? bit : body.pinNet(bit, `${instance}.${name}`);
      }
      return;
    }
    if (!bits.every(isNet)) throw this.notANet(`output "${name}" of "${instance}"`, position);
    for (let at = 0; at < count; at++) nets[slots[at]] = body.driven(bits[at]);
    for (let at = count; at < bits.length && count > 0; at++) {
      body.assign(bits[at], isSigned ? nets[slots[count - 1]] : ZERO);
    }
  }

  private markPower(level: 0 | 1 | undefined, value: Value): void {
    const mark = level === undefined ? Mark.OtherPower : [Mark.Ground, Mark.Power][level];
    for (const bit of ownBits(value)) if (isNet(bit)) this.body.mark(bit, mark);
  }

  private addPrimitive(
    primitive: Primitive,
    name: string | undefined,
    bits: readonly Bit[],
    weakness = Weakness.None,
  ): void {
    const { body } = this;
    const [target, ...reads] = bits;
    const wanted = primitive.inputs.length + 1;
    if (bits.length !== wanted)
      throw this.cursor.error(`"${primitive.name}" takes ${wanted} terminals, not ${bits.length}`, body.position);
    if (!isNet(target)) throw this.notANet(`the output of this "${primitive.name}"`, body.position);
    const { type, inputs } = primitive.cell(reads.map((bit) => this.fixedValue(bit)).join(''));
    const output = body.driven(target);
    body.add(weakened(type, weakness), name, [output, ...inputs.map((input) => body.pinNet(reads[input], target))]);
  }

  /** As in `FixedInputs`. A table is read with its supplies on. */
  private fixedValue(bit: Bit): string {
    if (bit === Z) return 'x';
    if (!isNet(bit)) return '-';
    const { name, type, direction, range } = this.body.nets.signalOf(bit);
    if (type === 'supply0' || type === 'supply1') return type.slice(-1);
    return String((direction && direction !== 'output' && !range ? supplyLevel(name) : undefined) ?? '-');
  }

  private addGate(kind: string, name: string | undefined, bits: readonly Bit[], strength: Weakness | undefined): void {
    const { body, cursor } = this;
    const isPull = kind === 'pullup' || kind === 'pulldown';
    const isBuffer = kind === 'buf' || kind === 'not';
    const threeState = THREE_STATE_GATES.get(kind);
    const least = isPull ? 1 : threeState ? 3 : 2;
    if (threeState ? bits.length !== least : bits.length < least) {
      const wanted = `${threeState ? '' : 'at least '}${least}`;
      throw cursor.error(`"${kind}" takes ${wanted} terminals, not ${bits.length}`, body.position);
    }
    const targets = bits.slice(0, isPull ? bits.length : isBuffer ? -1 : 1);
    if (!targets.every(isNet)) throw this.notANet(`the output of this "${kind}"`, body.position);
    if (isPull) {
      const [tie, mark, side] =
        kind === 'pullup' ? [TIE_1, Mark.Pull1, Weakness.High] : [TIE_0, Mark.Pull0, Weakness.Low];
      for (const net of targets) {
        if (strength === undefined || strength & side) body.mark(net, mark);
        else body.add(tie, undefined, [body.driven(net)]);
      }
      return;
    }
    const outputs = targets.map((net) => body.driven(net));
    const inputs = bits.slice(targets.length).map((bit) => body.pinNet(bit, targets[0]));
    // A resistive switch weakens what it passes.
    const weakness = kind.startsWith('r') ? Weakness.Both : (strength ?? Weakness.None);
    const add = (type: CellType, nets: number[]): void => body.add(weakened(type, weakness), name, nets.concat(inputs));
    if (!isBuffer) add(threeState ?? gateType(kind as GateKind, inputs.length), outputs);
    else if (name !== undefined) add(bufferType(kind, outputs.length), outputs);
    else for (const output of outputs) add(bufferType(kind, 1), [output]);
  }

  private notANet(what: string, position: number): Error {
    return this.cursor.error(`${what} must go to a net, not to a constant or an expression`, position);
  }
}

import { InputError } from '../../../base/io/errors.js';
import { suggestion } from '../../../base/util/nearest-name.js';
import { matchesWildcard } from '../../../base/util/wildcard.js';
import type { CellType, Library } from '../cell-type.js';
import { withBusOrder } from './bus-order.js';
import type { Cursor, Reading } from './cursor.js';
import { Declarations, NO_OVERRIDES, type Overrides } from './declarations.js';
import { LIMITS, overLimit } from './limits.js';
import { isEmpty, type Module, type Outline } from './outline.js';
import { cellSocket, inferredSocket, moduleSocket, portName, type Socket, stubSocket } from './socket.js';
import { isSupplyName } from './supply-names.js';
import { Primitive } from './udp.js';
import { yosysCell } from './yosys-cells.js';

/** A cell that has no function, and only loads its one net. */
const DIODE = /(?:^|_)(?:diode|ant(?:enna)?)(?![a-z]{3})/i;
/** What a module costs beyond its tokens each time that it is read. */
const MODULE_COST = 128;

/** The names given to `--black-box`. */
export class BlackBoxNames {
  private readonly unused: Set<string>;

  constructor(private readonly patterns: readonly string[]) {
    this.unused = new Set(patterns);
  }

  /** A wildcard leaves cells of known function alone, so that `*` means every other. */
  has(name: string, isKnownCell: boolean): boolean {
    const found = this.patterns.filter(
      (pattern) => pattern === name || (!isKnownCell && matchesWildcard(pattern, name)),
    );
    for (const pattern of found) this.unused.delete(pattern);
    return found.length > 0;
  }

  neverMatched(): string[] {
    return [...this.unused];
  }
}

/** What the name before an instance stands for. */
export interface Entry {
  readonly name: string;
  readonly cell: CellType | undefined;
  readonly module: Module | undefined;
  /** Present only where it is nothing else. */
  readonly primitive: Primitive | undefined;
  readonly isNamedBlackBox: boolean;
  /** By the values of parameters, or for a cell that is not known by its connections. */
  readonly sockets: Map<string, Socket>;
}

export class Catalog {
  private readonly entries = new Map<number, Entry>();
  private readonly unknown = new Map<string, number>();
  private readonly emptyModules = new Map<string, number>();
  private readonly ordered = new Set<Socket>();

  constructor(
    private readonly reading: Reading,
    private readonly outline: Outline,
    private readonly library: Library,
    private readonly blackBoxes: BlackBoxNames,
  ) {}

  entry(token: number): Entry {
    let entry = this.entries.get(token);
    if (!entry) {
      const name = this.reading.tokens.symbols.spelling(token);
      const known = this.library.get(name) ?? yosysCell(name);
      const module = this.outline.modules.get(name);
      const table = known || module ? undefined : this.outline.primitives.get(name);
      const isNamedBlackBox = this.blackBoxes.has(name, (known ?? table) !== undefined);
      if (table && !isNamedBlackBox) checkDefinedOnce(this.reading, table);
      const primitive = table && !isNamedBlackBox ? new Primitive(this.reading, table) : undefined;
      const cell = known && isNamedBlackBox ? withoutFunction(known) : known;
      entry = { name, cell, module, primitive, isNamedBlackBox, sockets: new Map() };
      this.entries.set(token, entry);
    }
    return entry;
  }

  /** Undefined for a cell that is not known. */
  socket(entry: Entry, overrides: Overrides, cursor: Cursor): Socket | undefined {
    const { cell, module, sockets } = entry;
    const key = cell || overrides.size === 0 ? '' : keyOf(overrides);
    let socket = cell || module ? sockets.get(key) : undefined;
    if (socket) return socket;
    if (cell) {
      socket = cellSocket(withBusOrder(cell, module, this.reading));
      socket.isOrderAssumed = this.library.has(entry.name);
    } else if (module) socket = this.readModule(entry, module, overrides, cursor);
    else return undefined;
    sockets.set(key, socket);
    return socket;
  }

  /** Where a library cell is also a module, the module's header gives the order of its pins. */
  orderPins({ cell, module }: Entry, socket: Socket, position: number): void {
    if (!cell || this.ordered.has(socket)) return;
    this.ordered.add(socket);
    const ports = module ? new Declarations(this.reading, module, NO_OVERRIDES, true).ports : [];
    const terminals = ports.flatMap((port, at) => socket.find(portName(port, at)) ?? []);
    if (module && terminals.length === ports.length) socket.terminals = terminals;
    else if (socket.isOrderAssumed) {
      const order = socket.terminals.map(({ name }) => name).join(', ');
      const message = `"${cell.name}" is connected by position, so the library's order of pins is assumed: ${order}`;
      this.reading.warnOnce(`order ${cell.name}`, message, position);
    }
  }

  /**
   * For an instance of a cell that is not known, given the names and widths of its connections. Undefined if it is
   * to be dropped, or reported later.
   */
  inferSocket(entry: Entry, connections: readonly [string, number][], position: number): Socket | undefined {
    const { name, sockets } = entry;
    if (!entry.isNamedBlackBox) {
      const signals = connections.reduce((sum, [pin, width]) => sum + (isSupplyName(pin) ? 0 : width), 0);
      if (!isPhysical(name, signals) && !this.unknown.has(name)) this.unknown.set(name, position);
      return undefined;
    }
    const key = connections.join(' ');
    const socket = sockets.get(key) ?? inferredSocket(name, connections);
    sockets.set(key, socket);
    return socket;
  }

  /** Whether its instances are left out: a module without a body, and with nothing to drive or read. */
  isDropped({ cell, module, isNamedBlackBox, name }: Entry, { terminals }: Socket): boolean {
    if (cell || isNamedBlackBox || !module || !isEmpty(module)) return false;
    const signals = terminals.reduce((sum, { slots }) => sum + slots.length, 0);
    return isPhysical(name, signals) && terminals.every(({ direction }) => direction !== 'output');
  }

  /** Once all modules are read. */
  report(): void {
    const { reading, unknown, emptyModules } = this;
    if (unknown.size > 0) throw this.unknownCells();
    if (emptyModules.size > 0) {
      const what = emptyModules.size > 1 ? 'have no body, and are black boxes' : 'has no body, and is a black box';
      const [position] = emptyModules.values();
      reading.warn(`${reading.tokens.place(position)}: ${quoted(emptyModules.keys())} ${what} with unknown outputs`);
    }
    for (const pattern of this.blackBoxes.neverMatched()) reading.warn(`--black-box ${pattern} matches no cell`);
  }

  private readModule(entry: Entry, module: Module, overrides: Overrides, cursor: Cursor): Socket {
    const { reading } = this;
    if (entry.sockets.size > 0) reading.spent.repeatedTokens += module.end - module.start + MODULE_COST;
    if (reading.spent.repeatedTokens > LIMITS.repeatedTokens) {
      throw cursor.error(overLimit('reading modules again with other parameters', LIMITS.repeatedTokens, 'tokens'));
    }
    const stub = (entry.isNamedBlackBox || isEmpty(module)) && new Declarations(reading, module, overrides, true);
    if (!stub || (!entry.isNamedBlackBox && isFeedThrough(stub))) {
      checkDefinedOnce(reading, module);
      const declarations = new Declarations(reading, module, overrides, false);
      checkSettable(declarations, overrides, cursor);
      return moduleSocket(declarations);
    }
    const socket = stubSocket(stub);
    if (!entry.isNamedBlackBox && !this.isDropped(entry, socket)) this.emptyModules.set(entry.name, module.start);
    return socket;
  }

  private unknownCells(): InputError {
    const { reading, unknown, outline } = this;
    const names = [...unknown.keys()];
    const [position] = unknown.values();
    const problem = `unknown ${names.length > 1 ? 'cells' : 'cell'} ${quoted(names)}`;
    let hint = "give the library with --lib FILE, or a module's file too, or declare a black box with --black-box NAME";
    if (names.some((name) => /^\$[a-z]/.test(name))) {
      hint += `; Yosys's word-level cells have to be mapped to gates: ${reading.synthesisCommand}`;
    }
    const near = names.length === 1 ? suggestion(names[0], [...outline.modules.keys(), ...this.library.keys()]) : '';
    return reading.tokens.error(`${problem}: ${hint}${near}`, position);
  }
}

export function checkDefinedOnce({ tokens }: Reading, { name, start, rival }: Module): void {
  if (rival)
    throw tokens.error(`module "${name}" is already defined otherwise, at ${tokens.place(start)}`, rival.start);
}

function checkSettable({ settable, module }: Declarations, overrides: Overrides, cursor: Cursor): void {
  const names = new Set(settable);
  for (const key of overrides.keys()) {
    if (typeof key === 'number' ? key < settable.length : names.has(key)) continue;
    const which = typeof key === 'number' ? `number ${key + 1}` : `"${key}"${suggestion(key, settable)}`;
    throw cursor.error(`module "${module.name}" has no parameter ${which}`);
  }
}

/** Whether the header passes a signal from one port to another, and leaves no other port that could be driven. */
function isFeedThrough({ ports, nets }: Declarations): boolean {
  const uses = new Map<number, number>();
  for (const port of ports) for (const net of port.nets) uses.set(net, (uses.get(net) ?? 0) + 1);
  const signals = [...uses].map(([net, count]) => ({ ...nets.signalOf(net), isShared: count > 1 }));
  const others = signals.filter(({ isShared, name }) => !isShared && !isSupplyName(name));
  // An output that is listed twice beside some inputs is that of a stub.
  const passes = signals.some(({ isShared, direction }) => isShared && (direction !== 'output' || others.length === 0));
  const hasOutput = signals.some(({ direction }) => direction !== 'input') || others.length === 0;
  return passes && hasOutput && others.every(({ direction }) => direction === 'input');
}

/** Tap, fill and decap cells have no signal pin, and a diode has one. */
function isPhysical(cell: string, signalBits: number): boolean {
  return signalBits === 0 || (signalBits === 1 && DIODE.test(cell));
}

function withoutFunction({ name, pins, powerPins, powerLevels, powerOff, unorderedBuses }: CellType): CellType {
  // Whether a pad drives its pin is part of its function.
  const bare = pins.map((pin) => (pin.isReadBack ? { name: pin.name } : { name: pin.name, direction: pin.direction }));
  return { name, pins: bare, powerPins, powerLevels, powerOff, unorderedBuses, isBlackBox: true };
}

function keyOf(overrides: Overrides): string {
  const parts = [...overrides].map(([key, value]) =>
    value instanceof InputError
      ? `${typeof key} ${key}`
      : `${typeof key} ${key} ${value.isSigned} ${value.bits.join('')}`,
  );
  return parts.join('\n');
}

function quoted(names: Iterable<string>): string {
  return [...names].map((name) => `"${name}"`).join(', ');
}

// The Verilog model of a library cell becomes the type that its Liberty file would give: faults sit on its pins, its
// scan multiplexer or clock gate is recognised, and the logic that only serves timing checks drops out.
import type { CellPin, CellType, Storage } from '../cell-type.js';
import { clockGatePins } from '../liberty/clock-gate.js';
import { withScan } from '../liberty/scan.js';
import { constant, folded, hasUnknown, type Logic, named, namesIn, not, substitute } from '../logic.js';
import { UNCONNECTED } from '../netlist.js';
import { inverted, liveBits, namesRead, rewritten } from '../storage.js';
import { Space } from '../truth-table.js';
import { type Body, Mark } from './body.js';
import { Declarations } from './declarations.js';
import { bitName, type Direction } from './nets.js';
import { supplyOf } from './socket.js';
import { isWeak } from './weak.js';

export interface ModelCell {
  readonly type: CellType;
  /** By pin: its place among the bits of the module's ports. */
  readonly slots: readonly number[];
}

/** Beyond these a module is a block of the design, and is flattened. Without a mark, only a small one is a cell. */
const MOST = { gates: 400, pins: 64, terms: 2000, wrappers: 4, unmarkedPins: 14, unmarkedOutputs: 2 };

/** Undefined if the module does more than a cell type can say. */
export function asModelCell(body: Body, bodyOf: (inner: Declarations) => Body): ModelCell | undefined {
  try {
    return new Model(body, bodyOf).cell();
  } catch (error) {
    if (error instanceof NoCell) return undefined;
    throw error;
  }
}

class NoCell extends Error {}

type Drive = Required<Pick<CellPin, 'logic'>> & Pick<CellPin, 'floatsWhen'>;

/** A net, under all the names that it has in the model and in the modules that this wraps. */
interface Wire {
  readonly drivers: (() => Drive)[];
  marks: number;
  /** What the cell's logic reads, if the net is driven from outside. */
  outside?: Logic;
  drive?: Drive | 'open';
}

interface ModelPin {
  readonly name: string;
  readonly direction: Direction;
  readonly slot: number;
  readonly wire: Wire;
}

class Model {
  private readonly pins: ModelPin[] = [];
  private readonly makers = new Map<string, () => Storage>();
  private gates = 0;

  constructor(
    private readonly body: Body,
    private readonly bodyOf: (inner: Declarations) => Body,
  ) {
    const wires = new Map<number, Wire>();
    let slot = 0;
    for (const port of body.declarations.ports) {
      const { signal, direction, nets, isRepeat } = port;
      if (!signal || isRepeat || slot + nets.length > MOST.pins) throw new NoCell();
      const level = supplyOf(port);
      for (let offset = nets.length - 1; offset >= 0; offset--) {
        const name = bitName(signal, offset);
        const outside = level === undefined ? named(name) : constant(level);
        const wire = { drivers: [], marks: 0, ...(direction !== 'output' && { outside }) };
        wires.set(nets[offset], wire);
        if (level === undefined) this.pins.push({ name, direction, slot: slot + offset, wire });
      }
      slot += nets.length;
    }
    this.add(body, wires, 0);
    const isSource = (wire: Wire): boolean => !this.pins.some((pin) => pin.wire === wire && pin.direction === 'inout');
    for (const wire of wires.values())
      if (wire.outside && isSource(wire) && wire.drivers.length > 0) throw new NoCell();
  }

  cell(): ModelCell {
    const { name, isCellModel } = this.body.declarations.module;
    const plain = this.pins.map(({ name, direction, wire }): CellPin => {
      if (direction === 'input' || (direction === 'inout' && wire.drivers.length === 0))
        return { name, direction: 'input' };
      const { logic, floatsWhen } = this.driveOf(wire);
      return {
        name,
        direction: 'output',
        logic: shortest(logic),
        ...(floatsWhen && { floatsWhen: shortest(floatsWhen) }),
      };
    });
    const { pins, bits } = upright(plain, liveBits(plain, this.makers));
    const outputs = pins.filter(({ direction }) => direction === 'output').length;
    const isSmall = bits.length <= 1 && pins.length <= MOST.unmarkedPins && outputs <= MOST.unmarkedOutputs;
    if (outputs === 0 || !(isCellModel || isSmall)) throw new NoCell();
    const slots = this.pins.map(({ slot }) => slot);
    const gatePins = bits.length === 1 && clockGatePins(pins, bits[0], false);
    if (gatePins) return { type: { name, pins: gatePins, isClockGate: true }, slots };
    return { type: { name, pins: asPad(pins, bits), ...(bits.length > 0 && { storage: withScan(bits) }) }, slots };
  }

  /** `wires` holds the nets that the ports connect. */
  private add(body: Body, wires: Map<number, Wire>, depth: number): void {
    const { types, merges, marks, declarations } = body;
    this.gates += types.length + merges.length / 3;
    // It may wrap one module, and holds no library cell.
    const { size } = declarations.module.uses;
    const isWrapper = size <= 1 && types.filter((type) => type instanceof Declarations).length === size;
    if (this.gates > MOST.gates || depth > MOST.wrappers || !isWrapper) throw new NoCell();
    const wireOf = (net: number): Wire => {
      const wire = wires.get(net) ?? { drivers: [], marks: 0 };
      if (net !== UNCONNECTED) wires.set(net, wire);
      return wire;
    };
    for (const [net, mark] of marks) wireOf(net).marks |= mark;
    for (let at = 0; at < merges.length; at += 3) {
      const source = wireOf(merges.items[at + 1]);
      wireOf(merges.items[at]).drivers.push(() => (source.outside ? { logic: source.outside } : this.driveOf(source)));
    }
    for (const [cell, type] of types.entries()) {
      const connected = Array.from(body.netsOf(cell), wireOf);
      if (!(type instanceof Declarations)) {
        this.addGate(type, connected, body.initialOf(cell));
        continue;
      }
      const inner = new Map(type.ports.flatMap(({ nets }) => nets).map((net, slot) => [net, connected[slot]]));
      if (inner.size < connected.length) throw new NoCell();
      this.add(this.bodyOf(type), inner, depth + 1);
    }
  }

  private addGate(type: CellType, wires: readonly Wire[], initial: 0 | 1 | undefined): void {
    if (isWeak(type)) throw new NoCell();
    const [bit] = type.storage ?? [];
    let state = `IQ${this.makers.size || ''}`;
    while (this.pins.some(({ name }) => name.startsWith(state))) state += '_';
    const placed = (logic: Logic): Logic => {
      const read = (name: string): Logic =>
        name === bit?.state ? named(state) : this.valueOf(wires[type.pins.findIndex((pin) => pin.name === name)]);
      const whole = substitute(logic, read);
      if (sizeOf(whole) > MOST.terms) throw new NoCell();
      return folded(whole);
    };
    if (bit) {
      const names = { state, invertedState: `${state}N`, ...(initial !== undefined && { initial }) };
      this.makers.set(state, () => withoutIdlePins({ ...rewritten(bit, (it) => shortest(placed(it))), ...names }));
    }
    for (const [pin, { logic, floatsWhen }] of type.pins.entries()) {
      if (logic)
        wires[pin].drivers.push(() => ({ logic: placed(logic), floatsWhen: floatsWhen && placed(floatsWhen) }));
    }
  }

  private valueOf(wire: Wire): Logic {
    if (wire.outside) return wire.outside;
    const { logic, floatsWhen } = this.driveOf(wire);
    if (floatsWhen) throw new NoCell();
    return logic;
  }

  private driveOf(wire: Wire): Drive {
    if (wire.drive === 'open') throw new NoCell();
    if (wire.drive) return wire.drive;
    const { drivers, marks } = wire;
    const levels = [Mark.Supply0 | Mark.Pull0, Mark.Supply1 | Mark.Pull1].map((mask) => marks & mask);
    if (drivers.length + levels.filter(Boolean).length !== 1) throw new NoCell();
    wire.drive = 'open';
    wire.drive = drivers[0]?.() ?? { logic: constant(levels[1] ? 1 : 0) };
    return wire.drive;
  }
}

function sizeOf(logic: Logic): number {
  if (logic.op === 'not') return 1 + sizeOf(logic.operand);
  return 'operands' in logic ? logic.operands.reduce((sum, operand) => sum + sizeOf(operand), 1) : 1;
}

/** Models add terms that only keep an unknown select from spreading. */
function shortest(logic: Logic): Logic {
  const space = hasUnknown(logic) ? undefined : Space.of(logic);
  const minimal = space?.logic(space.table(logic)) ?? logic;
  return namesIn(minimal).length < namesIn(logic).length ? minimal : logic;
}

/** A library has one primitive for many cells, which tie off what they lack. */
function withoutIdlePins({ clear, preset, whenBoth, ...rest }: Storage): Storage {
  const [resets, sets] = [clear, preset].map((it) => (it?.op === 'constant' && it.value === 0 ? undefined : it));
  if ([rest.clock, resets, sets].some((it) => it && namesIn(it).includes(rest.state))) throw new NoCell();
  return {
    ...rest,
    ...(resets && { clear: resets }),
    ...(sets && { preset: sets }),
    ...(resets && sets && whenBoth && { whenBoth }),
  };
}

/** Turns over each bit that the outputs show only inverted, so that a pattern names it by its output. */
function upright(given: readonly CellPin[], stored: readonly Storage[]): { pins: CellPin[]; bits: Storage[] } {
  const shows = (state: string, shown: (logic: Logic) => Logic): boolean =>
    given.some(({ logic }) => {
      const plain = logic && shown(logic);
      return plain?.op === 'name' && plain.name === state;
    });
  const turned = new Set(
    stored.map(({ state }) => state).filter((it) => shows(it, not) && !shows(it, (logic) => logic)),
  );
  const turn = (logic: Logic): Logic =>
    substitute(logic, (name) => (turned.has(name) ? not(named(name)) : named(name)));
  return {
    pins: given.map(({ logic, floatsWhen, ...rest }) => {
      return { ...rest, ...(logic && { logic: turn(logic) }), ...(floatsWhen && { floatsWhen: turn(floatsWhen) }) };
    }),
    bits: stored.map((bit) => {
      const { state, invertedState } = bit;
      return { ...rewritten(turned.has(state) ? inverted(bit) : bit, turn), state, invertedState };
    }),
  };
}

/** In a pad, the inputs that no logic reads set its drive. */
function asPad(pins: readonly CellPin[], bits: readonly Storage[]): readonly CellPin[] {
  const read = new Set(namesRead(pins, bits));
  const readBack = pins.filter(({ name, direction }) => direction === 'output' && read.has(name));
  if (readBack.length === 0) return pins;
  if (namesRead(readBack).some((name) => readBack.some((pin) => pin.name === name))) throw new NoCell();
  return pins.map((pin) => {
    if (readBack.includes(pin)) return { ...pin, isReadBack: true };
    return pin.direction === 'input' && !read.has(pin.name) ? { ...pin, isProbed: true } : pin;
  });
}

import { excerpt } from '../../../base/io/lines.js';
import { type Logic, named, not } from '../logic.js';
import { busBitOf } from '../netlist.js';
import { parseExpression } from './expression.js';
import { type Allowance, MAX_CELL_TERMS, MAX_DEPTH, Unmodelled } from './limits.js';
import type { DeclaredPin, PinList } from './pins.js';
import type { Group } from './syntax.js';

/** Writes a cell's expressions over its inputs, its bidirectional pins and its state alone. */
export class Resolver {
  /** The names that are not signal pins: those of the state and the supplies. */
  readonly meanings = new Map<string, Logic>();
  /** The same for the state of a bank, whose bit depends on the pin that reads it. */
  readonly vectors = new Map<string, (reader: DeclaredPin | undefined) => Logic>();
  /** By pin: the value of the statetable's node that it shows. */
  readonly nodePins = new Map<string, Logic>();
  private terms = 0;
  private readonly open = new Set<string>();

  constructor(
    private readonly cell: Group,
    private readonly pins: PinList,
    private readonly allowance: Allowance,
    /** Shared by the library's cells, whose sizes repeat each function. */
    private readonly parsed: Map<string, Logic>,
  ) {}

  /** In an attribute of a bit of a bus, the name of another bus means the bit in the same place. */
  expression(text: string, owner?: DeclaredPin, depth = 0): Logic {
    const logic = this.parsed.get(text) ?? parseExpression(text);
    this.parsed.set(text, logic);
    return this.expand(logic, owner, depth);
  }

  /** What an output or an internal pin computes. */
  pinLogic(pin: DeclaredPin, depth = 0): Logic {
    const text = functionOf(pin);
    const node = text === pin.attributes.get('internal_node') && this.nodePins.get(pin.name);
    if (node) return node;
    if (!text) throw new Unmodelled(`pin ${excerpt(pin.name)} has no function`);
    if (this.open.has(pin.name)) throw new Unmodelled(`the function of pin ${excerpt(pin.name)} depends on itself`);
    this.open.add(pin.name);
    const logic = this.expression(text, pin, depth);
    this.open.delete(pin.name);
    return logic;
  }

  /** The pin that a name stands for in an attribute of `owner`. */
  pinFor(name: string, owner: DeclaredPin | undefined): DeclaredPin | undefined {
    return this.pins.byName.get(name) ?? this.bitFor(name, owner);
  }

  private expand(logic: Logic, owner: DeclaredPin | undefined, depth: number): Logic {
    this.allowance.spend(1, this.cell);
    if (++this.terms > MAX_CELL_TERMS) throw new Unmodelled(`its functions have more than ${MAX_CELL_TERMS} terms`);
    if (depth > MAX_DEPTH) throw new Unmodelled(`an expression is nested more than ${MAX_DEPTH} deep`);
    if (logic.op === 'name') return this.name(logic.name, owner, depth + 1);
    if (logic.op === 'not') return not(this.expand(logic.operand, owner, depth + 1));
    if (!('operands' in logic)) return logic;
    return { op: logic.op, operands: logic.operands.map((operand) => this.expand(operand, owner, depth + 1)) };
  }

  private name(name: string, owner: DeclaredPin | undefined, depth: number): Logic {
    const meaning = this.meanings.get(name) ?? this.vectors.get(name)?.(owner);
    if (meaning) return meaning;
    const pin = this.pinFor(name, owner);
    if (!pin) throw new Unmodelled(`an expression names ${excerpt(name)}, which is no pin or state`);
    const { attributes } = pin;
    const direction = attributes.get('direction');
    if (direction === 'input' || direction === 'inout') return named(pin.name);
    // Others may drive such a pin's net, so its value is not its function.
    if (['three_state', 'driver_type', 'x_function'].some((key) => attributes.get(key))) {
      throw new Unmodelled(`it reads pin ${excerpt(pin.name)}, which it can also drive`);
    }
    return this.pinLogic(pin, depth);
  }

  private bitFor(name: string, owner: DeclaredPin | undefined): DeclaredPin | undefined {
    const bits = this.pins.bitsOf(name);
    if (!bits) return undefined;
    if (bits.length === 1) return this.pins.byName.get(bits[0]);
    if (bits.length === owner?.place?.width) {
      // Where the order of either bus is left open, only their indices can pair the bits.
      const isByIndex = this.pins.isUnordered(owner.name) || this.pins.isUnordered(bits[0]);
      const namesake = isByIndex && this.pins.byName.get(`${name}[${busBitOf(owner.name)?.index}]`);
      if (namesake) return namesake;
      const ownBus = this.pins.isUnordered(owner.name) ? busBitOf(owner.name)?.bus : undefined;
      const ownPlace = ownBus === undefined ? -1 : highestFirst(this.pins.bitsOf(ownBus) ?? []).indexOf(owner.name);
      const isOpen = busBitOf(bits[0])?.bus === name && this.pins.isUnordered(bits[0]);
      return this.pins.byName.get((isOpen ? highestFirst(bits) : bits)[ownPlace < 0 ? owner.place.index : ownPlace]);
    }
    throw new Unmodelled(`${excerpt(name)} is ${bits.length} bits wide, unlike what it is combined with`);
  }
}

export function functionOf({ attributes }: DeclaredPin): string | undefined {
  return attributes.get('function') || attributes.get('state_function') || attributes.get('internal_node');
}

/** The order that is assumed for a bus whose library gives none. */
function highestFirst(bits: readonly string[]): string[] {
  return bits.toSorted((first, second) => (busBitOf(second)?.index ?? 0) - (busBitOf(first)?.index ?? 0));
}

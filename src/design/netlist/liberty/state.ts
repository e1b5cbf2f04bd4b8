// The bits that a cell stores: its ff and latch groups, banks of either, or else its statetable.
import { excerpt } from '../../../base/io/lines.js';
import type { CellPin, Storage, WhenBoth } from '../cell-type.js';
import { and, constant, type Logic, named, namesIn, not, substitute, xor } from '../logic.js';
import { busBitOf } from '../netlist.js';
import { liveBits, stateNames } from '../storage.js';
import { Space } from '../truth-table.js';
import { Unmodelled } from './limits.js';
import type { DeclaredPin, PinList } from './pins.js';
import { functionOf, type Resolver } from './resolver.js';
import { scanInputsAmong } from './scan.js';
import { Statetable } from './statetable.js';
import type { Group } from './syntax.js';

const MAX_BITS = 256;

/** The two names of a bit, and for one of a bank the pin whose place it has. */
interface BitNames {
  readonly state: string;
  readonly invertedState: string;
  readonly owner?: DeclaredPin;
}

/** Gives the names of the state their meanings at once, so that the pins can be read before the bits are. */
export class CellState {
  /** What the library leaves open, each as a clause about the cell. */
  readonly assumptions: string[] = [];
  private readonly makers = new Map<string, () => Storage>();
  private readonly taken = new Set<string>();
  private readonly tables: Statetable[] = [];

  /** `declared` are the pins of the cell and of its `test_cell`. */
  constructor(
    groups: readonly Group[],
    private readonly pins: PinList,
    private readonly declared: readonly DeclaredPin[],
    private readonly resolver: Resolver,
  ) {
    const elements = groups.filter(({ kind }) => /^(ff|latch)(_bank)?$/.test(kind));
    for (const group of elements) {
      if (group.kind.endsWith('_bank')) this.declareBank(group);
      else this.declareElement(group);
    }
    if (elements.length === 0) for (const group of groups) if (group.kind === 'statetable') this.declareTable(group);
  }

  /** A statetable's nodes that no output depends on are left out. */
  bits(pins: readonly CellPin[]): Storage[] {
    const { makers, tables } = this;
    const bits = tables.length > 0 ? liveBits(pins, makers) : [...makers.values()].map((make) => make());
    for (const bit of bits) {
      const controls = [bit.clock, bit.clear, bit.preset].flatMap((logic) => (logic ? namesIn(logic) : []));
      if (stateNames(bit).some((name) => controls.includes(name)))
        throw new Unmodelled('a clock, a reset or a condition depends on its state');
    }
    const gaps = tables.flatMap((table) => [...table.gaps]);
    if (gaps.length > 0)
      this.assumptions.push(
        `its statetable lacks a value for some change of ${gaps.join(', ')}, so the state is taken to stay`,
      );
    return bits;
  }

  private declareElement(group: Group): void {
    if (group.names.length > 2) throw unnamed(group);
    const [state, invertedState] = variablesOf(group).map((name) => this.declare(name));
    this.makers.set(state, () => this.element(group, { state, invertedState }));
  }

  private declareBank(group: Group): void {
    const { resolver } = this;
    const width = Number(group.names[2]);
    if (group.names.length !== 3 || !Number.isInteger(width) || width < 1 || width > MAX_BITS)
      throw new Unmodelled(
        `its ${group.kind} group does not give a state, its inverse and a width of 1 to ${MAX_BITS}`,
      );
    const variables = variablesOf(group);
    const members = this.pins.vectorOf(width);
    const bits = Array.from({ length: width }, (_, place): BitNames => {
      const owner = members?.pins[place];
      const index = (owner && busBitOf(owner.name)?.index) ?? place;
      const [state, invertedState] = variables.map((name) => this.declare(`${name}[${index}]`));
      return { state, invertedState, owner };
    });
    const serial = width > 1 ? this.serialScan(group, bits) : undefined;
    for (const [at, key] of (['state', 'invertedState'] as const).entries()) {
      resolver.vectors.set(variables[at], (reader) => {
        const member = members && reader?.place && resolver.pinFor(members.name, reader);
        const bit = member
          ? bits.find(({ owner }) => owner === member)
          : (serial?.order ?? (width === 1 ? bits : [])).at(-1);
        if (bit) return named(bit[key]);
        throw new Unmodelled(`${excerpt(variables[at])} is ${width} bits wide, unlike what it is combined with`);
      });
    }
    for (const bit of bits) {
      const before = serial?.order[serial.order.indexOf(bit) - 1];
      this.makers.set(bit.state, () => {
        const storage = this.element(group, bit);
        if (!before) return storage;
        return {
          ...storage,
          next: substitute(storage.next, (name) => named(name === serial?.input ? before.state : name)),
        };
      });
    }
  }

  /** A bank with one scan input shifts through its bits, though its next state can only name that pin for them all. */
  private serialScan(group: Group, bits: readonly BitNames[]): { input: string; order: BitNames[] } | undefined {
    const scalars = wordsIn(group.attributes.get('next_state') ?? group.attributes.get('data_in')).filter((name) =>
      this.pins.byName.has(name),
    );
    const [input, another] = scanInputsAmong([...new Set(scalars)], this.declared);
    if (input === undefined || another !== undefined) return undefined;
    const indexOf = ({ state }: BitNames): number => busBitOf(state)?.index ?? 0;
    const order = bits.toSorted((first, second) => indexOf(first) - indexOf(second));
    const ends = [order[0], order[order.length - 1]];
    const endNamed = (words: readonly string[]): number =>
      ends.findIndex(({ state, invertedState, owner }) =>
        words.some((it) => [state, invertedState, owner?.name].includes(it)),
      );
    const start = endNamed(this.declared.flatMap(({ attributes }) => attributes.get('scan_start_pin') ?? []));
    const last = endNamed(this.declared.flatMap((pin) => (pin.place ? [] : wordsIn(functionOf(pin)))));
    if (start === 1 || (start < 0 && last === 0)) order.reverse();
    const [from, to] = [order[0], order[order.length - 1]].map(({ owner, state }) => owner?.name ?? state);
    if (start < 0)
      this.assumptions.push(
        `it has one scan input and no scan_start_pin, so it is taken to shift from ${from} to ${to}`,
      );
    return { input, order };
  }

  private element({ kind, attributes }: Group, { state, invertedState, owner }: BitNames): Storage {
    const isFlipFlop = kind.startsWith('ff');
    const keys = isFlipFlop ? ['next_state', 'clocked_on', 'clocked_on_also'] : ['data_in', 'enable', 'enable_also'];
    const [next, clock, secondClock, clear, preset] = [...keys, 'clear', 'preset'].map((key) => {
      const text = attributes.get(key);
      return text ? this.resolver.expression(text, owner) : undefined;
    });
    const whenBoth = clear && preset && !areExclusive(clear, preset) && whenBothOf(attributes);
    const common = {
      state,
      invertedState,
      ...(clear && { clear }),
      ...(preset && { preset }),
      ...(whenBoth && { whenBoth }),
    };
    if (secondClock && !(isFlipFlop && clock && areComplements(clock, secondClock))) {
      throw new Unmodelled('it has a second clock');
    }
    if (next && clock) return { kind: isFlipFlop ? 'flip-flop' : 'latch', ...common, next, clock };
    if (next || clock || !(clear || preset)) throw new Unmodelled(`its ${kind} group lacks ${keys[next ? 1 : 0]}`);
    return { kind: 'latch', ...common, next: named(state), clock: constant(0) };
  }

  /** The table is there once for each way in which the pins that show its nodes connect its inputs. */
  private declareTable(group: Group): void {
    const { resolver } = this;
    const table = new Statetable(group);
    this.tables.push(table);
    const { inputs, nodes, bitOf } = table;
    const nodeOf = ({ attributes }: DeclaredPin): number => nodes.indexOf(attributes.get('internal_node') ?? '');
    const copies = new Map<string, DeclaredPin[]>();
    for (const pin of [...this.pins.byName.values()].filter((it) => nodeOf(it) >= 0)) {
      const names = inputs.map((name, column) => mappedName(pin, column) ?? name);
      const key = names.map((name) => resolver.pinFor(name, pin)?.name).join(' ');
      copies.set(key, [...(copies.get(key) ?? []), pin]);
    }
    for (const holders of copies.size > 0 ? copies.values() : [[]]) {
      const values: Logic[] = [];
      for (const [node, name] of nodes.entries()) {
        if (bitOf[node] !== node) {
          values.push(not(values[bitOf[node]]));
          continue;
        }
        const owner: DeclaredPin | undefined = holders.find((pin) => bitOf[nodeOf(pin)] === node) ?? holders[0];
        const read = (column: number): Logic => {
          const source = (owner && mappedName(owner, column)) ?? inputs[column];
          return source === undefined ? values[column - inputs.length] : resolver.expression(source, owner);
        };
        const state = this.freeName(copies.size > 1 ? `${name}@${owner?.name}` : name);
        values.push(named(state));
        this.makers.set(state, () => table.storage(node, state, read));
      }
      for (const pin of holders) resolver.nodePins.set(pin.name, values[nodeOf(pin)]);
      if (copies.size <= 1) for (const [node, name] of nodes.entries()) this.define(name, values[node]);
    }
  }

  private declare(name: string): string {
    const state = this.freeName(name);
    this.define(name, named(state));
    return state;
  }

  private define(name: string, meaning: Logic): void {
    if (this.pins.byName.get(name)?.attributes.get('direction') === 'input')
      throw new Unmodelled(`${excerpt(name)} names both an input and the state`);
    if (this.resolver.meanings.has(name)) throw new Unmodelled(`${excerpt(name)} is defined twice`);
    this.resolver.meanings.set(name, meaning);
  }

  /** The name that a state goes by, which is never that of a signal pin. */
  private freeName(name: string): string {
    const isSignal = (it: string): boolean => {
      const pin = this.pins.byName.get(it);
      return pin !== undefined && pin.attributes.get('direction') !== 'internal';
    };
    if (this.taken.size >= 2 * MAX_BITS) throw new Unmodelled(`it stores more than ${MAX_BITS} bits`);
    let free = name;
    while (isSignal(free) || this.taken.has(free)) free += '$state';
    this.taken.add(free);
    return free;
  }
}

function variablesOf(group: Group): [string, string] {
  const [state, inverse = `${state}'`] = group.names;
  if (state === undefined || state === inverse) throw unnamed(group);
  return [state, inverse];
}

function unnamed({ kind }: Group): Unmodelled {
  return new Unmodelled(`its ${kind} group does not name a state and its inverse`);
}

function mappedName({ attributes }: DeclaredPin, column: number): string | undefined {
  const name = attributes.get('input_map')?.split(/\s+/)[column];
  return name && name !== '-' ? name : undefined;
}

function wordsIn(expression = ''): string[] {
  return expression.match(/[\w[\]]+/g) ?? [];
}

function whenBothOf(attributes: Group['attributes']): [WhenBoth, WhenBoth] {
  const [first, second] = ['clear_preset_var1', 'clear_preset_var2'].map((key): WhenBoth => {
    const text = attributes.get(key);
    const value = (['L', 'H', 'N', 'T', 'X'] as const).find((letter) => letter === text?.trim().toUpperCase());
    if (text && !value) throw new Unmodelled(`its ${key} is ${excerpt(text)}, and not L, H, N, T or X`);
    return value;
  });
  return [first, second];
}

function areExclusive(first: Logic, second: Logic): boolean {
  return Space.of(first, second)?.table(and(first, second)) === 0n;
}

function areComplements(first: Logic, second: Logic): boolean {
  const space = Space.of(first, second);
  return space !== undefined && space.table(xor(first, second)) === space.all;
}

import { excerpt } from '../../../base/io/lines.js';
import type { CellPin, CellType, Storage, WhenBoth } from '../cell-type.js';
import { and, choose, constant, type Logic, named, namesIn, not, or, UNKNOWN, xor } from '../logic.js';
import { busBitOf } from '../netlist.js';
import { Space } from '../truth-table.js';
import { isSupplyName } from '../verilog/supply-names.js';
import { clockGatePins } from './clock-gate.js';
import { type Allowance, Unmodelled } from './limits.js';
import { type DeclaredPin, PinList, wordsOf } from './pins.js';
import { functionOf, Resolver } from './resolver.js';
import { withScan } from './scan.js';
import { latchOf, nodesOf } from './statetable.js';
import type { Group } from './syntax.js';

export interface LibertyCell extends CellType {
  /** Why it is a black box, as a clause about the cell. */
  readonly blackBoxReason?: string;
}

type Behaviour = Pick<CellType, 'pins' | 'storage' | 'isClockGate'>;

const UNMODELLED_GROUPS = ['ff_bank', 'latch_bank', 'memory'];

/** Turns a `cell` group into a cell type. */
export class CellReader {
  private readonly pins: PinList;
  private readonly signals: DeclaredPin[];
  private readonly powerPins: string[];
  private readonly meanings = new Map<string, Logic>();
  private readonly resolver: Resolver;
  /** Every word that an expression of the cell could be reading. */
  private mentioned: Set<string> | undefined;

  constructor(
    private readonly cell: Group,
    libraryTypes: ReadonlyMap<string, Group>,
    private readonly allowance: Allowance,
    expressions: Map<string, Logic>,
  ) {
    const types = busTypes(cell);
    this.pins = new PinList(cell, (name) => types.get(name) ?? libraryTypes.get(name), allowance);
    this.resolver = new Resolver(cell, this.pins, this.meanings, allowance, expressions);
    const supplies = new Set(this.groups('pg_pin').flatMap(wordsOf));
    const outer = [...this.pins.byName.values()].filter((pin) => pin.attributes.get('direction') !== 'internal');
    for (const pin of outer) if (this.isSupply(pin)) supplies.add(pin.name);
    this.powerPins = [...supplies];
    for (const name of supplies) this.pins.byName.delete(name);
    this.signals = outer.filter(({ name }) => !supplies.has(name));
    for (const group of this.groups('pg_pin')) {
      const level = /^(?:primary|backup)_(power|ground)$/.exec(group.attributes.get('pg_type') ?? '')?.[1];
      if (level) for (const name of wordsOf(group)) this.meanings.set(name, constant(level === 'power' ? 1 : 0));
    }
  }

  read(name: string): LibertyCell {
    const unordered = this.signals.filter((pin) => this.pins.isUnordered(pin.name));
    const unorderedBuses = [...new Set(unordered.flatMap((pin) => busBitOf(pin.name)?.bus ?? []))];
    const common = { name, powerPins: this.powerPins, ...(unorderedBuses.length > 0 && { unorderedBuses }) };
    try {
      return { ...common, ...this.behaviour() };
    } catch (error) {
      if (!(error instanceof Unmodelled)) throw error;
      return { ...common, pins: this.signals.map(bareOf), isBlackBox: true, blackBoxReason: error.message };
    }
  }

  private groups(...kinds: string[]): Group[] {
    return this.cell.groups.filter(({ kind }) => kinds.includes(kind));
  }

  /** Libraries from before `pg_pin` declare supplies as signals. */
  private isSupply(pin: DeclaredPin): boolean {
    if (pin.attributes.has('pg_type')) return true;
    if (!isSupplyName(pin.name) || pin.attributes.get('direction') === 'output' || functionOf(pin)) return false;
    this.mentioned ??= new Set(wordsInValues(this.cell));
    return !this.mentioned.has(pin.name.replace('!', ''));
  }

  private behaviour(): Behaviour {
    if (this.pins.flaw) throw new Unmodelled(this.pins.flaw);
    const [unmodelled] = this.groups(...UNMODELLED_GROUPS);
    if (unmodelled) throw new Unmodelled(`it has a group of kind ${unmodelled.kind}`);
    const elements = this.groups('ff', 'latch');
    const [element, another] = elements.length > 0 ? elements : this.groups('statetable');
    if (another) throw new Unmodelled('it stores more than one bit');
    const isTable = element?.kind === 'statetable';
    const storage = element && (isTable ? this.tableLatch(element) : this.storage(element));
    const pins = this.signals.map((pin) => this.signal(pin));
    if (!storage) return { pins: this.withUnknowns(pins) };
    const gatePins = clockGatePins(pins, storage, this.cell.attributes.has('clock_gating_integrated_cell'));
    if (gatePins) return { pins: this.withUnknowns(gatePins), isClockGate: true };
    if (isTable) throw new Unmodelled('its statetable is not that of a clock gate');
    const testPins = this.groups('test_cell').map((group) => new PinList(group, () => undefined, this.allowance));
    const declared = [this.pins, ...testPins].flatMap(({ byName }) => [...byName.values()]);
    return { pins: this.withUnknowns(pins), storage: withScan(storage, declared) };
  }

  private signal(pin: DeclaredPin): CellPin {
    const { name, attributes } = pin;
    const direction = attributes.get('direction');
    if (direction === 'input') return { name, direction };
    if (direction !== 'output' && direction !== 'inout') throw new Unmodelled(`pin ${excerpt(name)} has no direction`);
    const logic = (!functionOf(pin) && this.meanings.get(name)) || this.resolver.pinLogic(pin);
    const threeState = attributes.get('three_state');
    const floats = threeState ? [this.resolver.expression(threeState, pin)] : [];
    const driver = attributes.get('driver_type');
    if (driver === 'open_drain') floats.push(logic);
    else if (driver === 'open_source') floats.push(not(logic));
    else if (driver) throw new Unmodelled(`pin ${excerpt(name)} has the driver type ${excerpt(driver)}`);
    if (floats.length === 0) return { name, direction: 'output', logic };
    return { name, direction: 'output', logic, floatsWhen: floats.length === 1 ? floats[0] : or(...floats) };
  }

  /** Makes outputs unknown for the inputs that the library rules out. */
  private withUnknowns(pins: readonly CellPin[]): CellPin[] {
    return pins.map((pin, at) => {
      const declared = this.signals[at];
      let { logic } = pin;
      for (const text of [declared.attributes.get('x_function'), this.cell.attributes.get('contention_condition')]) {
        if (logic && text) logic = choose(this.overInputs(this.resolver.expression(text, declared)), UNKNOWN, logic);
      }
      return logic === pin.logic ? pin : { ...pin, logic };
    });
  }

  private storage({ kind, names, attributes }: Group): Storage {
    if (names.length < 1 || names.length > 2 || names[0] === names[1]) {
      throw new Unmodelled(`its ${kind} group does not name a state and its inverse`);
    }
    const state = this.declareState(names[0]);
    const invertedState = this.declareState(names[1] ?? `${state}'`);
    const logicOf = (key: string): Logic | undefined => {
      const text = attributes.get(key);
      if (!text) return undefined;
      const logic = this.resolver.expression(text);
      return key === 'next_state' || key === 'data_in' ? logic : this.overInputs(logic);
    };
    const keys = kind === 'ff' ? ['next_state', 'clocked_on', 'clocked_on_also'] : ['data_in', 'enable', 'enable_also'];
    const [next, clock, secondClock, clear, preset] = [...keys, 'clear', 'preset'].map(logicOf);
    const whenBoth = clear && preset && !areExclusive(clear, preset) && whenBothOf(attributes);
    const common = {
      state,
      invertedState,
      ...(clear && { clear }),
      ...(preset && { preset }),
      ...(whenBoth && { whenBoth }),
    };
    if (secondClock && !(kind === 'ff' && clock && areComplements(clock, secondClock))) {
      throw new Unmodelled('it has a second clock');
    }
    if (next && clock) return { kind: kind === 'ff' ? 'flip-flop' : 'latch', ...common, next, clock };
    if (next || clock || !(clear || preset)) throw new Unmodelled(`its ${kind} group lacks ${keys[next ? 1 : 0]}`);
    return { kind: 'latch', ...common, next: named(state), clock: constant(0) };
  }

  private tableLatch(statetable: Group): Storage {
    const [node, another] = nodesOf(statetable);
    const holders = [...this.pins.byName.values()].filter(({ attributes }) => attributes.has('internal_node'));
    const maps = new Set(holders.map(({ attributes }) => attributes.get('input_map')));
    if (node === undefined || another || maps.size > 1) throw new Unmodelled('its statetable is not of one bit');
    const mapped = [...maps][0]?.split(/\s+/) ?? [];
    const inputs = statetable.names[0]
      .split(/\s+/)
      .map((column, at) => (mapped[at] && mapped[at] !== '-' ? mapped[at] : column));
    const latch = inputs.every((name) => this.isInput(name)) && latchOf(statetable, inputs, this.declareState(node));
    if (!latch) throw new Unmodelled('its statetable is not that of a clock gate');
    return latch;
  }

  /** The name that the state goes by, which is never that of a signal pin. */
  private declareState(name: string): string {
    if (this.isInput(name)) throw new Unmodelled(`${excerpt(name)} names both an input and the state`);
    let free = name;
    while (this.signals.some((pin) => pin.name === free)) free += '$state';
    this.meanings.set(name, named(free));
    return free;
  }

  private isInput(name: string): boolean {
    return this.pins.byName.get(name)?.attributes.get('direction') === 'input';
  }

  private overInputs(logic: Logic): Logic {
    if (namesIn(logic).every((name) => this.isInput(name))) return logic;
    throw new Unmodelled('a clock, a reset or a condition depends on its state');
  }
}

export function busTypes(parent: Group): Map<string, Group> {
  return new Map(parent.groups.filter(({ kind }) => kind === 'type').map((type) => [type.names[0], type]));
}

function wordsInValues({ attributes, groups }: Group): string[] {
  return [...attributes.values()].join().split(/\W+/).concat(groups.flatMap(wordsInValues));
}

function bareOf({ name, attributes }: DeclaredPin): CellPin {
  const direction = attributes.get('direction');
  return direction === 'input' || direction === 'output' ? { name, direction } : { name };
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

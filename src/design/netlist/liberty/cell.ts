import { excerpt } from '../../../base/io/lines.js';
import type { CellPin, CellType } from '../cell-type.js';
import { choose, constant, type Logic, namesIn, not, or, UNKNOWN } from '../logic.js';
import { busBitOf } from '../netlist.js';
import { namesRead } from '../storage.js';
import { isSupplyName } from '../verilog/supply-names.js';
import { clockGatePins } from './clock-gate.js';
import { type Allowance, Unmodelled } from './limits.js';
import { type DeclaredPin, PinList, wordsOf } from './pins.js';
import { functionOf, Resolver } from './resolver.js';
import { withScan } from './scan.js';
import { CellState } from './state.js';
import type { Group } from './syntax.js';

export interface LibertyCell extends CellType {
  /** Why it is a black box, as a clause about the cell. */
  readonly blackBoxReason?: string;
  /** What the library leaves open, in the same form. */
  readonly assumptions?: readonly string[];
}

type Behaviour = Pick<LibertyCell, 'pins' | 'storage' | 'isClockGate' | 'assumptions'>;

/** These act only while the pin floats, and then its value counts as unknown anyway. */
const WEAK_DRIVERS = ['pull_up', 'pull_down', 'bus_hold'];

const SPECIAL = ['dont_use', 'pad_cell', 'is_level_shifter', 'is_isolation_cell', 'always_on'];

/** Turns a `cell` group into a cell type. */
export class CellReader {
  private readonly pins: PinList;
  private readonly signals: DeclaredPin[];
  private readonly powerPins: string[];
  private readonly powerLevels = new Map<string, 0 | 1>();
  private readonly assumptions: string[] = [];
  private readonly resolver: Resolver;
  private readonly busType: (name: string) => Group | undefined;
  /** Every word that an expression of the cell could be reading. */
  private mentioned: Set<string> | undefined;

  constructor(
    private readonly cell: Group,
    libraryTypes: ReadonlyMap<string, Group>,
    private readonly allowance: Allowance,
    expressions: Map<string, Logic>,
  ) {
    const types = busTypes(cell);
    this.busType = (name) => types.get(name) ?? libraryTypes.get(name);
    this.pins = new PinList(cell, this.busType, allowance);
    this.resolver = new Resolver(cell, this.pins, allowance, expressions);
    const supplies = new Set(this.groups('pg_pin').flatMap(wordsOf));
    const outer = [...this.pins.byName.values()].filter((pin) => pin.attributes.get('direction') !== 'internal');
    for (const pin of outer) if (this.isSupply(pin)) supplies.add(pin.name);
    this.powerPins = [...supplies];
    for (const name of supplies) this.pins.byName.delete(name);
    this.signals = outer.filter(({ name }) => !supplies.has(name));
    for (const group of this.groups('pg_pin')) {
      const [, source, side] =
        /^(primary|backup|internal)_(power|ground)$/.exec(group.attributes.get('pg_type') ?? '') ?? [];
      const level = side === 'power' ? 1 : 0;
      for (const name of source ? wordsOf(group) : []) {
        this.powerLevels.set(name, level);
        if (source !== 'internal') this.resolver.meanings.set(name, constant(level));
      }
    }
  }

  read(name: string): LibertyCell {
    const { powerPins, powerLevels } = this;
    const { attributes } = this.cell;
    const unordered = this.signals.filter((pin) => this.pins.isUnordered(pin.name));
    const unorderedBuses = [...new Set(unordered.flatMap((pin) => busBitOf(pin.name)?.bus ?? []))];
    const powerOff = this.powerOff();
    const common = {
      name,
      ...(Number(attributes.get('area')) >= 0 && { area: Number(attributes.get('area')) }),
      ...(SPECIAL.some((it) => attributes.get(it) === 'true') && { isSpecial: true }),
      powerPins,
      ...(powerLevels.size > 0 && { powerLevels }),
      ...(powerOff && { powerOff }),
      ...(unorderedBuses.length > 0 && { unorderedBuses }),
    };
    try {
      const behaviour = this.behaviour();
      const isPlain = !behaviour.storage && !behaviour.isClockGate && behaviour.pins.every((pin) => !pin.floatsWhen);
      // Gates cannot stand for a switch, so a written netlist has to keep it as a cell.
      return { ...common, ...behaviour, ...(powerOff && isPlain && { isBlackBox: true }) };
    } catch (error) {
      if (!(error instanceof Unmodelled)) throw error;
      return { ...common, pins: this.signals.map(bareOf), isBlackBox: true, blackBoxReason: error.message };
    }
  }

  private groups(kind: string): Group[] {
    return this.cell.groups.filter((group) => group.kind === kind);
  }

  /** Libraries from before `pg_pin` declare supplies as signals. */
  private isSupply(pin: DeclaredPin): boolean {
    if (pin.attributes.has('pg_type')) return true;
    if (!isSupplyName(pin.name) || pin.attributes.get('direction') === 'output' || functionOf(pin)) return false;
    this.mentioned ??= new Set(wordsInValues(this.cell));
    return !this.mentioned.has(pin.name.replace('!', ''));
  }

  private powerOff(): Logic | undefined {
    const texts = new Set(this.groups('pg_pin').flatMap(({ attributes }) => attributes.get('switch_function') ?? []));
    if (texts.size === 0) return this.cell.attributes.has('switch_cell_type') ? UNKNOWN : undefined;
    try {
      return anyOf([...texts].map((text) => this.overInputs(this.resolver.expression(text))));
    } catch (error) {
      if (error instanceof Unmodelled) return UNKNOWN;
      throw error;
    }
  }

  private behaviour(): Behaviour {
    if (this.pins.flaw) throw new Unmodelled(this.pins.flaw);
    if (this.groups('memory').length > 0) throw new Unmodelled('it has a group of kind memory');
    const testPins = this.groups('test_cell').map((group) => new PinList(group, this.busType, this.allowance));
    const declared = [this.pins, ...testPins].flatMap(({ byName }) => [...byName.values()]);
    const state = new CellState(this.cell.groups, this.pins, declared, this.resolver);
    const pins = this.signals.map((pin) => this.signal(pin));
    const bits = state.bits(pins);
    const assumptions = [...this.assumptions, ...state.assumptions];
    const assumed = assumptions.length > 0 && { assumptions };
    const isDeclaredGate = this.cell.attributes.has('clock_gating_integrated_cell');
    const gatePins = bits.length === 1 && clockGatePins(pins, bits[0], isDeclaredGate);
    if (gatePins) return { pins: this.withUnknowns(gatePins), isClockGate: true, ...assumed };
    return {
      pins: this.asPad(this.withUnknowns(pins), new Set(namesRead(pins, bits))),
      ...(bits.length > 0 && { storage: withScan(bits, declared) }),
      ...assumed,
    };
  }

  private signal(pin: DeclaredPin): CellPin {
    const { name, attributes } = pin;
    const direction = attributes.get('direction');
    if (direction === 'input') return { name, direction };
    if (direction !== 'output' && direction !== 'inout') throw new Unmodelled(`pin ${excerpt(name)} has no direction`);
    const threeState = attributes.get('three_state');
    const state = !functionOf(pin) && this.resolver.meanings.get(name);
    if (direction === 'inout' && !functionOf(pin) && !state && !threeState) return { name, direction: 'input' };
    const logic = state || this.resolver.pinLogic(pin);
    const floats = threeState ? [this.resolver.expression(threeState, pin)] : [];
    const drivers = wordsOf({ names: [attributes.get('driver_type') ?? ''] });
    const openAt = drivers.includes('open_drain') ? 1 : drivers.includes('open_source') ? 0 : undefined;
    if (logic.op === 'constant' && logic.value === openAt)
      this.assumptions.push(
        `pin ${name} would never drive as its driver_type says, so it is taken to be tied to ${openAt}`,
      );
    else if (openAt !== undefined) floats.push(openAt ? logic : not(logic));
    // Where the function is a constant, it is the weak value itself.
    const mayBeWeak = floats.length > 0 && logic.op !== 'constant';
    const other = drivers.find((it) => !/^open_(drain|source)$/.test(it) && !(mayBeWeak && WEAK_DRIVERS.includes(it)));
    if (other) throw new Unmodelled(`pin ${excerpt(name)} has the driver type ${excerpt(other)}`);
    return { name, direction: 'output', logic, ...(floats.length > 0 && { floatsWhen: anyOf(floats) }) };
  }

  /** Marks the bidirectional pins that are read, and in a pad the inputs that are not: they set its pulls or its drive. */
  private asPad(pins: readonly CellPin[], read: ReadonlySet<string>): CellPin[] {
    const isInout = (at: number): boolean => this.signals[at].attributes.get('direction') === 'inout';
    const idle = pins.find(({ name, direction }, at) => direction === 'input' && isInout(at) && !read.has(name));
    if (idle) throw new Unmodelled(`pin ${excerpt(idle.name)} has no function`);
    const readBack = pins.filter(({ name, direction }) => direction === 'output' && read.has(name));
    const fedBack = new Set(namesRead(readBack));
    const looped = readBack.find(({ name }) => fedBack.has(name));
    if (looped) throw new Unmodelled(`the function of pin ${excerpt(looped.name)} depends on itself`);
    const isPad =
      readBack.length > 0 ||
      this.cell.attributes.get('pad_cell') === 'true' ||
      this.signals.some(({ attributes }) => WEAK_DRIVERS.some((it) => attributes.get('driver_type')?.includes(it)));
    return pins.map((pin) => {
      if (readBack.includes(pin)) return { ...pin, isReadBack: true };
      return isPad && pin.direction === 'input' && !read.has(pin.name) ? { ...pin, isProbed: true } : pin;
    });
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

function anyOf(conditions: readonly Logic[]): Logic {
  return conditions.length === 1 ? conditions[0] : or(...conditions);
}

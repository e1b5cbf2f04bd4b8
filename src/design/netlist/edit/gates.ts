// Builds small functions out of a library's own cells, which are found by what they do.

import { InputError } from '../../../base/io/errors.js';
import type { CellType, Library, Storage } from '../cell-type.js';
import { and, choose, constant, hasUnknown, type Logic, named, namesIn, not, or, substitute } from '../logic.js';
import { UNCONNECTED } from '../netlist.js';
import { literal, Space } from '../truth-table.js';
import { TIE_0, TIE_1 } from '../verilog/primitives.js';
import type { EditedInstance, NetlistEditor, Place } from './editor.js';

/** By input pin of a cell: the name that it takes, or its constant. */
export type Binding = ReadonlyMap<string, Logic>;

const [A, B, S] = ['A', 'B', 'S'].map(named);
const MOST_PINS = 6;

export class Gates {
  /** The cells that may be used, the smallest first. */
  readonly cells: readonly CellType[];
  private readonly found = new Map<string, { type: CellType; binding: Binding } | undefined>();
  private readonly complements = new Map<number, number>();

  constructor(
    private readonly editor: NetlistEditor,
    library: Library,
  ) {
    const isUsable = ({ isSpecial, isBlackBox, powerOff, pins, name }: CellType): boolean =>
      !(isSpecial || isBlackBox || powerOff || /lpflow|probe/.test(name)) &&
      pins.every((it) => !it.floatsWhen && !it.isReadBack);
    this.cells = [...library.values()].filter(isUsable).sort((first, second) => (first.area ?? 0) - (second.area ?? 0));
  }

  /** A net that has a function of other nets. `output` is the net to drive, if there is one already. */
  build(logic: Logic, nets: Readonly<Record<string, number>>, place: Place, output?: number): number {
    const direct = this.single(logic, nets, place, output);
    if (direct !== undefined) return direct;
    if (logic.op === 'constant') return this.constant(logic.value, place, output);
    const isGate = logic.op !== 'name' && !(logic.op === 'not' && logic.operand.op === 'name');
    const inverse = isGate ? this.single(not(logic), nets, place) : undefined;
    if (inverse !== undefined) return this.build(not(A), { A: inverse }, place, output);
    const part = (it: Logic): number => (it.op === 'name' ? nets[it.name] : this.build(it, nets, place));
    if (logic.op === 'name') return this.build(not(A), { A: part(not(logic)) }, place, output);
    if (logic.op === 'not' && isGate) return this.build(not(A), { A: part(logic.operand) }, place, output);
    if (!('operands' in logic)) throw this.lacks('inverter');
    const [first, ...others] = logic.operands;
    const rest = others.length > 1 ? { op: logic.op, operands: others } : others[0];
    if (!rest) return this.build(first, nets, place, output);
    const pair = { A: part(first), B: part(rest) };
    if (first.op !== 'name' || rest.op !== 'name')
      return this.build({ op: logic.op, operands: [A, B] }, pair, place, output);
    if (logic.op === 'xor') return this.build(choose(A, not(B), B), pair, place, output);
    const dual = (logic.op === 'and' ? or : and)(A, B);
    if (!this.match(dual) && !this.match(not(dual))) throw this.lacks('AND, NAND, OR or NOR gate of two inputs');
    return this.build(not(dual), { A: part(not(first)), B: part(not(rest)) }, place, output);
  }

  mux(select: number, ifOne: number, ifZero: number, place: Place, output?: number): number {
    return this.build(choose(S, A, B), { S: select, A: ifOne, B: ifZero }, place, output);
  }

  /** A net that is 1 while `net` has this value. Each complement is made once. */
  having(net: number, value: number, place: Place): number {
    if (!value && !this.complements.has(net)) this.complements.set(net, this.build(not(A), { A: net }, place));
    return value ? net : (this.complements.get(net) as number);
  }

  /** `net`, but with this value while `when` is 1. */
  forced(net: number, value: number, when: number, place: Place): number {
    return this.build((value ? or : and)(A, B), { A: net, B: this.having(when, value, place) }, place);
  }

  /** From a tie cell where the library has one. */
  constant(value: 0 | 1, place: Place, output?: number): number {
    const tied = this.single(constant(value), {}, place, output);
    if (tied !== undefined) return tied;
    const net = output ?? this.editor.addNet(place);
    this.editor.instances.push({
      ...place.beside,
      name: undefined,
      power: undefined,
      type: value ? TIE_1 : TIE_0,
      nets: [net],
    });
    return net;
  }

  /** A latch or a flip-flop that takes `data` while `clock` has this level, or goes to it. Returns the cell and its output. */
  storage(kind: Storage['kind'], level: number, clock: number, data: number, place: Place): [EditedInstance, number] {
    for (const wanted of [level, 1 - level]) {
      const model: Storage = { kind, state: 'Q', next: A, clock: literal('B', wanted === 1) };
      for (const type of this.cells) {
        const output = stateOutput(type);
        const binding = output?.isInverted === false && bindStorage(type, model, ['A', 'B']);
        if (!binding) continue;
        const nets = this.wire(
          type,
          binding,
          { A: data, B: wanted === level ? clock : this.build(not(A), { A: clock }, place) },
          place,
        );
        nets[output.pin] = this.editor.addNet(place);
        return [this.editor.addCell(type, nets, place), nets[output.pin]];
      }
    }
    throw this.lacks(kind === 'latch' ? 'latch, which a chain needs between two clocks' : 'plain flip-flop');
  }

  /** The nets of a cell's pins, with its outputs open. */
  wire(type: CellType, binding: Binding, nets: Readonly<Record<string, number>>, place: Place): number[] {
    return type.pins.map(({ name }) => {
      const bound = binding.get(name);
      return bound?.op === 'name'
        ? nets[bound.name]
        : bound?.op === 'constant'
          ? this.constant(bound.value, place)
          : UNCONNECTED;
    });
  }

  private single(
    logic: Logic,
    nets: Readonly<Record<string, number>>,
    place: Place,
    output?: number,
  ): number | undefined {
    const { type, binding } = this.match(logic) ?? {};
    if (!type || !binding) return undefined;
    const net = output ?? this.editor.addNet(place);
    this.editor.addCell(
      type,
      this.wire(type, binding, nets, place).with(
        type.pins.findIndex((it) => it.logic),
        net,
      ),
      place,
    );
    return net;
  }

  /** The smallest cell that has just this function. */
  match(logic: Logic): { type: CellType; binding: Binding } | undefined {
    const key = JSON.stringify(logic);
    const space = Space.of(logic);
    if (this.found.has(key) || !space) return this.found.get(key);
    this.found.set(key, undefined);
    const wanted = space.table(logic);
    for (const type of this.cells) {
      const [inputs, [output, another]] = [inputsOf(type), type.pins.flatMap((it) => it.logic ?? [])];
      if (
        type.storage ||
        type.isClockGate ||
        !output ||
        another ||
        hasUnknown(output) ||
        inputs.length !== space.names.length
      )
        continue;
      const binding = findBinding(inputs, space.names, (it) => space.table(bound(output, it)) === wanted);
      if (binding) return this.found.set(key, { type, binding }).get(key);
    }
    return undefined;
  }

  private lacks(what: string): InputError {
    return new InputError(`the library has no ${what}`, { file: this.editor.original.file });
  }
}

export function inputsOf({ pins }: CellType): string[] {
  return pins.filter(({ direction }) => direction === 'input').map(({ name }) => name);
}

/** An output that shows a cell's one bit, of those that `may`. One that does not invert it comes first. */
export function stateOutput(
  type: CellType,
  may = (_pin: number): boolean => true,
): { pin: number; isInverted: boolean } | undefined {
  const space = Space.over([STATE]) as Space;
  for (const isInverted of type.storage?.length === 1 ? [false, true] : []) {
    const pin = type.pins.findIndex(({ logic, floatsWhen }, at) => {
      const shown = logic && !floatsWhen && may(at) && overState(logic, (type.storage as Storage[])[0]);
      return (
        shown &&
        namesIn(shown).every((it) => it === STATE) &&
        space.table(shown) === space.table(literal(STATE, !isInverted))
      );
    });
    if (pin >= 0) return { pin, isInverted };
  }
  return undefined;
}

/** No pin can have this name. */
export const STATE = ' state';

export function overState(logic: Logic, { state, invertedState }: Storage): Logic {
  return substitute(logic, (name) =>
    name === state ? named(STATE) : name === invertedState ? not(named(STATE)) : named(name),
  );
}

/** How a cell of one bit does just what `model` does over these names, with its other pins tied, if it can. */
export function bindStorage(
  type: CellType,
  model: Storage,
  names: readonly string[],
  fixed: Binding = new Map(),
): Binding | undefined {
  const [own, another] = type.storage ?? [];
  const space = Space.over([...names, STATE]);
  if (!own || another || own.kind !== model.kind || !space || hasUnknown(own.next)) return undefined;
  if (model.clear && model.preset && own.whenBoth?.[0] !== model.whenBoth?.[0]) return undefined;
  const roles = ['clock', 'clear', 'preset', 'next'] as const;
  const wanted = roles.map((role) => space.table(overState(model[role] ?? constant(0), model)));
  const given = roles.map((role) => bound(overState(own[role] ?? constant(0), own), fixed));
  const pins = inputsOf(type).filter((pin) => !fixed.has(pin));
  return findBinding(pins, names, (it) => given.every((logic, at) => space.table(bound(logic, it)) === wanted[at]));
}

function bound(logic: Logic, binding: Binding): Logic {
  return substitute(logic, (name) => binding.get(name) ?? named(name));
}

/** Gives each name to one pin, and constants to the rest. */
function findBinding(
  pins: readonly string[],
  names: readonly string[],
  fits: (binding: Binding) => boolean,
): Binding | undefined {
  if (pins.length > MOST_PINS || pins.length < names.length) return undefined;
  const binding = new Map<string, Logic>();
  function extend(at: number, left: readonly string[]): boolean {
    if (at === pins.length) return fits(binding);
    const ties = pins.length - at > left.length ? [constant(1), constant(0)] : [];
    return [...left.map(named), ...ties].some((it) => {
      binding.set(pins[at], it);
      return extend(
        at + 1,
        left.filter((name) => it.op !== 'name' || name !== it.name),
      );
    });
  }
  return extend(0, names) ? binding : undefined;
}

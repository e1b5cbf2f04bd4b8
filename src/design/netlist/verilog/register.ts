import type { CellPin, CellType, Storage } from '../cell-type.js';
import { and, choose, type Logic, named, not, or } from '../logic.js';
import { type Bit, invert, isKnown, ONE } from './bits.js';
import { NOT } from './primitives.js';

/** What a process does to one bit: gives it a value, leaves it alone (undefined), or chooses between two updates. */
export type Update = { readonly value: Bit; readonly terms: 1 } | Choice | undefined;

interface Choice {
  readonly condition: Bit;
  readonly whenTrue: Update;
  readonly whenFalse: Update;
  /** The size of the tree. */
  readonly terms: number;
}

export function choice(condition: Bit, whenTrue: Update, whenFalse: Update): Choice {
  return { condition, whenTrue, whenFalse, terms: 1 + (whenTrue?.terms ?? 1) + (whenFalse?.terms ?? 1) };
}

/** A storage cell with the output `Q` first, and what its inputs read. */
export interface Register {
  readonly type: CellType;
  readonly inputs: readonly Bit[];
}

const STATE = 'IQ';
const OUTPUT: CellPin = { name: 'Q', direction: 'output', logic: named(STATE) };

/** Builds the cells for processes. Those of one shape share a type. */
export class Registers {
  private readonly types = new Map<string, CellType>();

  /**
   * `edges` are the bits whose rise starts the process. The first choices must test all of them but one, which is then
   * the clock. Undefined if they do not.
   */
  flipFlop(update: Update, edges: readonly Bit[]): Register | undefined {
    const pins = new Pins();
    const forced = new Forced();
    const left = [...edges];
    let rest = update;
    while (left.length > 1) {
      if (!rest || !('condition' in rest)) return undefined;
      const { condition, whenTrue, whenFalse } = rest;
      const isAsWritten = left.some((edge) => isSame(edge, condition));
      const [active, taken, other] = isAsWritten
        ? [condition, whenTrue, whenFalse]
        : [invert(condition), whenFalse, whenTrue];
      const edge = left.findIndex((each) => isSame(each, active));
      if (edge < 0 || !taken || !('value' in taken)) return undefined;
      left.splice(edge, 1);
      forced.add(pins, active, taken.value);
      rest = other;
    }
    const clock = pins.test('C', left[0]);
    return this.register(pins, { kind: 'flip-flop', state: STATE, clock, next: nextOf(rest, pins), ...forced.logic() });
  }

  /** Takes resets, then one enable whose other side holds. Undefined for any other shape. */
  latch(update: Update): Register | undefined {
    const pins = new Pins();
    const forced = new Forced();
    for (let rest = update; rest && 'condition' in rest; rest = rest.whenFalse) {
      const { condition, whenTrue, whenFalse } = rest;
      if (!whenTrue || !('value' in whenTrue)) break;
      if (!whenFalse) {
        const [clock, next] = [pins.test('E', condition), pins.read('D', whenTrue.value)];
        return this.register(pins, { kind: 'latch', state: STATE, clock, next, ...forced.logic() });
      }
      forced.add(pins, condition, whenTrue.value);
    }
    return undefined;
  }

  private register(pins: Pins, storage: Storage): Register {
    const key = JSON.stringify(storage);
    let type = this.types.get(key);
    if (!type) {
      const inputs = [...pins.byBit.values()].map((name): CellPin => ({ name, direction: 'input' }));
      type = { name: storage.kind === 'latch' ? 'latch' : 'dff', pins: [OUTPUT, ...inputs], storage: [storage] };
      this.types.set(key, type);
    }
    return { type, inputs: [...pins.byBit.keys()] };
  }
}

function nextOf(update: Update, pins: Pins): Logic {
  if (!update) return named(STATE);
  if ('value' in update) return pins.read('D', update.value);
  const { condition, whenTrue, whenFalse } = update;
  if (!whenTrue || !('value' in whenTrue) || !isKnown(whenTrue.value)) {
    return choose(pins.test('E', condition), nextOf(whenTrue, pins), nextOf(whenFalse, pins));
  }
  if (whenTrue.value === ONE) return or(pins.test('S', condition), nextOf(whenFalse, pins));
  return and(not(pins.test('R', condition)), nextOf(whenFalse, pins));
}

/** The input pins of a register: one for each bit that it reads. A second `D` is `D2`. */
class Pins {
  readonly byBit = new Map<Bit, string>();
  private readonly counts = new Map<string, number>();

  read(role: string, bit: Bit): Logic {
    let name = this.byBit.get(bit);
    if (name === undefined) {
      const count = (this.counts.get(role) ?? 0) + 1;
      this.counts.set(role, count);
      name = count === 1 ? role : `${role}${count}`;
      this.byBit.set(bit, name);
    }
    return named(name);
  }

  /** An inversion is the pin's polarity, not a gate. */
  test(role: string, condition: Bit): Logic {
    const [bit, isInverted] = withoutInverters(condition);
    return isInverted ? not(this.read(role, bit)) : this.read(role, bit);
  }
}

/** Asynchronous sets and resets, of which an earlier one wins. */
class Forced {
  private readonly earlier: Logic[] = [];
  private readonly clears: Logic[] = [];
  private readonly presets: Logic[] = [];

  add(pins: Pins, condition: Bit, value: Bit): void {
    const test = pins.test(isKnown(value) ? (value === ONE ? 'S' : 'R') : 'L', condition);
    const active = this.earlier.length > 0 ? and(test, ...this.earlier.map(not)) : test;
    this.earlier.push(test);
    if (isKnown(value)) (value === ONE ? this.presets : this.clears).push(active);
    else {
      this.presets.push(and(active, pins.read('AD', value)));
      this.clears.push(and(active, not(pins.read('AD', value))));
    }
  }

  logic(): Pick<Storage, 'clear' | 'preset'> {
    const anyOf = (terms: Logic[]): Logic | undefined => (terms.length > 1 ? or(...terms) : terms[0]);
    return { clear: anyOf(this.clears), preset: anyOf(this.presets) };
  }
}

function withoutInverters(condition: Bit): [Bit, boolean] {
  let bit = condition;
  let isInverted = false;
  for (; typeof bit !== 'number' && bit.type === NOT; isInverted = !isInverted) bit = bit.inputs[0];
  return [bit, isInverted];
}

function isSame(one: Bit, other: Bit): boolean {
  const [a, b] = [withoutInverters(one), withoutInverters(other)];
  return a[0] === b[0] && a[1] === b[1];
}

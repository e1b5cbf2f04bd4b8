import { excerpt } from '../../../base/io/lines.js';
import type { Storage } from '../cell-type.js';
import { type Logic, named, namesIn, not, substitute, xor } from '../logic.js';
import { inverted, stateNames } from '../storage.js';
import { literal, product, Space } from '../truth-table.js';
import { Unmodelled } from './limits.js';
import type { DeclaredPin } from './pins.js';

/** Only its pins' names tell a scan multiplexer from one that a design uses for data. */
const INPUT_NAME = /^(si|sd|ti|sin|scd|sdi|(scan|test)_?(in?|d|data))$/i;
const ENABLE_NAME = /^n?(se|te|sce|sen|ssel|(scan|test|shift)_?(e|en|enable))(_?[nb])?$/i;

/** What a pin of one bit among several has at the end of its name. */
const BIT_SUFFIX = /(_?\d+|\[\d+\])$/;

type Role = 'scan_in' | 'scan_enable';

/** Adds the scan multiplexers, where there are any. `pins` are the cell's and its `test_cell`'s. */
export function withScan(bits: readonly Storage[], pins: readonly DeclaredPin[] = []): Storage[] {
  const [inputPins, enablePins] = [declaredFor('scan_in', pins), declaredFor('scan_enable', pins)];
  const allRead = new Set(bits.flatMap(({ next }) => namesIn(next)));
  const unread = bits.length > 0 && [...inputPins, ...enablePins].find((name) => !allRead.has(name));
  if (unread) throw new Unmodelled(`its next state leaves out the scan pin ${excerpt(unread)}`);
  const states = new Set(bits.flatMap(stateNames));
  return bits.map((bit) => {
    const read = [...new Set(namesIn(bit.next))].filter((name) => !stateNames(bit).includes(name));
    const inputs = among(read, inputPins, INPUT_NAME, bits.length > 1);
    const sources = inputs.length > 0 ? inputs : read.filter((name) => states.has(name));
    return withMultiplexer(bit, read, sources, among(read, enablePins, ENABLE_NAME, bits.length > 1));
  });
}

export function scanInputsAmong(names: readonly string[], pins: readonly DeclaredPin[]): string[] {
  return among(names, declaredFor('scan_in', pins), INPUT_NAME, false);
}

function declaredFor(role: Role, pins: readonly DeclaredPin[]): string[] {
  const hasRole = ({ attributes }: DeclaredPin): boolean | undefined =>
    attributes.get('nextstate_type') === role || attributes.get('signal_type')?.startsWith(`test_${role}`);
  return pins.filter(hasRole).map(({ name }) => name);
}

function among(names: readonly string[], declared: readonly string[], usualName: RegExp, isBank: boolean): string[] {
  return names.filter((name) =>
    declared.length > 0 ? declared.includes(name) : usualName.test(isBank ? name.replace(BIT_SUFFIX, '') : name),
  );
}

/** While it is enabled, `state` takes the scan input uninverted: the two names of the state change places if need be. */
function withMultiplexer(storage: Storage, read: string[], inputs: string[], enables: string[]): Storage {
  const { state, invertedState } = storage;
  const next = substitute(storage.next, (name) => (name === invertedState ? not(named(state)) : named(name)));
  const space = Space.of(next);
  if (!space || inputs.length !== 1 || enables.length === 0) return storage;
  const [input] = inputs;
  const differs = space.table(xor(next, named(input)));
  // A synchronous reset or a clock enable may outrank the multiplexer, and is then part of the condition.
  const others = read.filter((name) => name !== input && !enables.includes(name));
  for (const extra of [[], ...others.map((name) => [name]), ...pairs(others)]) {
    for (const enable of products([...enables, ...extra])) {
      const rows = space.table(enable);
      const scan = { input, enable };
      if ((differs & rows) === 0n) return { ...storage, scan };
      if ((differs & rows) === rows) return { ...inverted(storage), scan };
    }
  }
  return storage;
}

function pairs(names: readonly string[]): string[][] {
  return names.flatMap((first, at) => names.slice(at + 1).map((second) => [first, second]));
}

/** One for each assignment to the names. */
function products(names: readonly string[]): Logic[] {
  return Array.from({ length: 2 ** names.length }, (_, lows) =>
    product(names.map((name, at) => literal(name, ((lows >> at) & 1) === 0))),
  );
}

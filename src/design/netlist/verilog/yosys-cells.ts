import type { CellPin, CellType, Storage } from '../cell-type.js';
import { and, choose, constant, type Logic, named, not, or, xor } from '../logic.js';

/** Yosys's internal gate cells, such as `$_AND_` and `$_SDFFE_PN0P_`. Pins are in the order that Yosys has. */

const STATE = 'IQ';
const [A, B, C, D, S, AD] = ['A', 'B', 'C', 'D', 'S', 'AD'].map(named);

function multiplexer(data: string, selects: string): Logic {
  if (selects === '') return named(data);
  const [low, high] = [data.slice(0, data.length / 2), data.slice(data.length / 2)];
  const rest = selects.slice(0, -1);
  return choose(named(selects.slice(-1)), multiplexer(high, rest), multiplexer(low, rest));
}

/** The inputs, a letter each, and the value of `Y`. */
const GATES: ReadonlyMap<string, readonly [string, Logic]> = new Map([
  ['BUF', ['A', A]],
  ['NOT', ['A', not(A)]],
  ['AND', ['AB', and(A, B)]],
  ['NAND', ['AB', not(and(A, B))]],
  ['OR', ['AB', or(A, B)]],
  ['NOR', ['AB', not(or(A, B))]],
  ['XOR', ['AB', xor(A, B)]],
  ['XNOR', ['AB', not(xor(A, B))]],
  ['ANDNOT', ['AB', and(A, not(B))]],
  ['ORNOT', ['AB', or(A, not(B))]],
  ['MUX', ['ABS', choose(S, B, A)]],
  ['NMUX', ['ABS', not(choose(S, B, A))]],
  ['MUX4', ['ABCDST', multiplexer('ABCD', 'ST')]],
  ['MUX8', ['ABCDEFGHSTU', multiplexer('ABCDEFGH', 'STU')]],
  ['MUX16', ['ABCDEFGHIJKLMNOPSTUV', multiplexer('ABCDEFGHIJKLMNOP', 'STUV')]],
  ['AOI3', ['ABC', not(or(and(A, B), C))]],
  ['OAI3', ['ABC', not(and(or(A, B), C))]],
  ['AOI4', ['ABCD', not(or(and(A, B), and(C, D)))]],
  ['OAI4', ['ABCD', not(and(or(A, B), or(C, D)))]],
  ['TBUF', ['AE', A]],
]);

/**
 * A family, what each letter of a name's suffix is about, and the inputs. A letter gives the polarity of a pin, or
 * for `0` the value after a reset.
 */
const STORAGE_FAMILIES: readonly (readonly [string, string, string])[] = [
  ['FF', '', 'D'],
  ['DFF', 'C', 'D C'],
  ['DFF', 'CR0', 'D C R'],
  ['DFFE', 'CE', 'D C E'],
  ['DFFE', 'CR0E', 'D C R E'],
  ['ALDFF', 'CL', 'D C L AD'],
  ['ALDFFE', 'CLE', 'D C L AD E'],
  ['DFFSR', 'CSR', 'C S R D'],
  ['DFFSRE', 'CSRE', 'C S R E D'],
  ['SDFF', 'CR0', 'D C R'],
  ['SDFFE', 'CR0E', 'D C R E'],
  ['SDFFCE', 'CR0E', 'D C R E'],
  ['DLATCH', 'E', 'E D'],
  ['DLATCH', 'ER0', 'E R D'],
  ['DLATCHSR', 'ESR', 'E S R D'],
  ['SR', 'SR', 'S R'],
];

export function yosysCell(name: string): CellType | undefined {
  const [, family, suffix = ''] = /^\$_([A-Z\d]+)_(?:([NP01]+)_)?$/.exec(name) ?? [];
  const gate = suffix === '' ? GATES.get(family) : undefined;
  if (gate) {
    const floats = family === 'TBUF' && { floatsWhen: not(named('E')) };
    return { name, pins: [...inputPins([...gate[0]]), { name: 'Y', direction: 'output', logic: gate[1], ...floats }] };
  }
  const shape = suffix.replace(/[NP]/g, '.').replace(/1/g, '0');
  const row = STORAGE_FAMILIES.find(([each, letters]) => each === family && letters.replace(/\D/g, '.') === shape);
  if (!row) return undefined;
  const pins: CellPin[] = [...inputPins(row[2].split(' ')), { name: 'Q', direction: 'output', logic: named(STATE) }];
  return { name, pins, storage: [storageOf(family, row[1], suffix)] };
}

function inputPins(names: readonly string[]): CellPin[] {
  return names.map((name) => ({ name, direction: 'input' }));
}

function storageOf(family: string, letters: string, suffix: string): Storage {
  const [clock, enable, reset, set, load] = [...'CERSL'].map((pin) => {
    if (!letters.includes(pin)) return undefined;
    return suffix[letters.indexOf(pin)] === 'P' ? named(pin) : not(named(pin));
  });
  const resetsToOne = suffix.includes('1');
  const enabled = (value: Logic): Logic => (enable ? choose(enable, value, named(STATE)) : value);
  if (reset && family.startsWith('SDFF')) {
    const withReset = (value: Logic): Logic => (resetsToOne ? or(reset, value) : and(not(reset), value));
    const next = family === 'SDFFCE' ? enabled(withReset(D)) : withReset(enabled(D));
    return { kind: 'flip-flop', state: STATE, clock, next };
  }
  let asynchronous: Pick<Storage, 'clear' | 'preset'> = {};
  if (load) asynchronous = { clear: and(load, not(AD)), preset: and(load, AD) };
  else if (reset && set) asynchronous = { clear: reset, preset: and(set, not(reset)) };
  else if (reset) asynchronous = resetsToOne ? { preset: reset } : { clear: reset };
  if (family === 'SR') return { kind: 'latch', state: STATE, clock: constant(0), next: named(STATE), ...asynchronous };
  if (family.startsWith('DLATCH')) return { kind: 'latch', state: STATE, clock: enable, next: D, ...asynchronous };
  return { kind: 'flip-flop', state: STATE, clock, next: enabled(D), ...asynchronous };
}

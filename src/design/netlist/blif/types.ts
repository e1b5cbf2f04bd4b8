// The cell types that BLIF itself defines. Inputs come first and the output last, as in `.names`.
import type { CellPin, CellType } from '../cell-type.js';
import { constant, type Logic, named, not, UNKNOWN } from '../logic.js';

/** `cubes` are the rows without their last column, which is `value` in all of them. */
export function coverType(inputCount: number, cubes: readonly string[], value: 0 | 1): CellType {
  const inputs = Array.from({ length: inputCount }, (_, at) => `${at + 1}`);
  const ones = inputs.map(named);
  const zeros = ones.map(not);
  const products = cubes.map((cube) =>
    [...cube].flatMap((entry, at) => (entry === '-' ? [] : [entry === '1' ? ones[at] : zeros[at]])),
  );
  const pins = inputs.map((name): CellPin => ({ name, direction: 'input' }));
  return gateType('.names', pins, sumOf(products, value));
}

function sumOf(products: readonly Logic[][], value: 0 | 1): Logic {
  if (products.length === 0) return constant(0);
  if (products.some((literals) => literals.length === 0)) return constant(value);
  const terms = products.map((literals) => joined('and', literals));
  return value === 1 ? joined('or', terms) : not(joined('or', terms));
}

function joined(op: 'and' | 'or', operands: readonly Logic[]): Logic {
  return operands.length === 1 ? operands[0] : { op, operands };
}

function gateType(name: string, inputs: readonly CellPin[], logic: Logic, output = 'Y'): CellType {
  return { name, pins: [...inputs, { name: output, direction: 'output', logic }] };
}

function storageType(kind: 'flip-flop' | 'latch', clock?: Logic): CellType {
  const inputs = (clock ? ['D', 'C'] : ['D']).map((name): CellPin => ({ name, direction: 'input' }));
  const storage = { kind, state: 'state', next: named('D'), ...(clock && { clock }) };
  return { ...gateType('.latch', inputs, named('state'), 'Q'), storage: [storage] };
}

export const BUFFER = coverType(1, ['1'], 1);
export const CLOCKLESS_LATCH = storageType('flip-flop');

/** By the type that a `.latch` gives. An asynchronous one makes no use of its control. */
export const LATCHES: ReadonlyMap<string, CellType> = new Map([
  ['re', storageType('flip-flop', named('C'))],
  ['fe', storageType('flip-flop', not(named('C')))],
  ['ah', storageType('latch', named('C'))],
  ['al', storageType('latch', not(named('C')))],
  ['as', CLOCKLESS_LATCH],
]);

/** The nets that Yosys uses for constants, and does not always define. */
export const CONSTANT_NETS: ReadonlyMap<string, CellType> = new Map([
  ['$false', gateType('.names', [], constant(0))],
  ['$true', gateType('.names', [], constant(1))],
  ['$undef', gateType('.names', [], UNKNOWN)],
]);

/** The gates that ABC uses for constants where a library has none. */
export const CONSTANT_GATES: ReadonlyMap<string, CellType> = new Map([
  ['_const0_', gateType('_const0_', [], constant(0), 'z')],
  ['_const1_', gateType('_const1_', [], constant(1), 'z')],
]);

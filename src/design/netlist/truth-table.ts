// Scan multiplexers and clock gates are recognised by what they do, since libraries write them in many ways.
import { and, constant, type Logic, named, namesIn, not, or } from './logic.js';

export const MAX_VARIABLES = 12;

/** Bit K is the value where variable V has bit V of K. */
export type Table = bigint;

/** Truth tables over a few names. */
export class Space {
  readonly all: Table;
  private readonly variables = new Map<string, Table>();

  /** Absent where the tables would be too large. */
  static over(names: Iterable<string>): Space | undefined {
    const distinct = [...new Set(names)];
    return distinct.length > MAX_VARIABLES ? undefined : new Space(distinct);
  }

  static of(...logics: Logic[]): Space | undefined {
    return Space.over(logics.flatMap(namesIn));
  }

  private constructor(readonly names: readonly string[]) {
    this.all = (1n << BigInt(2 ** names.length)) - 1n;
    for (const [index, name] of names.entries()) {
      const run = BigInt(2 ** index);
      this.variables.set(name, (this.all / ((1n << run) + 1n)) << run);
    }
  }

  /** Where the logic is 1. It holds no unknown value. */
  table(logic: Logic): Table {
    if (logic.op === 'name') return this.variables.get(logic.name) ?? 0n;
    if (logic.op === 'not') return this.all ^ this.table(logic.operand);
    if (!('operands' in logic)) return logic.op === 'constant' && logic.value === 1 ? this.all : 0n;
    const tables = logic.operands.map((operand) => this.table(operand));
    if (logic.op === 'and') return tables.reduce((first, second) => first & second, this.all);
    return tables.reduce((first, second) => (logic.op === 'or' ? first | second : first ^ second), 0n);
  }

  /** What is left of a table once a name has this value. */
  given(table: Table, name: string, value: boolean): Table {
    const ones = this.variables.get(name);
    if (ones === undefined) return table;
    const run = BigInt(2 ** this.names.indexOf(name));
    const half = value ? (table & ones) >> run : table & ~ones;
    return half | (half << run);
  }

  dependsOn(table: Table, name: string): boolean {
    return this.given(table, name, true) !== this.given(table, name, false);
  }

  /** Logic for a table, with no needless literal or product. It may have either value where `free` is 1. */
  logic(table: Table, free: Table = 0n): Logic {
    return logicOfTable(this.names, table, free);
  }

  /** The table that is 1 for these rows. */
  where(holds: (row: number) => boolean): Table {
    let table = 0n;
    for (let row = 2 ** this.names.length - 1; row >= 0; row--) table = (table << 1n) | BigInt(holds(row));
    return table;
  }
}

/** A sum of products, or the inverse of one if that is shorter. */
export function logicOfTable(names: readonly string[], table: Table, free: Table = 0n): Logic {
  const all = (1n << BigInt(2 ** names.length)) - 1n;
  const [ones, zeros] = [table, all ^ table].map((rows) => cover(names, rows & ~free, rows | free).products);
  const sum = (products: Logic[][]): Logic =>
    products.length > 1 ? or(...products.map(product)) : products.length > 0 ? product(products[0]) : constant(0);
  return zeros.flat().length < ones.flat().length ? not(sum(zeros)) : sum(ones);
}

/** Minato and Morreale's irredundant cover of some function between two bounds. */
function cover(names: readonly string[], lower: Table, upper: Table): { products: Logic[][]; table: Table } {
  if (lower === 0n) return { products: [], table: 0n };
  if (upper === (1n << BigInt(2 ** names.length)) - 1n) return { products: [[]], table: upper };
  const [rest, last] = [names.slice(0, -1), names[names.length - 1]];
  const half = BigInt(2 ** rest.length);
  const halves = (table: Table): Table[] => [table & ((1n << half) - 1n), table >> half];
  const [[lower0, lower1], [upper0, upper1]] = [halves(lower), halves(upper)];
  const [low, high] = [cover(rest, lower0 & ~upper1, upper0), cover(rest, lower1 & ~upper0, upper1)];
  const both = cover(rest, (lower0 & ~low.table) | (lower1 & ~high.table), upper0 & upper1);
  const times = (products: Logic[][], value: boolean): Logic[][] => products.map((it) => [...it, literal(last, value)]);
  return {
    products: [...both.products, ...times(low.products, false), ...times(high.products, true)],
    table: low.table | both.table | ((high.table | both.table) << half),
  };
}

export function literal(name: string, value: boolean): Logic {
  return value ? named(name) : not(named(name));
}

export function product(literals: Logic[]): Logic {
  return literals.length > 1 ? and(...literals) : (literals[0] ?? constant(1));
}

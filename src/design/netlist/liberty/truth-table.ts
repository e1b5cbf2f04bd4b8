// Scan multiplexers and clock gates are recognised by what they do, since libraries write them in many ways.
import { and, constant, type Logic, named, namesIn, not, or } from '../logic.js';

const MAX_VARIABLES = 10;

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

  /** A sum of products with no needless literal. */
  logic(table: Table): Logic {
    const products: Logic[] = [];
    for (let left = table; left !== 0n; ) {
      const point = left & -left;
      let literals = this.names.map((name) => literal(name, (this.table(named(name)) & point) !== 0n));
      for (const dropped of literals) {
        const rest = literals.filter((other) => other !== dropped);
        if ((this.table(and(...rest)) & ~table) === 0n) literals = rest;
      }
      products.push(product(literals));
      left &= ~this.table(and(...literals));
    }
    return products.length > 1 ? or(...products) : (products[0] ?? constant(0));
  }
}

export function literal(name: string, value: boolean): Logic {
  return value ? named(name) : not(named(name));
}

export function product(literals: Logic[]): Logic {
  return literals.length > 1 ? and(...literals) : (literals[0] ?? constant(1));
}

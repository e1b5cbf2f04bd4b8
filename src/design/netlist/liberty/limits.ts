import type { Group } from './syntax.js';

/** Levels of an expression, with the pins that it names written out. */
export const MAX_DEPTH = 200;
/** Names and operators in all the expressions of a cell, written out likewise. */
export const MAX_CELL_TERMS = 50_000;
const MAX_LIBRARY_SIZE = 2_000_000;

/** A cell does something that a `CellType` cannot say. That makes it a black box, and spares the library. */
export class Unmodelled extends Error {}

/** Ranges and references let a short file describe a great deal, so the pins and terms that it makes are counted. */
export class Allowance {
  private left = MAX_LIBRARY_SIZE;

  spend(amount: number, group: Group): void {
    this.left -= amount;
    if (this.left >= 0) return;
    throw group.error(`the library expands to more than the limit of ${MAX_LIBRARY_SIZE} pins and terms`);
  }
}

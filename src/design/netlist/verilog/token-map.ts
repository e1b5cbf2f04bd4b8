import { indexOf } from './symbols.js';

/** The most symbols for each token of a module at which an array over all symbols is still worth its size. */
const SPARSEST = 2;

/** A map from the tokens of one module. For a large module it is an array, which is several times quicker. */
export class TokenMap<T> {
  private readonly dense: (T | undefined)[] | undefined;
  private readonly sparse = new Map<number, T>();

  constructor(symbolCount: number, tokenCount: number) {
    if (symbolCount <= tokenCount * SPARSEST) this.dense = new Array(symbolCount);
  }

  get(token: number): T | undefined {
    return this.dense ? this.dense[indexOf(token)] : this.sparse.get(token);
  }

  set(token: number, value: T): void {
    if (this.dense) this.dense[indexOf(token)] = value;
    else this.sparse.set(token, value);
  }

  values(): T[] {
    return this.dense?.filter((value) => value !== undefined) ?? [...this.sparse.values()];
  }
}

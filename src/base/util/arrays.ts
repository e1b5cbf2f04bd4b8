/** A growable list of 32-bit integers whose storage is reused after `clear`. */
export class IntList {
  items: Int32Array;
  length = 0;

  constructor(capacity = 64) {
    this.items = new Int32Array(capacity);
  }

  static from(items: Int32Array): IntList {
    const list = new IntList(items.length + 1);
    list.items.set(items);
    list.length = items.length;
    return list;
  }

  push(item: number): void {
    if (this.length === this.items.length) this.items = grown(this.items, this.length + 1);
    this.items[this.length++] = item;
  }

  pop(): number {
    return this.items[--this.length];
  }

  clear(): void {
    this.length = 0;
  }

  /** The items in place; valid until the next `push`. */
  view(): Int32Array {
    return this.items.subarray(0, this.length);
  }

  toArray(): Int32Array {
    return this.items.slice(0, this.length);
  }

  toShared(): Int32Array {
    const copy = sharedInts(this.length);
    copy.set(this.view());
    return copy;
  }
}

/** A copy with room for at least `length` items. Doubling keeps repeated growth linear. */
export function grown<T extends Int32Array | Uint8Array | Int8Array | Float64Array>(array: T, length: number): T {
  const larger = new (array.constructor as new (length: number) => T)(Math.max(length, array.length * 2));
  larger.set(array);
  return larger;
}

/** Zeroed integers that worker threads receive without a copy. */
export function sharedInts(length: number): Int32Array {
  return new Int32Array(new SharedArrayBuffer(length * 4));
}

/** Zeroed bytes that worker threads receive without a copy. */
export function sharedBytes(length: number): Uint8Array {
  return new Uint8Array(new SharedArrayBuffer(length));
}

/** Items sorted into buckets: bucket `k` is `items[start[k]]` up to `items[start[k + 1]]`. */
export interface Buckets {
  readonly start: Int32Array;
  readonly items: Int32Array;
}

/** Sorts the indices of `keys` into one bucket a key, keeping their order. */
export function bucketIndices(keys: Int32Array, keyCount: number): Buckets {
  const start = sharedInts(keyCount + 1);
  for (let index = 0; index < keys.length; index++) start[keys[index] + 1]++;
  for (let key = 0; key < keyCount; key++) start[key + 1] += start[key];
  const next = start.slice(0, keyCount);
  const items = sharedInts(keys.length);
  for (let index = 0; index < keys.length; index++) items[next[keys[index]]++] = index;
  return { start, items };
}

/** The indices of the items that pass a test, rising. */
export function indicesWhere(items: ArrayLike<number>, passes: (item: number) => boolean): Int32Array {
  const indices = new IntList();
  for (let at = 0; at < items.length; at++) if (passes(items[at])) indices.push(at);
  return indices.toArray();
}

/** Binary search for a condition that holds from some value on. It is taken to hold at `high`. */
export function firstWhere(low: number, high: number, holds: (value: number) => boolean): number {
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    if (holds(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

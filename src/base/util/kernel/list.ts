import { allocate, Ints, ints } from './memory';

/** A growable list of integers. The host reads the first two fields. */
@unmanaged
export class List {
  items: Ints;
  length: i32;
  capacity: i32;

  @inline
  @operator('[]')
  get(index: i32): i32 {
    return this.items[index];
  }

  @inline
  @operator('[]=')
  set(index: i32, item: i32): void {
    this.items[index] = item;
  }

  @inline
  push(item: i32): void {
    const length = this.length;
    if (length === this.capacity) this.reserve(length + 1);
    this.items[length] = item;
    this.length = length + 1;
  }

  @inline
  pop(): i32 {
    this.length--;
    return this.items[this.length];
  }

  @inline
  clear(): void {
    this.length = 0;
  }

  /** New items hold whatever was there before. */
  resize(length: i32): void {
    if (length > this.capacity) this.reserve(length);
    this.length = length;
  }

  private reserve(length: i32): void {
    this.capacity = max(length, this.capacity * 2);
    const larger = ints(this.capacity);
    memory.copy(changetype<usize>(larger), changetype<usize>(this.items), (<usize>this.length) << 2);
    this.items = larger;
  }
}

export function list(): List {
  const made = changetype<List>(allocate(offsetof<List>()));
  made.capacity = 256;
  made.items = ints(made.capacity);
  return made;
}

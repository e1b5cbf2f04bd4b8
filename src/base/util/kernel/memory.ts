// Arrays for the WebAssembly kernels. They start as zeros, and are never freed.

import { within } from './bounds';
import { heapStart, outOfMemory } from './host';

const PAGE_BITS = 16;
let heapEnd = <u64>heapStart;

export function allocate(bytes: u64): usize {
  const address = heapEnd + (CHECKED ? 16 : 0);
  heapEnd = (address + bytes + 15) & ~(<u64>15);
  const missingPages = <i32>(heapEnd >> PAGE_BITS) + 1 - memory.size();
  // Growing is slow, so it is done in large steps while they are to be had.
  if (missingPages > 0 && memory.grow(missingPages + (memory.size() >> 1)) < 0 && memory.grow(missingPages) < 0) {
    outOfMemory();
  }
  if (CHECKED) store<u32>(<usize>address - 4, <u32>bytes);
  return <usize>address;
}

@unmanaged
export class Ints {
  @inline
  @operator('[]')
  get(index: i32): i32 {
    return load<i32>(inline.always(within(changetype<usize>(this), (<usize>index) << 2, 4)));
  }

  @inline
  @operator('[]=')
  set(index: i32, item: i32): void {
    store<i32>(inline.always(within(changetype<usize>(this), (<usize>index) << 2, 4)), item);
  }
}

/** Signed. */
@unmanaged
export class Bytes {
  @inline
  @operator('[]')
  get(index: i32): i32 {
    return <i32>load<i8>(inline.always(within(changetype<usize>(this), <usize>index, 1)));
  }

  @inline
  @operator('[]=')
  set(index: i32, item: i32): void {
    store<i8>(inline.always(within(changetype<usize>(this), <usize>index, 1)), <i8>item);
  }
}

@unmanaged
export class Floats {
  @inline
  @operator('[]')
  get(index: i32): f64 {
    return load<f64>(inline.always(within(changetype<usize>(this), (<usize>index) << 3, 8)));
  }

  @inline
  @operator('[]=')
  set(index: i32, item: f64): void {
    store<f64>(inline.always(within(changetype<usize>(this), (<usize>index) << 3, 8)), item);
  }
}

export function ints(length: i32): Ints {
  return changetype<Ints>(allocate((<u64>length) << 2));
}

export function bytes(length: i32): Bytes {
  return changetype<Bytes>(allocate(<u64>length));
}

export function floats(length: i32): Floats {
  return changetype<Floats>(allocate((<u64>length) << 3));
}

/** Integers that all start as -1. */
export function unsetInts(length: i32): Ints {
  const array = ints(length);
  memory.fill(changetype<usize>(array), 0xff, (<usize>length) << 2);
  return array;
}

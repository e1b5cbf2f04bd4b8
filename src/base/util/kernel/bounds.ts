// In the checked build, which the tests run on, the four bytes before each array hold its size.

import { outOfBounds } from './host';

/** The address of so many bytes at an offset into an array. */
export function within(array: usize, offset: usize, bytes: usize): usize {
  if (CHECKED) check(array, offset, bytes);
  return array + offset;
}

function check(array: usize, offset: usize, bytes: usize): void {
  const size = array === 0 ? 0 : load<u32>(array - 4);
  if (<u64>offset + <u64>bytes > <u64>size) outOfBounds(<f64>(<i32>offset), <f64>size);
}

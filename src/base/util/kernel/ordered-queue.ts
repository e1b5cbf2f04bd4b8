import { allocate, Ints, ints } from './memory';

/**
 * A set of small integers that gives them back in ascending order, for sweeps in topological order.
 * Two levels of bits make a gap of a thousand indices cost one read.
 */
@unmanaged
export class OrderedQueue {
  bits: Ints;
  summary: Ints;
  first: i32;
  last: i32;

  @inline
  add(index: i32): void {
    const block = index >> 10;
    this.bits[index >> 5] |= 1 << index;
    this.summary[block] |= 1 << (index >> 5);
    this.first = min(this.first, block);
    this.last = max(this.last, block);
  }

  /** Removes and returns the least index, or -1 if there is none. */
  take(): i32 {
    for (let block = this.first; block <= this.last; block++) {
      const words = this.summary[block];
      if (words === 0) continue;
      this.first = block;
      const word = (block << 5) | ctz(words);
      const members = this.bits[word];
      const rest = members & (members - 1);
      this.bits[word] = rest;
      this.summary[block] = select(words, words & (words - 1), rest !== 0);
      return (word << 5) | ctz(members);
    }
    this.first = i32.MAX_VALUE;
    this.last = -1;
    return -1;
  }

  clear(): void {
    while (this.take() >= 0);
  }
}

export function orderedQueue(capacity: i32): OrderedQueue {
  const queue = changetype<OrderedQueue>(allocate(offsetof<OrderedQueue>()));
  queue.bits = ints((capacity >> 5) + 1);
  queue.summary = ints((capacity >> 10) + 1);
  return queue;
}

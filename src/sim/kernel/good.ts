// The two passes over the whole network that do not depend on any fault.

import { within } from '../../base/util/kernel/bounds';
import { inputCount, inputOnes, inputUnknown, nodeCount, sensitivities, values } from './layout';
import { applySign, BLOCK_BYTES, blockAt, known, parity, signOf, surely, VECTOR_BYTES } from './logic';
import { nodeAt, PARITY, regionAt } from './tables';

/** One vector of a literal's value, `at` bytes into its block. */
export function literalValue(literal: i32, at: usize): v128 {
  return applySign(v128.load(blockAt(values, literal >> 1) + at), signOf(literal));
}

export function simulateGood(): void {
  loadInputs();
  for (let index = inputCount + 1; index < nodeCount; index++) {
    const node = nodeAt(index);
    const left = node.left;
    const right = node.right;
    const value = blockAt(values, index);
    if (node.flags & PARITY) {
      for (let at: usize = 0; at < BLOCK_BYTES; at += VECTOR_BYTES) {
        v128.store(value + at, parity(literalValue(left, at), literalValue(right, at)));
      }
    } else {
      for (let at: usize = 0; at < BLOCK_BYTES; at += VECTOR_BYTES) {
        v128.store(value + at, v128.and(literalValue(left, at), literalValue(right, at)));
      }
    }
  }
}

function loadInputs(): void {
  const bytes = <usize>inputCount * BLOCK_BYTES;
  const first = within(values, BLOCK_BYTES, bytes);
  if (!TERNARY) {
    memory.copy(first, within(inputOnes, 0, bytes), bytes);
    return;
  }
  for (let at: usize = 0; at < bytes; at += VECTOR_BYTES) {
    const ones = load<i64>(within(inputOnes, at / 2, 8));
    const unknown = load<i64>(within(inputUnknown, at / 2, 8));
    store<i64>(first + at, ones & ~unknown);
    store<i64>(first + at + 8, ones | unknown);
  }
}

/** A stem's parent is the constant node, whose sensitivity the host sets to the lanes in use. */
export function traceRegions(): void {
  for (let node = nodeCount - 1; node > 0; node--) {
    const region = regionAt(node);
    const parent = blockAt(sensitivities, region.parent);
    const side = region.side;
    for (let at: usize = 0; at < BLOCK_BYTES; at += VECTOR_BYTES) {
      let lanes = v128.and(v128.load(parent + at), surely(literalValue(side, at)));
      if (TERNARY) lanes = v128.and(lanes, known(literalValue(node << 1, at)));
      v128.store(blockAt(sensitivities, node) + at, lanes);
    }
  }
}

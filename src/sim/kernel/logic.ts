// Logic on one vector of lanes. The build sets TERNARY and VECTORS, so each variant keeps only its own branches.
//
// A binary vector holds 128 lanes. A ternary one holds 64, as the halves (is 1, may be 1): AND and OR then work
// bit by bit, and NOT is a complement with the halves swapped. A set of ternary lanes fills both halves alike.

import { within } from '../../base/util/kernel/bounds';

export const VECTOR_BYTES: usize = 16;
/** A block is one signal, or one set of lanes, over all the patterns simulated together. */
export const BLOCK_BYTES: usize = VECTORS * VECTOR_BYTES;
/** The host sees one bit a lane, whatever the variant. */
export const PACKED_BYTES: usize = TERNARY ? BLOCK_BYTES / 2 : BLOCK_BYTES;

export function blockAt(blocks: usize, index: i32): usize {
  return inline.always(within(blocks, <usize>index * BLOCK_BYTES, BLOCK_BYTES));
}

function swapHalves(vector: v128): v128 {
  return v128.shuffle<i64>(vector, vector, 1, 0);
}

/** All ones for a negated literal, otherwise all zeros. */
export function signOf(literal: i32): v128 {
  return i32x4.splat(-(literal & 1));
}

export function applySign(value: v128, sign: v128): v128 {
  return TERNARY ? v128.bitselect(v128.not(swapHalves(value)), value, sign) : v128.xor(value, sign);
}

export function parity(left: v128, right: v128): v128 {
  if (!TERNARY) return v128.xor(left, right);
  return v128.or(v128.andnot(left, swapHalves(right)), v128.andnot(right, swapHalves(left)));
}

/** The lanes where a value is surely 1. Given the XOR of two values, the lanes where they surely differ. */
export function surely(value: v128): v128 {
  return TERNARY ? v128.and(value, swapHalves(value)) : value;
}

export function known(value: v128): v128 {
  return TERNARY ? v128.not(v128.xor(value, swapHalves(value))) : i32x4.splat(-1);
}

export function isEmpty(block: usize): bool {
  let any = v128.load(block);
  for (let at = VECTOR_BYTES; at < BLOCK_BYTES; at += VECTOR_BYTES) any = v128.or(any, v128.load(block + at));
  return !v128.any_true(any);
}

export function clear(block: usize): void {
  for (let at: usize = 0; at < BLOCK_BYTES; at += VECTOR_BYTES) v128.store(block + at, i32x4.splat(0));
}

export function copy(target: usize, source: usize): void {
  for (let at: usize = 0; at < BLOCK_BYTES; at += VECTOR_BYTES) v128.store(target + at, v128.load(source + at));
}

export function addLanes(address: usize, lanes: v128): void {
  v128.store(address, v128.or(v128.load(address), lanes));
}

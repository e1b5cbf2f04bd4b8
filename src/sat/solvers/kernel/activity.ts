// Variable activity (VSIDS), as a max-heap: decide next what took part in recent conflicts.

import { Floats, floats, Ints, ints } from '../../../base/util/kernel/memory';

const DECAY = 0.93;
const RESCALE_ABOVE = 1e100;

let activity = changetype<Floats>(0);
let heap = changetype<Ints>(0);
/** By variable: its place in the heap, or -1. */
let place = changetype<Ints>(0);
let variableCount = 0;
let size = 0;
let increment = 1.0;

export function setUpActivity(capacity: i32): void {
  activity = floats(capacity);
  heap = ints(capacity);
  place = ints(capacity);
}

/** Starts afresh, with the lowest variables first. */
export function resetActivity(count: i32): void {
  for (let variable = 0; variable < count; variable++) {
    activity[variable] = <f64>variable * -1e-12;
    put(variable, variable);
  }
  variableCount = count;
  size = count;
  increment = 1;
}

export function bump(variable: i32): void {
  activity[variable] += increment;
  if (place[variable] >= 0) siftUp(variable, place[variable]);
}

export function decay(): void {
  increment /= DECAY;
  if (increment < RESCALE_ABOVE) return;
  for (let variable = 0; variable < variableCount; variable++) activity[variable] /= RESCALE_ABOVE;
  increment /= RESCALE_ABOVE;
}

export function makeDecidable(variable: i32): void {
  if (place[variable] < 0) siftUp(variable, size++);
}

/** Removes and returns the most active variable, or -1 if there is none. */
export function takeMostActive(): i32 {
  if (size === 0) return -1;
  const top = heap[0];
  const moved = heap[--size];
  let at = 0;
  for (let child = 1; child < size; child = at * 2 + 1) {
    if (child + 1 < size && activity[heap[child + 1]] > activity[heap[child]]) child++;
    if (activity[heap[child]] <= activity[moved]) break;
    put(heap[child], at);
    at = child;
  }
  put(moved, at);
  place[top] = -1;
  return top;
}

function siftUp(variable: i32, from: i32): void {
  let at = from;
  for (; at > 0 && activity[heap[(at - 1) >> 1]] < activity[variable]; at = (at - 1) >> 1) put(heap[(at - 1) >> 1], at);
  put(variable, at);
}

function put(variable: i32, at: i32): void {
  heap[at] = variable;
  place[variable] = at;
}

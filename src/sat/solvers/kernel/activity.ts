// Variable activity (VSIDS), as a max-heap: decide next what took part in recent conflicts.

import { List, list } from '../../../base/util/kernel/list';
import { Bytes, bytes, Floats, floats, Ints, ints } from '../../../base/util/kernel/memory';
import { trail, trailSize, trailSizeAt, value } from './trail';

const DECAY = 0.93;
const RESCALE_ABOVE = 1e100;

let activity = changetype<Floats>(0);
let heap = changetype<Ints>(0);
/** By variable: its place in the heap, or -1. */
let place = changetype<Ints>(0);
/** By variable: whether it is decided here at all, and the sign that it last had. */
let isActive = changetype<Bytes>(0);
let savedSign = changetype<Bytes>(0);
const active = list();
let size = 0;
let increment = 1.0;

export function setUpActivity(capacity: i32): void {
  activity = floats(capacity);
  heap = ints(capacity);
  place = ints(capacity);
  isActive = bytes(capacity);
  savedSign = bytes(capacity);
}

/** Starts afresh with the first `count` variables, the lowest first. Any other joins with its first conflict. */
export function resetActivity(count: i32): void {
  while (active.length > 0) isActive[active.pop()] = 0;
  for (let variable = 0; variable < count; variable++) {
    activate(variable);
    activity[variable] = <f64>variable * -1e-12;
    put(variable, variable);
  }
  size = count;
  increment = 1;
}

/** Rewards the variables of one conflict. */
export function bump(involved: List): void {
  for (let index = 0; index < involved.length; index++) {
    const variable = involved[index];
    if (!isActive[variable]) activate(variable);
    activity[variable] += increment;
    if (place[variable] >= 0) siftUp(variable, place[variable]);
  }
  increment /= DECAY;
  if (increment < RESCALE_ABOVE) return;
  for (let index = 0; index < active.length; index++) activity[active[index]] /= RESCALE_ABOVE;
  increment /= RESCALE_ABOVE;
}

/** Makes the variables above `level` decidable again, ahead of a backjump. */
export function release(level: i32): void {
  for (let index = trailSizeAt(level); index < trailSize && active.length > 0; index++) {
    const variable = trail[index] >> 1;
    if (!isActive[variable]) continue;
    savedSign[variable] = trail[index] & 1;
    if (place[variable] < 0) siftUp(variable, size++);
  }
}

/** The most active open variable with its last sign, or -1 if there is none. */
export function nextDecision(): i32 {
  for (let variable = takeMostActive(); variable >= 0; variable = takeMostActive()) {
    if (value[variable * 2] === 0) return variable * 2 + savedSign[variable];
  }
  return -1;
}

/** 1, 1, 2, 1, 1, 2, 4, ... for index 0, 1, 2, ... */
export function luby(index: i32): i32 {
  let position = index + 1;
  while ((position & (position + 1)) !== 0) position -= (1 << (31 - clz(position))) - 1;
  return (position + 1) >> 1;
}

function activate(variable: i32): void {
  isActive[variable] = 1;
  activity[variable] = 0;
  savedSign[variable] = 1;
  place[variable] = -1;
  active.push(variable);
}

/** Removes and returns the most active variable, or -1 if there is none. */
function takeMostActive(): i32 {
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

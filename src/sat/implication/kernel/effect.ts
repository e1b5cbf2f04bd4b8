// Follows a case's effect with its polarity, under the values known so far. For each gate it keeps the pairs of a
// good and a faulty value that are still possible, so effects of opposite polarity cancel where they must.

import { List, list } from '../../../base/util/kernel/list';
import { bytes, ints } from '../../../base/util/kernel/memory';
import { orderedQueue } from '../../../base/util/kernel/ordered-queue';
import { spend } from '../../../base/util/kernel/work';
import {
  fanin,
  faninStart,
  fanoutPin,
  fanoutStart,
  gateCount,
  inputInversion,
  isOutput,
  isParity,
  outputInversion,
  pinCount,
  pinGate,
  siteGate,
} from '../../../design/circuit/kernel/gates';
import { gateLiteral } from '../../../design/circuit/kernel/graph';
import { forceStart, forces } from '../../../faults/lists/kernel/cases';
import { value } from '../../solvers/kernel/trail';

/** A set of pairs has bit `good * 2 + faulty` for each. */
const BOTH_0 = 1;
const RISES = 2;
const FALLS = 4;
const BOTH_1 = 8;
const DIFFERENT = RISES | FALLS;
const GOOD_0 = BOTH_0 | RISES;
const GOOD_1 = FALLS | BOTH_1;

/** By two sets, four bits each: the set that the AND or the XOR of their members can be. */
const andTable = bytes(256);
const xorTable = bytes(256);
/** By site: 1 plus the forced value, or 0. */
const forcing = bytes(gateCount + pinCount);
/** By gate: its set, if it can differ; otherwise 0. */
const pairs = bytes(gateCount);
/** By gate: the furthest gate that the effect can pass to from it; 0 if it dies there. */
const reach = ints(gateCount);
/** The gates that can differ, in topological order. */
const affected = list();
const queue = orderedQueue(gateCount);

for (let sets = 0; sets < 256; sets++) {
  for (let members = 0; members < 16; members++) {
    const first = members >> 2;
    const second = members & 3;
    if (!((sets >> 4) & (1 << first)) || !(sets & (1 << second))) continue;
    andTable[sets] |= 1 << (first & second);
    xorTable[sets] |= 1 << (first ^ second);
  }
}

/**
 * Returns whether the effect can reach an output. If so, appends to `necessary` fault-free values that it needs on
 * the way: those at the gates that every remaining path passes through.
 */
export function traceEffect(faultCase: i32, necessary: List): bool {
  for (let at = forceStart[faultCase]; at < forceStart[faultCase + 1]; at++) {
    forcing[forces[at] >> 1] = 1 + (forces[at] & 1);
    queue.add(siteGate(forces[at] >> 1));
  }
  const output = sweepToFirstOutput();
  if (output >= 0) listDominators(faultCase, output, necessary);
  for (let at = forceStart[faultCase]; at < forceStart[faultCase + 1]; at++) forcing[forces[at] >> 1] = 0;
  while (affected.length > 0) pairs[affected.pop()] = 0;
  return output >= 0;
}

function sweepToFirstOutput(): i32 {
  for (let gate = queue.take(); gate >= 0; gate = queue.take()) {
    spend(1);
    const possible = evaluate(gate);
    if (!(possible & DIFFERENT)) continue;
    pairs[gate] = possible;
    affected.push(gate);
    if (isOutput(gate)) {
      queue.clear();
      return gate;
    }
    for (let at = fanoutStart[gate]; at < fanoutStart[gate + 1]; at++) queue.add(pinGate[fanoutPin[at]]);
  }
  return -1;
}

/** Gates after `output` were not looked at, so a path to any of them counts as alive. */
function listDominators(faultCase: i32, output: i32, necessary: List): void {
  reach[output] = gateCount;
  for (let index = affected.length - 2; index >= 0; index--) {
    const gate = affected[index];
    reach[gate] = 0;
    for (let at = fanoutStart[gate]; at < fanoutStart[gate + 1]; at++) {
      const sink = pinGate[fanoutPin[at]];
      if (sink > output || (pairs[sink] && reach[sink])) reach[gate] = sink;
    }
  }
  // In topological order, a gate dominates when no live path starts after it or jumps over it.
  let furthest = 0;
  for (let at = forceStart[faultCase]; at < forceStart[faultCase + 1]; at++) {
    const gate = siteGate(forces[at] >> 1);
    if (gate > output || (pairs[gate] && reach[gate])) furthest = max(furthest, gate);
  }
  for (let index = 0; index < affected.length; index++) {
    const gate = affected[index];
    if (!reach[gate]) continue;
    if (gate >= furthest) listNeeds(gate, necessary);
    furthest = max(furthest, reach[gate]);
  }
}

/** What must hold in the fault-free circuit for a gate to differ. */
function listNeeds(gate: i32, necessary: List): void {
  if (!(pairs[gate] & RISES)) necessary.push(gateLiteral[gate]);
  if (!(pairs[gate] & FALLS)) necessary.push(gateLiteral[gate] ^ 1);
  if (isParity(gate) || forcing[gate]) return;
  for (let pin = faninStart[gate]; pin < faninStart[gate + 1]; pin++) {
    if (!(pinPairs(pin) & DIFFERENT)) necessary.push(gateLiteral[fanin[pin]] ^ inputInversion(gate));
  }
}

function evaluate(gate: i32): i32 {
  if (forcing[gate]) return forcedPairs(gate, forcing[gate]);
  const table = isParity(gate) ? xorTable : andTable;
  let result = isParity(gate) ? BOTH_0 : BOTH_1;
  for (let pin = faninStart[gate]; pin < faninStart[gate + 1]; pin++) {
    result = table[(result << 4) | invertedIf(inputInversion(gate), pinPairs(pin))];
  }
  return invertedIf(outputInversion(gate), result) & goodAllows(gate);
}

function pinPairs(pin: i32): i32 {
  const driver = fanin[pin];
  if (forcing[gateCount + pin]) return forcedPairs(driver, forcing[gateCount + pin]);
  return pairs[driver] ? pairs[driver] : (BOTH_0 | BOTH_1) & goodAllows(driver);
}

function forcedPairs(driver: i32, mark: i32): i32 {
  return (mark === 1 ? BOTH_0 | FALLS : RISES | BOTH_1) & goodAllows(driver);
}

function goodAllows(gate: i32): i32 {
  const known = value[gateLiteral[gate]];
  return known === 0 ? GOOD_0 | GOOD_1 : known > 0 ? GOOD_1 : GOOD_0;
}

/** Inverting both values reverses the four bits. */
function invertedIf(inversion: i32, set: i32): i32 {
  return inversion ? ((set & 1) << 3) | ((set & 2) << 1) | ((set & 4) >> 1) | (set >> 3) : set;
}

// The gates that one case can change: the fanout of its sites, cut wherever a known side input blocks it.

import { list } from '../../../base/util/kernel/list';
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
import { controlCost } from '../../../design/circuit/kernel/testability';
import { witnessBit } from '../../../design/circuit/kernel/witness';
import { conditionStart, conditions, forceStart, forces, isGuarded } from '../../../faults/lists/kernel/cases';
import { value } from '../../solvers/kernel/trail';

export const NOT_FORCED = -1;
/** The distance of a gate from which no path leads to an output. */
const DEAD_END = 1 << 30;
/** The most that one side input counts for. Estimates of cost mean little beyond it. */
const MOST_TOLL = 64;
/** Makes any path that the witness already sensitizes shorter than any other. */
const INSENSITIVE_TOLL = 1 << 29;

/** By site: the value that the case forces, or `NOT_FORCED`. */
export const forced = bytes(gateCount + pinCount);
/** By gate. */
export const isInCone = bytes(gateCount);
/** By member: its faulty value under the witness. */
export const faultyWitness = bytes(gateCount);
/** By member: the cost of the cheapest path through it to an output, in side inputs that are still to be set. */
export const distance = ints(gateCount);
/** False if the sweep stopped early, so that failing to find a test proves nothing. */
export let isConeWhole = true;

/** By gate: whether it or one of its pins is forced. Only these few need a look at `forced`. */
const hasSite = bytes(gateCount);
/** The members, in topological order. */
export const coneGates = list();
const queue = orderedQueue(gateCount);
let openCase = -1;

memory.fill(changetype<usize>(forced), <u8>NOT_FORCED, gateCount + pinCount);

/**
 * Sweeps forward from a case's sites until `outputLimit` outputs are reached, or nothing is left.
 * With `followWitness`, only the paths and outputs that differ under the witness count as near.
 */
export function openCone(faultCase: i32, outputLimit: i32, followWitness: bool): void {
  closeCone();
  openCase = faultCase;
  for (let at = forceStart[faultCase]; at < forceStart[faultCase + 1]; at++) {
    forced[forces[at] >> 1] = forces[at] & 1;
    hasSite[siteGate(forces[at] >> 1)] = 1;
    queue.add(siteGate(forces[at] >> 1));
  }
  let lastGuarded = -1;
  for (let at = conditionStart[faultCase]; isGuarded[faultCase] && at < conditionStart[faultCase + 1]; at++) {
    lastGuarded = max(lastGuarded, conditions[at] >> 1);
  }
  let outputsReached = 0;
  let visited = 0;
  let gate = queue.take();
  for (; gate >= 0 && (outputsReached < outputLimit || gate <= lastGuarded); gate = inline.always(queue.take())) {
    visited++;
    if (!inline.always(admit(gate))) continue;
    if (followWitness && faultyWitness[gate] === witnessBit(gateLiteral[gate])) distance[gate] = INSENSITIVE_TOLL;
    else if (isOutput(gate)) outputsReached++;
    isInCone[gate] = 1;
    coneGates.push(gate);
    for (let at = fanoutStart[gate], end = fanoutStart[gate + 1]; at < end; at++) queue.add(pinGate[fanoutPin[at]]);
  }
  spend(visited);
  isConeWhole = gate < 0;
  queue.clear();
  measureDistances();
}

/** Whether a change on this pin can go on to an output. A forced site downstream starts a path of its own. */
export function carries(pin: i32): bool {
  const gate = pinGate[pin];
  return isLive(gate) && forced[gate] === NOT_FORCED && forced[gateCount + pin] === NOT_FORCED;
}

export function isLive(gate: i32): bool {
  return isInCone[gate] === 1 && distance[gate] < DEAD_END;
}

/** After a sweep that followed the witness: whether it carries a difference from a site to an output. */
export function isSensitized(): bool {
  for (let at = forceStart[openCase]; at < forceStart[openCase + 1]; at++) {
    const gate = siteGate(forces[at] >> 1);
    if (isInCone[gate] && distance[gate] < INSENSITIVE_TOLL) return true;
  }
  return false;
}

function closeCone(): void {
  if (openCase < 0) return;
  for (let at = forceStart[openCase]; at < forceStart[openCase + 1]; at++) {
    forced[forces[at] >> 1] = NOT_FORCED;
    hasSite[siteGate(forces[at] >> 1)] = 0;
  }
  for (let index = 0; index < coneGates.length; index++) isInCone[coneGates[index]] = 0;
  coneGates.clear();
}

/** False if a side input blocks the gate. Otherwise notes its faulty value, and its own toll in `distance`. */
function admit(gate: i32): bool {
  distance[gate] = 0;
  const isSite = hasSite[gate] !== 0;
  const inversion = inputInversion(gate);
  if (isSite && forced[gate] !== NOT_FORCED) {
    faultyWitness[gate] = forced[gate];
    return true;
  }
  if (!isSite && faninStart[gate + 1] - faninStart[gate] === 1) {
    faultyWitness[gate] = faultyWitness[fanin[faninStart[gate]]] ^ inversion ^ outputInversion(gate);
    return true;
  }
  const canBeBlocked = !isParity(gate);
  let toll = 0;
  let all = 1;
  let parity = 0;
  for (let pin = faninStart[gate], end = faninStart[gate + 1]; pin < end; pin++) {
    const driver = fanin[pin];
    let bit = isSite ? forced[gateCount + pin] : NOT_FORCED;
    if (bit === NOT_FORCED && isInCone[driver]) bit = faultyWitness[driver];
    else if (bit === NOT_FORCED) {
      const passing = gateLiteral[driver] ^ inversion;
      bit = witnessBit(gateLiteral[driver]);
      if (canBeBlocked && value[passing] < 0) return false;
      if (canBeBlocked && value[passing] === 0)
        toll += min(controlCost[passing], MOST_TOLL) * 2 + (bit ^ inversion ^ 1);
    }
    all &= bit ^ inversion;
    parity ^= bit;
  }
  faultyWitness[gate] = (canBeBlocked ? all : parity) ^ outputInversion(gate);
  distance[gate] = toll;
  return true;
}

function measureDistances(): void {
  for (let index = coneGates.length - 1; index >= 0; index--) {
    const gate = coneGates[index];
    if (isOutput(gate)) continue;
    let least = DEAD_END;
    for (let at = fanoutStart[gate], end = fanoutStart[gate + 1]; at < end; at++) {
      const sink = pinGate[fanoutPin[at]];
      const onward = select(distance[sink], DEAD_END, isInCone[sink] !== 0);
      if (!hasSite[sink] || carries(fanoutPin[at])) least = min(least, onward);
    }
    distance[gate] = select(DEAD_END, min(least + distance[gate], DEAD_END - 1), least === DEAD_END);
  }
}

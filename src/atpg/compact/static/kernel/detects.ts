// Simulates one fault under the witness, and only as far as its effect goes.

import { list } from '../../../../base/util/kernel/list';
import { bytes } from '../../../../base/util/kernel/memory';
import { orderedQueue } from '../../../../base/util/kernel/ordered-queue';
import { spend } from '../../../../base/util/kernel/work';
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
} from '../../../../design/circuit/kernel/gates';
import { gateLiteral, valueLiteral } from '../../../../design/circuit/kernel/graph';
import { witnessBit } from '../../../../design/circuit/kernel/witness';
import {
  caseStart,
  conditionStart,
  conditions,
  forceStart,
  forces,
  isGuarded,
} from '../../../../faults/lists/kernel/cases';
import { openCone } from '../../../../sat/cnf/kernel/cone';
import { witnessMeetsGuard } from '../../../../sat/cnf/kernel/guard';

/** By site: 1 plus the forced value, or 0. */
const forcing = bytes(gateCount + pinCount);
const differs = bytes(gateCount);
const changed = list();
const queue = orderedQueue(gateCount);

export function witnessDetects(fault: i32): bool {
  for (let faultCase = caseStart[fault]; faultCase < caseStart[fault + 1]; faultCase++) {
    if (!meetsConditions(faultCase) || !reachesOutput(faultCase)) continue;
    if (!isGuarded[faultCase]) return true;
    openCone(faultCase, 0, true);
    if (witnessMeetsGuard(faultCase)) return true;
  }
  return false;
}

function meetsConditions(faultCase: i32): bool {
  for (let at = conditionStart[faultCase]; at < conditionStart[faultCase + 1]; at++) {
    if (!witnessBit(valueLiteral(conditions[at]))) return false;
  }
  return true;
}

function reachesOutput(faultCase: i32): bool {
  for (let at = forceStart[faultCase]; at < forceStart[faultCase + 1]; at++) {
    forcing[forces[at] >> 1] = 1 + (forces[at] & 1);
    queue.add(siteGate(forces[at] >> 1));
  }
  let steps = 0;
  let gate = queue.take();
  for (; gate >= 0; gate = queue.take()) {
    steps++;
    if (faultyBit(gate) === witnessBit(gateLiteral[gate])) continue;
    if (isOutput(gate)) break;
    differs[gate] = 1;
    changed.push(gate);
    for (let at = fanoutStart[gate], end = fanoutStart[gate + 1]; at < end; at++) queue.add(pinGate[fanoutPin[at]]);
  }
  spend(steps);
  queue.clear();
  while (changed.length > 0) differs[changed.pop()] = 0;
  for (let at = forceStart[faultCase]; at < forceStart[faultCase + 1]; at++) forcing[forces[at] >> 1] = 0;
  return gate >= 0;
}

function faultyBit(gate: i32): i32 {
  if (forcing[gate]) return forcing[gate] - 1;
  const inversion = inputInversion(gate);
  let all = 1;
  let parity = 0;
  for (let pin = faninStart[gate], end = faninStart[gate + 1]; pin < end; pin++) {
    const mark = forcing[gateCount + pin];
    const bit = mark ? mark - 1 : witnessBit(gateLiteral[fanin[pin]]) ^ differs[fanin[pin]];
    all &= bit ^ inversion;
    parity ^= bit;
  }
  return (isParity(gate) ? parity : all) ^ outputInversion(gate);
}

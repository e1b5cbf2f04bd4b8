// What can be said about a fault without any search.

import { List, list } from '../../../base/util/kernel/list';
import { Ints } from '../../../base/util/kernel/memory';
import { valueLiteral } from '../../../design/circuit/kernel/graph';
import { signature } from '../../../design/circuit/kernel/signatures';
import { controlCost, MAX_COST, measureObservation } from '../../../design/circuit/kernel/testability';
import {
  caseStart,
  conditionStart,
  conditions,
  excitationLiteral,
  faultCount,
  forceStart,
  forces,
} from '../../../faults/lists/kernel/cases';

/** By fault: roughly how many inputs its cheapest case must set. */
export function estimateCosts(): List {
  const observeCost = measureObservation();
  const costs = list();
  for (let fault = 0; fault < faultCount; fault++) {
    let least = MAX_COST;
    for (let faultCase = caseStart[fault]; faultCase < caseStart[fault + 1]; faultCase++) {
      least = min(least, caseCost(faultCase, observeCost));
    }
    costs.push(least);
  }
  return costs;
}

export function isExcitedAtRandom(faultCase: i32): bool {
  let vectors: u64 = 0;
  for (let at = forceStart[faultCase]; at < forceStart[faultCase + 1]; at++)
    vectors |= signature(excitationLiteral(forces[at]));
  for (let at = conditionStart[faultCase]; at < conditionStart[faultCase + 1]; at++) {
    vectors &= signature(valueLiteral(conditions[at]));
  }
  return vectors !== 0;
}

function caseCost(faultCase: i32, observeCost: Ints): i32 {
  let cost = MAX_COST;
  for (let at = forceStart[faultCase]; at < forceStart[faultCase + 1]; at++) {
    cost = min(cost, controlCost[excitationLiteral(forces[at])] + observeCost[forces[at] >> 1]);
  }
  for (let at = conditionStart[faultCase]; at < conditionStart[faultCase + 1]; at++) {
    cost = min(cost + controlCost[valueLiteral(conditions[at])], MAX_COST);
  }
  return cost;
}

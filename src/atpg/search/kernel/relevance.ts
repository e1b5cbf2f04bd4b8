// A value that floods a multiplier is no help to a fault that is seen elsewhere. So a search implies forwards only into
// gates that feed an output of its cone. Outputs are told apart by 64 groups of neighbours.

import { within } from '../../../base/util/kernel/bounds';
import { allocate } from '../../../base/util/kernel/memory';
import { gateCount, isOutput, siteGate } from '../../../design/circuit/kernel/gates';
import { gateLiteral, nodeCount, operandStart, operands } from '../../../design/circuit/kernel/graph';
import { forceStart, forces } from '../../../faults/lists/kernel/cases';
import { coneGates } from '../../../sat/cnf/kernel/cone';
import { setRelevance } from '../../../sat/solvers/kernel/propagate';

/** By node: the groups of outputs that it feeds. */
const groups = allocate((<u64>nodeCount) << 3);

findGroups();

/** Before the cone is known: every output that the case's sites feed. */
export function restrictToSites(faultCase: i32): void {
  let bits: i64 = 0;
  for (let at = forceStart[faultCase]; at < forceStart[faultCase + 1]; at++)
    bits |= load<i64>(slot(gateLiteral[siteGate(forces[at] >> 1)]));
  setRelevance(groups, bits);
}

export function restrictToCone(): void {
  let bits: i64 = 0;
  for (let index = 0; index < coneGates.length; index++)
    if (isOutput(coneGates[index])) bits |= load<i64>(slot(gateLiteral[coneGates[index]]));
  setRelevance(groups, bits);
}

export function liftRestriction(): void {
  setRelevance(groups, 0);
}

function slot(literal: i32): usize {
  return within(groups, (<usize>(literal >> 1)) << 3, 8);
}

function add(literal: i32, bits: i64): void {
  store<i64>(slot(literal), load<i64>(slot(literal)) | bits);
}

function findGroups(): void {
  let outputCount: i64 = 0;
  for (let gate = 0; gate < gateCount; gate++) outputCount += <i64>isOutput(gate);
  let output: i64 = 0;
  for (let gate = 0; gate < gateCount; gate++)
    if (isOutput(gate)) add(gateLiteral[gate], (<i64>1) << ((output++ * 64) / outputCount));
  for (let node = nodeCount - 1; node > 0; node--)
    for (let at = operandStart[node]; at < operandStart[node + 1]; at++) add(operands[at], load<i64>(slot(node * 2)));
}

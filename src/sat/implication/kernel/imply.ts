// Proves cases untestable without any search: all that a test must have is implied together, backwards and
// forwards, and the effect is then followed to find what else it must have. The solver must be at level 0.

import { list } from '../../../base/util/kernel/list';
import { bytes } from '../../../base/util/kernel/memory';
import { gateCount, pinCount } from '../../../design/circuit/kernel/gates';
import { NodeKind, nodeKind, operandStart, operands, valueLiteral } from '../../../design/circuit/kernel/graph';
import { conditionStart, conditions, excitationLiteral, forceStart, forces } from '../../../faults/lists/kernel/cases';
import { assumeAll, reset, setLocal } from '../../solvers/kernel/propagate';
import { trail, trailSize, value } from '../../solvers/kernel/trail';
import { Finding } from '../finding';
import { traceEffect } from './effect';
import { leaderOf } from './equivalence';

/** Each round needs a new value from the one before. Few cases that last this long are refuted later. */
const MOST_ROUNDS = 4;

const UNJUDGED = 0;
const REFUTED = 1;
const NOT_REFUTED = 2;

const literals = list();
const common = list();
/** By `site * 2 + value`: what implication says of that stuck-at fault. */
const stuckAtState = bytes((gateCount + pinCount) * 2);

/**
 * Leaves the assignment as it was. `lookahead` is the most unjustified gates whose ways of being justified are
 * each implied in turn. Only the constants may be assigned, since what is learned is kept.
 */
export function imply(faultCase: i32, lookahead: i32): Finding {
  const force = forceStart[faultCase + 1] - forceStart[faultCase] === 1 ? forces[forceStart[faultCase]] : -1;
  const isConditional = force >= 0 && conditionStart[faultCase + 1] > conditionStart[faultCase];
  if (isConditional && stuckAtState[force] === REFUTED) return Finding.StuckAt;
  const finding = refute(faultCase, true, lookahead);
  // The conditions only add to what is implied, so the stuck-at fault is worth a look only if the case fell.
  if (!isConditional || finding < Finding.NoPassage || stuckAtState[force] !== UNJUDGED) return finding;
  stuckAtState[force] = refute(faultCase, false, lookahead) === Finding.Nothing ? NOT_REFUTED : REFUTED;
  return stuckAtState[force] === REFUTED ? Finding.StuckAt : finding;
}

/** After this, a finding and its work depend on no earlier case. */
export function forgetStuckAt(): void {
  memory.fill(changetype<usize>(stuckAtState), <u8>UNJUDGED, (gateCount + pinCount) * 2);
}

function refute(faultCase: i32, withConditions: bool, lookahead: i32): Finding {
  const before = trailSize;
  setLocal(true);
  let finding = assumeExcitation(faultCase, withConditions);
  if (finding === Finding.Nothing) finding = assumePassage(faultCase);
  for (let index = before, left = lookahead; finding === Finding.Nothing && left > 0 && index < trailSize; index++) {
    if (!isUnjustified(trail[index])) continue;
    left--;
    finding = learnFromWays(faultCase, trail[index] >> 1);
  }
  setLocal(false);
  reset(before);
  return finding;
}

function assumeExcitation(faultCase: i32, withConditions: bool): Finding {
  literals.clear();
  for (let at = conditionStart[faultCase]; withConditions && at < conditionStart[faultCase + 1]; at++) {
    literals.push(valueLiteral(conditions[at]));
  }
  if (forceStart[faultCase + 1] - forceStart[faultCase] === 1) {
    const excitation = excitationLiteral(forces[forceStart[faultCase]]);
    for (let index = 0; index < literals.length; index++) {
      if (leaderOf(literals[index]) === (leaderOf(excitation) ^ 1)) return Finding.Equivalence;
    }
    literals.push(excitation);
  }
  return assumeAll(literals) ? Finding.Nothing : Finding.NoExcitation;
}

function assumePassage(faultCase: i32): Finding {
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const known = trailSize;
    literals.clear();
    if (!traceEffect(faultCase, literals)) return Finding.NoPath;
    if (!assumeAll(literals)) return Finding.NoPassage;
    if (trailSize === known) break;
  }
  return Finding.Nothing;
}

/** An AND that must be 0, with no input at 0 yet. */
function isUnjustified(literal: i32): bool {
  const node = literal >> 1;
  if (!(literal & 1) || nodeKind[node] !== NodeKind.And) return false;
  for (let at = operandStart[node]; at < operandStart[node + 1]; at++) if (value[operands[at]] < 0) return false;
  return true;
}

/** One of the node's inputs is 0, so whatever follows from each of them holds. */
function learnFromWays(faultCase: i32, node: i32): Finding {
  const known = trailSize;
  let hasWay = false;
  for (let at = operandStart[node]; at < operandStart[node + 1]; at++) {
    literals.clear();
    literals.push(operands[at] ^ 1);
    if (assumeAll(literals) && assumePassage(faultCase) === Finding.Nothing) {
      if (hasWay) keepCommon();
      else {
        common.clear();
        for (let index = known; index < trailSize; index++) common.push(trail[index]);
      }
      hasWay = true;
    }
    reset(known);
    if (hasWay && common.length === 0) return Finding.Nothing;
  }
  return hasWay && assumeAll(common) ? assumePassage(faultCase) : Finding.NoPassage;
}

function keepCommon(): void {
  let kept = 0;
  for (let index = 0; index < common.length; index++) if (value[common[index]] > 0) common[kept++] = common[index];
  common.length = kept;
}

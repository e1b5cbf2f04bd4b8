// The entry points of the search kernel. They are described in ../cube-builder.ts.

import { spend } from '../../../base/util/kernel/work';
import { commitWitness, undoWitness, witness, witnessHoldsAll } from '../../../design/circuit/kernel/witness';
import { caseStart, excitationLiteral, forceStart, forces, isGuarded } from '../../../faults/lists/kernel/cases';
import { loadCircuit } from '../../../sat/cnf/kernel/clauses';
import { isConeWhole, isSensitized, openCone } from '../../../sat/cnf/kernel/cone';
import { witnessMeetsGuard } from '../../../sat/cnf/kernel/guard';
import { askDetection, askExcitation } from '../../../sat/cnf/kernel/miter';
import { miterCapacity } from '../../../sat/cnf/kernel/variables';
import { assumeAll, reset } from '../../../sat/solvers/kernel/propagate';
import { assign, NO_CLAUSE, trailSize, value } from '../../../sat/solvers/kernel/trail';
import { Outcome } from '../../../sat/solvers/outcome';
import { Rejection } from '../rejection';
import { fixAlso, fixRequired } from './cube';
import { justify, support } from './justify';
import { clearRequired, requireAll } from './marks';
import { listNecessary, necessary } from './necessary';
import { forgetDeadEnds, hasOpenPath } from './open-paths';
import { liftRestriction, restrictToCone, restrictToSites } from './relevance';

export { work } from '../../../base/util/kernel/work';
export { refreshWitness } from '../../../design/circuit/kernel/witness';
export { forgetStuckAt, imply } from '../../../sat/implication/kernel/imply';
export { cube } from './cube';
export { estimateCosts, isExcitedAtRandom } from './estimate';

/** How many differing outputs `keep` chooses among. */
const KEPT_OUTPUTS = 4;

const emptyTrailSize = loadCircuit(miterCapacity);

let areInputsFixed = false;
/** Reserved values do not hold in the witness, so only full propagation keeps a search from contradicting them. */
let hasReserved = false;

export function fixInputs(): void {
  areInputsFixed = true;
  fixRequired();
}

export function witnessInputs(): usize {
  return changetype<usize>(witness) + 1;
}

export function clear(): void {
  areInputsFixed = false;
  hasReserved = false;
  clearRequired();
  reset(emptyTrailSize);
  forgetDeadEnds();
}

export function mayTake(faultCase: i32): bool {
  spend(1);
  for (let at = forceStart[faultCase]; at < forceStart[faultCase + 1]; at++) {
    if (value[excitationLiteral(forces[at])] >= 0 && hasOpenPath(forces[at] >> 1)) return true;
  }
  return false;
}

export function addSecondary(fault: i32, conflictLimit: i32, outputLimit: i32, plain: i32): i32 {
  let result = Rejection.Screened;
  for (let faultCase = caseStart[fault]; faultCase < caseStart[fault + 1]; faultCase++) {
    if (!mayTake(faultCase)) continue;
    const outcome = add(faultCase, conflictLimit, outputLimit, plain);
    if (outcome === Outcome.Found) return faultCase;
    result = min(result, outcome === Outcome.GaveUp ? Rejection.GaveUp : Rejection.Refuted);
  }
  return result;
}

export function add(faultCase: i32, conflictLimit: i32, outputLimit: i32, plain: i32): Outcome {
  const before = trailSize;
  if (!hasReserved) restrictToSites(faultCase);
  if (!assumesNecessary(faultCase, true)) {
    liftRestriction();
    return Outcome.Impossible;
  }
  openCone(faultCase, outputLimit, false);
  if (!hasReserved) restrictToCone();
  const outcome = include(faultCase, conflictLimit, plain, before);
  return outcome === Outcome.Impossible && !isConeWhole ? Outcome.GaveUp : outcome;
}

export function keep(faultCase: i32): bool {
  const before = trailSize;
  if (!listNecessary(faultCase, true) || !witnessHoldsAll(necessary)) return false;
  if (assumeAll(necessary)) {
    openCone(faultCase, KEPT_OUTPUTS, true);
    // Every choice then follows the witness, which is a model, so the search meets no conflict.
    if (isSensitized() && (!isGuarded[faultCase] || witnessMeetsGuard(faultCase)))
      return include(faultCase, 0, 0, before) === Outcome.Found;
  }
  reset(before);
  return false;
}

export function reserve(faultCase: i32): bool {
  hasReserved = true;
  return assumesNecessary(faultCase, true);
}

export function excite(faultCase: i32, conflictLimit: i32): Outcome {
  const before = trailSize;
  if (!assumesNecessary(faultCase, false)) return Outcome.Impossible;
  const outcome = search(askExcitation(faultCase), conflictLimit, conflictLimit);
  undoWitness();
  reset(before);
  return outcome;
}

/** Searches the open cone. Keeps what a test relies on, or else goes back to the trail size `before`. */
function include(faultCase: i32, conflictLimit: i32, plain: i32, before: i32): Outcome {
  const outcome = search(askDetection(faultCase), conflictLimit, plain);
  liftRestriction();
  if (outcome !== Outcome.Found) {
    undoWitness();
    reset(before);
    return outcome;
  }
  commitWitness();
  reset(before);
  // The search had all of these true at once.
  if (!assumeAll(necessary) || !assumeAll(support)) unreachable();
  requireAll(necessary);
  requireAll(support);
  if (areInputsFixed) {
    fixAlso(necessary);
    fixAlso(support);
  }
  return outcome;
}

function search(root: i32, conflictLimit: i32, plain: i32): Outcome {
  if (value[root] < 0) return Outcome.Impossible;
  if (value[root] === 0) assign(root, NO_CLAUSE);
  return justify(necessary, root, conflictLimit, plain);
}

/** Assigns nothing if that leads to a conflict. */
function assumesNecessary(faultCase: i32, needsDetection: bool): bool {
  const before = trailSize;
  if (!listNecessary(faultCase, needsDetection)) return false;
  if (assumeAll(necessary)) return true;
  reset(before);
  return false;
}

// The first-stage search. It is CDCL, but it decides only what the goal needs and the witness does not yet give,
// so an easy test costs a few dozen decisions, however large the cone is. Once it has met a few conflicts, it first
// decides the variables that took part in them, and restarts often: the witness has moved meanwhile, and values that
// were chosen to suit the old one are what makes a search in arithmetic hard.

import { List, list } from '../../../base/util/kernel/list';
import { spend } from '../../../base/util/kernel/work';
import {
  gateLiteral,
  NodeKind,
  nodeCount,
  nodeKind,
  operandStart,
  operands,
} from '../../../design/circuit/kernel/graph';
import {
  flipWitness,
  settleWitness,
  witness,
  witnessBit,
  witnessChanges,
} from '../../../design/circuit/kernel/witness';
import { define, faulty } from '../../../sat/cnf/kernel/miter';
import {
  gateOf,
  isDefined,
  kindOf,
  miterCapacity,
  parts,
  partsEnd,
  partsStart,
  roleOf,
} from '../../../sat/cnf/kernel/variables';
import { Role } from '../../../sat/cnf/role';
import { bump, luby, nextDecision, release, resetActivity, setUpActivity } from '../../../sat/solvers/kernel/activity';
import { analyze, involved, learn } from '../../../sat/solvers/kernel/analyze';
import { backtrack, propagate } from '../../../sat/solvers/kernel/propagate';
import { decide, NO_CLAUSE, value } from '../../../sat/solvers/kernel/trail';
import { Outcome } from '../../../sat/solvers/outcome';
import { cheapest, likelyPhase } from './choose';
import { isJustified, isRequired, isTrusted, markJustified, markTrusted, startAttempt } from './marks';

/** After `Found`: fault-free literals that together imply the root. */
export const support = list();
/** True literals that still need a justification. */
const needed = list();
const inputsToFlip = list();
let conflict = NO_CLAUSE;

/** The least conflicts between two restarts. */
const RESTART_UNIT = 16;

setUpActivity(miterCapacity);

/** Moves the witness to a vector that meets the fault-free `goals` and the miter's `root`, all true at level 0. */
export function justify(goals: List, root: i32, conflictLimit: i32, plainConflicts: i32): Outcome {
  resetActivity(0);
  let restarts = 0;
  let nextRestart = min(plainConflicts, conflictLimit) + RESTART_UNIT;
  for (let conflicts = 0; conflicts <= conflictLimit; conflicts++) {
    if (propagates()) {
      if (conflicts >= nextRestart) {
        nextRestart = conflicts + RESTART_UNIT * luby(++restarts >> 3);
        release(0);
        backtrack(0);
      }
      if (propagates() && decidesActive() && justifiesAll(goals, root)) return Outcome.Found;
    }
    const jumpLevel = analyze(conflict);
    if (jumpLevel < 0) return Outcome.Impossible;
    if (conflicts >= plainConflicts) bump(involved);
    release(jumpLevel);
    learn(jumpLevel);
  }
  return Outcome.GaveUp;
}

/** Like all the steps below, this returns false on a conflict. */
function propagates(): bool {
  conflict = propagate();
  return conflict === NO_CLAUSE;
}

function decides(literal: i32): bool {
  if (value[literal] > 0) return true;
  decide(literal);
  return propagates();
}

function decidesActive(): bool {
  for (let literal = nextDecision(); literal >= 0; literal = nextDecision()) if (!decides(literal)) return false;
  return true;
}

function defines(variable: i32): bool {
  if (isDefined(variable)) return true;
  define(variable);
  spend(4);
  return propagates();
}

/** One attempt, from the goals down. */
function justifiesAll(goals: List, root: i32): bool {
  startAttempt();
  needed.clear();
  inputsToFlip.clear();
  support.clear();
  needBroken(0);
  for (let index = 0; index < goals.length; index++) needed.push(goals[index]);
  needForMiter(root);
  while (needed.length > 0) {
    do {
      const literal = needed.pop();
      spend(1);
      if (isJustified(literal >> 1)) continue;
      if (!(literal >> 1 < nodeCount ? justifiesGood(literal) : justifiesMiter(literal))) return false;
    } while (needed.length > 0);
    const earlierChanges = witnessChanges.length;
    while (inputsToFlip.length > 0) flipWitness(inputsToFlip.pop());
    settleWitness();
    needBroken(earlierChanges);
  }
  return true;
}

/** Queues what was relied on and has been changed by flipping inputs. */
function needBroken(fromChange: i32): void {
  for (let index = fromChange; index < witnessChanges.length; index++) {
    const node = witnessChanges[index];
    const contradicted = node * 2 + witness[node];
    if (value[contradicted] > 0 && (isRequired[node] || isTrusted(node))) needed.push(contradicted);
  }
}

function needForMiter(literal: i32): void {
  if (literal >> 1 < nodeCount) support.push(literal);
  needed.push(literal);
}

/** Needs a literal's value, whichever it is. */
function needsEither(literal: i32): bool {
  const chosen = likelyPhase(literal);
  needForMiter(chosen);
  return decides(chosen);
}

function justifiesGood(literal: i32): bool {
  const node = literal >> 1;
  if (witnessBit(literal)) {
    markTrusted(node);
    return true;
  }
  markJustified(node);
  const from = operandStart[node];
  const to = operandStart[node + 1];
  if (nodeKind[node] === NodeKind.Free) inputsToFlip.push(node);
  else if (nodeKind[node] === NodeKind.Xor) {
    for (let at = from; at < to; at++) {
      const operand = likelyPhase(operands[at]);
      if (!decides(operand)) return false;
      needed.push(operand);
    }
  } else if (literal & 1) {
    const choice = cheapest(operands, from, to, 1);
    needed.push(choice);
    return decides(choice);
  } else for (let at = from; at < to; at++) needed.push(operands[at]);
  return true;
}

function justifiesMiter(literal: i32): bool {
  const variable = literal >> 1;
  markJustified(variable);
  if (!defines(variable)) return false;
  if (roleOf[variable] === Role.Link) return followsLink(variable);
  const from = partsStart[variable];
  const to = partsEnd[variable];
  if (kindOf[variable] === NodeKind.Xor) return needsEither(parts[from]) && needsEither(parts[from + 1]);
  if (literal & 1) {
    const choice = cheapest(parts.items, from, to, 1);
    needForMiter(choice);
    return decides(choice);
  }
  for (let at = from; at < to; at++) needForMiter(parts[at]);
  return true;
}

/** Extends the D-chain by one gate. At its end, the good and the faulty value there are all that is needed. */
function followsLink(variable: i32): bool {
  const gate = gateOf[variable];
  if (!defines(faulty(gate) >> 1)) return false;
  if (partsStart[variable] === partsEnd[variable]) return needsEither(gateLiteral[gate]) && needsEither(faulty(gate));
  const next = cheapest(parts.items, partsStart[variable], partsEnd[variable], 0);
  needed.push(next);
  return decides(next);
}

// The choices of the guided search: prefer what is true already, then what the witness gives, then what is cheap.

import { Ints } from '../../../base/util/kernel/memory';
import { nodeCount } from '../../../design/circuit/kernel/graph';
import { controlCost, MAX_COST } from '../../../design/circuit/kernel/testability';
import { distance } from '../../../sat/cnf/kernel/cone';
import { gateOf, roleOf, suggestedBit } from '../../../sat/cnf/kernel/variables';
import { Role } from '../../../sat/cnf/role';
import { value } from '../../../sat/solvers/kernel/trail';
import { isJustified, isRequired } from './marks';

/** Added to the score of a choice that needs a decision, and of one that the witness contradicts. */
const UNDECIDED = MAX_COST * 4;
const AGAINST_WITNESS = MAX_COST * 2;

/** The literal or its negation: the one that is true already, or else the one that the witness suggests. */
export function likelyPhase(literal: i32): i32 {
  return value[literal] > 0 || (value[literal] === 0 && suggestedBit(literal) === 1) ? literal : literal ^ 1;
}

/** The candidate, negated if asked, that is cheapest to have true. Propagation guarantees that one is not false. */
export function cheapest(candidates: Ints, from: i32, to: i32, negation: i32): i32 {
  let best = -1;
  let bestScore = i32.MAX_VALUE;
  for (let at = from; at < to; at++) {
    const literal = candidates[at] ^ negation;
    if (value[literal] < 0) continue;
    const score = cost(literal) + (value[literal] === 0 ? UNDECIDED : 0);
    if (score >= bestScore) continue;
    best = literal;
    bestScore = score;
  }
  return best;
}

function cost(literal: i32): i32 {
  const variable = literal >> 1;
  if (variable >= nodeCount && roleOf[variable] === Role.Link) return distance[gateOf[variable]];
  if (isJustified(variable) || (variable < nodeCount && isRequired[variable])) return 0;
  return (variable < nodeCount ? controlCost[literal] : MAX_COST) + (suggestedBit(literal) ? 0 : AGAINST_WITNESS);
}

// CDCL over several miters at once. It decides inputs as the witness has them, so a model is near the old pattern.

import { bytes } from '../../../../base/util/kernel/memory';
import { spend } from '../../../../base/util/kernel/work';
import { inputCount } from '../../../../design/circuit/kernel/gates';
import { commitWitness, flipWitness, settleWitness, witness } from '../../../../design/circuit/kernel/witness';
import { analyze, involved, learn } from '../../../../sat/solvers/kernel/analyze';
import { backtrack, propagate } from '../../../../sat/solvers/kernel/propagate';
import {
  decide,
  decisionLevel,
  NO_CLAUSE,
  trail,
  trailSize,
  trailSizeAt,
  value,
} from '../../../../sat/solvers/kernel/trail';
import { Outcome } from '../../../../sat/solvers/outcome';
import { capacity, moveToFront, nextOpen, reconsider } from './order';

const RESTART_CONFLICTS = 50;

/** By variable: the sign that it last had. */
const savedSign = bytes(capacity);

/** Looks for a model with `goal` true, and moves the witness to it. Ends at level 0. */
export function solve(goal: i32, conflictLimit: i32): Outcome {
  const outcome = search(goal, conflictLimit);
  if (outcome === Outcome.Found) {
    for (let node = 1; node <= inputCount; node++) if (value[node * 2 + witness[node]] > 0) flipWitness(node);
    spend(inputCount >> 3);
    settleWitness();
    commitWitness();
  }
  retreat(0);
  return outcome;
}

export function retreat(level: i32): void {
  release(level);
  backtrack(level);
}

function search(goal: i32, conflictLimit: i32): Outcome {
  let conflicts = 0;
  let sinceRestart = 0;
  while (true) {
    const conflict = propagate();
    if (conflict !== NO_CLAUSE) {
      const jumpLevel = analyze(conflict);
      if (jumpLevel < 0) return Outcome.Impossible;
      spend(involved.length * 2);
      for (let index = involved.length - 1; index >= 0; index--) moveToFront(involved[index]);
      release(jumpLevel);
      learn(jumpLevel);
      conflicts++;
      sinceRestart++;
    } else if (value[goal] < 0) return Outcome.Impossible;
    else if (conflicts > conflictLimit) return Outcome.GaveUp;
    else if (value[goal] === 0) decide(goal);
    else if (sinceRestart >= RESTART_CONFLICTS && decisionLevel > 1) {
      sinceRestart = 0;
      retreat(1);
    } else {
      const variable = nextOpen();
      if (variable === 0) return Outcome.Found;
      decide(variable * 2 + (variable <= inputCount ? witness[variable] ^ 1 : savedSign[variable]));
    }
  }
}

function release(level: i32): void {
  for (let index = trailSizeAt(level); index < trailSize; index++) {
    savedSign[trail[index] >> 1] = trail[index] & 1;
    reconsider(trail[index] >> 1);
  }
}

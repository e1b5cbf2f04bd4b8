// How a case's budget of conflicts is divided between the first attempt and the rounds of the second stage.

import { TUNING } from '../../base/tuning.js';

/** The conflicts that a case may cost in each round. There is none if the first attempt can use up the budget. */
export function roundsFor(budget: number, tuning = TUNING): number[] {
  const rounds: number[] = [];
  let left = budget - tuning.nearConflicts - tuning.guidedConflicts - tuning.wholeConflicts;
  for (let wanted = tuning.firstRoundConflicts; left > 0; wanted *= tuning.roundGrowth) {
    // Each round starts afresh, so a remainder that is no larger than this round is of more use within it.
    const granted = left <= 2 * wanted ? left : wanted;
    rounds.push(granted);
    left -= granted;
  }
  return rounds;
}

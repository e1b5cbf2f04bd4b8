import type { FaultList } from '../../faults/lists/fault-list.js';
import type { Survey } from './survey.js';
import { countBits } from './vector-sets.js';

/** What a line or a fault that no vector meets is taken to count, so that it is rare and not impossible. */
const UNSEEN = 0.5;

/** How many vectors meet some case of a fault: its conditions hold and its net is exposed. Each case forces one net. */
export function countMeeting({ holds, exposed }: Survey, faults: FaultList, fault: number): number {
  const { caseStart, conditionStart, conditions, forceStart, forces } = faults;
  const { words } = holds;
  let count = 0;
  for (let word = 0; word < words; word++) {
    let met = 0;
    for (let index = caseStart[fault]; index < caseStart[fault + 1]; index++) {
      let vectors = exposed.bits[forces[forceStart[index]] * words + word];
      for (let at = conditionStart[index]; at < conditionStart[index + 1]; at++) {
        vectors &= holds.bits[conditions[at] * words + word];
      }
      met |= vectors;
    }
    count += countBits(met);
  }
  return count;
}

/** In bits, to two decimals: about one vector in 2 to this power meets the fault. */
export function difficultyOf(survey: Survey, faults: FaultList, fault: number, count: number): number {
  const estimate = count > 0 ? count : Math.min(UNSEEN, countIfIndependent(survey, faults, fault)) || UNSEEN;
  return Math.round(Math.log2(survey.holds.vectorCount / estimate) * 100) / 100;
}

/** Tells apart the many faults that no vector meets, by how rare their lines are one by one. */
function countIfIndependent({ holds, exposed }: Survey, faults: FaultList, fault: number): number {
  const { caseStart, conditionStart, conditions, forceStart, forces } = faults;
  let total = 0;
  for (let index = caseStart[fault]; index < caseStart[fault + 1]; index++) {
    const victim = forces[forceStart[index]];
    let count = exposed.countShared(victim, exposed, victim) || UNSEEN;
    for (let at = conditionStart[index]; at < conditionStart[index + 1]; at++) {
      const line = conditions[at];
      if (line >> 1 !== victim >> 1) count *= (holds.countShared(line, holds, line) || UNSEEN) / holds.vectorCount;
    }
    total += count;
  }
  return total;
}

// The host's copy of a `FaultList`, whose fields are described in ../fault-list.ts.

import { Ints } from '../../../base/util/kernel/memory';
import { siteDriver } from '../../../design/circuit/kernel/gates';
import { valueLiteral } from '../../../design/circuit/kernel/graph';

export declare const faultCount: i32;
export declare const hasGuardedCases: bool;
declare const caseStartAt: usize;
declare const conditionStartAt: usize;
declare const conditionsAt: usize;
declare const forceStartAt: usize;
declare const forcesAt: usize;
declare const isGuardedAt: usize;

export const caseStart = changetype<Ints>(caseStartAt);
export const conditionStart = changetype<Ints>(conditionStartAt);
export const conditions = changetype<Ints>(conditionsAt);
export const forceStart = changetype<Ints>(forceStartAt);
export const forces = changetype<Ints>(forcesAt);
export const isGuarded = changetype<Ints>(isGuardedAt);

/** The literal that is true when a forced site carries the other value in the fault-free circuit. */
export function excitationLiteral(force: i32): i32 {
  return valueLiteral(siteDriver(force >> 1) * 2 + ((force & 1) ^ 1));
}

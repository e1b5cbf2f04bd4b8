// A guarded case needs its conditions to hold with its forced sites unknown. That takes a three-valued copy of the
// cone, with a literal for "surely 0" and one for "surely 1" at each gate.

import { list } from '../../../base/util/kernel/list';
import { bytes, unsetInts } from '../../../base/util/kernel/memory';
import {
  fanin,
  faninCount,
  faninStart,
  gateCount,
  inputInversion,
  isParity,
  outputInversion,
} from '../../../design/circuit/kernel/gates';
import { FALSE, NodeKind, passingLiteral, valueLiteral } from '../../../design/circuit/kernel/graph';
import { witnessBit } from '../../../design/circuit/kernel/witness';
import { conditionStart, conditions, hasGuardedCases } from '../../../faults/lists/kernel/cases';
import { Role } from '../role';
import { coneGates, forced, isInCone, NOT_FORCED } from './cone';
import { combine, combineParts, defineFromParts, gateOf, NONE, newVariable, parts } from './variables';

/** By `gate * 2 + value`. */
const steadyLiteral = unsetInts(hasGuardedCases ? gateCount * 2 : 0);
const touched = list();
/** By member of the cone: whether it is unknown under the witness. */
const isUnknown = bytes(gateCount);

/** Simulates the open cone under the witness. Returns whether the gates of the conditions stay known. */
export function witnessMeetsGuard(faultCase: i32): bool {
  for (let index = 0; index < coneGates.length; index++)
    isUnknown[coneGates[index]] = <i32>becomesUnknown(coneGates[index]);
  for (let at = conditionStart[faultCase]; at < conditionStart[faultCase + 1]; at++) {
    if (isInCone[conditions[at] >> 1] && isUnknown[conditions[at] >> 1]) return false;
  }
  return true;
}

/** The literal that says both `detection` and that the guard holds. */
export function withGuard(faultCase: i32, detection: i32): i32 {
  while (touched.length > 0) steadyLiteral[touched.pop()] = NONE;
  witnessMeetsGuard(faultCase);
  const from = parts.length;
  for (let at = conditionStart[faultCase]; at < conditionStart[faultCase + 1]; at++) parts.push(steady(conditions[at]));
  parts.push(detection);
  return combineParts(NodeKind.And, from);
}

export function defineSteady(variable: i32): void {
  const gate = gateOf[variable] >> 1;
  const inner = (gateOf[variable] & 1) ^ outputInversion(gate);
  if (isWideParity(gate)) {
    defineSteadyParity(variable, gate, inner);
    return;
  }
  // Surely 1 is "all surely pass". Surely 0 is the negation of "none surely decides".
  const from = parts.length;
  for (let pin = faninStart[gate]; pin < faninStart[gate + 1]; pin++) {
    parts.push(steadyPin(pin, inner ^ inputInversion(gate)) ^ inner ^ 1);
  }
  defineFromParts(variable, NodeKind.And, from);
}

function defineSteadyParity(variable: i32, gate: i32, inner: i32): void {
  const lastPin = faninStart[gate + 1] - 1;
  let even = steadyPin(faninStart[gate], 0);
  let odd = steadyPin(faninStart[gate], 1);
  for (let pin = faninStart[gate] + 1; pin < lastPin; pin++) {
    const nextEven = combine(NodeKind.And, notBoth(even, pin, 0), notBoth(odd, pin, 1)) ^ 1;
    odd = combine(NodeKind.And, notBoth(even, pin, 1), notBoth(odd, pin, 0)) ^ 1;
    even = nextEven;
  }
  const notFromEven = notBoth(even, lastPin, inner);
  const notFromOdd = notBoth(odd, lastPin, inner ^ 1);
  parts.push(notFromEven);
  parts.push(notFromOdd);
  defineFromParts(variable, NodeKind.And, parts.length - 2);
}

function notBoth(sum: i32, pin: i32, bit: i32): i32 {
  return combine(NodeKind.And, sum, steadyPin(pin, bit)) ^ 1;
}

function isWideParity(gate: i32): bool {
  return isParity(gate) && faninCount(gate) > 1;
}

function steadyPin(pin: i32, bit: i32): i32 {
  return forced[gateCount + pin] === NOT_FORCED ? steady(fanin[pin] * 2 + bit) : FALSE;
}

/** The literal that says a gate surely has a value, from the code `gate * 2 + value`. */
function steady(code: i32): i32 {
  const gate = code >> 1;
  if (!isInCone[gate]) return valueLiteral(code);
  if (forced[gate] !== NOT_FORCED) return FALSE;
  if (steadyLiteral[code] === NONE) {
    const negation = isWideParity(gate) ? 1 : (code & 1) ^ outputInversion(gate) ^ 1;
    const holds = isUnknown[gate] ? 0 : witnessBit(valueLiteral(code));
    steadyLiteral[code] = newVariable(Role.Steady, code, holds ^ negation) * 2 + negation;
    touched.push(code);
  }
  return steadyLiteral[code];
}

function becomesUnknown(gate: i32): bool {
  if (forced[gate] !== NOT_FORCED) return true;
  let hasUnknownPin = false;
  for (let pin = faninStart[gate]; pin < faninStart[gate + 1]; pin++) {
    if (forced[gateCount + pin] !== NOT_FORCED || (isInCone[fanin[pin]] && isUnknown[fanin[pin]])) hasUnknownPin = true;
    else if (!isParity(gate) && !witnessBit(passingLiteral(gate, pin))) return false;
  }
  return hasUnknownPin;
}

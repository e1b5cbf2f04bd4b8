// The clauses that say "this case is detected": a faulty copy of its cone, and a D-chain from a site to an output.
// They are written a variable at a time, so that a search pays only for the part of the cone that it looks at.

import { list } from '../../../base/util/kernel/list';
import { unsetInts } from '../../../base/util/kernel/memory';
import {
  fanin,
  faninCount,
  faninStart,
  fanoutPin,
  fanoutStart,
  gateCount,
  inputInversion,
  isOutput,
  isParity,
  outputInversion,
  pinGate,
  siteGate,
} from '../../../design/circuit/kernel/gates';
import { FALSE, gateLiteral, NodeKind, passingLiteral, TRUE } from '../../../design/circuit/kernel/graph';
import { excitationLiteral, forceStart, forces, isGuarded } from '../../../faults/lists/kernel/cases';
import { Role } from '../role';
import { writeBinary, writeLiteral, writeTernary, writeUnit } from './clauses';
import { carries, faultyWitness, forced, isInCone, isLive, NOT_FORCED } from './cone';
import { defineSteady, withGuard } from './guard';
import {
  clearVariables,
  combine,
  combineParts,
  defineFromParts,
  gateOf,
  NONE,
  newVariable,
  parts,
  partsEnd,
  partsStart,
  roleOf,
} from './variables';

const faultyLiteral = unsetInts(gateCount);
const linkLiteral = unsetInts(gateCount);
const touched = list();
const pending = list();

/** Starts a new miter. Returns the literal that says some site of the case is excited. */
export function askExcitation(faultCase: i32): i32 {
  clear();
  for (let at = forceStart[faultCase]; at < forceStart[faultCase + 1]; at++)
    parts.push(excitationLiteral(forces[at]) ^ 1);
  return anyPartFalse();
}

/** Starts a new miter on the open cone. Returns the literal that says a D-chain starts at a site of the case. */
export function askDetection(faultCase: i32): i32 {
  clear();
  for (let at = forceStart[faultCase]; at < forceStart[faultCase + 1]; at++) {
    const gate = siteGate(forces[at] >> 1);
    if (isLive(gate)) parts.push(link(gate) ^ 1);
  }
  const detection = anyPartFalse();
  return isGuarded[faultCase] ? withGuard(faultCase, detection) : detection;
}

/** Writes a variable's clauses. That may bring in more variables, which stay undefined. */
export function define(variable: i32): void {
  if (roleOf[variable] === Role.Link) defineLink(variable);
  else if (roleOf[variable] === Role.Steady) defineSteady(variable);
  else defineFaulty(variable);
}

/** The literal that is true when a gate's output is 1 in the faulty circuit. Buffers and inverters get no variable. */
export function faulty(gate: i32): i32 {
  if (!isInCone[gate]) return gateLiteral[gate];
  if (faultyLiteral[gate] !== NONE) return faultyLiteral[gate];
  let source = gate;
  let inversion = 0;
  let literal = NONE;
  while (literal === NONE) {
    const pin = faninStart[source];
    if (faultyLiteral[source] !== NONE) literal = faultyLiteral[source];
    else if (forced[source] !== NOT_FORCED) literal = constant(forced[source]);
    else if (faninCount(source) > 1) {
      literal =
        (newVariable(Role.Faulty, source, faultyWitness[source] ^ outputInversion(source)) * 2) ^
        outputInversion(source);
      remember(source, literal);
    } else {
      inversion ^= inputInversion(source) ^ outputInversion(source);
      if (forced[gateCount + pin] === NOT_FORCED) source = fanin[pin];
      else literal = constant(forced[gateCount + pin]);
    }
  }
  remember(gate, literal ^ inversion);
  return literal ^ inversion;
}

function clear(): void {
  for (let index = 0; index < touched.length; index++) {
    faultyLiteral[touched[index]] = NONE;
    linkLiteral[touched[index]] = NONE;
  }
  touched.clear();
  clearVariables();
}

function constant(bit: i32): i32 {
  return bit ? TRUE : FALSE;
}

function remember(gate: i32, literal: i32): void {
  faultyLiteral[gate] = literal;
  touched.push(gate);
}

function link(gate: i32): i32 {
  if (linkLiteral[gate] === NONE) {
    linkLiteral[gate] = newVariable(Role.Link, gate, 0) * 2;
    touched.push(gate);
  }
  return linkLiteral[gate];
}

function anyPartFalse(): i32 {
  if (parts.length < 2) return parts.length === 0 ? FALSE : parts[0] ^ 1;
  return combineParts(NodeKind.And, 0) ^ 1;
}

function faultyPin(pin: i32): i32 {
  return forced[gateCount + pin] === NOT_FORCED ? faulty(fanin[pin]) : constant(forced[gateCount + pin]);
}

function defineFaulty(variable: i32): void {
  const gate = gateOf[variable];
  const firstPin = faninStart[gate];
  const lastPin = faninStart[gate + 1] - 1;
  if (!isParity(gate)) {
    const from = parts.length;
    for (let pin = firstPin; pin <= lastPin; pin++) parts.push(faultyPin(pin) ^ inputInversion(gate));
    defineFromParts(variable, NodeKind.And, from);
    return;
  }
  let sum = faultyPin(firstPin);
  for (let pin = firstPin + 1; pin < lastPin; pin++) sum = combine(NodeKind.Xor, sum, faultyPin(pin));
  parts.push(sum);
  parts.push(faultyPin(lastPin));
  defineFromParts(variable, NodeKind.Xor, parts.length - 2);
}

function defineLink(variable: i32): void {
  const gate = gateOf[variable];
  const unlinked = variable * 2 + 1;
  writeTernary(unlinked, gateLiteral[gate], faulty(gate));
  writeTernary(unlinked, gateLiteral[gate] ^ 1, faulty(gate) ^ 1);
  openSideInputs(gate, unlinked);

  const from = parts.length;
  if (listNextGates(gate)) parts.length = from;
  else {
    for (let at = from; at < parts.length; at++) {
      parts[at] = link(parts[at]);
      writeLiteral(parts[at]);
    }
    writeUnit(unlinked);
  }
  partsStart[variable] = from;
  partsEnd[variable] = parts.length;
}

/** Implied by the rest, but unit propagation would miss it while the polarity of the difference is open. */
function openSideInputs(gate: i32, unlinked: i32): void {
  if (isParity(gate) || forced[gate] !== NOT_FORCED) return;
  for (let pin = faninStart[gate]; pin < faninStart[gate + 1]; pin++) {
    if (!isInCone[fanin[pin]] && forced[gateCount + pin] === NOT_FORCED)
      writeBinary(unlinked, passingLiteral(gate, pin));
  }
}

/** Appends to `parts` the live gates after this one, looking through buffers. True if an output is among them. */
function listNextGates(gate: i32): bool {
  pending.clear();
  pending.push(gate);
  while (pending.length > 0) {
    const source = pending.pop();
    if (isOutput(source)) return true;
    for (let at = fanoutStart[source]; at < fanoutStart[source + 1]; at++) {
      if (!carries(fanoutPin[at])) continue;
      const next = pinGate[fanoutPin[at]];
      if (faninCount(next) === 1) pending.push(next);
      else parts.push(next);
    }
  }
  return false;
}

// The host's copy of a `GateGraph`, whose fields are described in ../circuit.ts.

import { Bytes, Ints } from '../../../base/util/kernel/memory';
import { GateFlag } from '../gate-flag';

export declare const gateCount: i32;
export declare const inputCount: i32;
declare const gateKindAt: usize;
declare const faninStartAt: usize;
declare const faninAt: usize;
declare const pinGateAt: usize;
declare const fanoutStartAt: usize;
declare const fanoutPinAt: usize;

export const gateKind = changetype<Bytes>(gateKindAt);
export const faninStart = changetype<Ints>(faninStartAt);
export const fanin = changetype<Ints>(faninAt);
export const pinGate = changetype<Ints>(pinGateAt);
export const fanoutStart = changetype<Ints>(fanoutStartAt);
export const fanoutPin = changetype<Ints>(fanoutPinAt);

export const pinCount = faninStart[gateCount];

export function isParity(gate: i32): bool {
  return (gateKind[gate] & GateFlag.Parity) !== 0;
}

export function isOutput(gate: i32): bool {
  return (gateKind[gate] & GateFlag.Output) !== 0;
}

/** 1 if the gate inverts its inputs. That is also the input value that decides it alone. */
export function inputInversion(gate: i32): i32 {
  return (gateKind[gate] & GateFlag.InvertInputs) >> 1;
}

export function outputInversion(gate: i32): i32 {
  return gateKind[gate] & GateFlag.InvertOutput;
}

export function faninCount(gate: i32): i32 {
  return faninStart[gate + 1] - faninStart[gate];
}

export function siteDriver(site: i32): i32 {
  return site < gateCount ? site : fanin[site - gateCount];
}

export function siteGate(site: i32): i32 {
  return site < gateCount ? site : pinGate[site - gateCount];
}

import { GateFlag } from './gate-flag.js';

export { GateFlag };

/**
 * Combinational logic in topological order, as arrays that threads share. The inputs are the first gates.
 * A pin is an index into `fanin`. Each output has a gate of its own, so every sink of a net is a pin.
 */
export interface GateGraph {
  readonly gateCount: number;
  readonly inputCount: number;
  /** The output gates, in the order of a pattern's response. */
  readonly outputs: Int32Array;
  /** By output: the bit of a pattern's response that it stands for, where that is not its own place. */
  readonly responseBits?: Int32Array;
  /** By input: the `Bit` that a set-up has given it for good. Static analysis takes it where it is given no other. */
  readonly fixedInputs?: Uint8Array;
  /** `GateFlag` bits. */
  readonly kind: Uint8Array;
  /** A gate's pins run from `faninStart[gate]` up to `faninStart[gate + 1]`. */
  readonly faninStart: Int32Array;
  /** The gate that drives each pin. */
  readonly fanin: Int32Array;
  /** The gate that each pin belongs to. */
  readonly pinGate: Int32Array;
  /** A gate's sinks run from `fanoutStart[gate]` up to `fanoutStart[gate + 1]`, in ascending order. */
  readonly fanoutStart: Int32Array;
  readonly fanoutPin: Int32Array;
}

/** A bit of a pattern or a response. */
export enum Bit {
  Zero,
  One,
  Unknown,
}

/** The input value that decides an AND-like gate alone. */
export function controllingValue(kind: number): number {
  return (kind & GateFlag.InvertInputs) >> 1;
}

/** Whether a gate drives one of the user's nets. */
export function isNet(kind: number): boolean {
  return (kind & (GateFlag.Output | GateFlag.Internal)) === 0;
}

export function faninCount(circuit: GateGraph, gate: number): number {
  return circuit.faninStart[gate + 1] - circuit.faninStart[gate];
}

export function fanoutCount(circuit: GateGraph, gate: number): number {
  return circuit.fanoutStart[gate + 1] - circuit.fanoutStart[gate];
}

/** A site is where a fault acts: a whole net, numbered as its gate, or one pin, numbered after the gates. */
export function pinSite(circuit: GateGraph, pin: number): number {
  return circuit.gateCount + pin;
}

/** The gate whose fault-free value a site carries. */
export function siteDriver(circuit: GateGraph, site: number): number {
  return site < circuit.gateCount ? site : circuit.fanin[site - circuit.gateCount];
}

/** The first gate whose output a forced site can change. */
export function siteGate(circuit: GateGraph, site: number): number {
  return site < circuit.gateCount ? site : circuit.pinGate[site - circuit.gateCount];
}

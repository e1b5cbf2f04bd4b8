import { Bit, GateFlag, type GateGraph, pinSite } from './gate-graph.js';

export const NO_SOURCE = -1;

/**
 * By gate: the one input of the circuit that it follows under some constant values, as `input * 2`, plus 1 if
 * inverted. It is `NO_SOURCE` for a constant, and for a gate that several unknown values reach.
 */
export function followedInputs(circuit: GateGraph, values: Uint8Array): Int32Array {
  const { gateCount, inputCount, kind, faninStart, fanin } = circuit;
  const source = new Int32Array(gateCount).fill(NO_SOURCE);
  for (let gate = 0; gate < gateCount; gate++) {
    if (values[gate] !== Bit.Unknown) continue;
    if (gate < inputCount) source[gate] = gate * 2;
    const pin = onlyOpenPin(circuit, values, gate);
    if (pin < 0 || source[fanin[pin]] === NO_SOURCE) continue;
    let inversion = (kind[gate] & GateFlag.InvertOutput) ^ ((kind[gate] & GateFlag.InvertInputs) >> 1);
    for (let side = faninStart[gate]; kind[gate] & GateFlag.Parity && side < faninStart[gate + 1]; side++) {
      if (side !== pin) inversion ^= values[fanin[side]];
    }
    source[gate] = source[fanin[pin]] ^ inversion;
  }
  return source;
}

/** Marks every site on the way from a gate back to the input that it follows. */
export function markPath(circuit: GateGraph, values: Uint8Array, from: number, isMarked: Uint8Array): void {
  for (let gate = from; !isMarked[gate]; ) {
    isMarked[gate] = 1;
    const pin = onlyOpenPin(circuit, values, gate);
    if (pin < 0) return;
    isMarked[pinSite(circuit, pin)] = 1;
    gate = circuit.fanin[pin];
  }
}

export function onlyOpenPin({ faninStart, fanin }: GateGraph, values: Uint8Array, gate: number): number {
  let open = -1;
  for (let pin = faninStart[gate]; pin < faninStart[gate + 1]; pin++) {
    if (values[fanin[pin]] !== Bit.Unknown) continue;
    if (open >= 0) return -1;
    open = pin;
  }
  return open;
}

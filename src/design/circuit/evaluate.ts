// Three-valued evaluation of one vector at a time. The simulator does the same for many.

import { GateFlag } from './gate-flag.js';
import { Bit, controllingValue, type GateGraph } from './gate-graph.js';

/** A gate's output. Every kind is symmetric, so it matters only how many inputs are 1 and how many unknown. */
export function gateValue(kind: number, inputCount: number, ones: number, unknown = 0): Bit {
  const inversion = kind & GateFlag.InvertOutput;
  if (kind & GateFlag.Parity) return unknown > 0 ? Bit.Unknown : (ones & 1) ^ inversion;
  const deciding = controllingValue(kind) === 1 ? ones : inputCount - ones - unknown;
  return deciding === 0 && unknown > 0 ? Bit.Unknown : Number(deciding === 0) ^ inversion;
}

export function ternaryValue(kind: number, inputs: readonly Bit[]): Bit {
  const count = (bit: Bit): number => inputs.filter((input) => input === bit).length;
  return gateValue(kind, inputs.length, count(Bit.One), count(Bit.Unknown));
}

/** The place of an input that decides the gate alone; -1 if there is none. */
export function decidingInput(kind: number, inputs: readonly Bit[]): number {
  return kind & GateFlag.Parity ? -1 : inputs.indexOf(controllingValue(kind));
}

/** Every gate's `Bit`. Inputs past the end of `inputs` are unknown. `forced` gives the `Bit` of some sites. */
export function constantValues(
  circuit: GateGraph,
  inputs: ArrayLike<number>,
  forced?: ReadonlyMap<number, Bit>,
): Uint8Array {
  const { gateCount, inputCount, kind, faninStart, fanin, fixedInputs } = circuit;
  const values = new Uint8Array(gateCount);
  for (let input = 0; input < inputCount; input++)
    values[input] =
      forced?.get(input) ?? (inputs[input] < Bit.Unknown ? inputs[input] : (fixedInputs?.[input] ?? Bit.Unknown));
  for (let gate = inputCount; gate < gateCount; gate++) {
    let ones = 0;
    let unknown = 0;
    for (let pin = faninStart[gate]; pin < faninStart[gate + 1]; pin++) {
      const value = forced?.get(gateCount + pin) ?? values[fanin[pin]];
      ones += value & 1;
      unknown += value >> 1;
    }
    values[gate] = forced?.get(gate) ?? gateValue(kind[gate], faninStart[gate + 1] - faninStart[gate], ones, unknown);
  }
  return values;
}

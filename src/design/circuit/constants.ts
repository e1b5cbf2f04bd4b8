import { Bit, controllingValue, GateFlag, type GateGraph } from './gate-graph.js';

/** Every gate's `Bit` under one three-valued vector. Inputs past the end of `inputs` are unknown. */
export function constantValues(circuit: GateGraph, inputs: ArrayLike<number>): Uint8Array {
  const { gateCount, inputCount, kind, faninStart, fanin } = circuit;
  const values = new Uint8Array(gateCount);
  for (let input = 0; input < inputCount; input++) values[input] = Math.min(inputs[input] ?? Bit.Unknown, Bit.Unknown);
  for (let gate = inputCount; gate < gateCount; gate++) {
    let [decisive, unknown] = [0, 0];
    for (let pin = faninStart[gate]; pin < faninStart[gate + 1]; pin++) {
      if (values[fanin[pin]] === Bit.Unknown) unknown++;
      else if (values[fanin[pin]] === controllingValue(kind[gate])) decisive++;
    }
    const isParity = (kind[gate] & GateFlag.Parity) !== 0;
    const result = isParity ? (faninStart[gate + 1] - faninStart[gate] - decisive) & 1 : Number(decisive === 0);
    values[gate] =
      unknown > 0 && (isParity || decisive === 0) ? Bit.Unknown : result ^ (kind[gate] & GateFlag.InvertOutput);
  }
  return values;
}

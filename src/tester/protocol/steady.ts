import { controllingValue, GateFlag, type GateGraph } from '../../design/circuit/gate-graph.js';
import type { Frame, FrameBuilder } from '../../design/clocking/frames.js';

/**
 * By `gate * 2 + value`: a gate that is 1 if the design's gate keeps that value through all the frames with no
 * hazard, whatever the delays. An AND is steadily 0 if any input is, and steadily 1 if all are.
 */
export function steadyGates(design: GateGraph, frames: FrameBuilder, moments: readonly Frame[]): Int32Array {
  const { gateCount, inputCount, kind, faninStart, fanin } = design;
  const steady = new Int32Array(gateCount * 2);
  for (let input = 0; input < inputCount; input++) {
    const values = moments.map(({ sources }) => sources[input]);
    steady.set([frames.not(frames.or(...values)), frames.and(...values)], input * 2);
  }
  for (let gate = inputCount; gate < gateCount; gate++) {
    const drivers = fanin.subarray(faninStart[gate], faninStart[gate + 1]);
    const low = gate * 2 + (kind[gate] & GateFlag.InvertOutput);
    if (kind[gate] & GateFlag.Parity) {
      let [zero, one] = [frames.bit(1), frames.bit(0)];
      for (const driver of drivers) {
        [zero, one] = [0, 1].map((value) =>
          frames.or(frames.and(zero, steady[driver * 2 + value]), frames.and(one, steady[driver * 2 + 1 - value])),
        );
      }
      [steady[low], steady[low ^ 1]] = [zero, one];
      continue;
    }
    for (const driver of drivers) frames.gates.addPin(steady[driver * 2 + controllingValue(kind[gate])]);
    steady[low] = frames.gates.addGate(GateFlag.InvertInputs | GateFlag.InvertOutput);
    for (const driver of drivers) frames.gates.addPin(steady[driver * 2 + 1 - controllingValue(kind[gate])]);
    steady[low ^ 1] = frames.gates.addGate(0);
  }
  return steady;
}

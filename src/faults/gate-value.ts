import { controllingValue, GateFlag } from '../design/circuit/gate-graph.js';

/** The output of a gate that has `ones` of its inputs at 1. Every kind is symmetric, so which ones does not matter. */
export function gateValue(kind: number, inputCount: number, ones: number): number {
  const inversion = kind & GateFlag.InvertOutput;
  const asserted = controllingValue(kind) === 0 ? ones : inputCount - ones;
  return (kind & GateFlag.Parity ? asserted & 1 : Number(asserted === inputCount)) ^ inversion;
}

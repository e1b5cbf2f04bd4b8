import { GateFlag, type GateGraph, isNet } from '../../design/circuit/gate-graph.js';

/** The nets in neither the fanin nor the fanout of a gate. In deep logic, one pass costs less than asking of each pair. */
export function unrelatedGates({ gateCount, kind, faninStart, fanin, pinGate }: GateGraph, gate: number): number[] {
  const isRelated = new Uint8Array(gateCount);
  isRelated[gate] = 1;
  for (let pin = faninStart[gate + 1]; pin < fanin.length; pin++) isRelated[pinGate[pin]] |= isRelated[fanin[pin]];
  for (let pin = faninStart[gate + 1] - 1; pin >= 0; pin--) isRelated[fanin[pin]] |= isRelated[pinGate[pin]];
  const gates: number[] = [];
  for (let other = 0; other < gateCount; other++) {
    if (!isRelated[other] && isNet(kind[other])) gates.push(other);
  }
  return gates;
}

/** Flags the gates that every earlier gate leads to, and that lead to every later one. No net is unrelated to those. */
export function bottlenecks({ gateCount, kind, fanin, pinGate }: GateGraph): Uint8Array {
  const firstSink = new Int32Array(gateCount).fill(gateCount);
  const lastInput = new Int32Array(gateCount).fill(-1);
  for (let pin = 0; pin < fanin.length; pin++) {
    if (kind[pinGate[pin]] & GateFlag.Output) continue;
    firstSink[fanin[pin]] = Math.min(firstSink[fanin[pin]], pinGate[pin]);
    lastInput[pinGate[pin]] = Math.max(lastInput[pinGate[pin]], fanin[pin]);
  }
  const flags = new Uint8Array(gateCount);
  for (let gate = 0, furthest = 0; gate < gateCount; gate++) {
    flags[gate] = Number(furthest <= gate);
    if (!(kind[gate] & GateFlag.Output)) furthest = Math.max(furthest, firstSink[gate]);
  }
  for (let gate = gateCount - 1, earliest = gateCount; gate >= 0; gate--) {
    if (earliest < gate) flags[gate] = 0;
    if (!(kind[gate] & GateFlag.Output)) earliest = Math.min(earliest, lastInput[gate]);
  }
  return flags;
}

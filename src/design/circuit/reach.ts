import { Bit, type GateGraph } from './gate-graph.js';

/** By gate: 1 if it is one of `roots` or feeds one. */
export function faninCone({ gateCount, fanin, pinGate }: GateGraph, roots: Iterable<number>): Uint8Array {
  const isMember = new Uint8Array(gateCount);
  for (const root of roots) isMember[root] = 1;
  for (let pin = fanin.length - 1; pin >= 0; pin--) isMember[fanin[pin]] |= isMember[pinGate[pin]];
  return isMember;
}

/** By gate: 1 if it is one of `roots` or is fed by one. With `values`, no path leads through a gate that has a constant `Bit`. */
export function fanoutCone(
  { gateCount, fanin, pinGate }: GateGraph,
  roots: Iterable<number>,
  values?: Uint8Array,
): Uint8Array {
  const isMember = new Uint8Array(gateCount);
  for (const root of roots) isMember[root] = 1;
  for (let pin = 0; pin < fanin.length; pin++)
    if (isMember[fanin[pin]] && (!values || values[pinGate[pin]] === Bit.Unknown)) isMember[pinGate[pin]] = 1;
  return isMember;
}

// The definitions behind a ranking, one pair and one vector at a time.
import { GateFlag, type GateGraph } from '../../../src/design/circuit/gate-graph.js';
import type { Bridge } from '../../../src/faults/models/bridge/bridge.js';

/** Whether the side inputs let a change through, from a net up to the next stem or output. */
export function meetsNecessary(circuit: GateGraph, net: number, good: Uint8Array): boolean {
  const { kind, fanin, pinGate } = circuit;
  if (kind[net] & GateFlag.Output) return true;
  const pins = [...fanin.keys()];
  const sinks = pins.filter((pin) => fanin[pin] === net);
  if (sinks.length !== 1) return sinks.length > 1;
  const gate = pinGate[sinks[0]];
  const passing = kind[gate] & GateFlag.InvertInputs ? 0 : 1;
  const sides = pins.filter((pin) => pinGate[pin] === gate && pin !== sinks[0]);
  const isOpen = (kind[gate] & GateFlag.Parity) !== 0 || sides.every((pin) => good[fanin[pin]] === passing);
  return isOpen && meetsNecessary(circuit, gate, good);
}

/** Every non-feedback fault of the four-way model. */
export function allFourWay({ gateCount, kind, faninStart, fanin }: GateGraph): Bridge[] {
  const cones: Set<number>[] = [];
  for (let gate = 0; gate < gateCount; gate++) {
    const drivers = [...fanin.subarray(faninStart[gate], faninStart[gate + 1])];
    cones.push(new Set([gate, ...drivers.flatMap((driver) => [...cones[driver]])]));
  }
  const nets = [...kind.keys()].filter((gate) => !(kind[gate] & GateFlag.Output));
  return nets.flatMap((a) =>
    nets
      .filter((b) => !cones[a].has(b) && !cones[b].has(a))
      .flatMap((b): Bridge[] => [
        { a, b, kind: 'dom0' },
        { a, b, kind: 'dom1' },
      ]),
  );
}

/** Whether the vector makes the bridge change a net whose necessary assignments it meets. */
export function meetsBridge(circuit: GateGraph, { a, b, kind }: Bridge, good: Uint8Array): boolean {
  if (good[a] === good[b]) return false;
  const [low, high] = good[a] === 0 ? [a, b] : [b, a];
  const victim = { and: high, or: low, dom: b, dom0: b === high ? b : -1, dom1: b === low ? b : -1 }[kind];
  return victim >= 0 && meetsNecessary(circuit, victim, good);
}

// A machine unrolled over some frames, as a combinational problem for the ordinary engine. A case acts in frame 0.

import { IntList } from '../../base/util/arrays.js';
import { GateGraphBuilder } from '../../design/circuit/builder.js';
import { GateFlag, type GateGraph, pinSite } from '../../design/circuit/gate-graph.js';
import type { Problem } from '../../faults/lists/fault-list.js';
import { type FaultList, FaultListBuilder, forcesOf } from '../../faults/lists/fault-list.js';
import { isObserved, type Machine, NO_GATE } from './machine.js';
import { Switches } from './switches.js';

export interface Window {
  /** The frames before frame 0. The state before the first is free, and their outputs are not looked at. */
  readonly past: number;
  /** The frames after it. */
  readonly future: number;
  /** By gate: 1 for the data of a flip-flop that is observed after the last frame. Default: all are. */
  readonly lastObserved?: Uint8Array;
  /** Whether a fault's sites may also have been forced in the past frames, in both machines alike. */
  readonly isPastFaulty?: boolean;
}

interface Unrolled {
  readonly circuit: GateGraph;
  /** By gate of the machine: its copy in frame 0. */
  readonly present: Int32Array;
  readonly switches: Switches;
}

/** Fault `k` of the result is `listed[k]`. */
export function windowProblem(machine: Machine, window: Window, faults: FaultList, listed: Int32Array): Problem {
  const switched = window.isPastFaulty ? Array.from(listed).flatMap((fault) => [...forcesOf(faults, fault)]) : [];
  const unrolled = unroll(machine, window, new Set(switched));
  const { caseStart, conditionStart, conditions, forceStart, forces } = faults;
  const moved = new FaultListBuilder();
  for (const fault of listed) {
    const otherSwitches = unrolled.switches.allBut([...forcesOf(faults, fault)]);
    for (let faultCase = caseStart[fault]; faultCase < caseStart[fault + 1]; faultCase++) {
      for (let at = conditionStart[faultCase]; at < conditionStart[faultCase + 1]; at++)
        moved.require(unrolled.present[conditions[at] >> 1], conditions[at] & 1);
      for (const gate of otherSwitches) moved.require(gate, 0);
      for (let at = forceStart[faultCase]; at < forceStart[faultCase + 1]; at++)
        moved.force(presentSite(machine.circuit, unrolled, forces[at] >> 1), forces[at] & 1);
      moved.endCase();
    }
    moved.endFault();
  }
  return { circuit: unrolled.circuit, faults: moved.finish() };
}

function unroll(machine: Machine, { past, future, lastObserved }: Window, switched: ReadonlySet<number>): Unrolled {
  const { circuit, dataOf, resetOf, resetCount, initialOf } = machine;
  const { gateCount, inputCount, kind, faninStart, fanin } = circuit;
  const freeCount = dataOf.subarray(0, inputCount).filter((data) => data === NO_GATE).length;
  // A test may start at power-up, so any frame up to frame 0 may be the first, with the initial values.
  const powerUpCount = initialOf.size > 0 ? 1 : 0;
  const ownInputCount = inputCount + (freeCount + resetCount) * (past + future) + powerUpCount * past;
  const builder = new GateGraphBuilder(ownInputCount + switched.size * past);
  const switches = new Switches(builder, switched, ownInputCount, past);
  const outputs = new IntList();
  const drivers = new IntList();
  let nextInput = 0;

  function isOutputIn(frame: number, gate: number): boolean {
    if (!(kind[gate] & GateFlag.Output)) return false;
    return isObserved(machine, gate) ? frame >= 0 : frame === future && lastObserved?.[gate] !== 0;
  }

  /** `data`, or `value` while a free input is 0. A preset is a clear with the data and the state inverted. */
  function addForced(data: number, value: number, input: number): number {
    const kindOfBoth = value ? GateFlag.InvertOutput : 0;
    return builder.add(kindOfBoth, builder.add(kindOfBoth, data), input);
  }

  /** A state in the frame after `before`. The input for power-up follows those for the resets. */
  function addState(state: number, before: Int32Array, firstReset: number, mayPowerUp: boolean): number {
    const [initial, reset] = [initialOf.get(state), resetOf.get(state)];
    let data = before[dataOf[state]];
    if (initial !== undefined && mayPowerUp) data = addForced(data, initial, firstReset + resetCount);
    return reset === undefined ? data : addForced(data, reset & 1, firstReset + (reset >> 1));
  }

  /** Returns each gate's copy. Inputs and unobserved outputs become buffers, so that every site stays a site. */
  function addFrame(frame: number, before?: Int32Array): Int32Array {
    const copyOf = new Int32Array(gateCount);
    const firstReset = nextInput;
    if (before) nextInput += resetCount + (frame <= 0 ? powerUpCount : 0);
    const through = (site: number, gate: number): number =>
      frame < 0 ? switches.pass(site, past + frame, gate) : gate;
    for (let gate = 0; gate < gateCount; gate++) {
      drivers.clear();
      if (gate < inputCount)
        drivers.push(before && dataOf[gate] !== NO_GATE ? addState(gate, before, firstReset, frame <= 0) : nextInput++);
      for (let pin = faninStart[gate]; pin < faninStart[gate + 1]; pin++)
        drivers.push(through(pinSite(circuit, pin), copyOf[fanin[pin]]));
      for (let at = 0; at < drivers.length; at++) builder.addPin(drivers.items[at]);
      const isOutput = isOutputIn(frame, gate);
      const copy = builder.addGate(isOutput ? kind[gate] : kind[gate] & ~(GateFlag.Input | GateFlag.Output));
      if (isOutput) outputs.push(copy);
      copyOf[gate] = through(gate, copy);
    }
    return copyOf;
  }

  let latest: Int32Array | undefined;
  for (let frame = -past; frame < 0; frame++) latest = addFrame(frame, latest);
  const present = addFrame(0, latest);
  latest = present;
  for (let frame = 1; frame <= future; frame++) latest = addFrame(frame, latest);
  return { circuit: builder.finish(outputs.toShared()), present, switches };
}

function presentSite(original: GateGraph, { circuit, present }: Unrolled, site: number): number {
  if (site < original.gateCount) return present[site];
  const pin = site - original.gateCount;
  const gate = original.pinGate[pin];
  return pinSite(circuit, circuit.faninStart[present[gate]] + pin - original.faninStart[gate]);
}

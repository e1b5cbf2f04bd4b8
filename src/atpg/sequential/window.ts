// A machine unrolled over some frames, as a combinational problem for the ordinary engine. A case acts in frame 0.

import { IntList } from '../../base/util/arrays.js';
import { GateFlag, type GateGraph } from '../../design/circuit/gate-graph.js';
import { type Frame, FrameBuilder, siteInFrame } from '../../design/clocking/frames.js';
import { type FaultList, FaultListBuilder, forcesOf, type Problem } from '../../faults/lists/fault-list.js';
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
  /** Frame 0. */
  readonly present: Frame;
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
        moved.require(unrolled.present.copies[conditions[at] >> 1], conditions[at] & 1);
      for (const gate of otherSwitches) moved.require(gate, 0);
      for (let at = forceStart[faultCase]; at < forceStart[faultCase + 1]; at++)
        moved.force(siteInFrame(machine.circuit, unrolled.circuit, unrolled.present, forces[at] >> 1), forces[at] & 1);
      moved.endCase();
    }
    moved.endFault();
  }
  return { circuit: unrolled.circuit, faults: moved.finish() };
}

function unroll(machine: Machine, { past, future, lastObserved }: Window, switched: ReadonlySet<number>): Unrolled {
  const { circuit, dataOf, resetOf, resetCount, initialOf } = machine;
  const { inputCount } = circuit;
  const freeCount = dataOf.subarray(0, inputCount).filter((data) => data === NO_GATE).length;
  // A test may start at power-up, so any frame up to frame 0 may be the first, with the initial values.
  const powerUpCount = initialOf.size > 0 ? 1 : 0;
  const ownInputCount = inputCount + (freeCount + resetCount) * (past + future) + powerUpCount * past;
  const builder = new FrameBuilder(circuit, ownInputCount + switched.size * past, 0);
  const switches = new Switches(builder.gates, switched, ownInputCount, past);
  const outputs = new IntList();
  let nextInput = 0;

  /** `data`, or `value` while a free input is 0. */
  const forced = (data: number, value: number, input: number): number =>
    value ? builder.or(data, builder.not(input)) : builder.and(data, input);

  function addFrame(frame: number, before?: Frame): Frame {
    // The input for power-up follows those for the resets.
    const firstReset = nextInput;
    if (before) nextInput += resetCount + (frame <= 0 ? powerUpCount : 0);
    const sources = Array.from({ length: inputCount }, (_, state) => {
      if (!before || dataOf[state] === NO_GATE) return nextInput++;
      const [initial, reset] = [initialOf.get(state), resetOf.get(state)];
      let data = before.copies[dataOf[state]];
      if (initial !== undefined && frame <= 0) data = forced(data, initial, firstReset + resetCount);
      return reset === undefined ? data : forced(data, reset & 1, firstReset + (reset >> 1));
    });
    const added = builder.frame(
      sources,
      [],
      undefined,
      frame < 0 ? (site, gate) => switches.pass(site, past + frame, gate) : undefined,
    );
    for (const gate of circuit.outputs)
      if (isObserved(machine, gate) ? frame >= 0 : frame === future && lastObserved?.[gate] !== 0)
        outputs.push(builder.gates.add(GateFlag.Output, added.copies[gate]));
    return added;
  }

  let latest: Frame | undefined;
  for (let frame = -past; frame < 0; frame++) latest = addFrame(frame, latest);
  const present = addFrame(0, latest);
  latest = present;
  for (let frame = 1; frame <= future; frame++) latest = addFrame(frame, latest);
  return { circuit: builder.gates.finish(outputs.toShared()), present, switches };
}

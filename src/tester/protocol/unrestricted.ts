// The design as an ideal tester would have it: every input of the view is free in every cycle, and every output seen.

import { GateGraphBuilder } from '../../design/circuit/builder.js';
import { GateFlag, type GateGraph } from '../../design/circuit/gate-graph.js';
import { type Frame, FrameBuilder } from '../../design/clocking/frames.js';
import { NO_GATE } from '../../design/clocking/registers.js';
import { type FaultList, mapCases, type Problem, When } from '../../faults/lists/fault-list.js';
import { placeFaults } from './place.js';

export interface UnrestrictedProblem extends Problem {
  /** The design's site of which one is a copy, and whether in the first of two cycles. */
  original(site: number): { site: number; isEarly: boolean };
}

/** What ends the name of a net in the first of two cycles. */
export const EARLY = '@1';

/** A fault that has no test here is redundant. The two vectors of a two-cycle test are independent, as in enhanced scan. */
export function unrestrictedProblem(design: GateGraph, faults: FaultList): UnrestrictedProblem {
  if (!faults.conditionFrames) return { circuit: design, faults, original: (site) => ({ site, isEarly: false }) };
  const { inputCount, gateCount, kind, faninStart, fanin } = design;
  // The inputs, the other gates and the pins each come twice, those of the first cycle first.
  const parts = [0, inputCount, gateCount, gateCount + fanin.length];
  const copyOf = (site: number, isEarly: boolean): number =>
    site + parts[parts.findLastIndex((start) => start <= site) + Number(!isEarly)];
  function original(copy: number): { site: number; isEarly: boolean } {
    const part = parts.findLastIndex((start) => start * 2 <= copy);
    const isEarly = copy < parts[part] + parts[part + 1];
    return { site: copy - parts[part + Number(!isEarly)], isEarly };
  }
  const gates = new GateGraphBuilder(inputCount * 2);
  for (const isEarly of [true, false]) {
    for (let gate = inputCount; gate < gateCount; gate++) {
      for (let pin = faninStart[gate]; pin < faninStart[gate + 1]; pin++) gates.addPin(copyOf(fanin[pin], isEarly));
      gates.addGate(isEarly ? kind[gate] & ~GateFlag.Output : kind[gate]);
    }
  }
  const circuit = gates.finish(design.outputs.map((gate) => copyOf(gate, false)));
  const placed = mapCases(faults, (builder, conditions, forces, _, when) => {
    for (const [at, code] of conditions.entries())
      builder.require(copyOf(code >> 1, when?.[at] === When.Before), code & 1);
    for (const code of forces) builder.force(copyOf(code >> 1, false), code & 1);
  });
  return { circuit, faults: placed, original };
}

/** A copy of the design for each cycle. The inputs are those of each copy in turn, and then `extraInputs` more. */
export class FreeFrames {
  readonly builder: FrameBuilder;
  readonly frames: readonly Frame[];

  constructor(
    private readonly design: GateGraph,
    cycles: number,
    extraInputs = 0,
  ) {
    const { inputCount } = design;
    this.builder = new FrameBuilder(design, cycles * inputCount + extraInputs, 0);
    this.frames = Array.from({ length: cycles }, (_, cycle) =>
      this.builder.frame(Array.from({ length: inputCount }, (_, input) => cycle * inputCount + input)),
    );
  }

  /** `observe` gives the gate to read in place of an output of the last cycle. */
  finish(observe: (gate: number, output: number) => number): GateGraph {
    const { gates } = this.builder;
    const { copies } = this.frames[this.frames.length - 1];
    return gates.finish(
      this.design.outputs.map((gate, output) => gates.add(GateFlag.Output, observe(copies[gate], output))),
    );
  }

  /** The faults must ask for no steady values. */
  place(circuit: GateGraph, faults: FaultList): FaultList {
    const cycles = this.frames.map((data) => ({
      moments: [{ data, control: data, passes: [] }],
      control: [],
      next: [],
    }));
    return placeFaults(this.design, faults, { circuit, cycles, isSafe: NO_GATE, steady: new Int32Array(0) });
  }
}

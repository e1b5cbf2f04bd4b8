// The design as an ideal tester would have it: every input of the view is free in every cycle, and every output seen.

import { GateFlag, type GateGraph } from '../../design/circuit/gate-graph.js';
import { type Frame, FrameBuilder } from '../../design/clocking/frames.js';
import { NO_GATE } from '../../design/clocking/registers.js';
import type { FaultList, Problem } from '../../faults/lists/fault-list.js';
import { placeFaults } from './place.js';

export interface UnrestrictedProblem extends Problem {
  /** The design's gate of which one is a copy, and whether in the first of two cycles. */
  original(gate: number): { gate: number; isEarly: boolean };
}

/** A fault that has no test here is redundant. The two vectors of a two-cycle test are independent, as in enhanced scan. */
export function unrestrictedProblem(design: GateGraph, faults: FaultList): UnrestrictedProblem {
  if (!faults.conditionFrames) return { circuit: design, faults, original: (gate) => ({ gate, isEarly: false }) };
  const copies = new FreeFrames(design, 2);
  const circuit = copies.finish((gate) => gate);
  const [first, second] = copies.frames;
  function original(gate: number): { gate: number; isEarly: boolean } {
    if (gate < circuit.inputCount) return { gate: gate % design.inputCount, isEarly: gate < design.inputCount };
    // A frame's copies follow each other in the design's order, and the outputs follow the last.
    const isEarly = gate < second.copies[0];
    const place = gate - (isEarly ? first : second).copies[0];
    return { gate: place < design.gateCount ? place : design.outputs[place - design.gateCount], isEarly };
  }
  return { circuit, faults: copies.place(circuit, faults), original };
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

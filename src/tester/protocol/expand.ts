// Turns a design and its scan plan into one combinational circuit from a pattern's free bits to what the tester reads.
import { Bit, GateFlag, type GateGraph } from '../../design/circuit/gate-graph.js';
import { faninCone } from '../../design/circuit/reach.js';
import type { ScanView } from '../../design/circuit/scan-cut.js';
import { type Frame, FrameBuilder } from '../../design/clocking/frames.js';
import { asyncGates, NO_GATE, type StorageGates, storageGates } from '../../design/clocking/registers.js';
import { Edge, Glitch, Hold, type ScanPlan } from '../rules/plan.js';
import type { Columns, Timing } from './columns.js';
import { steadyGates } from './steady.js';

/** One application of the inputs, and the clock pulse that follows it. */
export interface Cycle {
  /** Before the pulse. */
  readonly settled: Frame;
  /** After its leading edge, where some flip-flop loads on the trailing one. */
  readonly trailing?: Frame;
  /** By gate of the design: whether such a flip-flop depends on it. */
  readonly feedsTrailing?: Uint8Array;
  /** Where some clock is gated: the network with the clocks off, with them on, and perhaps on while state changes. */
  readonly clocking: readonly Frame[];
  /** By flip-flop: its state afterwards, or `NO_GATE` if that is unknown. */
  readonly next: readonly number[];
}

export interface Expansion {
  /** Inputs past the free bits are unknown. */
  readonly circuit: GateGraph;
  readonly cycles: readonly Cycle[];
  /** By response column: its place among the circuit's outputs, or -1 if the tester reads nothing there. */
  readonly responsePlaces: Int32Array;
  /** A gate that must be 1 for a pattern to be safe, or `NO_GATE`. */
  readonly isSafe: number;
  /** From `steadyGates`; empty unless the timing is robust. */
  readonly steady: Int32Array;
  /** For each input past the free bits: the design's input whose unknown value it is, or -1. */
  readonly unknownSources: Int32Array;
}

export function expand(view: ScanView, plan: ScanPlan, columns: Columns, timing: Timing): Expansion {
  return new Expander(view, plan, columns, timing).run();
}

class Expander {
  private readonly storage: readonly StorageGates[];
  private readonly frames: FrameBuilder;
  private readonly hasChains: boolean;
  private readonly unknownSources: Int32Array;
  private unknownInFlux = NO_GATE;

  constructor(
    private readonly view: ScanView,
    private readonly plan: ScanPlan,
    private readonly columns: Columns,
    private readonly timing: Timing,
  ) {
    this.storage = storageGates(view);
    this.hasChains = plan.chains.length > 0;
    this.unknownSources = new Int32Array(this.mostUnknowns()).fill(-1);
    this.frames = new FrameBuilder(view.circuit, columns.freeCount, this.unknownSources.length);
  }

  run(): Expansion {
    const { view, plan, columns, frames, timing } = this;
    const primaryCount = plan.held.length;
    const bits = columns.sources.map((source) => (source < 0 ? frames.bit(~source) : source));
    const loaded = this.storage.map(() => NO_GATE);
    for (const [at, flipFlop] of columns.scanned.entries()) loaded[flipFlop] = bits[primaryCount + at];
    const cycles = [this.cycle(bits.slice(0, primaryCount), loaded)];
    if (timing.launch) {
      const second = bits.slice(primaryCount + columns.scanned.length);
      const state =
        timing.launch === 'shift' && !this.hasChains ? this.shifted(loaded, second[primaryCount]) : cycles[0].next;
      cycles.push(this.cycle(second.slice(0, primaryCount), state));
    }
    const { settled, next } = cycles[cycles.length - 1];
    const outputCount = view.design.outputs.length;
    const read = [
      ...Array.from(view.circuit.outputs.subarray(0, outputCount), (gate, at) =>
        plan.isMasked[at] ? NO_GATE : settled.copies[gate],
      ),
      ...columns.scanned.map((flipFlop) => (plan.isMasked[outputCount + flipFlop] ? NO_GATE : next[flipFlop])),
    ];
    const isSafe = this.safety(cycles);
    const moments = cycles.flatMap((cycle) => [cycle.settled, ...(cycle.trailing ? [cycle.trailing] : [])]);
    const steady = timing.robust ? steadyGates(view.circuit, frames, moments) : new Int32Array(0);
    const outputs: number[] = [];
    const responsePlaces = Int32Array.from(read, (gate) =>
      gate === NO_GATE ? -1 : outputs.push(frames.gates.add(GateFlag.Output, gate)) - 1,
    );
    const responseBits = Int32Array.from(read.keys()).filter((bit) => read[bit] !== NO_GATE);
    const circuit = { ...frames.gates.finish(Int32Array.from(outputs)), responseBits };
    return { circuit, cycles, responsePlaces, isSafe, steady, unknownSources: this.unknownSources };
  }

  private cycle(primary: readonly number[], state: readonly number[]): Cycle {
    const { view, plan, frames, storage } = this;
    const sources = this.sourcesFor(primary, state);
    if (!this.hasChains) {
      const settled = frames.frame(sources);
      return {
        settled,
        clocking: [],
        next: storage.map(({ data }, cell) => (plan.isScanned[cell] ? settled.copies[data] : NO_GATE)),
      };
    }
    // Data that a clock feeds races with that clock.
    const settled = frames.frame(this.withClocks(sources, () => Bit.Unknown));
    const isGated = storage.some((_, cell) => plan.isScanned[cell] && plan.isGated[cell]);
    const clocking = (isGated ? [0, 1] : []).map((on) =>
      frames.frame(
        this.withClocks(sources, (off) => off ^ on),
        settled,
      ),
    );
    if (plan.glitch.includes(Glitch.FromState)) clocking.push(this.whileStateChanges(clocking[1]));
    const loadsOn = (edge: Edge, cell: number): boolean => plan.isScanned[cell] === 1 && plan.edge[cell] === edge;
    const next = storage.map((_, cell) =>
      loadsOn(Edge.Leading, cell) && plan.glitch[cell] !== Glitch.FromClock
        ? this.loaded(cell, settled, clocking)
        : NO_GATE,
    );
    // A gate on a trailing clock may take its enable before or after the leading edge, so what it loads is unknown.
    const late = [...storage.keys()].filter((cell) => loadsOn(Edge.Trailing, cell) && !plan.isGated[cell]);
    if (late.length === 0) return { settled, clocking, next };
    const trailing = frames.frame(
      settled.sources.map((source, input) => {
        const cell = input - primary.length;
        return next[cell] >= 0 ? next[cell] : plan.glitch[cell] ? this.inFlux() : source;
      }),
      settled,
    );
    for (const cell of late) next[cell] = this.loaded(cell, trailing, clocking);
    return {
      settled,
      trailing,
      feedsTrailing: faninCone(
        view.circuit,
        late.map((cell) => storage[cell].data),
      ),
      clocking,
      next,
    };
  }

  /** What a flip-flop holds after its edge. Its asynchronous pins are inactive unless a fault acts on them. */
  private loaded(cell: number, { copies, sources }: Frame, [off, on, changing]: readonly Frame[]): number {
    const { frames } = this;
    const { data, state, clock, clear, preset } = this.storage[cell];
    let value = copies[data];
    if (this.plan.isGated[cell]) {
      const mayGlitch = this.plan.glitch[cell] === Glitch.FromState;
      const loads = frames.and(frames.not(off.copies[clock]), (mayGlitch ? changing : on).copies[clock]);
      value = frames.or(frames.and(loads, value), frames.and(frames.not(loads), sources[state]));
      // An unknown clock leaves nothing known: a late edge would load data that has changed meanwhile.
      value = frames.or(value, frames.and(loads, frames.not(loads)));
    }
    if (preset !== NO_GATE) value = frames.or(value, copies[preset]);
    if (clear !== NO_GATE) value = frames.and(value, frames.not(copies[clear]));
    if (preset === NO_GATE || clear === NO_GATE) return value;
    // Cells differ in which of the two wins.
    return frames.or(value, frames.and(copies[preset], copies[clear], frames.bit(Bit.Unknown)));
  }

  /** Where the clocks really pulse, the state that they leave must be safe too. */
  private safety(cycles: readonly Cycle[]): number {
    const { plan, frames } = this;
    if (plan.forbidden.length === 0) return NO_GATE;
    const moments = cycles.flatMap(({ settled, trailing, next }) => {
      if (!this.hasChains) return [settled];
      const after = frames.frame(this.sourcesFor(settled.sources.slice(0, plan.held.length), next), settled);
      return trailing ? [settled, trailing, after] : [settled, after];
    });
    const unsafe = moments.flatMap(({ copies }) => plan.forbidden.map((it) => copies[it]));
    for (const gate of new Set([...unsafe, ...this.asyncHazards(cycles)])) frames.gates.addPin(gate);
    return frames.gates.addGate(GateFlag.InvertInputs);
  }

  /** A glitch is enough to reset a cell. There is none on a pin that stays 0 with all that ever changes unknown. */
  private asyncHazards(cycles: readonly Cycle[]): number[] {
    const { plan, frames } = this;
    const forbidden = new Set(plan.forbidden);
    const pins = this.storage.flatMap(asyncGates).filter((gate) => forbidden.has(gate));
    if (!this.hasChains || pins.length === 0) return [];
    const { settled, next } = cycles[cycles.length - 1];
    const whileShifting = [
      ...Array.from(plan.shift, (hold) => (hold < Hold.Unknown ? frames.bit(hold) : NO_GATE)),
      ...next,
    ];
    const sources = settled.sources.map((_, input) => {
      if (!(whileShifting[input] >= 0)) return this.inFlux();
      const values = [...new Set([whileShifting[input], ...cycles.map((cycle) => cycle.settled.sources[input])])];
      if (values.length === 1) return values[0];
      return frames.or(frames.and(...values), frames.and(frames.or(...values), this.inFlux()));
    });
    const { copies } = frames.frame(sources, settled);
    return pins.map((gate) => copies[gate]);
  }

  /** Only flip-flops that load on an ungated trailing edge surely keep their state while the clocks are on. */
  private whileStateChanges(on: Frame): Frame {
    const { held, edge, isGated } = this.plan;
    const sources = on.sources.map((source, input) => {
      const cell = input - held.length;
      return cell < 0 || (edge[cell] === Edge.Trailing && !isGated[cell]) ? source : this.inFlux();
    });
    return this.frames.frame(sources, on);
  }

  /** The value of whatever is changing. */
  private inFlux(): number {
    if (this.unknownInFlux === NO_GATE) this.unknownInFlux = this.frames.bit(Bit.Unknown);
    return this.unknownInFlux;
  }

  private sourcesFor(primary: readonly number[], state: readonly number[]): number[] {
    const known = [...primary, ...state];
    return Array.from({ length: this.view.circuit.inputCount }, (_, input) =>
      this.driving(input, known[input] >= 0 ? known[input] : this.frames.bit(Bit.Unknown)),
    );
  }

  /** Notes which input an unknown stands for. */
  private driving(input: number, source: number): number {
    const unknown = source - this.columns.freeCount;
    if (this.unknownSources[unknown] === -1) this.unknownSources[unknown] = input;
    return source;
  }

  private withClocks(sources: readonly number[], bitFor: (off: number) => number): number[] {
    const changed = [...sources];
    for (const { input, value } of this.plan.clocks)
      changed[input] = this.driving(input, this.frames.bit(bitFor(value)));
    return changed;
  }

  private shifted(state: readonly number[], shiftedIn: number): number[] {
    const { scanned } = this.columns;
    const moved = [...state];
    for (const [at, flipFlop] of scanned.entries()) moved[flipFlop] = at === 0 ? shiftedIn : state[scanned[at - 1]];
    return moved;
  }

  /** An upper bound, which is 0 where nothing is unknown. */
  private mostUnknowns(): number {
    const { view, plan, columns, storage } = this;
    const unknownInputs = plan.held.filter((hold) => hold === Hold.Unknown).length;
    const hidden = view.circuit.inputCount - plan.held.length - columns.scanned.length;
    const doubtful = storage.filter(
      ({ clear, preset }, cell) => (clear !== NO_GATE && preset !== NO_GATE) || plan.isGated[cell],
    );
    const perFrame = unknownInputs + hidden + (this.hasChains ? plan.clocks.length + 2 * doubtful.length : 0);
    return perFrame * (this.hasChains ? 2 : 1) * (this.timing.launch ? 2 : 1) + Number(this.hasChains);
  }
}

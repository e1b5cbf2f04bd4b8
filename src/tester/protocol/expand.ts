// Turns a design and its scan plan into one combinational circuit from a pattern's free bits to what the tester reads.

import { GateFlag } from '../../design/circuit/gate-flag.js';
import { Bit, type GateGraph } from '../../design/circuit/gate-graph.js';
import { faninCone } from '../../design/circuit/reach.js';
import { type ScanView, withFixedState } from '../../design/circuit/scan-cut.js';
import { Clocking, Edge } from '../../design/clocking/clocking.js';
import { type Cycle, CycleBuilder } from '../../design/clocking/cycle.js';
import { FrameBuilder } from '../../design/clocking/frames.js';
import { asyncGates, NO_GATE } from '../../design/clocking/registers.js';
import { inverted } from '../../design/clocking/settings.js';
import { Hold, type ScanPlan, type Stage } from '../rules/plan.js';
import { alwaysLate, LATE_VALUE, maskLateValues } from '../timing/late-values.js';
import { type Columns, type PatternParts, type Timing, usualHolds } from './columns.js';
import { steadyGates } from './steady.js';

export interface Expansion {
  /** Inputs past the free bits are unknown. */
  readonly circuit: GateGraph;
  readonly cycles: readonly Cycle[];
  /** By response column: its place among the circuit's outputs, or -1 if the tester reads nothing there. */
  readonly responsePlaces: Int32Array;
  /** A gate that must be 1 for a pattern to count, or `NO_GATE`. */
  readonly isSafe: number;
  /** From `steadyGates`; empty unless the timing is robust. */
  readonly steady: Int32Array;
  /** For each input past the free bits: the design's input whose unknown value it is, or a negative number. */
  readonly unknownSources: readonly number[];
  /** By gate of the design: 1 if no fault on it or its pins can be tested here, since it could close a latch. */
  readonly isLeftOut?: Uint8Array;
  /** By gate of the design: 1 if it changes only along excepted paths, so that no delay behind it can be seen. */
  readonly isLate?: Uint8Array;
  /** The gates of the scanned flip-flops' states, or `NO_GATE`: as they are loaded, and after each cycle. */
  readonly states: readonly (readonly number[])[];
}

export function clockingOf(view: ScanView, { fixed, clocks, clockGroups }: ScanPlan, held: Uint8Array): Clocking {
  return new Clocking(withFixedState(view, fixed), { held, clocks, groups: clockGroups });
}

export function expand(view: ScanView, plan: ScanPlan, columns: Columns, timing: Timing): Expansion {
  const clocking = clockingOf(view, plan, timing.isGeneral ? plan.alwaysHeld : plan.held);
  const attempt = (unknowns: number): Expansion => new Expander(clocking, plan, columns, timing, unknowns).run();
  // The unknowns are inputs, which come first, and only building tells how many there are.
  const first = attempt(0);
  return first.unknownSources.length === 0 ? first : attempt(first.unknownSources.length);
}

class Expander {
  private readonly frames: FrameBuilder;
  private readonly builder: CycleBuilder;
  private readonly hasChains: boolean;
  /** The gates of a pattern's bits. */
  private readonly bits: PatternParts<number[]>;
  private readonly shifting: number[];
  private readonly wires: readonly number[];
  /** By flip-flop. */
  private readonly slaves: ReadonlyMap<number, NonNullable<Stage['slave']>>;

  constructor(
    private readonly clocking: Clocking,
    private readonly plan: ScanPlan,
    private readonly columns: Columns,
    private readonly timing: Timing,
    unknownCount: number,
  ) {
    const frames = new FrameBuilder(clocking.view.circuit, columns.freeCount, unknownCount);
    const gateOf = (hold: number): number => (hold < Hold.Unknown ? frames.bit(hold) : NO_GATE);
    this.frames = frames;
    this.hasChains = plan.chains.length > 0;
    this.bits = columns.split(
      columns.sources.map((source) => (source < 0 ? gateOf(~source) : source)),
      (text) => Array.from(text, (bit) => frames.bit(Number(bit))),
    );
    this.shifting = Array.from(plan.shift, gateOf);
    this.slaves = new Map(
      plan.chains.flatMap(({ stages }) => stages.flatMap(({ flipFlop, slave }) => (slave ? [[flipFlop, slave]] : []))),
    );
    // As wires they are no source of X, which spares the search two rails. The general procedure has the rest.
    this.wires =
      timing.isGeneral || !plan.opensLatches
        ? []
        : [...clocking.storage.keys()].filter((cell) => clocking.isTransparent(cell));
    const isLoaded = plan.isScanned.slice();
    for (const { latch } of this.slaves.values()) isLoaded[latch] = 1;
    this.builder = new CycleBuilder(clocking, frames, {
      resets: inverted(plan.resets),
      startEdge: plan.edge.map((edge, cell) => (isLoaded[cell] ? edge : Edge.None)),
      alwaysPulse: !columns.hasPulses,
      isConstrained: !timing.isGeneral,
      openLatches: new Set(this.wires),
    });
  }

  run(): Expansion {
    const { plan, columns, frames, timing, bits } = this;
    const { view, storage } = this.clocking;
    const loaded = storage.map(() => NO_GATE);
    for (const [at, flipFlop] of columns.scanned.entries()) loaded[flipFlop] = bits.loaded[at];
    const turned = (gate: number, isInverted?: boolean): number =>
      isInverted && gate !== NO_GATE ? frames.not(gate) : gate;
    for (const [flipFlop, { latch, isInverted }] of this.slaves) loaded[latch] = turned(loaded[flipFlop], isInverted);
    const cycles: Cycle[] = [];
    for (const at of bits.cycles.keys())
      cycles.push(this.cycle(at, at === 0 ? loaded : (this.shifted(loaded) ?? cycles[at - 1].next)));

    const states = [loaded, ...cycles.map(({ next }, at) => (at === 0 && this.shifted(loaded)) || next)].map((state) =>
      columns.scanned.map((flipFlop) => state[flipFlop]),
    );
    const outputCount = view.design.outputs.length;
    const last = cycles[cycles.length - 1];
    const ideal = [
      ...Array.from(view.circuit.outputs.subarray(0, outputCount), (gate) => last.moments[0].data.copies[gate]),
      ...last.next,
    ];
    const exceptions = timing.launch ? (plan.speed?.exceptions ?? []) : [];
    const { values, passes } = maskLateValues(
      this.clocking,
      frames,
      timing.isRelaxed ? [] : exceptions,
      cycles.slice(-2),
      ideal,
      () => this.builder.unknownFor(LATE_VALUE),
    );
    const [first, ...later] = last.moments;
    cycles[cycles.length - 1] = { ...last, moments: [{ ...first, passes: [...first.passes, ...passes] }, ...later] };
    const next = values.slice(outputCount);
    const read = [
      ...values.slice(0, outputCount).map((gate, at) => (plan.isMasked[at] ? NO_GATE : gate)),
      ...columns.scanned.map((flipFlop) => {
        const { latch = flipFlop, isInverted } = this.slaves.get(flipFlop) ?? {};
        return plan.isMasked[outputCount + flipFlop] ? NO_GATE : turned(next[latch], isInverted);
      }),
    ];
    const safe = frames.and(
      frames.not(frames.join(this.hazards(cycles, loaded), 1)),
      ...this.demands(),
      ...this.timed(),
    );
    const all = cycles.slice(-2).flatMap((cycle) => cycle.moments.map(({ data }) => data));
    const steady = timing.robust ? steadyGates(view.circuit, frames, all) : new Int32Array(0);
    const outputs: number[] = [];
    const responsePlaces = Int32Array.from(read, (gate) =>
      gate === NO_GATE ? -1 : outputs.push(frames.gates.add(GateFlag.Output, gate)) - 1,
    );
    const responseBits = Int32Array.from(read.keys()).filter((bit) => read[bit] !== NO_GATE);
    const circuit = { ...frames.gates.finish(Int32Array.from(outputs)), responseBits };
    const isSafe = safe === frames.bit(1) ? NO_GATE : safe;
    return {
      circuit,
      cycles,
      responsePlaces,
      isSafe,
      steady,
      states,
      isLeftOut: this.closingSites(),
      isLate: alwaysLate(this.clocking, exceptions),
      unknownSources: this.builder.unknownSources,
    };
  }

  private cycle(at: number, state: readonly number[]): Cycle {
    const { builder, plan, shifting } = this;
    const { cycles } = this.bits;
    const { inputs: primary, pulses } = cycles[at];
    if (this.hasChains) {
      const isLast = at === cycles.length - 1;
      const inputs = {
        primary,
        pulses,
        state,
        before: cycles[at - 1]?.inputs ?? shifting,
        after: isLast ? shifting : undefined,
      };
      // What may clock or reset a cell after the last pulse can be any state.
      return builder.cycle(inputs, !isLast || builder.exposed.length > 0);
    }
    const moment = builder.settled(primary, state);
    const next = this.clocking.storage.map(({ data }, cell) =>
      plan.isScanned[cell] ? moment.data.copies[data] : NO_GATE,
    );
    return { moments: [moment], control: [moment.control], next };
  }

  /** Gates that must be 0. Where the clocks really pulse, the state that they leave must be safe too. */
  private hazards(cycles: readonly Cycle[], loaded: readonly number[]): number[] {
    const { plan, builder, bits, timing, clocking } = this;
    const forbidden = timing.isGeneral ? plan.clashes : plan.forbidden;
    const moments = (forbidden.length === 0 ? [] : cycles).flatMap((cycle, at) => [
      ...cycle.moments,
      ...(this.hasChains ? [builder.settled(bits.cycles[at].inputs, cycle.next)] : []),
    ]);
    const unsafe = moments.flatMap(({ data }) => forbidden.map((gate) => data.copies[gate]));
    if (timing.isGeneral || !this.hasChains || builder.exposed.length === 0) return unsafe;
    // A glitch is enough to reset or to clock a cell. There is none on a pin that is steady with all that changes unknown.
    const inputs = [this.shifting, ...bits.cycles.map((cycle) => cycle.inputs)];
    const [off, on] = [true, false].map((areOff) =>
      builder.inFlux(inputs, [loaded, ...cycles.map(({ next }) => next)], areOff),
    );
    const pins = builder.exposed.flatMap((cell) => [
      builder.leavesRest(cell, off),
      ...asyncGates(clocking.storage[cell]).flatMap((gate) =>
        clocking.resting[gate] === Bit.Zero ? [] : on.copies[gate],
      ),
    ]);
    return [...unsafe, ...pins];
  }

  /** Gates that are 1 if a pattern needs this very procedure, so that it is graded as it was generated. */
  private demands(): number[] {
    const { frames, plan, timing, columns } = this;
    const { cycles } = this.bits;
    const clocksOf = (pulses: readonly number[]): number[] => pulses.slice(0, plan.clocks.length);
    if (!timing.isGeneral) return columns.hasPulses ? cycles.map(({ pulses }) => frames.join(clocksOf(pulses), 1)) : [];
    if (!timing.isExclusive) return [];
    const having = (gate: number, value: number): number => (value ? gate : frames.not(gate));
    // A scan enable cannot change within a clock period, unless the user says so.
    const [launch, capture] = cycles.slice(-2).map(({ inputs }) => inputs);
    const steady = (timing.launch === 'capture' ? plan.scanEnables : []).flatMap(({ input }) =>
      launch[input] === capture[input]
        ? []
        : frames.gates.add(GateFlag.Parity | GateFlag.InvertOutput, launch[input], capture[input]),
    );
    if (cycles.length > (timing.launch ? 2 : 1)) return [...steady, frames.join(cycles[0].pulses, 1)];
    const departures = cycles.flatMap(({ inputs, pulses }, at) => [
      ...Array.from(usualHolds(plan, timing, at)).flatMap((hold, input) =>
        hold < Hold.Unknown ? having(inputs[input], 1 - hold) : [],
      ),
      frames.not(frames.join(clocksOf(pulses), plan.hasCrossings ? 1 : 0)),
      ...pulses.slice(plan.clocks.length),
    ]);
    return [...steady, frames.join(departures, 1)];
  }

  private closingSites(): Uint8Array | undefined {
    const { view, storage, resting } = this.clocking;
    if (this.wires.length === 0) return undefined;
    const enables = this.wires.map((cell) => storage[cell].clock);
    return faninCone(view.circuit, enables).map((feeds, gate) => feeds & Number(resting[gate] !== Bit.Unknown));
  }

  /** Gates that are 1 if the launch and the capture pulse only what the constraints time against each other. */
  private timed(): number[] {
    const { frames, plan, timing, hasChains } = this;
    if (!plan.speed || !timing.launch || !hasChains) return [];
    const { domains, slowResets } = plan.speed;
    const [launch, capture] = this.bits.cycles.slice(-2);
    const pulses = (at: number): number => frames.or(launch.pulses[at], capture.pulses[at]);
    const mixed = domains.flatMap((own, at) =>
      domains.slice(0, at).flatMap((other, before) => (own === other ? [] : frames.and(pulses(at), pulses(before)))),
    );
    return [...mixed, ...slowResets.map((reset) => pulses(domains.length + reset))].map((gate) => frames.not(gate));
  }

  /** For launch on shift without chains. */
  private shifted(state: readonly number[]): number[] | undefined {
    const { scanned } = this.columns;
    const [shiftedIn] = this.bits.shiftedIn;
    if (shiftedIn === undefined) return undefined;
    const moved = [...state];
    for (const [at, flipFlop] of scanned.entries()) moved[flipFlop] = at === 0 ? shiftedIn : state[scanned[at - 1]];
    return moved;
  }
}

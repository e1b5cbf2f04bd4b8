// The next-state function of one clock cycle: the inputs are set, the logic settles, and some clocks and resets pulse.
// Whatever would depend on a delay, on a glitch or on the skew between two clocks is unknown.

import { Bit } from '../circuit/gate-graph.js';
import { faninCone } from '../circuit/reach.js';
import { type Clocking, Edge } from './clocking.js';
import { emptyFrame, type Frame, type FrameBuilder } from './frames.js';
import { clockGatePins, Glitch } from './glitches.js';
import { asyncGates, NO_GATE, type StorageGates } from './registers.js';
import type { Setting } from './settings.js';
import { type Moment, Settler, withAsync } from './settle.js';

export interface CycleInputs {
  /** By primary input: its gate, with the clocks off and the resets inactive. */
  readonly primary: readonly number[];
  /** By clock, and then by reset: a gate that is 1 if it pulses. */
  readonly pulses: readonly number[];
  /** By storage cell: its gate, or `NO_GATE` if it is unknown. */
  readonly state: readonly number[];
  /** What the primary inputs change from, and after the last cycle what they change to. `NO_GATE` is unknown. */
  readonly before: readonly number[];
  readonly after?: readonly number[];
}

export interface Cycle {
  /** Before the pulses, and then perhaps while the clocks are on. */
  readonly moments: readonly Moment[];
  /** Every frame that holds only gates before clock and asynchronous pins. */
  readonly control: readonly Frame[];
  /** By storage cell: its state afterwards, or `NO_GATE` if that is unknown. */
  readonly next: readonly number[];
}

export interface CycleRules {
  /** Each with its inactive value. */
  readonly resets: readonly Setting[];
  /** By storage cell: the `Edge` on which it loads, if its pin is known to start at rest. Only those of a chain have one. */
  readonly startEdge: Uint8Array;
  /** Whether all clocks pulse in every cycle. */
  readonly alwaysPulse: boolean;
  /** Whether the caller sees to it that no pattern moves the loose pins of cells in a chain. Otherwise they act. */
  readonly isConstrained: boolean;
  /** Latches that are built as wires. The caller must place no fault that could close one. */
  readonly openLatches: ReadonlySet<number>;
}

export class CycleBuilder {
  /** Cells in a chain whose asynchronous pins, or whose clock pin, can move while nothing pulses. */
  readonly exposed: readonly number[];
  /** By unknown that was made: the input of the view that it stands for, or a negative number. */
  readonly unknownSources: number[] = [];
  private readonly storage: readonly StorageGates[];
  private readonly controlCone: Uint8Array;
  private readonly whileOff: Settler;
  private whileOn: Settler | undefined;
  private readonly enables: readonly number[];
  /** By exposed cell: a gate that is not 0 once its clock pin has left its rest. */
  private readonly moved = new Map<number, number>();
  private unknowns = new Map<number, number>();
  private control: Frame[] = [];

  constructor(
    private readonly clocking: Clocking,
    private readonly frames: FrameBuilder,
    private readonly rules: CycleRules,
  ) {
    const { storage, view, inputs } = clocking;
    this.storage = storage;
    this.exposed = [...storage.keys()].filter((cell) => rules.startEdge[cell] !== Edge.None && this.isLoose(cell));
    const needsPin = (cell: number): boolean =>
      clocking.directClock[cell] < 0 || storage[cell].isLatch || this.isLoose(cell);
    const pins = storage.flatMap((own, cell) => [
      ...(needsPin(cell) && own.clock !== NO_GATE ? [own.clock] : []),
      ...asyncGates(own),
    ]);
    this.controlCone = faninCone(view.circuit, pins);
    this.whileOff = new Settler(clocking, frames, clocking.off, true, rules.openLatches);
    this.enables = clockGatePins(view, inputs.clocks).flatMap(({ enables }) => enables);
  }

  /** Only the settling, for flip-flops that are set and read directly. A clock that is not held is data like any other. */
  settled(primary: readonly number[], state: readonly number[]): Moment {
    this.unknowns = new Map();
    return this.settle(this.whileOff, primary, primary, this.openLatches(state));
  }

  /** Unless `needsAll`, only the cells of the chains get their next states. */
  cycle({ primary, pulses, state, before, after }: CycleInputs, needsAll: boolean): Cycle {
    const { clocking, frames, storage, rules } = this;
    const { clocks } = clocking.inputs;
    this.unknowns = new Map();
    this.control = [];
    const racing = this.with(primary, clocks, (_, { input }) => this.unknownFor(input));
    const first = this.settle(this.whileOff, racing, primary, this.onArrival(before, primary, this.openLatches(state)));
    const shown = storage.map((own) => first.data.sources[own.state]);
    const isWanted = (cell: number): boolean => needsAll || rules.startEdge[cell] !== Edge.None;

    const pulsed = this.with(primary, clocks, (at, { value }) => (value ? frames.not(pulses[at]) : pulses[at]));
    const edge = this.controlFrame(pulsed, shown, first);
    const isChanging = clocking.glitch.includes(Glitch.FromState);
    const changing = isChanging
      ? this.controlFrame(
          pulsed,
          shown.map((gate, cell) => (clocking.isSteady(cell) ? gate : NO_GATE)),
          first,
          edge,
        )
      : edge;
    const fires = storage.map(() => frames.bit(0));
    const load = (cell: number, { data }: Moment, pin: Frame): number => {
      const direct = clocking.directClock[cell];
      const { clock } = storage[cell];
      if (direct >= 0) fires[cell] = pulses[direct];
      else if (this.edgeOf(cell) === Edge.Leading)
        fires[cell] = frames.and(frames.not(first.control.copies[clock]), pin.copies[clock]);
      else fires[cell] = frames.and(first.control.copies[clock], frames.not(pin.copies[clock]));
      return this.unlessRacing(cell, frames.choose(fires[cell], data.copies[storage[cell].data], shown[cell]), pulses);
    };

    const next = storage.map(({ isLatch }, cell) => {
      if (isLatch || this.edgeOf(cell) === Edge.None || clocking.glitch[cell] === Glitch.FromClock) return NO_GATE;
      if (this.edgeOf(cell) === Edge.Trailing) return clocking.glitch[cell] ? NO_GATE : shown[cell];
      return load(cell, first, clocking.glitch[cell] ? changing : edge);
    });
    const isLate = (cell: number): boolean =>
      isWanted(cell) &&
      (storage[cell].isLatch ? this.edgeOf(cell) === Edge.Leading : this.edgeOf(cell) === Edge.Trailing);
    const late = [...storage.keys()].filter(isLate);
    const moments = [first];
    if (late.length > 0) {
      const meanwhile = next.map((gate, cell) => {
        if (storage[cell].isLatch) return this.heldWhileOn(cell, shown[cell], changing, pulses);
        if (gate === NO_GATE || (!rules.isConstrained && this.isLoose(cell))) return NO_GATE;
        // A pin that goes unknown may already have had its edge.
        const isGated = this.edgeOf(cell) === Edge.Trailing && clocking.directClock[cell] < 0;
        return isGated ? frames.choose(edge.copies[storage[cell].clock], gate, gate) : gate;
      });
      this.whileOn ??= new Settler(clocking, frames, clocking.on, rules.alwaysPulse, rules.openLatches);
      const second = this.settle(this.whileOn, racing, pulsed, meanwhile, first);
      moments.push(second);
      for (const cell of late) {
        if (!storage[cell].isLatch)
          next[cell] =
            next[cell] === NO_GATE || clocking.edge(cell) === Edge.None ? NO_GATE : load(cell, second, second.control);
        else if (clocking.glitch[cell] !== Glitch.FromClock) {
          fires[cell] =
            second.control.copies[storage[cell].clock] === NO_GATE
              ? frames.bit(1)
              : second.control.copies[storage[cell].clock];
          next[cell] = this.unlessRacing(cell, second.data.sources[storage[cell].state], pulses);
        }
      }
    }
    const wanted = next.map((gate, cell) => (isWanted(cell) ? gate : NO_GATE));
    const reset = this.underResets({ primary, pulses, state: wanted, before, after }, first, fires);
    return { moments, control: [...moments.map(({ control }) => control), ...this.control], next: reset };
  }

  /** The gates before the pins while every source moves among its values in any order. A pin that is definite has no glitch. */
  inFlux(
    primary: readonly (readonly number[])[],
    states: readonly (readonly number[])[],
    areClocksOff: boolean,
  ): Frame {
    const { frames } = this;
    const merged = (lists: readonly (readonly number[])[], offset: number): number[] =>
      lists[0].map((_, at) => {
        const values = [...new Set(lists.map((list) => list[at]))];
        if (values.includes(NO_GATE) || !this.controlCone[offset + at]) return NO_GATE;
        return values.length === 1
          ? values[0]
          : frames.or(frames.and(...values), frames.and(frames.or(...values), this.unknownFor(-1)));
      });
    const inputs = merged(primary, 0);
    return this.controlFrame(
      areClocksOff ? inputs : this.with(inputs, this.clocking.inputs.clocks, () => NO_GATE),
      merged(states, inputs.length),
    );
  }

  /** A gate that is not 0 if the clock pin of an exposed cell leaves its rest in this frame. */
  leavesRest(cell: number, { copies }: Frame): number {
    if (this.clocking.edge(cell) !== Edge.None) return this.frames.bit(0);
    const pin = copies[this.storage[cell].clock];
    return this.edgeOf(cell) === Edge.Leading ? pin : this.frames.not(pin);
  }

  /** The state once the inputs have changed, which may already clock or reset an exposed cell. */
  private onArrival(
    before: readonly number[],
    primary: readonly number[],
    state: readonly number[],
  ): readonly number[] {
    if (this.rules.isConstrained || this.exposed.length === 0) return state;
    const others = this.withoutExposed(state);
    return this.expose(state, this.controlFrame(primary, others), this.inFlux([before, primary], [others], true));
  }

  /** The state after the asynchronous pins have acted. Under constraints only a fault makes them. */
  private underResets(
    { primary, pulses, state, after }: CycleInputs,
    first: Moment,
    fires: readonly number[],
  ): number[] {
    const { frames, storage, rules, clocking } = this;
    const resetPulses = pulses.slice(clocking.inputs.clocks.length);
    const anyReset = frames.join(resetPulses, 1);
    const shown = storage.map((own) => first.data.sources[own.state]);
    const active = this.with(primary, rules.resets, (at, { value }) =>
      value ? frames.not(resetPulses[at]) : resetPulses[at],
    );
    const meanwhile = shown.map((gate, cell) =>
      anyReset !== frames.bit(0) && asyncGates(storage[cell]).length > 0 && this.controlCone[storage[cell].state]
        ? frames.choose(anyReset, this.unknownFor(-1), gate)
        : gate,
    );
    const pins = anyReset === frames.bit(0) ? first.data : this.controlFrame(active, meanwhile, first);
    const next = state.map((gate, cell) => {
      if (gate === NO_GATE) return gate;
      const own = storage[cell];
      const value = withAsync(frames, own, gate, pins, () => this.unknownFor(own.state));
      if (rules.isConstrained) return value;
      // A reset races with a clock, at its own cells and through the data of all others.
      const loose = this.isLoose(cell) ? asyncGates(own).map((pin) => pins.copies[pin]) : [];
      return this.spoiled(cell, value, frames.and(fires[cell], frames.or(anyReset, ...loose)));
    });
    if (rules.isConstrained || this.exposed.length === 0) return next;
    const [earlier, later] = [shown, next].map((it) => this.withoutExposed(it));
    const moving = this.inFlux([primary, active, after ?? primary], [earlier, later], true);
    return this.expose(next, this.controlFrame(primary, later), moving);
  }

  /** Exposed cells under the pins that are surely active in the end, and under those that may move on the way there. */
  private expose(state: readonly number[], end: Frame, moving: Frame): number[] {
    const changed = [...state];
    for (const cell of this.exposed) {
      const own = this.storage[cell];
      const unknown = (): number => this.unknownFor(own.state);
      // A clock gate that is opaque at rest follows its enable a cycle late, so a pin that has moved is never trusted again.
      const moved = this.frames.or(this.moved.get(cell) ?? this.frames.bit(0), this.leavesRest(cell, moving));
      this.moved.set(cell, moved);
      if (state[cell] === NO_GATE) continue;
      const clocked = this.spoiled(cell, state[cell], moved);
      changed[cell] = withAsync(this.frames, own, withAsync(this.frames, own, clocked, end, unknown), moving, unknown);
    }
    return changed;
  }

  /** What a latch shows while the clocks are on, unless it is open then. */
  private heldWhileOn(cell: number, shown: number, changing: Frame, pulses: readonly number[]): number {
    const { clocking } = this;
    if (clocking.glitch[cell] === Glitch.FromClock) return NO_GATE;
    // One that closes on this edge samples on it, and one that may open for a moment keeps nothing.
    if (this.edgeOf(cell) !== Edge.Leading)
      return clocking.glitch[cell] ? NO_GATE : this.unlessRacing(cell, shown, pulses);
    return clocking.glitch[cell] ? this.spoiled(cell, shown, changing.copies[this.storage[cell].clock]) : shown;
  }

  private unlessRacing(cell: number, value: number, pulses: readonly number[]): number {
    const { frames } = this;
    return this.spoiled(
      cell,
      value,
      frames.join(
        this.clocking.crossings[cell].map(([own, other]) => frames.and(pulses[own], pulses[other])),
        1,
      ),
    );
  }

  private spoiled(cell: number, value: number, when: number): number {
    return when === this.frames.bit(0)
      ? value
      : this.frames.choose(when, this.unknownFor(this.storage[cell].state), value);
  }

  private isLoose(cell: number): boolean {
    return this.clocking.edge(cell) === Edge.None || this.clocking.hasLooseReset(cell);
  }

  /** Of a loose cell outside the chains nothing is known, except what it shows as an open latch. */
  private edgeOf(cell: number): Edge {
    return this.isLoose(cell) ? this.rules.startEdge[cell] : this.clocking.edge(cell);
  }

  /** Only a latch that is surely closed while the clocks are off still has its state. */
  private openLatches(state: readonly number[]): number[] {
    return state.map((gate, cell) =>
      this.storage[cell].isLatch && this.edgeOf(cell) !== Edge.Leading ? NO_GATE : gate,
    );
  }

  private withoutExposed(state: readonly number[]): number[] {
    return state.map((gate, cell) => (this.isLoose(cell) ? NO_GATE : gate));
  }

  private with(
    primary: readonly number[],
    settings: readonly Setting[],
    gate: (at: number, setting: Setting) => number,
  ): number[] {
    const changed = [...primary];
    for (const [at, setting] of settings.entries()) changed[setting.input] = gate(at, setting);
    return changed;
  }

  private settle(
    settler: Settler,
    racing: readonly number[],
    primary: readonly number[],
    state: readonly number[],
    earlier?: Moment,
  ): Moment {
    const { circuit } = this.clocking.view;
    const [data, control] = [racing, primary].map((inputs) => emptyFrame(circuit, this.sources(inputs, state)));
    if (earlier) this.latchEnables(earlier, control);
    return settler.settle(data, control, this.controlCone, (input) => this.unknownFor(input), earlier);
  }

  /** With a `moment`, it is one later in the same pulse. */
  private controlFrame(
    primary: readonly number[],
    state: readonly number[],
    moment?: Moment,
    ...bases: Frame[]
  ): Frame {
    const frame = emptyFrame(this.clocking.view.circuit, this.sources(primary, state, this.controlCone));
    if (moment) {
      for (const { input } of this.clocking.view.loops) frame.sources[input] = moment.data.sources[input];
      this.latchEnables(moment, frame);
    }
    this.frames.extend(frame, moment ? [...bases, moment.control] : [], this.controlCone);
    this.control.push(frame);
    return frame;
  }

  /** A clock gate cell keeps the enable that it had before the pulse. */
  private latchEnables({ control }: Moment, { copies }: Frame): void {
    for (const gate of this.enables) copies[gate] = control.copies[gate];
  }

  private sources(primary: readonly number[], state: readonly number[], needed?: Uint8Array): number[] {
    const { inputCount, fixedInputs } = this.clocking.view.circuit;
    return Array.from({ length: inputCount }, (_, input) => {
      if (fixedInputs && fixedInputs[input] !== Bit.Unknown) return this.frames.bit(fixedInputs[input]);
      const known = input < primary.length ? primary[input] : (state[input - primary.length] ?? NO_GATE);
      return known !== NO_GATE || needed?.[input] === 0 ? known : this.unknownFor(input);
    });
  }

  /** One for each input of the view and cycle, so that the frames of a cycle share what only it reaches. */
  unknownFor(input: number): number {
    let gate = this.unknowns.get(input);
    if (gate === undefined) {
      gate = this.frames.bit(Bit.Unknown);
      this.unknowns.set(input, gate);
      this.unknownSources.push(input);
    }
    return gate;
  }
}

// Lets a moment settle: open latches pass their data, and loops take what their inputs decide.

import { Bit } from '../circuit/gate-graph.js';
import { faninCone, fanoutCone } from '../circuit/reach.js';
import type { Clocking } from './clocking.js';
import type { Frame, FrameBuilder } from './frames.js';
import { asyncGates, NO_GATE, type StorageGates } from './registers.js';

/** The design at a moment at which nothing changes. */
export interface Moment {
  /** All gates, with the clocks unknown, since data that a clock feeds races with it. */
  readonly data: Frame;
  /** The gates before clock and asynchronous pins, with the clocks as they are. */
  readonly control: Frame;
  /** Earlier passes over loops. */
  readonly passes: readonly Frame[];
}

/** Latches and cut loops whose values need only those of earlier levels. In a cyclic one, they need each other's. */
interface Level {
  /** Inputs of the view. */
  readonly members: readonly number[];
  readonly dataCone: Uint8Array;
  readonly controlCone: Uint8Array;
  readonly isCyclic: boolean;
}

/** Past so many latches in a row, the rest are taken as one loop. */
const MOST_LEVELS = 64;
const MOST_PASSES = 4;

/** For one phase of the clocks. */
export class Settler {
  private readonly levels: Level[] = [];
  private readonly latchAt = new Map<number, number>();
  private readonly loopAt = new Map<number, number>();

  /** `values` are the gates' `Bit`s in that phase. `isSure` says that the clocks always take those values. The `open` latches never close. */
  constructor(
    private readonly clocking: Clocking,
    private readonly frames: FrameBuilder,
    private readonly values: Uint8Array,
    private readonly isSure: boolean,
    private readonly open: ReadonlySet<number>,
  ) {
    const { view, storage } = clocking;
    for (const [cell, { isLatch, state, clock }] of storage.entries())
      if (isLatch && clock !== NO_GATE) this.latchAt.set(state, cell);
    for (const { input, net } of view.loops) this.loopAt.set(input, view.netGate[net]);
    for (let open = [...this.latchAt.keys(), ...this.loopAt.keys()]; open.length > 0; ) {
      const isWaiting = fanoutCone(view.circuit, open);
      const isReady = (input: number): boolean =>
        [this.dataOf(input), this.controlsOf(input)].flat().every((gate) => !isWaiting[gate]);
      const ready = this.levels.length < MOST_LEVELS ? open.filter(isReady) : [];
      const members = ready.length > 0 ? ready : open;
      const dataCone = faninCone(
        view.circuit,
        members.flatMap((input) => this.dataOf(input)),
      );
      const controlCone = faninCone(
        view.circuit,
        members.flatMap((input) => this.controlsOf(input)),
      );
      this.levels.push({ members, dataCone, controlCone, isCyclic: ready.length === 0 });
      open = ready.length > 0 ? open.filter((input) => !isReady(input)) : [];
    }
  }

  /**
   * Fills two frames that have their sources. A latch's is what it holds while it is closed, and is replaced by what it
   * shows. `unknownFor` gives an unknown that stands for an input of the view.
   */
  settle(
    data: Frame,
    control: Frame,
    controlCone: Uint8Array,
    unknownFor: (input: number) => number,
    earlier?: Moment,
  ): Moment {
    const { frames } = this;
    const bases = earlier ? [earlier.data, earlier.control] : [];
    const passes: Frame[] = [];
    const set = (input: number, gate: number, ...into: Frame[]): void => {
      for (const { sources } of into) sources[input] = gate;
    };
    for (const { members, dataCone, controlCone: enables, isCyclic } of this.levels) {
      const held = members.map((input) => data.sources[input]);
      let shown = isCyclic ? members.map(unknownFor) : held;
      for (let pass = 0; pass < (isCyclic ? Math.min(members.length, MOST_PASSES) : 1); pass++) {
        const [own, pins] = isCyclic
          ? [data, control].map(({ sources, copies }) => ({ sources: [...sources], copies: copies.slice() }))
          : [data, control];
        if (isCyclic) for (const [at, input] of members.entries()) set(input, shown[at], own, pins);
        frames.extend(own, [pins, ...passes, ...bases], dataCone);
        frames.extend(pins, [own, ...passes, ...bases], enables);
        if (isCyclic) passes.push(own, pins);
        shown = members.map((input, at) => this.shown(input, held[at], own, pins, unknownFor));
      }
      for (const [at, input] of members.entries()) set(input, shown[at], data, control);
    }
    frames.extend(data, [control, ...passes, ...bases]);
    frames.extend(control, [data, ...passes, ...bases], controlCone);
    return { data, control, passes };
  }

  private shown(
    input: number,
    held: number,
    data: Frame,
    control: Frame,
    unknownFor: (input: number) => number,
  ): number {
    const cell = this.latchAt.get(input);
    const [passed = NO_GATE] = this.dataOf(input).map((gate) => data.copies[gate]);
    if (cell === undefined) return passed;
    const own = this.clocking.storage[cell];
    // A closed latch takes no data, which breaks the loops through masters and slaves. Only a fault can open it.
    const value = this.isFixed(cell)
      ? passed === NO_GATE
        ? held
        : passed
      : this.frames.choose(control.copies[own.clock], passed === NO_GATE ? unknownFor(input) : passed, held);
    return withAsync(this.frames, own, value, control, () => unknownFor(input));
  }

  /** Whether a clock alone opens and closes it, or it is taken as open. As for a flip-flop, faults on that path are then left out. */
  private isFixed(cell: number): boolean {
    return (this.isSure && this.clocking.directClock[cell] >= 0) || this.open.has(cell);
  }

  private dataOf(input: number): number[] {
    const latch = this.clocking.storage[this.latchAt.get(input) ?? -1];
    if (!latch) return [this.loopAt.get(input) as number];
    return this.values[latch.clock] === Bit.Zero ? [] : [latch.data];
  }

  private controlsOf(input: number): number[] {
    const cell = this.latchAt.get(input);
    if (cell === undefined) return [];
    const latch = this.clocking.storage[cell];
    return [...(this.isFixed(cell) ? [] : [latch.clock]), ...asyncGates(latch)];
  }
}

/** A cell's state under its asynchronous pins. One that is unknown leaves known only the value that it would set. */
export function withAsync(
  frames: FrameBuilder,
  { clear, preset }: StorageGates,
  state: number,
  { copies }: Frame,
  unknown: () => number,
): number {
  let value = state;
  if (preset !== NO_GATE) value = frames.or(value, copies[preset]);
  if (clear !== NO_GATE) value = frames.and(value, frames.not(copies[clear]));
  // Cells differ in which of the two wins.
  return preset === NO_GATE || clear === NO_GATE
    ? value
    : frames.or(value, frames.and(copies[preset], copies[clear], unknown()));
}

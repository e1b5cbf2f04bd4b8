// What can be said of a design's clocking from the held inputs alone. cycle.ts builds the logic of a cycle on it.

import { constantValues } from '../circuit/evaluate.js';
import { Bit } from '../circuit/gate-graph.js';
import { fanoutCone } from '../circuit/reach.js';
import type { ScanView } from '../circuit/scan-cut.js';
import { followedInputs } from '../circuit/trace.js';
import { findGlitches, Glitch } from './glitches.js';
import { asyncGates, type StorageGates, storageGates } from './registers.js';
import { inverted, type Setting, unknown, withSettings } from './settings.js';

/** The edge of a clock pulse on which a flip-flop loads. */
export enum Edge {
  None,
  Leading,
  Trailing,
}

export interface ClockInputs {
  /** By primary input: its `Bit` while nothing pulses, or anything else if it is free. */
  readonly held: Uint8Array;
  /** Each with its off value. */
  readonly clocks: readonly Setting[];
  /** By clock: a number that it shares with those whose trees are balanced against its own. */
  readonly groups: readonly number[];
}

/** A path between two clock groups, on which the result depends on their skew if both pulse. Clocks go by their index. */
export type Crossing = readonly [own: number, other: number];

export class Clocking {
  readonly storage: readonly StorageGates[];
  /** By gate: its `Bit` with the clocks off, with them on, and with them unknown. */
  readonly off: Uint8Array;
  readonly on: Uint8Array;
  readonly resting: Uint8Array;
  /** By storage cell: the clock whose plain copy or complement its pin is, or -1 if that passes other logic. */
  readonly directClock: Int32Array;
  /** By storage cell: its `Glitch`. */
  readonly glitch: Uint8Array;
  private crossingsByCell: (readonly Crossing[])[] | undefined;

  constructor(
    readonly view: ScanView,
    readonly inputs: ClockInputs,
  ) {
    const { circuit } = view;
    const { held, clocks } = inputs;
    this.storage = storageGates(view);
    [this.off, this.on, this.resting] = [clocks, inverted(clocks), unknown(clocks)].map((it) =>
      constantValues(circuit, withSettings(held, it)),
    );
    const source = followedInputs(circuit, this.resting);
    const clockAt = new Map(clocks.map(({ input }, clock) => [input, clock]));
    this.directClock = Int32Array.from(this.storage, ({ clock }) => clockAt.get(source[clock] >> 1) ?? -1);
    const glitches = findGlitches(view, this.resting, clocks, (cell) => this.isSteady(cell));
    this.glitch = Uint8Array.from(this.storage, ({ clock }) => glitches[clock] ?? Glitch.None);
  }

  /** The edge on which a flip-flop may load, or a latch open. None if its pin can move while the clocks are off. */
  edge(cell: number): Edge {
    const rest = this.off[this.storage[cell].clock];
    return rest === Bit.Zero ? Edge.Leading : rest === Bit.One ? Edge.Trailing : Edge.None;
  }

  /** Whether it surely keeps its state for as long as its clock is on. */
  isSteady(cell: number): boolean {
    return this.directClock[cell] >= 0 && this.edge(cell) === Edge.Trailing;
  }

  /** Whether it is a latch that the held inputs keep open. */
  isTransparent(cell: number): boolean {
    const { isLatch, clock } = this.storage[cell];
    return isLatch && this.resting[clock] === Bit.One;
  }

  /** Whether no held input keeps its asynchronous pins inactive. */
  hasLooseReset(cell: number): boolean {
    return asyncGates(this.storage[cell]).some((gate) => this.resting[gate] !== Bit.Zero);
  }

  /** By gate: whether a clock reaches it. */
  coneOf(clock: number): Uint8Array {
    return fanoutCone(this.view.circuit, [this.inputs.clocks[clock].input], this.resting);
  }

  /** By storage cell. Only what changes on the very edge that the cell samples on can race with it. */
  get crossings(): readonly (readonly Crossing[])[] {
    this.crossingsByCell ??= this.findCrossings();
    return this.crossingsByCell;
  }

  private findCrossings(): Crossing[][] {
    const { storage } = this;
    const { clocks, groups } = this.inputs;
    const found = storage.map((): Crossing[] => []);
    if (new Set(groups).size < 2) return found;
    const clocksOf = storage.map((): number[] => []);
    for (const clock of clocks.keys()) {
      const cone = this.coneOf(clock);
      for (const [cell, own] of storage.entries()) if (cone[own.clock]) clocksOf[cell].push(clock);
    }
    for (const other of clocks.keys()) {
      for (const edge of [Edge.Leading, Edge.Trailing]) {
        const opposite = Edge.Leading + Edge.Trailing - edge;
        const changing = [...storage.keys()].filter(
          (cell) => clocksOf[cell].includes(other) && this.edge(cell) !== opposite,
        );
        if (changing.length === 0) continue;
        const isReached = this.throughLatches(changing);
        for (const [cell, { data, clock, isLatch }] of storage.entries()) {
          // A latch samples when it closes. The enable of a clock gate must be steady around the leading edge.
          const samples = this.edge(cell) !== (isLatch ? edge : opposite);
          if (!(samples && isReached[data]) && !(edge === Edge.Leading && isReached[clock])) continue;
          for (const own of clocksOf[cell]) if (groups[own] !== groups[other]) found[cell].push([own, other]);
        }
      }
    }
    return found;
  }

  /** What a change of these cells reaches, also through latches, any of which may be open if its own clock is late. */
  private throughLatches(cells: readonly number[]): Uint8Array {
    const { storage, view, resting } = this;
    const roots = cells.map((cell) => storage[cell].state);
    for (;;) {
      const isReached = fanoutCone(view.circuit, roots, resting);
      const mayPass = ({ isLatch, data, clock, state }: StorageGates): boolean =>
        isLatch && !isReached[state] && isReached[data] + isReached[clock] > 0;
      const passed = storage.filter((cell) => mayPass(cell));
      if (passed.length === 0) return isReached;
      for (const { state } of passed) roots.push(state);
    }
  }
}

// Finds loads, cycles and unloads in a stream of tester cycles. It goes by what the pins do, not by procedures' names.
import { InputError } from '../../../base/io/errors.js';
import type { Protocol } from '../../protocol/protocol.js';
import { flipped, longestChain } from '../schedule.js';
import type { Cycle } from './execute.js';
import { levelAt, pulseSpan, strobeTimes } from './levels.js';
import { Pins } from './pins.js';
import type { Statement } from './syntax.js';
import type { Wiring } from './wiring.js';

/** A pattern as the file applies it, in `0`, `1` and `X`. */
export interface Found {
  readonly where: Statement;
  readonly loaded: string[];
  readonly captured: string[];
  /** Each cycle's inputs and pulses, and the outputs that are expected in the last. */
  readonly cycles: { inputs: string; pulses: string }[];
  outputs: string;
  /** Why it is not a pattern of this protocol. */
  flaw?: string;
}

/** Nothing else tells a launch that has no pulse from a vector that only sets the pins up. */
const LAUNCH_ROUTINE = /launch/i;

export class Recognizer {
  private readonly found: Found[] = [];
  private readonly pins: Pins;
  private readonly longest: number;
  private readonly counts = { all: 0, scans: 0 };
  /** By chain: the bits that went in since the last cycle that was no shift. */
  private shiftedIn: string[][];
  /** By chain: the values that were expected from bits that are only shifted through. */
  private readonly flushed: Set<string>[];
  /** The pattern whose cycles are under way, and the one that is being shifted out. */
  private open: Found | undefined;
  private unloading: Found | undefined;
  /** Outputs that were read with no pulse, the inputs that this cycle left, and whether they came too late. */
  private measured: { inputs: string; outputs: string; where: Statement; early?: string; flaw?: string } | undefined;
  private idleLaunch: { inputs: string; pulses: string; routine: string } | undefined;
  /** What is wrong with the cycles since the last shift. */
  private flaw: string | undefined;
  /** What is wrong with the latest of them if it is the capture, and not a launch on shift. */
  private captureFlaw: string | undefined;
  /** Whether a scan routine has run since the last pattern began. */
  private hasScanned = false;

  constructor(
    private readonly protocol: Protocol,
    private readonly wiring: Wiring,
    private readonly spend: (steps: number, cycle: Cycle) => void,
  ) {
    this.pins = new Pins(protocol, wiring);
    this.flushed = protocol.chains.map(() => new Set());
    this.longest = longestChain(protocol);
    this.shiftedIn = protocol.chains.map(() => []);
  }

  add(cycle: Cycle): void {
    const hasChains = this.protocol.chains.length > 0;
    const isScan = hasChains && cycle.isInScanRoutine;
    this.spend(isScan ? this.pins.shiftHolds.length : 4 * cycle.levels.length + 100, cycle);
    this.counts.all++;
    this.counts.scans += Number(isScan);
    if (isScan) this.addScanCycle(cycle);
    else if (hasChains) this.addCycle(cycle);
    else this.addCombinational(cycle);
  }

  finish(): Found[] {
    if (this.protocol.chains.length === 0 && this.open) this.open.flaw ??= 'no output is read';
    this.endCycles();
    this.endUnload();
    return this.found;
  }

  /** As in a `PatternSet`. */
  get chainTest(): string[] {
    return this.flushed.map((values) => [...values].sort().join(''));
  }

  /** Whether there were cycles, and none that scans. */
  get isAllSetUp(): boolean {
    return this.counts.all > 0 && this.counts.scans === 0;
  }

  private get shifts(): number {
    return this.shiftedIn[0]?.length ?? 0;
  }

  private addScanCycle(cycle: Cycle): void {
    const { pins, protocol } = this;
    this.endCycles();
    this.hasScanned = true;
    if (cycle.pulsing.size === 0) {
      this.readChains(cycle, () => true);
      if (this.unloading) this.unloading.flaw ??= pins.brokenHold(cycle);
      this.flaw ??= pins.brokenHold(cycle);
      return;
    }
    const [start, end] = pulseSpan(cycle);
    pins.checkShift(cycle, start, end);
    this.readChains(cycle, (time) => time < start);
    protocol.chains.forEach(({ input }, chain) => {
      this.shiftedIn[chain].push(levelAt(cycle, this.wiring.inputs[input], start));
    });
    this.flaw = undefined;
    this.readChains(cycle, (time) => {
      if (time >= start && time < end) throw new InputError('a scan output is read while a clock is on', cycle.where);
      return time >= end;
    });
  }

  /** What comes out is the last pattern's response, and after that what went in, as in a chain test. */
  private readChains(cycle: Cycle, isDue: (time: number) => boolean): void {
    const { protocol, shifts, unloading } = this;
    let checked: { time: number; showsChains: boolean } | undefined;
    protocol.chains.forEach(({ output, stages, isInverted }, chain) => {
      const { expected, strobeTime: time = 0 } = cycle.waveforms[this.wiring.outputs[output]] ?? {};
      if (expected === undefined || !isDue(time)) return;
      if (checked?.time !== time) checked = { time, showsChains: this.pins.showsChains(cycle, time) };
      if (!checked.showsChains) return;
      const stage = stages[stages.length - 1 - shifts];
      if (stage) {
        // With no pulse between the load and the unload, this is a chain test too.
        if (
          unloading?.cycles.every(({ pulses }) => !pulses.includes('1')) &&
          unloading.loaded[stage.cell] === flipped(expected, stage.isInverted !== isInverted)
        )
          this.flushed[chain].add(expected);
        if (unloading && stage.cell >= 0)
          unloading.captured[stage.cell] = flipped(expected, stage.isInverted !== isInverted);
        return;
      }
      const actual = flipped(this.shiftedIn[chain][shifts - stages.length], isInverted);
      this.flushed[chain].add(expected);
      if (actual === expected) return;
      const problem = `${expected} is expected on "${protocol.outputs[output]}", but the design's chain gives ${actual}`;
      throw new InputError(`${problem} for a bit that is only shifted through`, cycle.where);
    });
  }

  /** A cycle outside the scan routines. Before the first load it is set-up, which leaves nothing that is known. */
  private addCycle(cycle: Cycle): void {
    if (!this.open && this.shifts === 0) return;
    const { pins, measured } = this;
    const { where } = cycle;
    const [start, end] = pulseSpan(cycle);
    const inputs = pins.inputsAt(cycle, start);
    const earlier = measured?.inputs === inputs ? measured : undefined;
    const outputs = pins.expected(cycle, (time) => time < start, earlier?.outputs);
    const early = earlier?.early ?? pins.readTooEarly(cycle, start);
    this.flaw ??= pins.brokenHold(cycle);
    if (cycle.pulsing.size === 0) {
      // A reset may have acted, so what is shifted out next is no longer what went in.
      if (this.flaw) this.open ??= this.begin(where);
      const isRead = /[01]/.test(outputs) || this.wiring.outputs.some((signal) => cycle.passed.includes(signal));
      if (isRead) this.measured = { inputs, outputs, where, early, flaw: pins.brokenCaptureHold(cycle, start) };
      else if (LAUNCH_ROUTINE.test(cycle.routine) && cycle.passed.length > 0)
        this.idleLaunch = { inputs, pulses: pins.pulses(cycle), routine: cycle.routine };
      return;
    }
    const pulses = [...cycle.pulsing].flatMap((signal) => cycle.waveforms[signal]?.pulse ?? []);
    const isTogether = pulses.every((time, at) => time === pulses[at % 2]);
    this.flaw ??= pins.wrongPulses(cycle) ?? (isTogether ? undefined : 'the clocks do not pulse at the same time');
    this.flaw ??= pins.raceWithClock(cycle, start, end) ?? pins.brokenHold(cycle, start) ?? early;
    this.open ??= this.begin(where);
    // The vector that sets the inputs of a launch may come before its pulse.
    this.takeIdleLaunch(this.open, cycle.routine);
    this.open.cycles.push({ inputs, pulses: pins.pulses(cycle) });
    this.open.outputs = outputs;
    this.captureFlaw = pins.brokenCaptureHold(cycle, start);
    this.measured = undefined;
  }

  /** Outputs that are read before an input changes, and those that are read after, make a pattern each. */
  private addCombinational(cycle: Cycle): void {
    const { pins, wiring } = this;
    const times = strobeTimes(cycle, wiring.outputs);
    const passed = new Set(cycle.passed);
    const isRead = times.length > 0 || wiring.outputs.some((signal) => passed.has(signal));
    if (!isRead && !LAUNCH_ROUTINE.test(cycle.routine)) return;
    const whole = [{ first: Number.POSITIVE_INFINITY, last: Number.POSITIVE_INFINITY }];
    // A launch is followed by the change that it prepares, so the outputs must be read after all of that.
    const early = this.open && pins.readTooEarly(cycle, Number.POSITIVE_INFINITY);
    for (const { first, last } of times.length > 0 ? pins.steadySpans(cycle, times) : whole) {
      this.open ??= this.begin(cycle.where);
      this.open.cycles.push({ inputs: pins.inputsAt(cycle, first), pulses: '' });
      this.open.outputs = pins.expected(cycle, (time) => time >= first && time <= last);
      this.open.flaw ??= early ?? pins.wrongPulses(cycle) ?? pins.raceWithStrobe(cycle, first);
      this.open.flaw ??= pins.brokenCaptureHold(cycle, first);
      if (isRead) this.open = undefined;
    }
  }

  private begin(where: Statement): Found {
    const { protocol } = this;
    const unknown = (): string[] => protocol.cells.map(() => 'X');
    const pattern: Found = { where, loaded: unknown(), captured: unknown(), cycles: [], outputs: '' };
    protocol.chains.forEach(({ stages }, chain) => {
      for (const [at, { cell, isInverted }] of stages.entries())
        if (cell >= 0) pattern.loaded[cell] = flipped(this.shiftedIn[chain].at(-1 - at) ?? 'X', isInverted);
    });
    this.endUnload();
    this.found.push(pattern);
    return pattern;
  }

  private takeIdleLaunch({ cycles }: Found, routine?: string): void {
    const { idleLaunch } = this;
    if (idleLaunch && idleLaunch.routine !== routine)
      cycles.push({ inputs: idleLaunch.inputs, pulses: idleLaunch.pulses });
    this.idleLaunch = undefined;
  }

  private endCycles(): void {
    const { measured } = this;
    // Outputs that are read with no pulse after them make a last cycle, unless the one before has its own.
    if (measured && !/[01]/.test(this.open?.outputs ?? '')) {
      this.open ??= this.begin(measured.where);
      this.takeIdleLaunch(this.open);
      this.open.cycles.push({ inputs: measured.inputs, pulses: '0'.repeat(this.protocol.pulsed.length) });
      this.open.outputs = measured.outputs;
      this.flaw ??= measured.early;
      this.captureFlaw = measured.flaw;
    }
    const { open } = this;
    if (open) {
      open.flaw ??= this.flaw ?? this.captureFlaw;
      [this.unloading, this.open, this.flaw, this.captureFlaw] = [open, undefined, undefined, undefined];
    }
    [this.measured, this.idleLaunch] = [undefined, undefined];
  }

  /** The last bit needs no shift of its own. */
  private endUnload(): void {
    if (this.unloading && (!this.hasScanned || this.shifts < this.longest - 1))
      this.unloading.flaw ??= 'the chains are not shifted out';
    this.unloading = undefined;
    this.hasScanned = false;
    this.shiftedIn = this.shiftedIn.map(() => []);
  }
}

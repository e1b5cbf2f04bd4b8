// The bits of a pattern, and which of them the search is free to choose.

import { InputError } from '../../base/io/errors.js';
import { freeName } from '../../base/util/free-name.js';
import { bitsToText, textToBits } from '../../design/circuit/bit-text.js';
import { Bit } from '../../design/circuit/gate-graph.js';
import { inputNames, outputNames, type ScanView } from '../../design/circuit/scan-cut.js';
import { inverted, type Setting, withSettings } from '../../design/clocking/settings.js';
import { Hold, type ScanPlan } from '../rules/plan.js';
import type { PatternSet } from './pattern-set.js';

/** What makes the second state of a two-cycle test: the logic's response to the first, or one more shift. */
export type Launch = 'capture' | 'shift';

export interface Timing {
  /** Absent for tests of one cycle. */
  readonly launch?: Launch;
  /** Whether the primary inputs keep their values from the first cycle to the second. */
  readonly steadyInputs?: boolean;
  /** Whether cases may ask for values that have no hazard. */
  readonly robust?: boolean;
  /** Default: two with a `launch`, which the last two then are, and otherwise one. */
  readonly cycles?: number;
  /**
   * In the usual procedure every clock pulses, or some do where paths cross between them, and no reset acts. In the
   * general one, each pattern chooses its pulses, and only the user's holds apply. It needs chains.
   */
  readonly isGeneral?: boolean;
  /** For generation: only those patterns count that no simpler procedure holds. */
  readonly isExclusive?: boolean;
  /** For generation: the general procedure with the scan enables on and no reset pulse, which is far easier to search. */
  readonly isOnScanPath?: boolean;
  /** For generation: no value is masked for a false or multicycle path. */
  readonly isRelaxed?: boolean;
}

/** A stimulus taken apart. `pulses` go by clock, and then by reset. */
export interface PatternParts<Bits = string> {
  readonly loaded: Bits;
  readonly cycles: readonly { readonly inputs: Bits; readonly pulses: Bits }[];
  /** For launch on shift without chains, one bit: what the first cell takes. */
  readonly shiftedIn: Bits;
}

/** With no chains, a shift moves the flip-flops up in declared order and takes this bit in. */
const SHIFTED_IN = 'scan-in';

/** The holds of a cycle of the usual procedure, counted from 0. */
export function usualHolds({ held, shift, scanEnables }: ScanPlan, { launch }: Timing, cycle: number): Uint8Array {
  if (launch === undefined) return held;
  if (launch === 'shift' && cycle === 0) return shift;
  return withSettings(held, inverted(scanEnables.filter(({ input }) => held[input] === Hold.Free)));
}

/** The inputs that a pattern can pulse, each with the value that it rests at. */
export function pulsedInputs({ chains, clocks, resets }: ScanPlan): Setting[] {
  return chains.length > 0 ? [...clocks, ...inverted(resets)] : [];
}

/**
 * A stimulus has the primary inputs, the scanned flip-flops, the primary inputs again for each further cycle, and,
 * unless all clocks and no resets pulse, a bit for each of those in each cycle.
 */
export class Columns {
  readonly inputs: string[];
  readonly outputs: string[];
  /** The flip-flops that have columns. */
  readonly scanned: number[];
  /** By column: the index of its free bit, or the complement (`~`) of the `Bit` that it always has. */
  readonly sources: number[] = [];
  freeCount = 0;
  readonly cycleCount: number;
  readonly hasPulses: boolean;
  /** All clocks and no reset. */
  readonly usualPulses: string;
  private readonly primaryCount: number;
  private readonly shiftsIn: boolean;
  private readonly isClock: boolean[] = [];

  constructor(view: ScanView, plan: ScanPlan, timing: Timing) {
    const { launch, steadyInputs, isGeneral, cycles = launch ? 2 : 1 } = timing;
    const { held, clocks, chains } = plan;
    const [states, responses] = [inputNames(view), outputNames(view)];
    const outputCount = view.design.outputs.length;
    this.scanned = [...plan.isScanned.keys()].filter((flipFlop) => plan.isScanned[flipFlop]);
    this.inputs = [...states.slice(0, held.length), ...this.scanned.map((flipFlop) => states[held.length + flipFlop])];
    this.outputs = [
      ...responses.slice(0, outputCount),
      ...this.scanned.map((flipFlop) => responses[outputCount + flipFlop]),
    ];

    const pulsed = pulsedInputs(plan);
    this.cycleCount = cycles;
    this.primaryCount = held.length;
    this.hasPulses = isGeneral === true || plan.hasCrossings;
    this.usualPulses = pulsed.map((_, at) => Number(at < clocks.length)).join('');
    this.shiftsIn = launch === 'shift' && chains.length === 0 && this.scanned.length > 0;

    const heldCells = new Map(plan.heldCells?.map(({ input, value }) => [input, value]));
    const enables = timing.isOnScanPath ? plan.scanEnables.filter(({ input }) => held[input] === Hold.Free) : [];
    const general = withSettings(plan.alwaysHeld, enables);
    const taken = new Set(this.inputs);
    const addColumn = (name: string, suffix: string): void => {
      const isTaken = (stem: string): boolean => taken.has(stem + suffix);
      // A suffixed name must not be the one that a later input is due.
      const stem = isTaken(name) ? freeName(name, (it) => isTaken(it) || taken.has(it)) : name;
      taken.add(stem + suffix);
      this.inputs.push(stem + suffix);
    };
    const sourceOf = (hold: number): number => (hold === Hold.Free ? this.freeCount++ : ~hold);
    for (let cycle = 0, before = 0; cycle < cycles; cycle++) {
      const start = this.sources.length;
      for (const { input } of clocks) this.isClock[start + input] = true;
      (isGeneral ? general : usualHolds(plan, timing, cycle)).forEach((hold, input) => {
        if (cycle > 0) addColumn(states[input], `@${cycle + 1}`);
        const isSteady = steadyInputs && cycle > 0 && cycle === cycles - 1 && hold === Hold.Free;
        const mayChange = isGeneral && launch === 'shift' && plan.scanEnables.some((it) => it.input === input);
        this.sources.push(isSteady && !mayChange ? this.sources[before + input] : sourceOf(hold));
      });
      for (const cell of cycle === 0 ? this.scanned : [])
        this.sources.push(sourceOf(heldCells.get(held.length + cell) ?? Hold.Free));
      before = start;
    }
    if (this.shiftsIn) {
      addColumn(SHIFTED_IN, '@2');
      this.sources.push(this.freeCount++);
    }
    for (let cycle = 0; this.hasPulses && cycle < cycles; cycle++) {
      for (const [at, { input }] of pulsed.entries()) {
        addColumn(states[input], `@pulse${cycle > 0 ? cycle + 1 : ''}`);
        this.sources.push(sourceOf((isGeneral && !timing.isOnScanPath) || at < clocks.length ? Hold.Free : Hold.Zero));
      }
    }
  }

  /** Takes a stimulus apart, or anything else that goes by column. `spell` gives the pulses that have no columns. */
  split<Bits extends string | number[]>(bits: Bits, spell = (text: string): Bits => text as Bits): PatternParts<Bits> {
    const { primaryCount, usualPulses } = this;
    let at = 0;
    const take = (count: number): Bits => {
      at += count;
      return bits.slice(at - count, at) as Bits;
    };
    const [first, loaded] = [take(primaryCount), take(this.scanned.length)];
    const inputs = Array.from({ length: this.cycleCount }, (_, cycle) => (cycle === 0 ? first : take(primaryCount)));
    const shiftedIn = take(Number(this.shiftsIn));
    const cycles = inputs.map((it) => ({
      inputs: it,
      pulses: this.hasPulses ? take(usualPulses.length) : spell(usualPulses),
    }));
    return { loaded, cycles, shiftedIn };
  }

  /** The reverse. A pattern with fewer cycles starts with idle ones, in which nothing pulses or changes. */
  join({ loaded, cycles, shiftedIn }: PatternParts): string {
    const idle = { inputs: cycles[0].inputs, pulses: '0'.repeat(this.usualPulses.length) };
    const all = [...new Array(this.cycleCount - cycles.length).fill(idle), ...cycles];
    const [first, ...later] = all.map(({ inputs }) => inputs);
    return [first, loaded, ...later, shiftedIn, ...(this.hasPulses ? all.map(({ pulses }) => pulses) : [])].join('');
  }

  stimulus(vector: Uint8Array): string {
    const { sources } = this;
    if (sources.length === vector.length) return bitsToText(vector);
    const bits = new Uint8Array(sources.length);
    for (let at = 0; at < bits.length; at++) bits[at] = sources[at] < 0 ? ~sources[at] : vector[sources[at]];
    return bitsToText(bits);
  }

  /** A tester cannot leave open whether an input pulses. */
  withPulsesSet(vector: Uint8Array): Uint8Array {
    const first = this.sources.length - (this.hasPulses ? this.cycleCount * this.usualPulses.length : 0);
    const open = this.sources.slice(first).filter((source) => vector[source] === Bit.Unknown);
    return open.length === 0 ? vector : vector.map((bit, source) => (open.includes(source) ? Bit.Zero : bit));
  }

  /** The free bits of patterns that are in column order. What they give a clock is ignored: it is not theirs to set. */
  vectors({ patterns, file = 'patterns' }: PatternSet): Uint8Array[] {
    const { sources, inputs } = this;
    return patterns.map(({ stimulus, line, file: included }, index) => {
      const bits = textToBits(stimulus);
      if (sources.length === this.freeCount) return bits;
      const vector = new Uint8Array(this.freeCount).fill(Bit.Unknown);
      sources.forEach((source, column) => {
        const fixed = source < 0 ? ~source : vector[source];
        if (bits[column] === Bit.Unknown || this.isClock[column]) return;
        if (fixed !== Bit.Unknown && fixed !== bits[column]) {
          const problem = `input "${inputs[column]}" is ${bits[column]}, but this test holds it at ${fixed}`;
          throw new InputError(problem, { file: included ?? file, line: line ?? index + 1 });
        }
        if (source >= 0) vector[source] = bits[column];
      });
      return vector;
    });
  }
}

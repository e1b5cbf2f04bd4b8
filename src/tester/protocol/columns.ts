// The bits of a pattern, and which of them the search is free to choose.

import { InputError } from '../../base/io/errors.js';
import { freeName } from '../../base/util/free-name.js';
import { bitsToText, textToBits } from '../../design/circuit/bit-text.js';
import { Bit } from '../../design/circuit/gate-graph.js';
import { inputNames, outputNames, type ScanView } from '../../design/circuit/scan-cut.js';
import { inverted, withSettings } from '../rules/justify.js';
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
}

/** Ends the name of a second-cycle column. */
export const SECOND_CYCLE = '@2';
/** With no chains, a shift moves the flip-flops up in declared order and takes this bit in. */
const SHIFTED_IN = 'scan-in';

/** A stimulus has the primary inputs, the scanned flip-flops, and for two cycles the primary inputs again. */
export class Columns {
  readonly inputs: string[];
  readonly outputs: string[];
  /** The flip-flops that have columns. */
  readonly scanned: number[];
  /** By column: the index of its free bit, or the complement (`~`) of the `Bit` that it always has. */
  readonly sources: number[] = [];
  freeCount = 0;
  private readonly isClock: boolean[] = [];

  constructor(view: ScanView, plan: ScanPlan, { launch, steadyInputs }: Timing) {
    const { held, scanEnables, clocks, chains } = plan;
    const [states, responses] = [inputNames(view), outputNames(view)];
    const outputCount = view.design.outputs.length;
    this.scanned = [...plan.isScanned.keys()].filter((flipFlop) => plan.isScanned[flipFlop]);
    this.inputs = [...states.slice(0, held.length), ...this.scanned.map((flipFlop) => states[held.length + flipFlop])];
    this.outputs = [
      ...responses.slice(0, outputCount),
      ...this.scanned.map((flipFlop) => responses[outputCount + flipFlop]),
    ];

    const capturing = withSettings(held, inverted(scanEnables.filter(({ input }) => held[input] === Hold.Free)));
    const first = launch === undefined ? held : launch === 'shift' ? plan.shift : capturing;
    const sourceOf = (hold: number): number => (hold === Hold.Free ? this.freeCount++ : ~hold);
    for (const hold of first) this.sources.push(sourceOf(hold));
    for (const _ of this.scanned) this.sources.push(this.freeCount++);
    for (const { input } of clocks) this.isClock[input] = true;
    if (launch === undefined) return;
    const taken = new Set(this.inputs);
    const addSecond = (name: string): void => {
      const isTaken = (stem: string): boolean => taken.has(stem + SECOND_CYCLE);
      // A suffixed name must not be the one that a later input is due.
      const stem = isTaken(name) ? freeName(name, (it) => isTaken(it) || taken.has(it)) : name;
      taken.add(stem + SECOND_CYCLE);
      this.inputs.push(stem + SECOND_CYCLE);
    };
    capturing.forEach((hold, input) => {
      this.isClock[this.sources.length] = this.isClock[input];
      addSecond(states[input]);
      this.sources.push(steadyInputs && hold === Hold.Free ? this.sources[input] : sourceOf(hold));
    });
    if (launch !== 'shift' || chains.length > 0 || this.scanned.length === 0) return;
    addSecond(SHIFTED_IN);
    this.sources.push(this.freeCount++);
  }

  stimulus(vector: Uint8Array): string {
    const { sources } = this;
    if (sources.length === vector.length) return bitsToText(vector);
    return bitsToText(Uint8Array.from(sources, (source) => (source < 0 ? ~source : vector[source])));
  }

  /** The free bits of patterns that are in column order. What they give a clock is ignored: it is not theirs to set. */
  vectors({ patterns, file = 'patterns' }: PatternSet): Uint8Array[] {
    const { sources, inputs } = this;
    return patterns.map(({ stimulus, line }, index) => {
      const bits = textToBits(stimulus);
      if (sources.length === this.freeCount) return bits;
      const vector = new Uint8Array(this.freeCount).fill(Bit.Unknown);
      sources.forEach((source, column) => {
        const fixed = source < 0 ? ~source : vector[source];
        if (bits[column] === Bit.Unknown || this.isClock[column]) return;
        if (fixed !== Bit.Unknown && fixed !== bits[column]) {
          const problem = `input "${inputs[column]}" is ${bits[column]}, but this test holds it at ${fixed}`;
          throw new InputError(problem, { file, line: line ?? index + 1 });
        }
        if (source >= 0) vector[source] = bits[column];
      });
      return vector;
    });
  }
}

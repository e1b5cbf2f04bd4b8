// Counts toggles. A bit that a pattern leaves open is taken as 0, and a cell whose value is unknown as changing.

import { Bit } from '../../design/circuit/gate-graph.js';
import { FaultListBuilder } from '../../faults/lists/fault-list.js';
import { BlockSimulator } from '../../sim/block-simulator.js';
import type { Activity } from './activity.js';

/** Percents over the patterns: of a load's neighbouring bits that differ, and of the scan cells that change in its busiest cycle. */
export interface PowerSummary {
  readonly shiftPeak: number;
  readonly shiftMean: number;
  readonly capturePeak: number;
  readonly captureMean: number;
}

export class PowerMeter {
  /** What the counts are shares of. */
  readonly pairCount: number;
  readonly cellCount: number;
  /** It holds the last block that `captureToggles` was given. */
  readonly simulator: BlockSimulator;

  constructor(readonly activity: Activity) {
    const { loads, states, circuit } = activity;
    this.pairCount = loads.reduce((sum, { length }) => sum + Math.max(0, length - 1), 0);
    this.cellCount = states[0].length;
    this.simulator = new BlockSimulator(circuit, new FaultListBuilder().finish(), 'ternary');
  }

  shiftToggles(vector: Uint8Array): number {
    let toggles = 0;
    for (const load of this.activity.loads) {
      for (let at = 0, before = 0; at < load.length; at++) {
        const code = load[at];
        const bit = code < 0 ? ~code : (vector[code >> 1] ^ code) & 1;
        if (at > 0) toggles += bit ^ before;
        before = bit;
      }
    }
    return toggles;
  }

  /** By vector: the most cells that one of its cycles changes. */
  captureToggles(vectors: readonly Uint8Array[]): number[] {
    const { simulator } = this;
    const { states, circuit } = this.activity;
    const { lanes, words, inputUnknown } = simulator;
    const most = vectors.map(() => 0);
    const counts = new Int32Array(lanes);
    const ones = (gate: number, word: number): number => (gate < 0 ? 0 : simulator.onesWord(gate, word));
    const unknown = (gate: number, word: number): number => (gate < 0 ? -1 : simulator.unknownWord(gate, word));
    for (let first = 0; first < vectors.length; first += lanes) {
      const block = vectors.slice(first, first + lanes);
      simulator.setPatterns(block);
      inputUnknown.fill(0).fill(-1, block[0].length * words, circuit.inputCount * words);
      simulator.simulateGood(block.length);
      for (let cycle = 1; cycle < states.length; cycle++) {
        const [before, after] = [states[cycle - 1], states[cycle]];
        counts.fill(0);
        for (let word = 0; word * 32 < block.length; word++) {
          for (let cell = 0; cell < before.length; cell++) {
            const [was, is] = [before[cell], after[cell]];
            let changed = (ones(was, word) ^ ones(is, word)) | unknown(was, word) | unknown(is, word);
            for (; changed !== 0; changed &= changed - 1) counts[word * 32 + 31 - Math.clz32(changed & -changed)]++;
          }
        }
        for (const lane of block.keys()) most[first + lane] = Math.max(most[first + lane], counts[lane]);
      }
    }
    return most;
  }

  /** A cell's state after the first cycle, in a lane of the last block. */
  captured(cell: number, lane: number): Bit {
    const gate = this.activity.states[1][cell];
    return gate < 0 ? Bit.Unknown : this.simulator.value(gate, lane);
  }
}

export function summarizePower(
  portions: readonly { meter: PowerMeter; vectors: readonly Uint8Array[] }[],
): PowerSummary {
  const share = (count: number, whole: number): number => (100 * count) / Math.max(1, whole);
  const shift = portions.flatMap(({ meter, vectors }) =>
    vectors.map((it) => share(meter.shiftToggles(it), meter.pairCount)),
  );
  const capture = portions.flatMap(({ meter, vectors }) =>
    meter.captureToggles(vectors).map((it) => share(it, meter.cellCount)),
  );
  const rounded = (value: number): number => Math.round(value * 100) / 100;
  const peak = (all: readonly number[]): number => rounded(all.reduce((most, it) => Math.max(most, it), 0));
  const mean = (all: readonly number[]): number =>
    rounded(all.reduce((sum, it) => sum + it, 0) / Math.max(1, all.length));
  return { shiftPeak: peak(shift), shiftMean: mean(shift), capturePeak: peak(capture), captureMean: mean(capture) };
}

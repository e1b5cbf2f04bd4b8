// Three-valued simulation of a set-up from an unknown state, one change of the inputs at a time. What would depend on
// a race is unknown.

import { InputError } from '../../base/io/errors.js';
import { textToBits } from '../../design/circuit/bit-text.js';
import { constantValues } from '../../design/circuit/evaluate.js';
import { Bit } from '../../design/circuit/gate-graph.js';
import type { ScanView } from '../../design/circuit/scan-cut.js';
import { clockGatePins } from '../../design/clocking/glitches.js';
import { NO_GATE, type StorageGates, storageGates } from '../../design/clocking/registers.js';
import { type Setting, withSettings } from '../../design/clocking/settings.js';
import type { SetupRow } from './rows.js';

/** State that still changes after so many rounds is taken to oscillate. */
const MOST_ROUNDS = 64;

/** By input of the view: its `Bit` after the last row. Throws where an output is not what a row expects. */
export function simulateSetup(view: ScanView, rows: readonly SetupRow[], clocks: readonly Setting[]): Uint8Array {
  const { design, circuit } = view;
  const machine = new Machine(view, clocks);
  for (const { inputs, outputs, pulses, where } of rows) {
    const levels = textToBits(inputs);
    machine.apply(levels);
    for (const [output, expected] of [...outputs].entries()) {
      const actual = '01X'[machine.values[circuit.outputs[output]]];
      if (expected === 'X' || expected === actual) continue;
      const name = design.netNames[design.outputs[output]];
      throw new InputError(`${expected} is expected on "${name}", but the design gives ${actual}`, where);
    }
    if (pulses.length === 0) continue;
    machine.apply(levels.map((level, input) => (pulses.includes(input) ? level ^ 1 : level)));
    machine.apply(levels);
  }
  return machine.sources;
}

/** A cell's state once these values have followed those `before`. */
export function nextState(cell: StorageGates, state: Bit, before: Uint8Array, values: Uint8Array): Bit {
  const { isLatch, clock, data, clear, preset } = cell;
  const [was, is] = clock === NO_GATE ? [Bit.Unknown, Bit.Unknown] : [before[clock], values[clock]];
  const sampled = either(before[data], values[data]);
  let next = state;
  if (isLatch && is !== Bit.Zero) next = is === Bit.One ? values[data] : either(state, values[data]);
  else if (isLatch) next = was === Bit.Zero ? state : either(state, values[data]);
  else if (was !== Bit.One && is !== Bit.Zero)
    next = was === Bit.Zero && is === Bit.One ? sampled : either(state, sampled);
  const [cleared, set] = [clear, preset].map((gate) => values[gate] ?? Bit.Zero);
  // A reset that ends as the clock comes may or may not win.
  if (before[clear] > Bit.Zero && next !== state) next = either(next, Bit.Zero);
  if (before[preset] > Bit.Zero && next !== state) next = either(next, Bit.One);
  if (cleared !== Bit.Zero && set !== Bit.Zero) return Bit.Unknown;
  if (cleared !== Bit.Zero) return cleared === Bit.One ? Bit.Zero : either(next, Bit.Zero);
  if (set !== Bit.Zero) return set === Bit.One ? Bit.One : either(next, Bit.One);
  return next;
}

function either(first: Bit, second: Bit): Bit {
  return first === second ? first : Bit.Unknown;
}

class Machine {
  readonly sources: Uint8Array;
  /** By gate. */
  values: Uint8Array;
  private readonly storage: readonly StorageGates[];
  private readonly clockGates: ReturnType<typeof clockGatePins>;
  /** By gate: its value with the clocks off. */
  private readonly off: Uint8Array;

  constructor(
    private readonly view: ScanView,
    clocks: readonly Setting[],
  ) {
    this.sources = new Uint8Array(view.circuit.inputCount).fill(Bit.Unknown);
    this.values = constantValues(view.circuit, this.sources);
    this.storage = storageGates(view);
    this.clockGates = clockGatePins(view, clocks);
    this.off = constantValues(view.circuit, withSettings(this.sources, clocks));
  }

  apply(levels: Uint8Array): void {
    const { sources, storage } = this;
    sources.set(levels);
    for (let round = 0, hasChanged = true; hasChanged; round++) {
      const before = this.values;
      this.values = this.evaluate(before);
      hasChanged = false;
      for (const cell of storage) {
        const state = sources[cell.state];
        const next = nextState(cell, state, before, this.values);
        sources[cell.state] = round < MOST_ROUNDS ? next : either(state, next);
        hasChanged ||= sources[cell.state] !== state;
      }
    }
  }

  /** A clock gate cell keeps its enable while its clock is on. */
  private evaluate(before: Uint8Array): Uint8Array {
    const { view, sources, off } = this;
    const plain = constantValues(view.circuit, sources);
    const kept = this.clockGates.flatMap(({ enables, clockPins }) => {
      if (clockPins.every((pin) => plain[pin] === off[pin] && plain[pin] !== Bit.Unknown)) return [];
      const isSure = clockPins.every((pin) => plain[pin] !== Bit.Unknown && off[pin] !== Bit.Unknown);
      const wasOn = clockPins.every((pin) => before[pin] === plain[pin]);
      return enables.map((gate): [number, Bit] => [
        gate,
        isSure && wasOn ? before[gate] : either(before[gate], plain[gate]),
      ]);
    });
    return kept.length === 0 ? plain : constantValues(view.circuit, sources, new Map(kept));
  }
}

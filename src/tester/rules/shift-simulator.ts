// Tries shift conditions on random states. A cell shifts if its clock pulses, no reset acts, and its next state equals
// one other cell's state or one input, or the complement, on every vector. That is a guess until links.ts proves it.

import { Random } from '../../base/util/random.js';
import { Bit } from '../../design/circuit/gate-graph.js';
import { faninCone } from '../../design/circuit/reach.js';
import type { ScanView } from '../../design/circuit/scan-cut.js';
import { NO_SOURCE } from '../../design/circuit/trace.js';
import { asyncGates, NO_GATE, type StorageGates } from '../../design/clocking/registers.js';
import { inverted, type Setting, unknown } from '../../design/clocking/settings.js';
import { FaultListBuilder } from '../../faults/lists/fault-list.js';
import { BlockSimulator } from '../../sim/block-simulator.js';
import { edgeOf } from './clocks.js';
import { Hold } from './plan.js';

/** What a shift does under one condition. */
export interface Links {
  /** By gate, for the cells' data and the outputs: the input of the view that it follows, as in `followedInputs`. */
  readonly source: Int32Array;
  /** By storage cell: its `Edge`; `None` if it cannot be part of a chain. */
  readonly edge: Uint8Array;
}

/** With 64 vectors, a wrong guess is rare enough for the search. */
const WORDS = 2;

export class ShiftSimulator {
  /** How many conditions are simulated at once. */
  readonly width: number;
  private readonly simulator: BlockSimulator;
  private readonly random: Int32Array;
  /** By the first word of a signature: the input that has it, as `input * 2`, or its complement. */
  private readonly owner = new Map<number, number>();
  /** Latches in the clock network, as in a clock gate. */
  private readonly gating: readonly StorageGates[];
  private readonly source: Int32Array;

  constructor(
    private readonly view: ScanView,
    private readonly storage: readonly StorageGates[],
    private readonly clocks: readonly Setting[],
  ) {
    const { circuit } = view;
    const random = new Random(1);
    this.simulator = new BlockSimulator(circuit, new FaultListBuilder().finish(), 'wide');
    this.width = this.simulator.words / WORDS;
    this.random = new Int32Array(circuit.inputCount * WORDS);
    for (let input = 0; input < circuit.inputCount; input++) {
      let word = 0;
      while (word === 0 || word === -1 || this.owner.has(word)) word = random.bits() | 0;
      this.owner.set(word, input * 2).set(~word, input * 2 + 1);
      this.random.set([word, random.bits()], input * WORDS);
    }
    this.gating = gatingLatches(view, storage);
    this.source = new Int32Array(circuit.gateCount).fill(NO_SOURCE);
  }

  /** Each condition has a `Hold` for every primary input. What `judge` is given lasts only for that call. */
  try<Result>(conditions: readonly Uint8Array[], judge: (links: Links, condition: Uint8Array) => Result): Result[] {
    const { simulator, storage, view, source } = this;
    const { inputOnes, words } = simulator;
    for (let input = 0; input < view.circuit.inputCount; input++) {
      for (let word = 0; word < words; word++) {
        const hold = conditions[Math.floor(word / WORDS)]?.[input] ?? view.circuit.fixedInputs?.[input] ?? Hold.Free;
        inputOnes[input * words + word] = hold < Hold.Unknown ? -hold : this.random[input * WORDS + (word % WORDS)];
      }
    }
    this.simulate(this.clocks);
    for (const { state, clock, data } of this.gating) {
      for (let word = 0; word < words; word++) {
        const open = simulator.onesWord(clock, word);
        inputOnes[state * words + word] =
          (open & simulator.onesWord(data, word)) | (~open & inputOnes[state * words + word]);
      }
    }
    const [off, on] = [this.clocks, inverted(this.clocks)].map((clocks) => {
      this.simulate(clocks);
      return conditions.map((_, at) =>
        Uint8Array.from(storage, (cell) =>
          asyncGates(cell).some((gate) => this.bit(gate, at) !== Bit.Zero) ? Bit.Unknown : this.bit(cell.clock, at),
        ),
      );
    });
    // Data that a clock feeds follows nothing.
    this.simulate(unknown(this.clocks));
    const observed = view.circuit.outputs.subarray(0, view.design.outputs.length + storage.length);
    return conditions.map((condition, at) => {
      for (const gate of observed) source[gate] = this.followed(gate, at);
      return judge({ source, edge: off[at].map((bit, cell) => edgeOf(bit, on[at][cell])) }, condition);
    });
  }

  /** The `Bit` that a gate has on all vectors of a condition of the last try. */
  bit(gate: number, condition: number): Bit {
    if (gate === NO_GATE) return Bit.Unknown;
    const word = this.simulator.onesWord(gate, condition * WORDS);
    return (word === 0 || word === -1) && word === this.simulator.onesWord(gate, condition * WORDS + 1)
      ? word & 1
      : Bit.Unknown;
  }

  private simulate(clocks: readonly Setting[]): void {
    const { inputOnes, words, lanes } = this.simulator;
    for (const { input, value } of clocks)
      for (let word = 0; word < words; word++)
        inputOnes[input * words + word] = value < Hold.Unknown ? -value : this.random[input * WORDS + (word % WORDS)];
    this.simulator.simulateGood(lanes);
  }

  private followed(gate: number, condition: number): number {
    const found = this.owner.get(this.simulator.onesWord(gate, condition * WORDS));
    if (found === undefined) return NO_SOURCE;
    return (this.random[(found >> 1) * WORDS + 1] ^ -(found & 1)) ===
      this.simulator.onesWord(gate, condition * WORDS + 1)
      ? found
      : NO_SOURCE;
  }
}

export function gatingLatches({ circuit }: ScanView, storage: readonly StorageGates[]): StorageGates[] {
  const clocked = storage.filter(({ clock }) => clock !== NO_GATE);
  const feedsClock = faninCone(
    circuit,
    clocked.map(({ clock }) => clock),
  );
  return clocked.filter(({ isLatch, state }) => isLatch && feedsClock[state]);
}

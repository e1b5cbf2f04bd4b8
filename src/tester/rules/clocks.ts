// Finds the clock inputs from the flip-flops' clock pins.

import { constantValues } from '../../design/circuit/evaluate.js';
import { Bit, type GateGraph } from '../../design/circuit/gate-graph.js';
import { faninCone } from '../../design/circuit/reach.js';
import { followedInputs, NO_SOURCE } from '../../design/circuit/trace.js';
import { Edge } from '../../design/clocking/clocking.js';
import { NO_GATE, type StorageGates } from '../../design/clocking/registers.js';
import type { Setting } from '../../design/clocking/settings.js';
import { Hold, type OpenSetting } from './plan.js';

const CLOCK_NAME = /cl(oc)?k|(^|_)t?ck($|[_\d[])/i;

/** Such an input controls a clock, though its name has the word. */
const CONTROL_NAME = /en|sel|gat|mode|byp|div|stop|dis|off|req|ctr?l/i;

export interface ClockClues {
  /** By primary input. */
  readonly names: readonly string[];
  /** A `Hold` for each. */
  readonly inputs: Uint8Array;
  /** By gate: whether it reaches a primary output or the data of any storage. */
  readonly feedsData: Uint8Array;
}

/** A clock rests at 0, unless all that it clocks directly loads on the falling edge. */
export function findClocks(
  circuit: GateGraph,
  storage: readonly StorageGates[],
  clues: ClockClues,
  chosen?: readonly OpenSetting[],
): Setting[] {
  const { names, inputs, feedsData } = clues;
  const values = constantValues(circuit, inputs);
  const source = followedInputs(circuit, values);
  const clocked = storage.filter(({ clock }) => clock !== NO_GATE);
  const pins = clocked.flatMap(({ isLatch, clock }) => (isLatch ? [] : clock));
  const direct = new Set(pins.map((gate) => source[gate]).filter((it) => it !== NO_SOURCE && it >> 1 < names.length));
  const merit = (input: number): number =>
    4 * Number(direct.has(input * 2) || direct.has(input * 2 + 1)) +
    2 * Number(CLOCK_NAME.test(names[input])) +
    1 -
    feedsData[input];
  const best = likeliestInputs(
    circuit,
    values,
    names.map((_, input) => merit(input)),
  );
  // A second clock behind a multiplexer, or one that only opens latches, is known by its name alone.
  const feedsClock = faninCone(
    circuit,
    clocked.map(({ clock }) => clock),
  );
  const named = names.flatMap((name, input) =>
    feedsClock[input] &&
    !feedsData[input] &&
    inputs[input] === Hold.Free &&
    CLOCK_NAME.test(name) &&
    !CONTROL_NAME.test(name)
      ? input
      : [],
  );
  const found = [...new Set([...pins.map((gate) => best[gate]), ...named])]
    .filter((input) => input >= 0)
    .sort((a, b) => a - b);
  const clocks: readonly OpenSetting[] = chosen ?? found.map((input) => ({ input }));
  return clocks.map(({ input, value }) => ({
    input,
    value: value ?? Number(direct.has(input * 2 + 1) && !direct.has(input * 2)),
  }));
}

/** By gate: the input of the highest merit that feeds it, or -1 if none has any. */
function likeliestInputs(
  { gateCount, fanin, pinGate }: GateGraph,
  values: Uint8Array,
  merits: readonly number[],
): Int32Array {
  const best = new Int32Array(gateCount).fill(-1);
  for (let input = 0; input < merits.length; input++)
    if (merits[input] > 0 && values[input] === Bit.Unknown) best[input] = input;
  for (let pin = 0; pin < fanin.length; pin++) {
    const gate = pinGate[pin];
    const isBetter = (merits[best[fanin[pin]]] ?? 0) > (merits[best[gate]] ?? 0);
    if (isBetter && values[gate] === Bit.Unknown) best[gate] = best[fanin[pin]];
  }
  return best;
}

/** What a pulse does at a clock pin, from its values with the clocks off and on. For a latch, when it opens. */
export function edgeOf(off: number, on: number): Edge {
  if (off === Bit.Zero && on === Bit.One) return Edge.Leading;
  return off === Bit.One && on === Bit.Zero ? Edge.Trailing : Edge.None;
}

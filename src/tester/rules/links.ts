// Proves what a shift does under a condition: by constant propagation where that shows it, and otherwise by SAT.

import { constantValues } from '../../design/circuit/evaluate.js';
import { Bit, type GateGraph } from '../../design/circuit/gate-graph.js';
import type { ScanView } from '../../design/circuit/scan-cut.js';
import { followedInputs, NO_SOURCE } from '../../design/circuit/trace.js';
import { Edge } from '../../design/clocking/clocking.js';
import { asyncGates, type StorageGates } from '../../design/clocking/registers.js';
import { inverted, type Setting, unknown, withSettings } from '../../design/clocking/settings.js';
import { constantLiteral, Formula } from '../../sat/cnf/formula.js';
import { solveNow } from '../../sat/solvers/builtin.js';
import { edgeOf } from './clocks.js';
import { gatingLatches, type Links } from './shift-simulator.js';

const PROOF_CONFLICTS = 20_000;
const MOST_REFUTATIONS = 50;

export interface ProvenLinks extends Links {
  /** By gate: its `Bit` under the condition, with the clocks unknown, off and on. */
  readonly shifting: Uint8Array;
  readonly off: Uint8Array;
  readonly on: Uint8Array;
  /** The gates that follow their source by function alone. */
  readonly functional: ReadonlySet<number>;
}

/** `guesses` are sources by gate, for those that constant propagation leaves open. */
export function proveLinks(
  view: ScanView,
  storage: readonly StorageGates[],
  clocks: readonly Setting[],
  condition: Uint8Array,
  guesses?: ReadonlyMap<number, number>,
): ProvenLinks {
  const { circuit } = view;
  const inputs = new Uint8Array(circuit.inputCount).fill(Bit.Unknown);
  inputs.set(condition);
  const under = (settings: readonly Setting[]): Uint8Array => constantValues(circuit, withSettings(inputs, settings));
  // The latch of a clock gate takes its enable while the clocks are off, and keeps it while they are on.
  const gating = gatingLatches(view, storage);
  for (let hasNews = gating.length > 0; hasNews; ) {
    const [off, shifting] = [clocks, unknown(clocks)].map(under);
    const opened = gating.filter(
      ({ state, clock, data }) =>
        inputs[state] === Bit.Unknown && off[clock] === Bit.One && shifting[data] !== Bit.Unknown,
    );
    for (const { state, data } of opened) inputs[state] = shifting[data];
    hasNews = opened.length > 0;
  }
  const [shifting, off, on] = [unknown(clocks), clocks, inverted(clocks)].map(under);
  const source = followedInputs(circuit, shifting);
  const open = [...(guesses ?? [])].filter(([gate]) => source[gate] === NO_SOURCE && shifting[gate] === Bit.Unknown);
  const proven = provenFollowers(circuit, shifting, open);
  for (const [gate, input] of proven) source[gate] = input;
  const mayBeReset = (cell: StorageGates): boolean => asyncGates(cell).some((gate) => shifting[gate] !== Bit.Zero);
  const edge = Uint8Array.from(storage, (cell) =>
    mayBeReset(cell) ? Edge.None : edgeOf(off[cell.clock], on[cell.clock]),
  );
  return { source, edge, shifting, off, on, functional: new Set(proven.map(([gate]) => gate)) };
}

/** One formula asks whether any claim fails. A model refutes some, and the rest are asked again. */
function provenFollowers(circuit: GateGraph, values: Uint8Array, claims: [number, number][]): [number, number][] {
  const { gateCount, inputCount, kind, faninStart, fanin } = circuit;
  for (let round = 0, open = claims; open.length > 0 && round < MOST_REFUTATIONS; round++) {
    const needed = new Uint8Array(gateCount);
    for (const [gate, source] of open) [needed[gate], needed[source >> 1]] = [1, 1];
    for (let gate = gateCount - 1; gate >= inputCount; gate--)
      if (needed[gate] && values[gate] === Bit.Unknown)
        for (const driver of fanin.subarray(faninStart[gate], faninStart[gate + 1])) needed[driver] = 1;
    const formula = new Formula();
    const literals = new Int32Array(gateCount);
    for (let gate = 0; gate < gateCount; gate++) {
      if (!needed[gate]) continue;
      if (values[gate] !== Bit.Unknown) literals[gate] = constantLiteral(values[gate]);
      else if (gate < inputCount) literals[gate] = formula.variable();
      else
        literals[gate] = formula.gate(
          kind[gate],
          Array.from(fanin.subarray(faninStart[gate], faninStart[gate + 1]), (it) => literals[it]),
        );
    }
    const pairs = open.map(([gate, source]) => [literals[gate], literals[source >> 1] ^ (source & 1)]);
    formula.clause(pairs.map(([first, second]) => formula.difference(first, second)));
    const model = solveNow(formula.finish(), PROOF_CONFLICTS + 100 * open.length);
    if (!model) return model === false ? open : [];
    const value = (literal: number): number => model[literal >> 1] ^ (literal & 1);
    open = open.filter((_, at) => value(pairs[at][0]) === value(pairs[at][1]));
  }
  return [];
}

// Combinational equivalence of two forms of a design, by SAT sweeping. Both go into one hashed graph, and a net that is
// proven equal to its namesake is merged with it, so that the logic behind it falls together again. Nothing here rests
// on the proofs that led from one form to the other.
import type { RunControl } from '../../../atpg/generate/task.js';
import type { SearchSettings } from '../../../atpg/search/solvers.js';
import { isTurnDue, nextTurn, now } from '../../../base/util/turn.js';
import { GateFlag } from '../../../design/circuit/gate-graph.js';
import { cutScan, type ScanView } from '../../../design/circuit/scan-cut.js';
import type { Schematic } from '../../../design/netlist/export/schematic.js';
import { Graph } from './graph.js';
import { Miter } from './miter.js';
import { differenceInFrame, NODES_PER_REGISTER, partOutputs, type Side, signalsOf } from './signals.js';

/** After so many searches have given up, among the inner nets or among the signals, the rest get only small windows. */
const MOST_OPEN_NETS = 32;
const MOST_OPEN_SIGNALS = 4;
const SMALL_WINDOW = 256;
/** What was done before an interrupt is still to be checked, and that gets this long. */
const GRACE_MS = 750;

export type CheckSettings = Pick<SearchSettings, 'solver' | 'budget'> & RunControl;

export interface Equivalence {
  /** A signal in which the two differ. */
  readonly difference?: string;
  /** The signals that were neither proven equal nor found to differ. */
  readonly unproven: readonly string[];
}

/**
 * Inputs and registers are paired by order, and unknown sources by their cell's pin or by name. `actual` may have further inputs, which count
 * as unknown sources. `renamed` gives its name for a net of `expected`, where that is another.
 */
export async function checkEquivalence(
  expected: Schematic,
  actual: Schematic,
  settings: CheckSettings,
  renamed: ReadonlyMap<string, string> = new Map(),
): Promise<Equivalence> {
  const difference = differenceInFrame(expected, actual);
  return difference ? { difference, unproven: [] } : new Sweep(expected, actual, settings, renamed).run();
}

/** A side as it is built: `literals` is by gate. */
interface Form extends Side {
  readonly view: ScanView;
  readonly literals: Int32Array;
}

class Sweep {
  private readonly expected: Form;
  private readonly actual: Form;
  private readonly graph: Graph;
  private readonly miter: Miter;

  constructor(
    expected: Schematic,
    actual: Schematic,
    private readonly settings: CheckSettings,
    private readonly renamed: ReadonlyMap<string, string>,
  ) {
    this.expected = formOf(expected);
    this.actual = formOf(actual);
    const nodesFor = ({ view: { circuit, flipFlops } }: Form): number =>
      circuit.inputCount + circuit.fanin.length + flipFlops.length * NODES_PER_REGISTER;
    this.graph = new Graph(1 + nodesFor(this.expected) + nodesFor(this.actual));
    this.miter = new Miter(this.graph, settings.solver, afterGrace(settings.signal));
  }

  async run(): Promise<Equivalence> {
    const { graph, miter, expected, actual, settings } = this;
    const { circuit } = actual.view;
    for (let gate = 0; gate < circuit.gateCount; gate++) {
      actual.literals[gate] = gate < circuit.inputCount ? graph.input() : this.build(actual, gate);
      if (isTurnDue()) await nextTurn();
    }
    this.pairSources();
    await this.sweep();
    const unproven: string[] = [];
    let givenUp = 0;
    for (const signal of signalsOf(graph, expected, actual)) {
      const mostGates = givenUp < MOST_OPEN_SIGNALS ? Infinity : SMALL_WINDOW;
      const result =
        signal.actual === undefined
          ? 'unpaired'
          : await miter.compare(signal.expected, signal.actual, settings.budget, mostGates);
      if (result === 'different') return { difference: signal.name, unproven };
      if (result === 'open') givenUp++;
      if (result !== 'equal') unproven.push(signal.name);
      if (isTurnDue()) await nextTurn();
    }
    return { unproven };
  }

  /** A circuit's inputs are the primary inputs, the states, and then the unknown sources. */
  private pairSources(): void {
    const { expected, actual } = this;
    const { design, circuit, flipFlops } = expected.view;
    const [inputCount, firstState] = [design.inputs.length, actual.view.design.inputs.length];
    const states = actual.literals.subarray(firstState, firstState + flipFlops.length);
    expected.literals.set(actual.literals.subarray(0, inputCount));
    expected.literals.set(states, inputCount);
    const unknowns = new Set(actual.literals.subarray(inputCount, actual.view.circuit.inputCount));
    for (const state of states) unknowns.delete(state);
    const byPin = partOutputs(expected, actual);
    for (let gate = inputCount + states.length; gate < circuit.inputCount; gate++) {
      const namesake = byPin.get(expected.view.gateNet[gate]) ?? this.namesakeOf(gate);
      expected.literals[gate] = namesake !== undefined && unknowns.has(namesake) ? namesake : this.graph.input();
    }
  }

  private async sweep(): Promise<void> {
    const { expected, miter, settings } = this;
    const { inputCount, gateCount, kind } = expected.view.circuit;
    for (let gate = inputCount, givenUp = 0; gate < gateCount; gate++) {
      const literal = this.build(expected, gate);
      expected.literals[gate] = literal;
      const namesake = kind[gate] & GateFlag.Output ? undefined : this.namesakeOf(gate);
      if (namesake !== undefined && namesake !== literal) {
        const result = await miter.compare(literal, namesake, 0, givenUp < MOST_OPEN_NETS ? Infinity : SMALL_WINDOW);
        if (result === 'equal') expected.literals[gate] = namesake;
        if (result === 'open') givenUp++;
      }
      if (!isTurnDue()) continue;
      settings.onProgress?.({ stage: 'prove', done: gate, total: gateCount, patterns: 0 });
      await nextTurn();
    }
  }

  private build({ view, literals }: Form, gate: number): number {
    const { kind, fanin, faninStart } = view.circuit;
    const operands: number[] = [];
    for (let pin = faninStart[gate]; pin < faninStart[gate + 1]; pin++) operands.push(literals[fanin[pin]]);
    return this.graph.gate(kind[gate], operands);
  }

  /** The literal in `actual` of the net that is called as this gate of `expected` is. */
  private namesakeOf(gate: number): number | undefined {
    const { design, gateNet } = this.expected.view;
    const own = design.netNames[gateNet[gate]];
    const name = this.renamed.get(own) ?? own;
    const { netByName, layer } = this.actual.view.design;
    const net = layer?.netlist.netByName.get(name) ?? netByName.get(name);
    return net === undefined || net < 0 ? undefined : this.actual.literalOf(net);
  }
}

function formOf(schematic: Schematic): Form {
  const view = cutScan(schematic.design);
  const literals = new Int32Array(view.circuit.gateCount);
  return { schematic, view, literals, literalOf: (net) => literals[view.netGate[net]] };
}

function afterGrace(signal: AbortSignal | undefined): () => boolean {
  let deadline: number | undefined;
  return () => {
    if (!signal?.aborted) return false;
    deadline ??= now() + GRACE_MS;
    return now() >= deadline;
  };
}

import { InputError } from '../../base/io/errors.js';
import { bitsToText } from '../../design/circuit/bit-text.js';
import { constantValues } from '../../design/circuit/evaluate.js';
import { Bit, type GateGraph, isNet, siteDriver, siteGate } from '../../design/circuit/gate-graph.js';
import type { ScanView } from '../../design/circuit/scan-cut.js';
import { withSettings } from '../../design/clocking/settings.js';
import {
  type FaultList,
  FaultListBuilder,
  forcedSite,
  forcesOf,
  onlyFaults,
  type Problem,
  unknownAt,
} from '../../faults/lists/fault-list.js';
import { BlockSimulator } from '../../sim/block-simulator.js';
import type { ScanPlan } from '../rules/plan.js';
import { LATE_VALUE } from '../timing/late-values.js';
import { Columns, type Timing } from './columns.js';
import { type Expansion, expand } from './expand.js';
import { passingCones, placeFaults } from './place.js';
import { type Alarm, onRails } from './rails.js';

/** A design as a tester meets it. The engine runs on its problems, and knows nothing of scan, cycles or unknowns. */
export class Tester {
  readonly columns: Columns;
  /** Absent where the tester sets every input of the view and reads every output, once. */
  private readonly expansion: Expansion | undefined;

  constructor(
    readonly view: ScanView,
    readonly plan: ScanPlan,
    readonly timing: Timing = {},
  ) {
    const columns = new Columns(view, plan, timing);
    const { inputCount, outputs } = view.circuit;
    if (columns.freeCount === 0)
      throw new InputError('no input or scanned flip-flop is left to set', { file: view.design.file });
    const isWhole =
      columns.freeCount === inputCount && columns.outputs.length === outputs.length && !plan.isMasked.includes(1);
    this.columns = columns;
    this.expansion =
      isWhole && !timing.launch && plan.chains.length === 0 && plan.forbidden.length === 0
        ? undefined
        : expand(view, plan, columns, timing);
    if (this.expansion?.circuit.outputs.length === 0)
      throw new InputError('no output or scanned flip-flop is left to read', { file: view.design.file });
  }

  /** Whether a fault can lack a test here and yet not be redundant. */
  get isRestricted(): boolean {
    return this.expansion !== undefined;
  }

  /** Its inputs are a pattern's free bits. Faults keep their numbers and weights. */
  problem(faults: FaultList, alarm?: Alarm): Problem {
    const known = this.problemWithoutUnknowns(faults);
    const problem = onRails(known.circuit, known.faults, this.columns.freeCount, alarm);
    return faults.weights ? { ...problem, faults: { ...problem.faults, weights: faults.weights } } : problem;
  }

  /** The same with no value masked for its timing, if any is. It has more tests, and they are far easier to find. */
  relaxedProblem(faults: FaultList): Problem | undefined {
    if (!this.unknownSources().includes(LATE_VALUE)) return undefined;
    return new Tester(this.view, this.plan, { ...this.timing, isRelaxed: true }).problem(faults);
  }

  /** The same, as if the tester could also choose every unknown value. */
  problemWithoutUnknowns(faults: FaultList): Problem {
    const { view, expansion } = this;
    if (!expansion) return { circuit: view.circuit, faults };
    const { isLeftOut, isLate } = expansion;
    const isLateFault = this.lateFaults(faults);
    const isPlaced = (fault: number): boolean =>
      !isLateFault(fault) &&
      forcesOf(faults, fault).every(
        (force) => !isLeftOut?.[siteGate(view.circuit, forcedSite(view.circuit, force).site)],
      );
    const placed = isLeftOut || isLate ? onlyFaults(faults, isPlaced) : faults;
    return { circuit: expansion.circuit, faults: placeFaults(view.circuit, placed, expansion, passingCones(view)) };
  }

  /** Whether a fault is a delay at a site whose transitions all take excepted paths. */
  lateFaults(faults: FaultList): (fault: number) => boolean {
    const { circuit } = this.view;
    const isLate = this.expansion?.isLate;
    return (fault) =>
      isLate !== undefined &&
      Boolean(faults.isDelay?.[fault]) &&
      forcesOf(faults, fault).some((force) => isLate[siteDriver(circuit, forcedSite(circuit, force).site)]);
  }

  /** By gate of a problem: the column of an input, and `NET@CYCLE` for a net that has one gate in that cycle. */
  gateNames(circuit: GateGraph): (string | undefined)[] {
    const { view, expansion, columns } = this;
    const names: string[] = [];
    for (const [cycle, { moments }] of circuit === expansion?.circuit ? expansion.cycles.entries() : [])
      for (const [gate, copy] of moments[0].data.copies.entries())
        if (isNet(view.circuit.kind[gate])) names[copy] ??= `${view.design.netNames[view.gateNet[gate]]}@${cycle + 1}`;
    for (const [column, source] of columns.sources.entries()) if (source >= 0) names[source] ??= columns.inputs[column];
    return names;
  }

  /** A circuit over the free bits, and its gates for the scan cells' states: as loaded, and after each cycle. */
  states(): Pick<Expansion, 'circuit' | 'states'> {
    if (this.expansion) return this.expansion;
    const { circuit, design } = this.view;
    const { scanned } = this.columns;
    const next = scanned.map((cell) => circuit.outputs[design.outputs.length + cell]);
    return { circuit, states: [scanned.map((cell) => design.inputs.length + cell), next] };
  }

  /** Whether the design or the faults can make any value X. */
  hasUnknowns({ forces }: FaultList): boolean {
    const firstUnknown = unknownAt(this.view.circuit, 0) * 2;
    return this.unknownSources().length > 0 || forces.some((force) => force >= firstUnknown);
  }

  /** For each input of `problemWithoutUnknowns` past the free bits: the view's input that it drives, or -1. */
  unknownSources(): number[] {
    return Array.from(this.expansion?.unknownSources ?? []);
  }

  /** What a vector of free bits puts on the view's inputs in its first cycle, in `0`, `1` and `X`. */
  viewInputs(vector: Uint8Array): string {
    const stimulus = this.columns.stimulus(vector);
    const primaryCount = this.plan.held.length;
    const rest: string[] = new Array(this.view.circuit.inputCount - primaryCount).fill('X');
    for (const [at, flipFlop] of this.columns.scanned.entries()) rest[flipFlop] = stimulus[primaryCount + at];
    return stimulus.slice(0, primaryCount) + rest.join('');
  }

  /** By gate of the view: its `Bit` under a vector of free bits, before the first pulse. */
  values(vector: Uint8Array): Uint8Array {
    const { view, expansion, plan } = this;
    if (!expansion) return constantValues(view.circuit, vector);
    const all = constantValues(expansion.circuit, vector);
    const { sources } = expansion.cycles[0].moments[0].data;
    return constantValues(
      view.circuit,
      withSettings(
        Uint8Array.from(sources, (gate) => all[gate]),
        plan.clocks,
      ),
    );
  }

  /** The responses with the list's first fault. Where a case may hold or not, whatever it would change is X. */
  faultyResponses(vectors: readonly Uint8Array[], fault: FaultList): string[] {
    const { circuit, faults } = this.problemWithoutUnknowns(fault);
    const { conditionStart, conditions, forceStart, forces, isGuarded } = faults;
    const places = this.expansion?.responsePlaces ?? circuit.outputs.map((_, place) => place);
    const read = (values: Uint8Array): Uint8Array =>
      Uint8Array.from(places, (place) => values[circuit.outputs[place]] ?? Bit.Unknown);
    // A fault that this procedure leaves out could do anything.
    if (faults.caseStart[1] < fault.caseStart[1]) return vectors.map(() => 'X'.repeat(places.length));
    return vectors.map((vector) => {
      const good = constantValues(circuit, vector);
      const expected = read(good);
      let response = expected;
      for (let at = 0; at < faults.caseStart[1]; at++) {
        const asked = [...conditions.subarray(conditionStart[at], conditionStart[at + 1])];
        if (asked.some((code) => good[code >> 1] === 1 - (code & 1))) continue;
        const forcing = (isSure: boolean): Uint8Array => {
          const sites = Array.from(forces.subarray(forceStart[at], forceStart[at + 1]), (force) => ({
            ...forcedSite(circuit, force),
            force,
          }));
          return constantValues(
            circuit,
            vector,
            new Map(sites.map((it) => [it.site, isSure && !it.isUnknown ? it.force & 1 : Bit.Unknown])),
          );
        };
        const judged = isGuarded[at] ? forcing(false) : good;
        const own = read(forcing(asked.every((code) => judged[code >> 1] === (code & 1))));
        if (own.some((bit, place) => bit + expected[place] === 1)) return bitsToText(own);
        response = response.map((bit, place) => (bit === own[place] ? bit : Bit.Unknown));
      }
      return bitsToText(response);
    });
  }

  /** The fault-free responses to vectors of free bits. `simulated` are the engine's own, which serve if it ran on the view. */
  responses(vectors: readonly Uint8Array[], simulated?: readonly Uint8Array[]): string[] {
    const { outputs } = this.view.circuit;
    // On rails, the engine has two alarms in place of an output.
    if (!this.expansion && simulated?.every((row) => row.length === outputs.length)) return simulated.map(bitsToText);
    const { circuit, responsePlaces } = this.expansion ?? {
      circuit: this.view.circuit,
      responsePlaces: outputs.map((_, place) => place),
    };
    const simulator = new BlockSimulator(circuit, new FaultListBuilder().finish(), 'ternary');
    const responses: string[] = [];
    for (let first = 0; first < vectors.length; first += simulator.lanes) {
      const block = vectors.slice(first, first + simulator.lanes).map((vector) => {
        const padded = new Uint8Array(circuit.inputCount).fill(Bit.Unknown);
        padded.set(vector);
        return padded;
      });
      simulator.setPatterns(block);
      simulator.simulateGood(block.length);
      const bits = new Uint8Array(responsePlaces.length).fill(Bit.Unknown);
      for (const row of simulator.responses()) {
        for (let at = 0; at < bits.length; at++) if (responsePlaces[at] >= 0) bits[at] = row[responsePlaces[at]];
        responses.push(bitsToText(bits));
      }
    }
    return responses;
  }
}

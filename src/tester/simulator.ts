import { InputError } from '../base/io/errors.js';
import { checkInteger } from '../base/options/check.js';
import { suggestion } from '../base/util/nearest-name.js';
import { viewOf } from '../design/circuit/structure.js';
import { FaultSet } from '../faults/fault-set.js';
import { allFaults, type FaultList, FaultListBuilder, When } from '../faults/lists/fault-list.js';
import { isFaultSet } from '../faults/options.js';
import { listFor } from '../faults/select.js';
import { BlockSimulator } from '../sim/block-simulator.js';
import { type LoadedCircuit, testerFor } from './circuit.js';
import { Patterns, timingOfSet } from './patterns.js';
import { type GivenPortion, GivenSet } from './protocol/given.js';
import type { PatternSet } from './protocol/pattern-set.js';

/** Which patterns detect which faults. Both go by their numbers, from 0. */
export interface DetectionTable {
  patternsOf(fault: number): number[];
  faultsOf(pattern: number): number[];
}

type Rows = PatternSet | Iterable<string>;

/** Three-valued simulation of a circuit as its tester drives and reads it. Values are `0`, `1` and `X`. */
export class Simulator {
  readonly #circuit: LoadedCircuit;

  constructor(circuit: LoadedCircuit) {
    viewOf(circuit);
    this.#circuit = circuit;
  }

  /** Every net's fault-free value before the first clock pulse. Inputs that an object leaves out are X. */
  values(stimulus: string | Readonly<Record<string, string | number>>): Map<string, string> {
    const { inputs } = this.#circuit;
    if (stimulus instanceof Map) return this.values(Object.fromEntries(stimulus));
    const stray =
      typeof stimulus === 'string' ? undefined : Object.keys(stimulus).find((name) => !inputs.includes(name));
    if (stray !== undefined) throw new InputError(`the circuit has no input "${stray}"${suggestion(stray, inputs)}`);
    const row =
      typeof stimulus === 'string'
        ? stimulus
        : inputs.map((name) => (Object.hasOwn(stimulus, name) ? stimulus[name] : 'X')).join('');
    const { tester, vectors } = this.#prepare([row]).given.portions.at(-1) as GivenPortion;
    const { design, netGate } = tester.view;
    const values = tester.values(vectors[0]);
    const names = (design.layer?.netlist ?? design).netByName;
    return new Map(Array.from(names, ([name, net]) => [name, '01X'[values[netGate[net]]]]));
  }

  /** A row for each pattern, as in `patterns.txt`. `fault` is a line of a fault list, or a set of one fault. */
  responses(patterns: Rows, fault?: string | FaultSet): string[] {
    if (fault === undefined) return this.#prepare(patterns).given.responses();
    const set = typeof fault === 'string' ? FaultSet.from(this.#circuit, [fault]) : fault;
    const { given, list } = this.#prepare(patterns, set);
    if (set.length !== 1) throw new InputError(`expected one fault, and these are ${set.length}`);
    return given.map(({ tester, vectors }) => tester.faultyResponses(vectors, list));
  }

  /** Every detection, with no fault dropped. An `X` in a response that a pattern expects detects nothing. */
  detections(patterns: Rows, faults: FaultSet): DetectionTable {
    const { given, list } = this.#prepare(patterns, faults);
    const rows = given.map(({ tester, vectors, masks }) => {
      const problem = tester.problem(list);
      const simulator = new BlockSimulator(problem.circuit, problem.faults, 'ternary');
      const own: Int32Array[] = [];
      for (let first = 0; first < vectors.length; first += simulator.lanes) {
        const block = vectors.slice(first, first + simulator.lanes);
        simulator.setPatterns(block);
        simulator.simulateGood(block.length, masks?.slice(first, first + block.length));
        simulator.detect(allFaults(list));
        own.push(...simulator.detectionRows());
      }
      return own;
    });
    const detects = (pattern: number, fault: number): boolean => ((rows[pattern][fault >> 5] >> fault) & 1) === 1;
    return {
      patternsOf(fault): number[] {
        checkInteger('the number of a fault', fault, 0, list.faultCount - 1);
        return [...rows.keys()].filter((pattern) => detects(pattern, fault));
      },
      faultsOf(pattern): number[] {
        checkInteger('the number of a pattern', pattern, 0, rows.length - 1);
        return [...allFaults(list)].filter((fault) => detects(pattern, fault));
      },
    };
  }

  #prepare(patterns: Rows, faults?: FaultSet): { given: GivenSet; list: FaultList } {
    const circuit = this.#circuit;
    if (faults !== undefined && !isFaultSet(faults))
      throw new InputError("expected a FaultSet, or for `responses` a fault's name");
    const named = faults && listFor(faults, viewOf(circuit));
    const list = named?.listWithDoubts ?? named?.list ?? new FaultListBuilder().finish();
    const set = Patterns.from(circuit, patterns);
    const isDelay = named?.parts.some(({ model }) => model.frames === 2);
    const timing = isDelay ? { ...timingOfSet(circuit, set), robust: list.conditionFrames?.includes(When.Steady) } : {};
    return { given: new GivenSet(testerFor(circuit, timing), set), list };
  }
}

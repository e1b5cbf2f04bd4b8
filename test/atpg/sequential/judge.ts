// Judges sequential verdicts by walking every joint state of a good and a faulty machine. It shares types with the
// engine, and no code. Values are 0, 1, or 2 for X.
import type { ScanView } from '../../../src/design/circuit/scan-cut.js';
import type { FaultList } from '../../../src/faults/lists/fault-list.js';

const X = 2;
const FREE = -1;
const INVERT_OUTPUT = 1;
const INVERT_INPUTS = 2;
const PARITY = 4;

/** One clock cycle. The next state is a number in base 3. */
interface Step {
  readonly values: Uint8Array;
  readonly outputs: number[];
  readonly next: number;
}

const not = (value: number): number => (value === X ? X : 1 - value);

export class Judge {
  private readonly freeInputs: number[] = [];
  private readonly stateInputs: number[] = [];
  private readonly initial: number[] = [];
  private readonly dataGates: number[] = [];
  private readonly outputGates: number[];
  private readonly goodSteps = new Map<number, Step[]>();

  constructor(
    private readonly view: ScanView,
    isScanned: Uint8Array,
    private readonly faults: FaultList,
  ) {
    const { design, circuit } = view;
    for (let input = 0; input < circuit.inputCount; input++) {
      const flipFlop = input - design.inputs.length;
      if (isScanned[flipFlop] !== 0) this.freeInputs.push(input);
      else {
        this.stateInputs.push(input);
        this.initial.push(design.initialState?.[flipFlop] ?? X);
        this.dataGates.push(circuit.outputs[design.outputs.length + flipFlop]);
      }
    }
    this.outputGates = [...circuit.outputs].filter((gate) => !this.dataGates.includes(gate));
  }

  /** The states that the good machine can be in, that many cycles after any power-up. */
  statesAfter(cycles: number): number[] {
    let states = [0];
    for (const _ of this.stateInputs) states = states.flatMap((state) => [state * 3, state * 3 + 1]);
    for (let cycle = 0; cycle < cycles; cycle++) {
      states = [...new Set(states.flatMap((state) => this.good(state).map(({ next }) => next)))];
    }
    return states;
  }

  /** The states that keep to the initial values. */
  powerUpStates(): number[] {
    const digit = (state: number, at: number): number => Math.floor(state / 3 ** at) % 3;
    return this.statesAfter(0).filter((state) => this.initial.every((it, at) => it === X || it === digit(state, at)));
  }

  /** Whether outputs can ever differ, from a shared state. In each cycle any one case that holds may act, or none. */
  hasTest(fault: number, starts: number[]): boolean {
    return this.search(starts, (state, input) => {
      const unforced = this.good(state)[input];
      const holding = this.cases(fault).filter((index) => this.holds(index, unforced) === 1);
      return [unforced, ...holding.map((index) => this.step(state, input, this.forcing([index], unforced)))];
    });
  }

  /** Whether outputs can be definite and opposite, from power-up. The cases act together, or else any one alone. */
  hasThreeValuedTest(fault: number): boolean {
    const start = this.initial.reduce((sum, value, at) => sum + value * 3 ** at, 0);
    const cases = this.cases(fault);
    const choices = cases.length > 1 ? [cases, ...cases.map((index) => [index])] : [cases];
    return this.search([start], (state, input) =>
      choices.map((acting) => this.step(state, input, this.forcing(acting, this.good(state)[input]))),
    );
  }

  /** Whether, in one of the states, a case holds with a site at the other value. */
  isExcited(fault: number, states: number[]): boolean {
    const { gateCount, fanin } = this.view.circuit;
    const excites = (index: number, step: Step): boolean =>
      this.holds(index, step) === 1 &&
      this.forces(index).some(([site, bit]) => step.values[site < gateCount ? site : fanin[site - gateCount]] !== bit);
    return states.some((state) => this.good(state).some((step) => this.cases(fault).some((it) => excites(it, step))));
  }

  private search(starts: number[], faultySteps: (state: number, input: number) => Step[]): boolean {
    const stateCount = 3 ** this.stateInputs.length;
    const known = new Map<number, Step[][]>();
    const graph = new Set(starts.map((state) => state * stateCount + state));
    for (const pair of graph) {
      const goodSteps = this.good(Math.floor(pair / stateCount));
      const faultyState = pair % stateCount;
      const byInput = known.get(faultyState) ?? goodSteps.map((_, input) => faultySteps(faultyState, input));
      known.set(faultyState, byInput);
      for (const [input, good] of goodSteps.entries()) {
        for (const faulty of byInput[input]) {
          if (good.outputs.some((value, at) => value !== X && faulty.outputs[at] === not(value))) return true;
          graph.add(good.next * stateCount + faulty.next);
        }
      }
    }
    return false;
  }

  private cases(fault: number): number[] {
    const first = this.faults.caseStart[fault];
    return Array.from({ length: this.faults.caseStart[fault + 1] - first }, (_, offset) => first + offset);
  }

  private forces(index: number): [number, number][] {
    const { forces, forceStart } = this.faults;
    return [...forces.subarray(forceStart[index], forceStart[index + 1])].map((force) => [force >> 1, force & 1]);
  }

  private holds(index: number, { values }: Step): number {
    const { conditions, conditionStart } = this.faults;
    let result = 1;
    for (let at = conditionStart[index]; at < conditionStart[index + 1]; at++) {
      const value = values[conditions[at] >> 1];
      if (value === X) result = X;
      else if (value !== (conditions[at] & 1)) return 0;
    }
    return result;
  }

  /** By site: the forced value; 2 more if it is not known whether the case holds. A sure force wins. */
  private forcing(cases: number[], unforced: Step): number[] {
    const forced: number[] = [];
    for (const index of cases) {
      const holds = this.holds(index, unforced);
      for (const [site, bit] of holds === 0 ? [] : this.forces(index)) {
        if (holds === 1 || forced[site] === undefined) forced[site] = holds === 1 ? bit : bit + 2;
      }
    }
    return forced;
  }

  /** By input vector. */
  private good(state: number): Step[] {
    const steps =
      this.goodSteps.get(state) ??
      Array.from({ length: 2 ** this.freeInputs.length }, (_, input) => this.step(state, input, []));
    this.goodSteps.set(state, steps);
    return steps;
  }

  private step(state: number, input: number, forced: number[]): Step {
    const { gateCount, inputCount, kind, faninStart, fanin } = this.view.circuit;
    function read(site: number, own: number): number {
      const force = forced[site] ?? FREE;
      if (force === FREE) return own;
      return force < 2 || own === force - 2 ? force & 1 : X;
    }
    const values = new Uint8Array(gateCount);
    for (const [at, gate] of this.freeInputs.entries()) values[gate] = read(gate, (input >> at) & 1);
    for (const [at, gate] of this.stateInputs.entries()) values[gate] = read(gate, Math.floor(state / 3 ** at) % 3);
    for (let gate = inputCount; gate < gateCount; gate++) {
      const counts = [0, 0, 0];
      for (let pin = faninStart[gate]; pin < faninStart[gate + 1]; pin++) {
        const operand = read(gateCount + pin, values[fanin[pin]]);
        counts[kind[gate] & INVERT_INPUTS ? not(operand) : operand]++;
      }
      let value = counts[X] > 0 ? X : kind[gate] & PARITY ? counts[1] % 2 : 1;
      if (!(kind[gate] & PARITY) && counts[0] > 0) value = 0;
      values[gate] = read(gate, kind[gate] & INVERT_OUTPUT ? not(value) : value);
    }
    const next = this.dataGates.reduce((sum, gate, at) => sum + values[gate] * 3 ** at, 0);
    return { values, outputs: this.outputGates.map((gate) => values[gate]), next };
  }
}

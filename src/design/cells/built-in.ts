// Static CMOS for a function that has no transistor netlist: one complex gate, with an inverter after it or on its
// inputs where the function needs them. Every transistor has the technology's unit size.
import { factor } from '../netlist/factor.js';
import { and, type Logic, named, not, or } from '../netlist/logic.js';
import { GND, type Transistor, VDD } from './transistor.js';

export interface UnitSizes {
  /** In micrometres. */
  readonly nWidth: number;
  readonly pWidth: number;
  readonly length: number;
}

/** Transistors are named `n1`, `p1` and so on. Pins must be in lower case. */
export function builtInNetwork(outputs: ReadonlyMap<string, Logic>, sizes: UnitSizes): Transistor[] {
  const network = new Network(sizes);
  for (const [pin, logic] of outputs) network.drive(pin, factor(logic));
  return network.transistors;
}

class Network {
  readonly transistors: Transistor[] = [];
  private readonly complements = new Map<string, string>();
  private readonly counts = [0, 0];
  private nodeCount = 0;

  constructor(private readonly sizes: UnitSizes) {}

  drive(output: string, logic: Logic): void {
    const pullsDown = this.positive(logic, true);
    if (inversions(pullsDown) === 0 || hasParity(logic)) {
      this.addStage(output, pullsDown);
      return;
    }
    const complement = this.positive(logic, false);
    if (inversions(complement) >= inversions(pullsDown) && inversions(complement) > 0) this.addStage(output, pullsDown);
    else this.addStage(output, named(this.addStage(this.newNode(), complement)));
  }

  /** ANDs and ORs over names and their complements. A wide parity becomes a chain of stages. */
  private positive(logic: Logic, isInverted: boolean): Logic {
    if (logic.op === 'not') return this.positive(logic.operand, !isInverted);
    if (!('operands' in logic)) return isInverted ? not(logic) : logic;
    if (logic.op !== 'xor') {
      return ((logic.op === 'and') !== isInverted ? and : or)(
        ...logic.operands.map((it) => this.positive(it, isInverted)),
      );
    }
    const [first, ...rest] = logic.operands.map((operand) => this.asNode(operand));
    const equals = (a: Logic, b: Logic): Logic => or(and(a, b), and(not(a), not(b)));
    const sum = rest
      .slice(0, -1)
      .reduce((earlier, next) => named(this.addStage(this.newNode(), equals(earlier, next))), first);
    const last = rest[rest.length - 1];
    return equals(sum, isInverted ? last : not(last));
  }

  private asNode(logic: Logic): Logic {
    if (logic.op === 'name') return logic;
    const node = this.newNode();
    this.drive(node, logic);
    return named(node);
  }

  private addStage(output: string, pullsDown: Logic): string {
    this.addPaths(pullsDown, false, output, GND);
    this.addPaths(pullsDown, true, output, VDD);
    return output;
  }

  private addPaths(logic: Logic, isP: boolean, from: string, to: string): void {
    if (!('operands' in logic)) {
      const gate = this.gateNode(logic);
      const { nWidth, pWidth, length } = this.sizes;
      this.transistors.push({
        name: `${isP ? 'p' : 'n'}${++this.counts[Number(isP)]}`,
        isP,
        gate,
        ends: [from, to],
        width: isP ? pWidth : nWidth,
        length,
      });
      return;
    }
    const isSeries = (logic.op === 'and') !== isP;
    let start = from;
    logic.operands.forEach((operand, at, { length }) => {
      const end = isSeries && at < length - 1 ? this.newNode() : to;
      this.addPaths(operand, isP, start, end);
      if (isSeries) start = end;
    });
  }

  private gateNode(leaf: Logic): string {
    if (leaf.op === 'name') return leaf.name;
    if (leaf.op !== 'not') return leaf.op === 'constant' && leaf.value ? VDD : GND;
    const input = this.gateNode(leaf.operand);
    if (input === VDD || input === GND) return input === VDD ? GND : VDD;
    const known = this.complements.get(input) ?? this.addStage(this.newNode(), named(input));
    this.complements.set(input, known);
    return known;
  }

  private newNode(): string {
    return `#${++this.nodeCount}`;
  }
}

function inversions(logic: Logic): number {
  if (logic.op === 'not') return Number(logic.operand.op === 'name');
  return 'operands' in logic ? logic.operands.reduce((count, operand) => count + inversions(operand), 0) : 0;
}

function hasParity(logic: Logic): boolean {
  if (logic.op === 'not') return hasParity(logic.operand);
  return logic.op === 'xor' || ('operands' in logic && logic.operands.some(hasParity));
}

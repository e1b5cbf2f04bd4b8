// What every test of a case must have, with the reason for each value. The screening kernel implies the same things
// far faster, but keeps no reasons and folds the user's buffers and inverters away.

import { decidingInput, ternaryValue } from '../../design/circuit/evaluate.js';
import { Bit, controllingValue, GateFlag, type GateGraph } from '../../design/circuit/gate-graph.js';
import { driversOf, isOutputGate } from '../../sat/cnf/case-cone.js';
import type { Rule } from './result.js';

/** A `Step` in the engine's numbers. */
export interface Claim {
  readonly rule: Rule;
  readonly net?: number;
  readonly value?: number;
  readonly faulty?: true;
  readonly site?: number;
  readonly gate?: number;
  /** Worked out on demand, since most claims are not needed in the end. */
  premises(): readonly Fact[];
}

export interface Fact extends Claim {
  /** A fact rests only on those with a lower index. */
  readonly index: number;
}

export class Facts {
  /** By gate: the fact that gives its fault-free value. */
  readonly good = new Map<number, Fact>();
  /** Set once the facts cannot all hold. */
  end: Fact | undefined;
  private count = 0;
  /** Gates next to a new value. Breadth first, so that chains are short. */
  private readonly pending = new Set<number>();

  constructor(private readonly circuit: GateGraph) {
    const { inputCount, gateCount, faninStart } = circuit;
    for (let gate = inputCount; gate < gateCount; gate++) {
      if (faninStart[gate] === faninStart[gate + 1]) this.pending.add(gate);
    }
  }

  add(claim: Claim): Fact {
    return { ...claim, index: this.count++ };
  }

  goodValue(gate: number): Bit {
    return this.good.get(gate)?.value ?? Bit.Unknown;
  }

  /** Takes in a fault-free value. */
  learn(claim: Claim & { readonly net: number; readonly value: number }): void {
    const { net, value } = claim;
    const earlier = this.good.get(net);
    if (this.end || earlier?.value === value) return;
    const fact = this.add(claim);
    if (earlier) {
      this.end = this.add({ rule: 'contradiction', site: net, premises: () => [earlier, fact] });
      return;
    }
    this.good.set(net, fact);
    const { inputCount, fanoutStart, fanoutPin, pinGate } = this.circuit;
    if (net >= inputCount) this.pending.add(net);
    for (let at = fanoutStart[net]; at < fanoutStart[net + 1]; at++) this.pending.add(pinGate[fanoutPin[at]]);
  }

  /** Implies forwards and backwards through the fault-free gates, until nothing is new. */
  propagate(): void {
    for (const gate of this.pending) {
      if (this.end) return;
      this.pending.delete(gate);
      if (!isOutputGate(this.circuit, gate)) this.examine(gate);
    }
  }

  private examine(gate: number): void {
    const kind = this.circuit.kind[gate];
    const drivers = driversOf(this.circuit, gate);
    const values = drivers.map((driver) => this.goodValue(driver));
    const imply = (net: number, value: number, from: readonly number[]): void => {
      const premises = from.flatMap((source) => this.good.get(source) ?? []);
      this.learn({ rule: 'gate', net, value, gate, premises: () => premises });
    };
    const forward = ternaryValue(kind, values);
    if (forward !== Bit.Unknown) {
      const deciding = decidingInput(kind, values);
      imply(gate, forward, deciding < 0 ? drivers : [drivers[deciding]]);
      return;
    }
    const output = this.goodValue(gate);
    if (output === Bit.Unknown) return;
    const open = drivers.filter((_, at) => values[at] === Bit.Unknown);
    if (!(kind & GateFlag.Parity) && output !== (kind & GateFlag.InvertOutput)) {
      for (const driver of open) imply(driver, controllingValue(kind) ^ 1, [gate]);
    } else if (open.every((driver) => driver === open[0])) {
      const outputWith = (value: Bit): Bit =>
        ternaryValue(
          kind,
          values.map((each) => (each === Bit.Unknown ? value : each)),
        );
      const ifZero = outputWith(Bit.Zero);
      if (ifZero !== outputWith(Bit.One)) imply(open[0], ifZero ^ output, [gate, ...drivers]);
    }
  }
}

// A netlist that differs from the design on exactly the patterns that detect a fault. It shares nothing with the
// encoder, so an outside equivalence checker can judge a verdict with it.
import { cellKindOf } from '../../design/circuit/cell-kind.js';
import { controllingValue, GateFlag, siteDriver } from '../../design/circuit/gate-graph.js';
import type { ScanView } from '../../design/circuit/scan-cut.js';
import { CellKind, type Design } from '../../design/netlist/design.js';
import type { FaultList } from '../../faults/lists/fault-list.js';
import { CaseCone, driversOf, isOutputGate } from '../../sat/cnf/case-cone.js';
import { rewire, type Signal } from './rewire.js';

/** `fault` is a list of one fault. With one case, the design's nets carry faulty values; with more, fault-free ones. */
export function inject(view: ScanView, fault: FaultList): Design {
  const { design, circuit, netGate, gateNet } = view;
  const injector = new Injector(view);
  const { good } = injector;
  const caseCount = fault.caseStart[1];
  const copies = Array.from({ length: caseCount }, (_, faultCase) => {
    const tag = caseCount === 1 ? 'faulty' : `case${faultCase + 1}`;
    return injector.faultyCopy(new CaseCone(circuit, fault, faultCase), fault.isGuarded[faultCase] === 1, tag);
  });
  const named = caseCount === 1 ? copies[0] : new Map<number, Signal>();

  // Cases act one at a time, even where the conditions of several hold: forced together, they could mask each other.
  const joined = new Map<Signal, { wrong: Signal[]; signal: Signal }>();
  function observed(output: number): Signal {
    if (caseCount === 1) return named.get(output) ?? good[output];
    const right = good[output];
    const name = injector.name(output);
    const wrong = copies.flatMap((copy) => copy.get(output) ?? []);
    if (wrong.length === 0) return right;
    const earlier = joined.get(right);
    if (earlier?.wrong.length === wrong.length && wrong.every((each, at) => each === earlier.wrong[at])) {
      return earlier.signal;
    }
    const errors = wrong.map((each) => gate(CellKind.Xor, [right, each], `${name}_error`));
    const signal = gate(CellKind.Xor, [right, anyOf(errors, `${name}_wrong`)], `${name}_faulty`);
    joined.set(right, { wrong, signal });
    return signal;
  }

  const nets = Array.from(netGate, (each) => named.get(each) ?? good[each]);
  const sources = new Map(good.slice(0, circuit.inputCount).map((signal, input) => [gateNet[input], signal]));
  return rewire(design, nets, sources, Array.from(circuit.outputs, observed));
}

class Injector {
  /** By gate. An output gate has the signal that it reads. */
  readonly good: Signal[] = [];

  constructor(private readonly view: ScanView) {
    const { good } = this;
    const { gateCount, inputCount } = view.circuit;
    for (let each = 0; each < gateCount; each++) {
      const inputs = driversOf(view.circuit, each).map((driver) => good[driver]);
      good.push(each < inputCount ? { inputs, hint: this.name(each) } : this.copyGate(each, inputs, 'good'));
    }
  }

  name(site: number): string {
    const { design, circuit, gateNet } = this.view;
    return design.netNames[gateNet[siteDriver(circuit, site)]];
  }

  /** By site of the cone: its signal with the case in force. */
  faultyCopy(cone: CaseCone, isGuarded: boolean, tag: string): Map<number, Signal> {
    const { good } = this;
    const { circuit } = cone;
    const known = isGuarded ? this.knownSignals(cone, tag) : new Map<number, Signal>();
    const needs = cone.conditions.flatMap((code) =>
      [this.having(code >> 1, code & 1), known.get(code >> 1) ?? []].flat(),
    );
    const active = needs.length === 0 ? undefined : allOf(needs, `${tag}_active`);
    const idle = active && gate(CellKind.Not, [active], `${tag}_idle`);

    const copy = new Map<number, Signal>();
    const read = (site: number): Signal => copy.get(site) ?? good[site];
    // While the conditions fail nothing is forced, so a site then has its fault-free value.
    function force(site: number, value: number, hint: string): Signal {
      if (!active || !idle) return gate(value ? CellKind.Const1 : CellKind.Const0, [], hint);
      const free = good[siteDriver(circuit, site)];
      return value ? gate(CellKind.Or, [free, active], hint) : gate(CellKind.And, [free, idle], hint);
    }
    for (const site of cone.sites) {
      const value = cone.forced.get(site);
      if (value === undefined) copy.set(site, this.copyGate(site, cone.inputs(site).map(read), tag));
      else copy.set(site, force(site, value, `${this.name(site)}_${tag}`));
    }
    return copy;
  }

  /** By site of the cone: whether three-valued simulation gives it a value, with the forced sites unknown. */
  private knownSignals(cone: CaseCone, tag: string): Map<number, Signal> {
    const { circuit } = cone;
    const known = new Map<number, Signal>();
    for (const site of cone.sites) {
      const hint = `${this.name(site)}_${tag}_known`;
      if (cone.forced.has(site)) {
        known.set(site, gate(CellKind.Const0, [], hint));
        continue;
      }
      const kind = circuit.kind[site];
      const inputs = cone.inputs(site);
      const deciding = (kind & GateFlag.Parity ? [] : inputs.filter((input) => !cone.forced.has(input))).map((input) =>
        allOf([this.having(input, controllingValue(kind)), known.get(input) ?? []].flat(), hint),
      );
      const allKnown = allOf(
        inputs.flatMap((input) => known.get(input) ?? []),
        hint,
      );
      known.set(site, anyOf([allKnown, ...deciding], hint));
    }
    return known;
  }

  private having(net: number, value: number): Signal {
    return value ? this.good[net] : gate(CellKind.Not, [this.good[net]], `${this.name(net)}_is0`);
  }

  private copyGate(original: number, inputs: readonly Signal[], tag: string): Signal {
    const { circuit } = this.view;
    if (isOutputGate(circuit, original)) return inputs[0];
    return gate(cellKindOf(circuit.kind[original], inputs.length), inputs, `${this.name(original)}_${tag}`);
  }
}

function gate(kind: CellKind, inputs: readonly Signal[], hint: string): Signal {
  return { kind, inputs, hint };
}

function allOf(inputs: readonly Signal[], hint: string): Signal {
  return inputs.length === 1 ? inputs[0] : gate(CellKind.And, inputs, hint);
}

function anyOf(inputs: readonly Signal[], hint: string): Signal {
  return inputs.length === 1 ? inputs[0] : gate(CellKind.Or, inputs, hint);
}

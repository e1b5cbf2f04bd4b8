import { bitsToText } from '../../design/circuit/bit-text.js';
import { cellKindOf } from '../../design/circuit/cell-kind.js';
import { Bit } from '../../design/circuit/gate-graph.js';
import { inputNames, type ScanView } from '../../design/circuit/scan-cut.js';
import { CellKind } from '../../design/netlist/design.js';
import { SiteNames } from '../../faults/lists/sites.js';
import { type CaseCone, driversOf } from '../../sat/cnf/case-cone.js';
import type { Core } from '../../sat/cnf/core.js';
import { EARLY, type UnrestrictedProblem } from '../../tester/protocol/unrestricted.js';
import { traceEffect } from './effect-path.js';
import type { Fact } from './facts.js';
import type { Conflict, ExplainedCase, ExplainedTest, NamedGate, PathStep, SiteValue, Step } from './result.js';

/** Puts findings into the user's names. */
export class Naming {
  private readonly sites: SiteNames;

  constructor(
    private readonly view: ScanView,
    private readonly problem: UnrestrictedProblem,
  ) {
    this.sites = new SiteNames(view);
  }

  definition(cone: CaseCone): Pick<ExplainedCase, 'conditions' | 'forces'> {
    return {
      conditions: this.values(cone.conditions),
      forces: this.values([...cone.forced].map(([site, value]) => site * 2 + value)),
    };
  }

  test(cone: CaseCone, cube: Uint8Array): ExplainedTest {
    const { sites, good, faulty } = traceEffect(cone, cube);
    const inputs = inputNames(this.view);
    const shown = (site: number): string =>
      [...bitsToText(Uint8Array.from(new Set([good(site), faulty(site)])))].join('/');
    const path = sites.slice(0, -1).map(
      (site, at): PathStep => ({
        site: this.name(site),
        good: good(site),
        faulty: faulty(site),
        ...(at > 0 && { gate: { ...this.gate(site), values: cone.inputs(site).map(shown) } }),
      }),
    );
    return {
      inputs: Array.from(cube).flatMap((value, input) => {
        const { site, isEarly } = this.problem.original(input);
        return value === Bit.Unknown ? [] : { site: inputs[site] + (isEarly ? EARLY : ''), value };
      }),
      stimulus: bitsToText(cube),
      path,
      observedAt: this.observer(sites[sites.length - 1]),
    };
  }

  steps(chain: readonly Fact[]): Step[] {
    const numbers = new Map(chain.map(({ index }, at) => [index, at + 1]));
    return chain.map(({ rule, net, value, faulty, site, gate, premises }) => ({
      rule,
      ...(net !== undefined && { net: this.name(net) }),
      ...(value !== undefined && { value }),
      ...(faulty && { faulty }),
      ...(site !== undefined && { site: this.name(site) }),
      ...(gate !== undefined && { gate: this.gate(gate) }),
      from: [...new Set(premises().flatMap(({ index }) => numbers.get(index) ?? []))].sort((a, b) => a - b),
    }));
  }

  conflict({ conditions, gates, isMinimal }: Core): Conflict {
    return { conditions: this.values(conditions), gates: gates.map((gate) => this.gate(gate)), isMinimal };
  }

  private name(copy: number): string {
    const { site, isEarly } = this.problem.original(copy);
    return this.sites.name(site) + (isEarly ? EARLY : '');
  }

  private values(codes: readonly number[]): SiteValue[] {
    return codes.map((code) => ({ site: this.name(code >> 1), value: code & 1 }));
  }

  private gate(gate: number): NamedGate {
    const { circuit } = this.problem;
    const inputs = driversOf(circuit, gate).map((driver) => this.name(driver));
    const type = CellKind[cellKindOf(circuit.kind[gate], inputs.length)].toUpperCase();
    return { net: this.name(gate), type, inputs };
  }

  private observer(output: number): ExplainedTest['observedAt'] {
    const { design, flipFlops } = this.view;
    const flipFlop = this.problem.circuit.outputs.indexOf(output) - design.outputs.length;
    if (flipFlop < 0) return { kind: 'output', name: this.name(output) };
    if (flipFlop >= flipFlops.length) return { kind: 'pin', name: this.name(output) };
    return { kind: 'flip-flop', name: inputNames(this.view)[design.inputs.length + flipFlop] };
  }
}

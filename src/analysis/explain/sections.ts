// A resistive bridge is several faults, one for each range of resistances.

import { InputError } from '../../base/io/errors.js';
import type { GateGraph } from '../../design/circuit/gate-graph.js';
import { type FaultList, FaultListBuilder } from '../../faults/lists/fault-list.js';
import { driversOf } from './case-cone.js';
import type { ExplainedSection, ExplainedTest } from './result.js';
import { ternaryValue } from './ternary.js';

/** A list of one of the faults. */
export function oneFault(faults: FaultList, fault: number): FaultList {
  const { caseStart, conditionStart, conditions, forceStart, forces, isGuarded } = faults;
  const builder = new FaultListBuilder();
  for (let at = caseStart[fault]; at < caseStart[fault + 1]; at++) {
    for (const code of conditions.subarray(conditionStart[at], conditionStart[at + 1]))
      builder.require(code >> 1, code & 1);
    for (const code of forces.subarray(forceStart[at], forceStart[at + 1])) builder.force(code >> 1, code & 1);
    builder.endCase(isGuarded[at] === 1);
  }
  builder.endFault();
  return builder.finish();
}

/** A bridge is testable if any section is. Otherwise it has the verdict that claims least. */
export function overallVerdict(sections: readonly ExplainedSection[]): Pick<ExplainedSection, 'status' | 'reason'> {
  const rising = ['detected', 'undetected', 'aborted', 'no-safe-test', 'unpropagatable', 'unexcitable'];
  const [first] = rising.flatMap((word) => sections.filter(({ status, reason }) => status === word || reason === word));
  const { status, reason } = first ?? sections[0] ?? { status: 'untestable', reason: 'unexcitable' };
  return { status, reason };
}

/** What a deck shows: this resistance under its section's test, or else the middle of the highest section that has one. */
export function deckSubject(
  sections: readonly ExplainedSection[],
  ohms?: number,
): { ohms: number; test: ExplainedTest } {
  const tested = sections.flatMap(({ fromOhms, toOhms, cases }) =>
    cases[0]?.test ? { fromOhms, toOhms, test: cases[0].test } : [],
  );
  const highest = tested.at(-1);
  if (!highest) throw new InputError('there is no deck to write: no section of the bridge has a test');
  if (ohms === undefined) return { ohms: (highest.fromOhms + highest.toOhms) / 2, test: highest.test };
  return { ohms, test: (tested.find(({ toOhms }) => ohms < toOhms) ?? highest).test };
}

/** By gate: its fault-free value, with 0 on the inputs that the test leaves open. */
export function valuesUnder(circuit: GateGraph, { stimulus }: ExplainedTest): Uint8Array {
  const values = new Uint8Array(circuit.gateCount);
  values.set(Array.from(stimulus, (bit) => Number(bit === '1')));
  for (let gate = circuit.inputCount; gate < circuit.gateCount; gate++)
    values[gate] = ternaryValue(
      circuit.kind[gate],
      driversOf(circuit, gate).map((driver) => values[driver]),
    );
  return values;
}

// A proof from implication alone, or one that rests on the state of a machine without scan, may hold only under a
// restriction. It makes a fault redundant only if the unrestricted design, with full scan, has no test either.

import { indicesWhere } from '../../base/util/arrays.js';
import type { GateGraph } from '../../design/circuit/gate-graph.js';
import { allFaults, pickFaults } from '../../faults/lists/fault-list.js';
import type { NamedFaults } from '../../faults/lists/named-faults.js';
import { isRedundant, Verdict } from '../../faults/verdict.js';
import { screen } from '../../sat/implication/screen.js';
import { unrestrictedProblem } from '../../tester/protocol/unrestricted.js';
import { classify } from '../search/classify.js';
import type { Settings } from '../settings.js';

export interface Confirmation extends Pick<Settings, 'solver' | 'budget'> {
  readonly quick?: boolean;
  readonly isWithoutScan?: boolean;
  readonly signal?: AbortSignal;
}

export async function confirmRedundancy(
  circuit: GateGraph,
  { list, unrestricted }: NamedFaults,
  verdicts: Uint8Array,
  { quick, isWithoutScan, signal, ...search }: Confirmation,
): Promise<void> {
  const listed = indicesWhere(verdicts, (it) => isRedundant(it) || it === Verdict.NoSafeTest);
  if (listed.length === 0 || !(isWithoutScan || unrestricted)) return;
  const problem = unrestrictedProblem(circuit, pickFaults(unrestricted?.() ?? list, listed));
  const found = quick
    ? (await screen(problem.circuit, problem.faults, signal)).verdicts
    : await classify(problem, allFaults(problem.faults), search, { signal });
  for (const [at, fault] of listed.entries()) {
    const own = verdicts[fault];
    if (own === Verdict.NoSafeTest) verdicts[fault] = isRedundant(found[at]) ? found[at] : own;
    else if (isRedundant(found[at])) continue;
    else if (!isWithoutScan) verdicts[fault] = Verdict.Constrained;
    else
      verdicts[fault] =
        own === Verdict.Unexcitable ? Verdict.UnexcitableWithoutScan : Verdict.UnpropagatableWithoutScan;
  }
}

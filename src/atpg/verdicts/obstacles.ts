// A fault with no test on a tester may still matter to the chip. Only a proof on the unrestricted design says redundant.

import { indicesWhere } from '../../base/util/arrays.js';
import { siteDriver, siteGate } from '../../design/circuit/gate-graph.js';
import { faninCone } from '../../design/circuit/reach.js';
import { NO_GATE, storageGates } from '../../design/clocking/registers.js';
import {
  allFaults,
  type FaultList,
  forcesOf,
  hasGuard,
  mapCases,
  type Problem,
  pickFaults,
} from '../../faults/lists/fault-list.js';
import type { NamedFaults } from '../../faults/lists/named-faults.js';
import { isDetected, isUntestable, Verdict } from '../../faults/verdict.js';
import type { Tester } from '../../tester/protocol/tester.js';
import { unrestrictedProblem } from '../../tester/protocol/unrestricted.js';
import { classify } from '../search/classify.js';
import type { Settings } from '../settings.js';

/** The cases with only what they ask of their last cycle: whatever has no test so has none in two cycles. */
export function inOneCycle(faults: FaultList): FaultList {
  if (!faults.conditionFrames) return faults;
  return mapCases(faults, (builder, conditions, forces, _, frames) => {
    for (const [at, code] of conditions.entries()) if (!frames?.[at]) builder.require(code >> 1, code & 1);
    for (const code of forces) builder.force(code >> 1, code & 1);
  });
}

type Search = Pick<Settings, 'solver' | 'budget'>;

/**
 * Solves each untestable fault once more without its restrictions. It is then either redundant, or gets a verdict
 * that says what blocks it.
 */
export async function nameObstacles(
  tester: Tester,
  faults: Pick<NamedFaults, 'list' | 'unrestricted'>,
  verdicts: Uint8Array,
  settings: Search,
  signal?: AbortSignal,
): Promise<void> {
  const { view, isRestricted } = tester;
  const { list } = faults;
  const suspects = indicesWhere(verdicts, (it) => (isRestricted ? isUntestable(it) : it === Verdict.NoSafeTest));
  if (suspects.length === 0 || !(isRestricted || faults.unrestricted)) return;
  const solve = (problem: Problem): Promise<Verdict[]> =>
    classify(problem, allFaults(problem.faults), settings, { signal });
  const free = await solve(unrestrictedProblem(view.circuit, pickFaults(faults.unrestricted?.() ?? list, suspects)));
  for (const [at, fault] of suspects.entries()) if (isUntestable(free[at])) verdicts[fault] = free[at];
  if (!isRestricted) return;

  const others = suspects.filter((_, at) => !isUntestable(free[at]));
  const isClockOnly = clockOnlyGates(tester);
  for (const fault of others) {
    const forces = forcesOf(list, fault);
    const actsOnClocks = forces.length > 0 && forces.every((force) => isClockOnly[siteGate(view.circuit, force >> 1)]);
    verdicts[fault] = actsOnClocks ? Verdict.InClockNetwork : Verdict.Constrained;
  }
  const loops = others.filter((fault) => hasGuard(list, fault));
  if (loops.length > 0) {
    const guarded = await solve({ circuit: view.circuit, faults: pickFaults(list, loops) });
    for (const [at, fault] of loops.entries()) if (isUntestable(guarded[at])) verdicts[fault] = Verdict.NoSafeTest;
  }
  const blocked = others.filter((fault) => verdicts[fault] === Verdict.Constrained);
  if (blocked.length === 0) return;
  const relaxed = tester.problemWithoutUnknowns(pickFaults(list, blocked));
  if (relaxed.circuit.inputCount === tester.columns.freeCount) return;
  const withUnknownsSet = await solve(relaxed);
  for (const [at, fault] of blocked.entries())
    if (withUnknownsSet[at] === Verdict.Detected) verdicts[fault] = Verdict.BlockedByUnknown;
}

/** Credits the stuck-at faults and opens that stop a chain from shifting, where no pattern detects them. */
export function creditChainTest(
  { plan, view }: Tester,
  { list, memberSites }: Pick<NamedFaults, 'list' | 'memberSites'>,
  verdicts: Uint8Array,
): void {
  if (plan.chains.length === 0) return;
  const { caseStart, conditionStart } = list;
  for (let fault = 0; fault < verdicts.length; fault++) {
    const forces = forcesOf(list, fault);
    const netValue = (force: number): number => siteDriver(view.circuit, force >> 1) * 2 + (force & 1);
    const isStuckAt =
      caseStart[fault + 1] === caseStart[fault] + 1 &&
      conditionStart[caseStart[fault]] === conditionStart[caseStart[fault + 1]] &&
      forces.every((force) => netValue(force) === netValue(forces[0]));
    if (!isStuckAt || isDetected(verdicts[fault])) continue;
    const sites = memberSites(fault) ?? forces.map((force) => force >> 1);
    if (forces.some((force) => plan.closesLatch.has(force)) || sites.some((site) => plan.isShiftSite[site]))
      verdicts[fault] = Verdict.ChainTest;
  }
}

/** By gate: 1 if it feeds a clock pin and no data. */
function clockOnlyGates({ view }: Tester): Uint8Array {
  const { circuit, design, flipFlops } = view;
  const clocks = storageGates(view).filter(({ clock }) => clock !== NO_GATE);
  const feedsData = faninCone(circuit, circuit.outputs.subarray(0, design.outputs.length + flipFlops.length));
  return faninCone(
    circuit,
    clocks.map(({ clock }) => clock),
  ).map((feedsClock, gate) => feedsClock & ~feedsData[gate]);
}

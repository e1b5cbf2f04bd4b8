// Redundancy removal in rounds. A round classifies every fault once, and then removes the untestable ones in turn,
// each after a new proof on the circuit as it is by then. The last round finds nothing to remove.

import type { RunControl } from '../../atpg/generate/task.js';
import { CubeBuilder } from '../../atpg/search/cube-builder.js';
import { PrimarySolver } from '../../atpg/search/primary-solver.js';
import { isTurnDue, nextTurn } from '../../base/util/turn.js';
import { siteDriver, siteGate } from '../../design/circuit/gate-graph.js';
import { cutScan, type ScanView } from '../../design/circuit/scan-cut.js';
import { SiteNames } from '../../faults/lists/sites.js';
import { stuckAtList } from '../../faults/models/stuck-at.js';
import { PrunedCircuit } from './pruned-circuit.js';
import { rebuild } from './rebuild.js';
import type { Removal } from './result.js';
import { type SearchSettings, survey } from './survey.js';
import { WindowProver } from './window-prover.js';

/** A fault that aborts would use up the whole budget in every round, so that is granted only when nothing else is left. */
const EARLY_BUDGET = 10_000;
const PROOFS_PER_REPORT = 16;

export interface Simplified {
  readonly view: ScanView;
  readonly removals: readonly Removal[];
  /** Faults of the new circuit, as `site * 2 + value`. */
  readonly aborted: Int32Array;
  readonly rounds: number;
}

/** What is simplified: primitive gates, or a library's cells. */
export interface Editable {
  /** As it stands. */
  readonly view: ScanView;
  /** The faults that may be tied, if not all. */
  candidates?(): Int32Array;
  /** Makes the ties, which `pruned` has already. */
  apply(tied: readonly number[], pruned: PrunedCircuit): void;
}

export function editableGates(original: ScanView): Editable {
  const editable = {
    view: cutScan(rebuild(original, new PrunedCircuit(original.circuit))),
    apply(_: readonly number[], pruned: PrunedCircuit): void {
      editable.view = cutScan(rebuild(editable.view, pruned));
    },
  };
  return editable;
}

export async function removeRedundancy(
  editable: Editable,
  settings: SearchSettings,
  control: RunControl,
): Promise<Simplified> {
  let patterns: Uint8Array[] = [];
  let removals: Removal[] = [];
  const earlyBudget = Math.min(settings.budget, EARLY_BUDGET);
  for (let rounds = 1, budget = earlyBudget; ; rounds++) {
    const { view } = editable;
    const found = await survey(view.circuit, patterns, { ...settings, budget }, control, editable.candidates?.());
    patterns = patterns.concat(found.patterns);
    const pruned = new PrunedCircuit(view.circuit);
    const tied = await tieRedundant(pruned, found.untestable, { ...settings, budget }, control);
    if (tied.length > 0) {
      removals = removals.concat(describeRemovals(view, tied));
      editable.apply(tied, pruned);
    }
    const isStopped = control.signal?.aborted === true;
    if (isStopped || (tied.length === 0 && (found.aborted.length === 0 || budget === settings.budget))) {
      return { view: editable.view, removals, aborted: isStopped ? new Int32Array(0) : found.aborted, rounds };
    }
    budget = tied.length > 0 ? earlyBudget : settings.budget;
  }
}

/** Goes from the outputs back, since a tie takes along all that only its site read. Returns the faults that were tied. */
async function tieRedundant(
  pruned: PrunedCircuit,
  untestable: Int32Array,
  settings: SearchSettings,
  { signal, onProgress }: RunControl,
): Promise<number[]> {
  const candidates = untestable.filter((force) => pruned.canTie(force >> 1)).reverse();
  if (candidates.length === 0) return [];
  const shouldStop = (): boolean => signal?.aborted === true;
  const problem = { circuit: pruned.circuit, faults: stuckAtList([]) };
  const solver = new PrimarySolver(problem, new CubeBuilder(problem), settings, shouldStop);
  const prover = new WindowProver(pruned, (cnf) => solver.solveAfresh(cnf));
  const tied: number[] = [];
  for (let done = 0; done < candidates.length && !shouldStop(); done++) {
    if (done % PROOFS_PER_REPORT === 0) onProgress?.({ stage: 'prove', done, total: candidates.length, patterns: 0 });
    if (isTurnDue()) await nextTurn();
    const [site, value] = [candidates[done] >> 1, candidates[done] & 1];
    // The survey's proof holds until the first edit, so every round makes progress whatever the budget.
    if (tied.length > 0 && !(pruned.canTie(site) && (await prover.isRedundant(site, value)))) continue;
    pruned.tie(site, value);
    tied.push(candidates[done]);
  }
  return tied;
}

function describeRemovals(view: ScanView, tied: readonly number[]): Removal[] {
  const { circuit } = view;
  const sites = new SiteNames(view);
  return tied.map((force) => {
    const site = force >> 1;
    return {
      net: sites.name(siteDriver(circuit, site)),
      ...(site >= circuit.gateCount && { gate: sites.cells?.name(site) ?? sites.name(siteGate(circuit, site)) }),
      value: force & 1 ? 1 : 0,
    };
  });
}

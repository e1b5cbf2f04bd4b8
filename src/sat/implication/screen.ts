// The quick pass: implication alone, on the faults that random patterns do not show to be testable.

import { Random } from '../../base/util/random.js';
import { isTurnDue, nextTurn } from '../../base/util/turn.js';
import type { GateGraph } from '../../design/circuit/gate-graph.js';
import { faultKernel } from '../../faults/fault-kernel.js';
import type { FaultList } from '../../faults/lists/fault-list.js';
import { Verdict } from '../../faults/verdict.js';
import { BlockSimulator } from '../../sim/block-simulator.js';
import { Finding } from './finding.js';
import { type Classification, Stage } from './stage.js';

/** How many unjustified gates implication looks ahead at, for a fault that is likely to be untestable. */
export const LOOKAHEAD = 4;
const MOST_RANDOM_BLOCKS = 32;
/** Simulation goes on while a block still clears this share of the suspects. */
const LEAST_YIELD = 0.01;

const STAGE_OF: Readonly<Record<Finding, Stage>> = {
  [Finding.Nothing]: Stage.None,
  [Finding.Equivalence]: Stage.Equivalence,
  [Finding.NoExcitation]: Stage.Implication,
  [Finding.StuckAt]: Stage.StuckAt,
  [Finding.NoPassage]: Stage.Implication,
  [Finding.NoPath]: Stage.Observability,
};

/** What kernel/index.ts exports. */
export interface ImplicationKernel {
  imply(faultCase: number, lookahead: number): Finding;
}

/** What is not proven stays `Undetected`. `Unpropagatable` is also said of a fault that deeper search would find unexcitable. */
export async function screen(circuit: GateGraph, faults: FaultList, signal?: AbortSignal): Promise<Classification> {
  const { caseStart, isGuarded } = faults;
  const verdicts = new Uint8Array(faults.faultCount);
  const stages = new Uint8Array(faults.faultCount);
  const suspects = await undetectedAtRandom(circuit, faults, signal);
  const kernel = faultKernel<ImplicationKernel>('implications', circuit, faults).exports;
  for (let index = 0; index < suspects.length && !signal?.aborted; index++) {
    if (isTurnDue()) await nextTurn();
    const fault = suspects[index];
    let verdict = Verdict.Unexcitable;
    let stage = Stage.Equivalence;
    for (let faultCase = caseStart[fault]; faultCase < caseStart[fault + 1] && stage !== Stage.None; faultCase++) {
      const finding = kernel.imply(faultCase, LOOKAHEAD);
      stage = finding === Finding.Nothing ? Stage.None : Math.max(stage, STAGE_OF[finding]);
      if (isGuarded[faultCase]) verdict = Verdict.NoSafeTest;
      else if (finding > Finding.NoExcitation && verdict === Verdict.Unexcitable) verdict = Verdict.Unpropagatable;
    }
    if (stage === Stage.None) continue;
    verdicts[fault] = verdict;
    stages[fault] = stage;
  }
  return { verdicts, stages };
}

/** Simulating a fault is far cheaper than failing to refute it. */
async function undetectedAtRandom(circuit: GateGraph, faults: FaultList, signal?: AbortSignal): Promise<Int32Array> {
  const simulator = new BlockSimulator(circuit, faults, 'narrow');
  const random = new Random(0);
  const open = new Int32Array(faults.faultCount);
  for (let fault = 0; fault < open.length; fault++) open[fault] = fault;
  let openCount = open.length;
  for (let block = 0; block < MOST_RANDOM_BLOCKS && !signal?.aborted; block++) {
    if (isTurnDue()) await nextTurn();
    random.fill(simulator.inputOnes);
    simulator.simulateGood(simulator.lanes);
    const detected = simulator.detect(open.subarray(0, openCount));
    openCount = removeAll(open, openCount, simulator.detectedFaults, detected);
    if (detected <= openCount * LEAST_YIELD) break;
  }
  return open.subarray(0, openCount);
}

/** `gone` is in the order of `items`. Returns how many items are left. */
function removeAll(items: Int32Array, count: number, gone: Int32Array, goneCount: number): number {
  let removed = 0;
  for (let index = 0; index < count; index++) {
    if (removed < goneCount && items[index] === gone[removed]) removed++;
    else items[index - removed] = items[index];
  }
  return count - removed;
}

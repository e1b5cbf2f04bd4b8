import type { RunControl } from '../../atpg/generate/task.js';
import { generateTests } from '../../atpg/run.js';
import type { Settings } from '../../atpg/settings.js';
import { isTurnDue, nextTurn } from '../../base/util/turn.js';
import type { GateGraph } from '../../design/circuit/gate-graph.js';
import { stuckAtClasses } from '../../faults/lists/collapse.js';
import { stuckAtList } from '../../faults/models/stuck-at.js';
import { isAborted, isRedundant, type Verdict } from '../../faults/verdict.js';
import { BlockSimulator } from '../../sim/block-simulator.js';

export type SearchSettings = Pick<Settings, 'solver' | 'budget' | 'seed' | 'threads'>;

/** Faults are `site * 2 + value`, from the inputs on. */
export interface Survey {
  readonly untestable: Int32Array;
  readonly aborted: Int32Array;
  /** Tests for the faults that the known patterns miss. */
  readonly patterns: Uint8Array[];
}

/** Classifies stuck-at faults, by default all. Tests of the circuit before an edit settle nearly all of them after it. */
export async function survey(
  circuit: GateGraph,
  known: readonly Uint8Array[],
  settings: SearchSettings,
  control: RunControl,
  forces = stuckAtClasses(circuit).representatives,
): Promise<Survey> {
  const open = await missedBy(known, circuit, forces);
  if (open.length === 0) return { untestable: open, aborted: open, patterns: [] };
  const generation: Settings = { ...settings, effort: 'fast', fill: 'random', detect: 1 };
  const { verdicts, patterns } = await generateTests(circuit, stuckAtList(open), generation, control);
  const those = (holds: (verdict: Verdict) => boolean): Int32Array => open.filter((_, at) => holds(verdicts[at]));
  return { untestable: those(isRedundant), aborted: those(isAborted), patterns };
}

async function missedBy(patterns: readonly Uint8Array[], circuit: GateGraph, forces: Int32Array): Promise<Int32Array> {
  if (patterns.length === 0) return forces;
  const simulator = new BlockSimulator(circuit, stuckAtList(forces), 'wide');
  let open = forces.map((_, fault) => fault);
  for (let first = 0; first < patterns.length && open.length > 0; first += simulator.lanes) {
    if (isTurnDue()) await nextTurn();
    const block = patterns.slice(first, first + simulator.lanes);
    simulator.setPatterns(block);
    simulator.simulateGood(block.length);
    simulator.detect(open);
    simulator.countDetections();
    open = open.filter((fault) => simulator.detectionCounts[fault] === 0);
  }
  return open.map((fault) => forces[fault]);
}

// No vector meets a redundant victim or a constant aggressor, so each would bring thousands of "hardest" bridges,
// all untestable. One short search for each stuck-at fault that the vectors missed finds them beforehand.
import { classify } from '../../atpg/search/classify.js';
import type { GateGraph } from '../../design/circuit/gate-graph.js';
import { Verdict } from '../../faults/verdict.js';
import type { Control } from './control.js';
import { netStuckAtFaults, type Survey } from './survey.js';

/** A victim that costs more than this would cost it again for each of its bridges. */
const CONFLICTS = 300;

/** Flags by literal, `gate * 2 + value`. */
export interface Hopeless {
  /** The net never has the value. */
  readonly aggressors: Uint8Array;
  /** No test was found for the net stuck at the value. */
  readonly victims: Uint8Array;
}

export async function findHopeless(circuit: GateGraph, { observed }: Survey, control: Control): Promise<Hopeless> {
  const faults = netStuckAtFaults(circuit);
  const missed = new Int32Array(faults.faultCount)
    .map((_, literal) => literal)
    .filter((literal) => observed.countShared(literal, observed, literal, 1) === 0);
  const onProgress = (done: number): void =>
    control.onProgress?.({ stage: 'prepare', done, total: missed.length, patterns: observed.vectorCount });
  const settings = { solver: 'builtin', budget: CONFLICTS } as const;
  const verdicts = await classify({ circuit, faults }, missed, settings, { signal: control.signal, onProgress });

  const aggressors = new Uint8Array(faults.faultCount);
  const victims = new Uint8Array(faults.faultCount);
  missed.forEach((literal, index) => {
    victims[literal] = Number(verdicts[index] !== Verdict.Detected);
    aggressors[literal ^ 1] = Number(verdicts[index] === Verdict.Unexcitable);
  });
  return { aggressors, victims };
}

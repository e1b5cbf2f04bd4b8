// Grades bridges with the vectors, and searches for a test of each that they miss.

import { type ClassifySettings, classifyAll } from '../../atpg/classify-all.js';
import { nameObstacles } from '../../atpg/verdicts/obstacles.js';
import type { Progress } from '../../base/util/progress.js';
import type { GateGraph } from '../../design/circuit/gate-graph.js';
import { pickFaults } from '../../faults/lists/fault-list.js';
import type { NamedFaults } from '../../faults/lists/named-faults.js';
import type { Bridge } from '../../faults/models/bridge/bridge.js';
import { Verdict } from '../../faults/verdict.js';
import { grade } from '../../sim/grade.js';
import type { Stimuli } from '../../sim/stimuli.js';
import type { Tester } from '../../tester/protocol/tester.js';
import type { Control } from './control.js';
import { countMeeting, difficultyOf } from './difficulty.js';
import type { Survey } from './survey.js';

/** All that bridges are judged by. */
export interface Trial {
  readonly circuit: GateGraph;
  readonly tester: Tester;
  listOf(bridges: readonly Bridge[]): NamedFaults;
  /** Of the tester's free bits. */
  readonly stimuli: Stimuli;
  readonly survey: Survey;
  readonly search: ClassifySettings;
}

export interface Assessment {
  readonly bridge: Bridge;
  /** `Detected` means that a test exists. */
  readonly verdict: Verdict;
  /** The vectors that meet the measure. */
  readonly count: number;
  readonly detections: number;
  readonly difficulty: number;
}

/** One for each bridge, in order; none at all if the run is stopped before every vector is simulated. */
export async function assess(trial: Trial, bridges: readonly Bridge[], control: Control): Promise<Assessment[]> {
  const { stimuli, survey, search } = trial;
  const { signal } = control;
  const named = trial.listOf(bridges);
  const faults = named.list;
  const problem = trial.tester.problem(faults);
  const { detections, simulated } = await grade(problem.circuit, problem.faults, stimuli, { drop: false, signal });
  if (simulated < stimuli.count) return [];

  const missed = detections.map((_, fault) => fault).filter((fault) => detections[fault] === 0);
  const verdicts = new Uint8Array(bridges.length).fill(Verdict.Detected);
  if (missed.length > 0) {
    const onProgress = ({ stage, done }: Progress): void => {
      if (stage === 'generate') control.onProgress?.({ stage, done, total: missed.length, patterns: stimuli.count });
    };
    const { verdicts: found } = await classifyAll({ ...problem, faults: pickFaults(problem.faults, missed) }, search, {
      signal,
      onProgress,
    });
    for (let index = 0; index < missed.length; index++) verdicts[missed[index]] = found[index];
    await nameObstacles(trial.tester, named, verdicts, search, signal);
  }
  return bridges.map((bridge, fault) => {
    // The survey knows nothing of the guard on a feedback bridge, so the simulator gives the exact measure.
    const count = survey.exposed === survey.observed ? detections[fault] : countMeeting(survey, faults, fault);
    const difficulty = difficultyOf(survey, faults, fault, count);
    return { bridge, verdict: verdicts[fault], count, detections: detections[fault], difficulty };
  });
}

/** A comparison for sorting. Of two that are as hard, the heavier comes first. */
export function harderFirst(first: Assessment, second: Assessment): number {
  return (
    first.count - second.count ||
    second.difficulty - first.difficulty ||
    (second.bridge.weight ?? 1) - (first.bridge.weight ?? 1)
  );
}

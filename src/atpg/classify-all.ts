// A full classification with no test set: implication first, and search for the rest. The tests that search finds
// are simulated, which settles most other faults and confirms every "detected", and are then thrown away.

import type { Problem } from '../faults/lists/fault-list.js';
import { isUntestable, Verdict } from '../faults/verdict.js';
import { screen } from '../sat/implication/screen.js';
import { type Classification, Stage } from '../sat/implication/stage.js';
import type { RunControl } from './generate/task.js';
import { generateTests } from './run.js';
import { CubeBuilder } from './search/cube-builder.js';
import { PrimarySolver } from './search/primary-solver.js';
import type { Settings } from './settings.js';

export type ClassifySettings = Pick<Settings, 'solver' | 'budget' | 'seed' | 'threads' | 'implications' | 'tuning'>;

export async function classifyAll(
  problem: Problem,
  choices: ClassifySettings,
  control: RunControl,
): Promise<Classification> {
  const { circuit, faults } = problem;
  const end = control.stats?.begin('implication');
  const screened = choices.implications ? await screen(circuit, faults, control.signal) : undefined;
  if (screened) await sharpenReasons(problem, screened.verdicts, choices, control.signal);
  end?.({ attempts: screened?.verdicts.length, successes: screened?.verdicts.filter(isUntestable).length });
  const settings: Settings = { ...choices, effort: 'fast', fill: 'random', detect: 1, implications: false };
  const { verdicts } = await generateTests(circuit, faults, settings, { ...control, proven: screened?.verdicts });
  const stages = screened?.stages ?? new Uint8Array(verdicts.length);
  for (let fault = 0; fault < verdicts.length; fault++) {
    if (stages[fault] === Stage.None && isUntestable(verdicts[fault])) stages[fault] = Stage.Search;
  }
  return { verdicts, stages };
}

/** Implication may find a fault's path blocked before it would find that the fault cannot even be excited. */
async function sharpenReasons(
  problem: Problem,
  verdicts: Uint8Array,
  choices: ClassifySettings,
  signal?: AbortSignal,
): Promise<void> {
  const shouldStop = (): boolean => signal?.aborted === true;
  const primarySolver = new PrimarySolver(problem, new CubeBuilder(problem), choices, shouldStop);
  for (let fault = 0; fault < verdicts.length && !shouldStop(); fault++) {
    if (verdicts[fault] === Verdict.Unpropagatable) verdicts[fault] = await primarySolver.reasonForNoTest(fault);
  }
}

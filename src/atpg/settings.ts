import { TUNING, type Tuning } from '../base/tuning.js';
import { type Activity, activityOf, type ChainLoads, chainLoads } from '../tester/power/activity.js';
import type { Fill } from '../tester/protocol/fill.js';
import type { Tester } from '../tester/protocol/tester.js';
import type { SearchLimits } from './search/cube-builder.js';

export type Effort = 'fast' | 'normal' | 'high';
export type SolverName = 'auto' | 'builtin' | 'cadical' | 'minisat';

export interface Settings {
  readonly effort: Effort;
  readonly fill: Fill;
  readonly solver: SolverName;
  readonly budget: number;
  /** How many different patterns each fault needs. */
  readonly detect: number;
  /** False leaves every proof to search. Default true. */
  readonly implications?: boolean;
  readonly seed: number;
  readonly threads: number;
  /** Seconds after which the search for a smaller set ends. It is the only limit that counts time. */
  readonly timeLimit?: number;
  readonly lowerBound?: boolean;
  readonly maxPatterns?: number;
  readonly tuning?: Tuning;
  /** In percent. */
  readonly shiftToggle?: number;
  readonly captureToggle?: number;
  /** From `onTester`: the order of the chains for adjacent fill, what toggles are counted on, and whether a test has two cycles. */
  readonly loads?: ChainLoads;
  readonly power?: Activity;
  readonly hasLaunch?: boolean;
}

/** The settings for one tester's problems. */
export function onTester(settings: Settings, tester: Tester): Settings {
  const { fill, shiftToggle, captureToggle } = settings;
  return {
    ...settings,
    ...(tester.timing.launch && { hasLaunch: true }),
    ...(fill === 'adjacent' && { loads: chainLoads(tester) }),
    ...((shiftToggle ?? captureToggle) !== undefined && { power: activityOf(tester) }),
  };
}

/** The settings for a set that is only a step on the way to the one that is written. */
export function withoutFinish({ timeLimit, lowerBound, maxPatterns, effort, ...others }: Settings): Settings {
  return { ...others, effort: effort === 'high' ? 'normal' : effort };
}

/** What an effort level spends. Every limit counts work, never time, so that runs repeat exactly. */
export interface Spending {
  /** Work that a pattern may waste on faults that do not fit, before it is closed. */
  readonly workLimit: number;
  /** The search for fitting in one more fault. */
  readonly secondarySearch: SearchLimits;
  /** Work for moving faults between finished patterns, so that more patterns can be dropped. */
  readonly movingWork: number;
}

/** `high` starts from the set that `normal` generates. */
export function spendingOf({ effort, tuning = TUNING }: Settings): Spending {
  const [workLimit, conflicts, outputs, movingWork] =
    effort === 'fast'
      ? [tuning.fastSecondaryWork, tuning.fastSecondaryConflicts, tuning.fastSecondaryOutputs, 0]
      : [tuning.secondaryWork, tuning.secondaryConflicts, tuning.secondaryOutputs, tuning.movingWork];
  return { workLimit, secondarySearch: { conflicts, outputs }, movingWork };
}

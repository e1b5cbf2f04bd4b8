import type { SearchLimits } from './search/cube-builder.js';

export type Effort = 'fast' | 'normal' | 'high';
export type Fill = 'random' | '0' | '1' | 'adjacent' | 'x';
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

const NORMAL: Spending = { workLimit: 50_000, secondarySearch: { conflicts: 5, outputs: 32 }, movingWork: 4e6 };

/** `high` starts from the set that `normal` generates. */
export const SPENDING: Readonly<Record<Effort, Spending>> = {
  fast: { workLimit: 3000, secondarySearch: { conflicts: 1, outputs: 4 }, movingWork: 0 },
  normal: NORMAL,
  high: NORMAL,
};

import type { PhaseStats, Stats } from '../../base/stats.js';
import type { Progress } from '../../base/util/progress.js';
import type { Problem } from '../../faults/lists/fault-list.js';
import { BlockSimulator } from '../../sim/block-simulator.js';
import type { Test } from '../compact/coverage.js';
import type { CubeBuilder } from '../search/cube-builder.js';
import type { Backoff, Habits } from '../search/habits.js';
import type { Settings } from '../settings.js';
import type { Hardness } from './hardness.js';
import type { Start } from './target-queue.js';

/** All that a generator is given. It can be sent to another thread. */
export interface Task {
  readonly problem: Problem;
  readonly hardness: Hardness;
  readonly settings: Settings;
  readonly start: Start;
  /** Whether the simulator is the three-valued one. */
  readonly hasUnknowns: boolean;
  /** The patterns that the set has already: those that compare everything, and those with masks. */
  readonly existing: readonly Uint8Array[];
  readonly masked?: readonly Test[];
  /** Whether each step must follow the other. */
  readonly isSerial?: boolean;
}

/** What a generator works with. Each thread has its own. */
export interface Tools {
  readonly cubeBuilder: CubeBuilder;
  readonly simulator: BlockSimulator;
  readonly shouldStop: () => boolean;
}

/** What one step found. */
export interface Batch {
  readonly patterns: Uint8Array[];
  /** Pairs of a fault and its verdict, with `Detected` once for each pattern that counts. */
  readonly news: Int32Array;
  /** Faults that outlasted their first attempt. That is no verdict: they wait for the second stage. */
  readonly deferred: readonly number[];
  /** The changes to the dynamic compactor's notes. */
  readonly notes: Int32Array;
  readonly legacy: Legacy;
  /** All work; the part of that in searches, and in those that failed; and the part in looking for random tests. */
  readonly work: number;
  readonly searchWork: number;
  readonly failedWork: number;
  readonly randomWork: number;
  readonly stats?: readonly PhaseStats[];
}

/** What a step leaves to the first one that starts after it. */
export interface Legacy {
  readonly habits: Habits;
  readonly suspicion: Backoff;
  readonly suspects: number[];
  /** The work of the last simulation of cubes, and the recent mean for a primary fault that got a test. */
  simulationWork: number;
  primaryWork: number;
  /** Whether the last cube left faults to chance that would have fitted. The next then starts from a random witness. */
  reliesOnChance: boolean;
}

/** Patterns that keep their unknown bits are graded as they are written. */
export function simulatorFor({ circuit, faults }: Problem, hasUnknowns: boolean): BlockSimulator {
  return new BlockSimulator(circuit, faults, hasUnknowns ? 'ternary' : 'narrow');
}

export interface RunControl {
  readonly onProgress?: (progress: Progress) => void;
  readonly signal?: AbortSignal;
  /** Hears of each step's patterns and verdicts, from every thread. */
  readonly onBatch?: (batch: Batch) => void;
  readonly onWarning?: (message: string) => void;
  readonly stats?: Stats;
}

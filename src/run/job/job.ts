import type { RunControl } from '../../atpg/generate/task.js';
import type { Generated } from '../../atpg/run.js';
import type { Settings } from '../../atpg/settings.js';
import type { Problem } from '../../faults/lists/fault-list.js';
import type { Masks } from '../../sim/masks.js';
import type { LoadedCircuit } from '../../tester/circuit.js';
import type { AtpgOptions } from '../options/table.js';

/** What the user asked of `atpg`, and the problem that this makes for the search. */
export interface Job {
  readonly circuit: LoadedCircuit;
  readonly options: AtpgOptions;
  readonly settings: Settings;
  readonly control: RunControl;
  readonly problem: Problem;
  readonly relaxed?: Problem;
  readonly given: readonly Uint8Array[];
  /** What the given patterns leave uncompared. */
  readonly masks?: Masks;
  /** By fault: not 0 if the chain test detects it. */
  readonly credited?: Uint8Array;
}

export type Engine = (job: Job) => Promise<Generated>;

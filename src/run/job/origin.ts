import type { CheckSettings } from '../../analysis/simplify/check/equivalence.js';
import type { Circuit, LoadedCircuit } from '../../tester/circuit.js';
import type { LoadOptions } from '../options/table.js';

/** How a circuit was loaded, so that a checkpoint can name what changed and a merge can load it again. */
export interface Origin {
  /** Empty for a circuit that was parsed from text. */
  readonly paths: readonly string[];
  readonly options: LoadOptions;
  /** The absolute path of every file that went into it: netlists, libraries and what they include. */
  readonly sources: readonly string[];
  /** By `Date.now()`. */
  readonly readAt: number;
  /** For a circuit that was made from another. */
  readonly original?: LoadedCircuit;
  /** For one that was changed cell by cell: its text. */
  readonly verilog?: string;
  /** If its text is to be read back and compared with it before any file is written. */
  readonly check?: CheckSettings;
}

const ORIGIN = Symbol('origin');

export function noteOrigin<Loaded extends LoadedCircuit>(circuit: Loaded, origin: Partial<Origin>): Loaded {
  return Object.assign(circuit, { [ORIGIN]: { ...originOf(circuit), ...origin } });
}

export function originOf(circuit: LoadedCircuit): Origin {
  return (circuit as { [ORIGIN]?: Origin })[ORIGIN] ?? { paths: [], options: {}, sources: [], readAt: 0 };
}

/** Marks a circuit as made from another, whose files are then as safe from it, and so are `more`. */
export function derivedFrom(from: LoadedCircuit, circuit: Circuit, more: readonly string[] = []): Circuit {
  const { original = from, sources } = originOf(from);
  return noteOrigin(circuit, { original, sources: [...sources, ...more] });
}

import type { NetlistFormat } from '../../design/netlist/formats.js';
import type { LoadedCircuit } from './loaded-circuit.js';
import type { ScanOptions } from './scan-options.js';

export interface LoadOptions extends ScanOptions {
  /** Default: what the file's extension says, and otherwise `bench`. */
  readonly format?: NetlistFormat;
  /** The paths of Liberty files. Of two cells with one name, the first counts. */
  readonly lib?: string | readonly string[];
  /** The top module. Default: the one that no other uses. */
  readonly top?: string;
  /** Verilog cells that have no model, and whose outputs are unknown. A name may hold `*`. */
  readonly blackBoxes?: readonly string[];
}

/** How a circuit was loaded, so that a checkpoint can name what changed and a merge can load it again. */
export interface Origin {
  /** Empty for a circuit that was parsed from text. */
  readonly paths: readonly string[];
  readonly options: LoadOptions;
  /** The absolute path of every file that went into it: netlists, libraries and what they include. */
  readonly sources: readonly string[];
  /** By `Date.now()`. */
  readonly readAt: number;
}

const origins = new WeakMap<LoadedCircuit, Origin>();

export function noteOrigin(circuit: LoadedCircuit, origin: Origin): LoadedCircuit {
  origins.set(circuit, origin);
  return circuit;
}

export function originOf(circuit: LoadedCircuit): Origin {
  return origins.get(circuit) ?? { paths: [], options: {}, sources: [], readAt: 0 };
}

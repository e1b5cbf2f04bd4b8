import { resolve } from 'node:path';
import type { PatternSet } from '../../tester/protocol/pattern-set.js';
import type { LoadedCircuit } from './loaded-circuit.js';
import type { FaultOptions } from './options.js';
import { originOf } from './origin.js';
import { faultFilesOf } from './validate.js';

export type SourceOptions = FaultOptions & { readonly patterns?: PatternSet };

/** The absolute path of every file that a run on this circuit with these options reads. */
export function sourcesOf(circuit: LoadedCircuit | undefined, options: SourceOptions = {}): string[] {
  const { spice, tech, resistances, capacitances, patterns } = options;
  const lists = faultFilesOf(options).map(({ file }) => file);
  const named = [lists, spice, tech, resistances, capacitances, patterns?.file, patterns?.included].flat();
  const paths = named.flatMap((file) => (typeof file === 'string' ? resolve(file) : []));
  return [...(circuit ? originOf(circuit).sources : []), ...paths];
}

import { resolve } from 'node:path';
import { inputFiles } from '../../base/options/row.js';
import { modelRows } from '../../faults/catalog.js';
import { availableModels, faultFilesOf, isFaultSet } from '../../faults/options.js';
import type { LoadedCircuit } from '../../tester/circuit.js';
import type { AtpgOptions } from '../options/table.js';
import { originOf } from './origin.js';

/** The absolute path of every file that a run on this circuit with these options reads. */
export function sourcesOf(circuit: LoadedCircuit | undefined, options: AtpgOptions = {}): string[] {
  const { patterns, faults } = options;
  const named = [...faultFilesOf(options), ...inputFiles(modelRows(availableModels(options)), options)].map(
    ({ file }) => file,
  );
  const paths = [
    named,
    isFaultSet(faults) ? faults.sources : [],
    patterns?.file,
    patterns?.included,
    options.waive,
  ].flat();
  return [
    ...(circuit ? originOf(circuit).sources : []),
    ...paths.flatMap((file) => (typeof file === 'string' ? resolve(file) : [])),
  ];
}

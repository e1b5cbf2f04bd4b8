// What a run was started with. The digest of the engine's problem decides whether stored verdicts hold; files and
// options are there to tell the user what changed, and to let a merge pose the problem again.
import { createRequire } from 'node:module';
import { relative, resolve } from 'node:path';
import { inputFiles, isFileRow, type OptionRows, pick } from '../../base/options/row.js';
import { viewOf } from '../../design/circuit/structure.js';
import { modelRows } from '../../faults/catalog.js';
import { faultFilesOf, modelOptionsOf, modelsOf } from '../../faults/options.js';
import type { Job } from '../job/job.js';
import { originOf } from '../job/origin.js';
import { LOAD, TABLE } from '../options/table.js';
import { digestOfArrays, digestOfFile } from './digest.js';

export interface InputFile {
  /** The option that names it, or `circuit`, or `include`. */
  readonly role: string;
  /** For a fault list, where its model was given. */
  readonly model?: string;
  readonly path: string;
  /** From the folder of the stored file, for when both have moved. */
  readonly relativePath: string;
  readonly sha256?: string;
}

export interface Fingerprint {
  readonly release: string;
  readonly files: readonly InputFile[];
  /** The options of `loadCircuit` and of `atpg` that decide the result, and name no file. */
  readonly load: Readonly<Record<string, unknown>>;
  readonly run: Readonly<Record<string, unknown>>;
  /** The version of each model of the run. A file that lacks it may have options in `run` that mean nothing. */
  readonly models?: Readonly<Record<string, number>>;
  /** Digests of the engine's circuit and faults, and of the given patterns. */
  readonly problem: string;
  readonly given: string;
  /** The same of their masks, or empty if they have none. A file that lacks it was written with masks ignored. */
  readonly masks?: string;
  readonly inputCount: number;
  readonly faultCount: number;
}

/** The run began at `startedAt`, by `Date.now()`, and its state is to be stored in `folder`. */
export function fingerprintOf(job: Job, folder: string, startedAt: number): Fingerprint {
  const { circuit, options, settings, problem, given, masks } = job;
  const origin = originOf(circuit);
  const models = modelsOf(options);
  const rows = { ...TABLE.atpg, ...modelRows(models, 'atpg') };
  const { design } = viewOf(circuit);
  const included = new Set(design.layer?.netlist.instances.map((instance) => instance.file));
  for (const path of [design.file, ...origin.paths]) included.delete(path);
  const files = [
    ...origin.paths.map((file) => ({ role: 'circuit', file })),
    ...[...included].map((file) => ({ role: 'include', file })),
    ...inputFiles(LOAD, origin.options),
    ...faultFilesOf(options).map((list) => ({ role: 'faults', ...list })),
    ...inputFiles(rows, options),
    ...(options.patterns?.file === undefined ? [] : [{ role: 'patterns', file: options.patterns.file }]),
  ];
  const { effort, fill, solver, budget, seed } = settings;
  const { kind, faninStart, fanin, outputs, inputCount } = problem.circuit;
  const { caseStart, conditionStart, conditions, forceStart, forces, isGuarded, faultCount } = problem.faults;
  const cases = [caseStart, conditionStart, conditions, forceStart, forces, isGuarded];
  return {
    release: createRequire(import.meta.url)('dchain/package.json').version,
    files: files.map(({ file, ...rest }) => ({
      ...rest,
      path: resolve(file),
      relativePath: relative(folder, file),
      sha256: digestOfFile(file, isLoadedWithCircuit(rest.role) ? origin.readAt : startedAt),
    })),
    load: recorded(LOAD, origin.options),
    run: {
      model: models.map(({ name }) => name),
      ...recorded(rows, { ...options, ...modelOptionsOf(options, 'atpg'), effort, fill, solver, budget, seed }),
    },
    models: Object.fromEntries(models.map(({ name, version }) => [name, version])),
    problem: digestOfArrays([Int32Array.of(inputCount), kind, faninStart, fanin, outputs, ...cases]),
    given: digestOfArrays(given),
    masks: masks ? digestOfArrays(masks.map((mask) => mask ?? new Uint8Array(0))) : '',
    inputCount,
    faultCount,
  };
}

function isLoadedWithCircuit(role: string): boolean {
  return role === 'circuit' || role === 'include' || role in LOAD;
}

/** The options that decide the result or its finish, and name no file. */
export function recorded(rows: OptionRows, options: object): Record<string, unknown> {
  const decisive = Object.entries(rows).filter(
    ([, row]) => (row.decides === 'result' || row.decides === 'finish') && !isFileRow(row),
  );
  return pick(Object.fromEntries(decisive), options);
}

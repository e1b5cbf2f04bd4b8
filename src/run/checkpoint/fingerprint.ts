// What a run was started with. The digest of the engine's problem decides whether stored verdicts hold; files and
// options are there to tell the user what changed, and to let a merge pose the problem again.
import { createRequire } from 'node:module';
import { relative, resolve } from 'node:path';
import type { Job } from '../job/job.js';
import { viewOf } from '../job/loaded-circuit.js';
import { originOf } from '../job/origin.js';
import { faultFilesOf, modelsOf } from '../job/validate.js';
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
  /** Digests of the engine's circuit and faults, and of the given patterns. */
  readonly problem: string;
  readonly given: string;
  /** The same of their masks, or empty if they have none. A file that lacks it was written with masks ignored. */
  readonly masks?: string;
  readonly inputCount: number;
  readonly faultCount: number;
}

/** The options that name files, and whether each takes several. */
export const LOAD_FILES: Readonly<Record<string, boolean>> = { lib: true };
export const RUN_FILES: Readonly<Record<string, boolean>> = {
  spice: true,
  tech: false,
  resistances: false,
  capacitances: false,
};
/** These are recorded in another way, or may change between two parts of a run. */
const UNRECORDED = [
  'faults',
  'patterns',
  'threads',
  'signal',
  'onProgress',
  'onWarning',
  'checkpoint',
  'shard',
  'name',
];

/** The run began at `startedAt`, by `Date.now()`, and its state is to be stored in `folder`. */
export function fingerprintOf(job: Job, folder: string, startedAt: number): Fingerprint {
  const { circuit, options, settings, problem, given, masks } = job;
  const origin = originOf(circuit);
  const named = (roles: object, from: object): { role: string; file: string }[] =>
    Object.entries(from).flatMap(([role, value]) =>
      role in roles ? [value ?? []].flat().map((file) => ({ role, file })) : [],
    );
  const { design } = viewOf(circuit);
  const included = new Set(design.layer?.netlist.instances.map((instance) => instance.file));
  for (const path of [design.file, ...origin.paths]) included.delete(path);
  const files = [
    ...origin.paths.map((file) => ({ role: 'circuit', file })),
    ...[...included].map((file) => ({ role: 'include', file })),
    ...named(LOAD_FILES, origin.options),
    ...faultFilesOf(options).map((list) => ({ role: 'faults', ...list })),
    ...named(RUN_FILES, options),
    ...named({ patterns: false }, { patterns: options.patterns?.file }),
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
    load: recorded(origin.options),
    run: recorded({ ...options, model: modelsOf(options), effort, fill, solver, budget, seed }),
    problem: digestOfArrays([Int32Array.of(inputCount), kind, faninStart, fanin, outputs, ...cases]),
    given: digestOfArrays(given),
    masks: masks ? digestOfArrays(masks.map((mask) => mask ?? new Uint8Array(0))) : '',
    inputCount,
    faultCount,
  };
}

function isLoadedWithCircuit(role: string): boolean {
  return role === 'circuit' || role === 'include' || role in LOAD_FILES;
}

function recorded(options: object): Record<string, unknown> {
  const isFile = (name: string): boolean => name in LOAD_FILES || name in RUN_FILES;
  return Object.fromEntries(
    Object.entries(options).filter(
      ([name, value]) => value !== undefined && !isFile(name) && !UNRECORDED.includes(name),
    ),
  );
}

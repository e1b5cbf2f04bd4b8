// What follows from the table for one call: its rows, its checks, and the settings that it reports.

import type { RunControl } from '../../atpg/generate/task.js';
import type { Settings } from '../../atpg/settings.js';
import { InputError } from '../../base/io/errors.js';
import { checkOptions } from '../../base/options/check.js';
import { isFileRow, type OptionRows, pick, withDefaults } from '../../base/options/row.js';
import { Stats } from '../../base/stats.js';
import { TUNING_ROWS, type Tuning } from '../../base/tuning.js';
import { usableCores } from '../../base/util/machine.js';
import { knownModels, modelRows, ownersOf } from '../../faults/catalog.js';
import { TWO_CYCLE_OPTIONS } from '../../faults/model.js';
import { availableModels, checkModels, type FaultChoices, isFaultSet, modelOptionsOf } from '../../faults/options.js';
import type { Summary } from '../../report/result.js';
import type { LoadedCircuit } from '../../tester/circuit.js';
import type { Timing } from '../../tester/protocol/columns.js';
import { originOf } from '../job/origin.js';
import { type AtpgOptions, type FunctionName, LOAD, TABLE } from './table.js';

/** A function's own rows, and those of the models that it can run. */
export function rowsOf(name: FunctionName, options: FaultChoices = {}): OptionRows {
  const own: OptionRows = TABLE[name];
  if (!own.model) return own;
  const models = availableModels(options);
  for (const { name: model, options: rows = {} } of models.filter((it) => it.isPlugin)) {
    const taken = Object.keys(rows).find((key) => key in TWO_CYCLE_OPTIONS === false && isKnown(key));
    if (taken) throw new InputError(`the ${model} model cannot have an option "${taken}": dchain has one of that name`);
  }
  return { ...own, ...modelRows(models, name) };
}

function isKnown(key: string): boolean {
  return Object.values(TABLE).some((rows) => Object.hasOwn(rows, key)) || ownersOf(key, knownModels()).length > 0;
}

/**
 * Checks a call's options, and returns those that are the function's own. Programs hand one object to several
 * functions, so another function's option only gets a warning, unless the circuit was loaded with another value of it.
 */
export function checked<Options extends object>(
  name: FunctionName,
  options: Options,
  circuit?: LoadedCircuit,
): Options {
  if (isFaultSet(options)) throw new InputError('give a FaultSet as the option `faults`');
  const rows = typeof options === 'object' && options ? rowsOf(name, options) : {};
  const { onWarning = (message: string): void => process.emitWarning(message) } = (options ?? {}) as FaultChoices;
  const others: string[] = [];
  checkOptions(rows, options, '', (key) => {
    const isPlugins = ownersOf(key, availableModels(options)).length > 0;
    if (circuit && Object.hasOwn(LOAD, key)) {
      const [given, loaded] = [options, originOf(circuit).options].map(
        (it) => `${(it as Record<string, unknown>)[key] || ''}`,
      );
      if (given !== loaded) throw new InputError(`"${key}" is an option of loadCircuit, and has no effect in ${name}`);
    } else if (!['signal', 'onProgress', 'onWarning'].includes(key)) others.push(key);
    return isKnown(key) || isPlugins;
  });
  if (others.length > 0)
    onWarning(`${name} does not take ${others.map((key) => `"${key}"`).join(', ')}, which has no effect there`);
  const own = pick(rows, options) as Options;
  if (rows.sample) checkModels(own);
  return own;
}

/** `summary.settings`: the options that decide anything and name no file, with their defaults. `found` overrides them. */
export function settingsFor(name: FunctionName, options: object, found: object = {}): Summary['settings'] {
  const own: OptionRows = TABLE[name];
  const rows = rowsOf(name, options);
  const values = Object.entries({
    ...withDefaults(own, options),
    ...pick(rows, options),
    ...(own.model && modelOptionsOf(options, name)),
  });
  const decisive = values.filter(([key]) => rows[key].decides && !isFileRow(rows[key]));
  const flat = decisive.flatMap(([key, value]): [string, unknown][] => {
    if (rows[key].keys) return Object.entries(value ?? {}).map(([part, it]) => [`${key}.${part}`, it]);
    return [[key, Array.isArray(value) ? value.join() : value]];
  });
  return Object.fromEntries(
    Object.entries({ ...Object.fromEntries(flat), ...found }).filter(([, it]) => it !== undefined),
  ) as Summary['settings'];
}

/** The options must have been checked. */
export function timingOf(options: FaultChoices): Timing {
  const { launch, steadyInputs, robust } = modelOptionsOf(options);
  return launch ? { launch, steadyInputs, ...(robust && { robust }) } : {};
}

/** What the engine needs of any call that searches. */
export function searchSettings(
  options: AtpgOptions,
): Pick<Settings, 'solver' | 'budget' | 'seed' | 'threads' | 'tuning'> {
  const { solver, budget, seed, threads = usableCores(), tune } = withDefaults(TABLE.atpg, options);
  return { solver, budget, seed, threads, ...(tune && { tuning: withDefaults(TUNING_ROWS, tune) as Tuning }) };
}

export function controlOf({ signal, onProgress, onWarning, stats }: AtpgOptions): RunControl {
  return { signal, onProgress, onWarning, stats: stats ? new Stats() : undefined };
}

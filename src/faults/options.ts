// The options that choose faults. Those of a single model are in its own file.

import { InputError } from '../base/io/errors.js';
import { callback, checkChoice, checkOptions, checkPath } from '../base/options/check.js';
import { collect, collectList } from '../base/options/parse.js';
import { custom, flagOf, group, type OptionRows, pick, type Values, withDefaults } from '../base/options/row.js';
import {
  chosenModels,
  knownModels,
  MODELS,
  type ModelChoice,
  type ModelOptions,
  modelRows,
  ownersOf,
} from './catalog.js';
import type { FaultTable } from './fault-record.js';
import type { NamedFaults } from './lists/named-faults.js';
import { type FaultModel, TWO_CYCLE_OPTIONS } from './model.js';

/** The path of a fault list. Where its model is not given, it is the only one, or the one that its form shows. */
export type FaultFile = string | { readonly model: Exclude<ModelChoice, FaultModel>; readonly file: string };

/** Add the options of your own models to this by declaration merging, and TypeScript accepts them. */
// biome-ignore lint/suspicious/noEmptyInterface: users extend it.
export interface PluginOptions {}

export const FAULT_GROUP = 'Fault options:';
export const WARNINGS = {
  onWarning: callback<(message: string) => void>('is told of doubtful input, and of what was assumed'),
};
export const SEED = group('Run options:', {
  seed: { type: 'integer', least: 0, default: 1, decides: 'result', help: 'seed of every random choice' },
});

export const PLUGINS = group(FAULT_GROUP, {
  plugins: custom<readonly FaultModel[]>({
    flag: '--plugin',
    argument: 'file',
    parse: collect,
    help: 'a JavaScript module whose default export is a fault model of your own; repeatable',
    check(value, name) {
      if (!Array.isArray(value) || value.some((it) => typeof it !== 'object' || !it))
        throw new InputError(`${name} must be a list of fault models`);
    },
  }),
});

export const FAULT_ROWS = group(FAULT_GROUP, {
  model: custom<ModelChoice | readonly ModelChoice[]>({
    argument: 'names',
    parse: collectList,
    help: `fault models, comma-separated: ${MODELS.join(', ').replace(',', ' (default),')}`,
  }),
  faults: custom<FaultFile | readonly FaultFile[] | ListedFaults>({
    argument: 'file',
    parse: collect,
    help: 'work on this list; with several models repeatable, and also MODEL=FILE',
    check(value, name) {
      for (const entry of isFaultSet(value) ? [] : [value].flat()) {
        if (typeof entry !== 'object' || !entry) checkPath(name, entry);
        else
          checkOptions(
            { model: { type: 'text', help: '' }, file: { type: 'path', isRequired: true, help: 'a fault list' } },
            entry,
            'faults',
          );
      }
    },
  }),
  sample: {
    type: 'integer',
    least: 1,
    most: 2_000_000,
    decides: 'result',
    help: 'work on this many faults of each model, drawn at random',
  },
  ...PLUGINS,
  ...SEED,
  ...WARNINGS,
});

export const LINE_ROWS = group(FAULT_GROUP, {
  model: custom<ModelChoice>({ argument: 'name', help: "the fault's model (default: the one that its form shows)" }),
  ...PLUGINS,
  ...WARNINGS,
});

/** Which faults to work on. */
export type FaultChoices = Values<typeof FAULT_ROWS> & ModelOptions<'atpg'> & PluginOptions;

/** How one line of a fault list is read. */
export type FaultLineOptions = Values<typeof LINE_ROWS> & ModelOptions<'cnf'> & PluginOptions;

/** The key under which a `FaultSet` keeps its list. */
export const LIST = Symbol('faults');

/** What a run needs of a `FaultSet`. */
export interface ListedFaults extends FaultTable {
  /** @internal */
  readonly [LIST]: NamedFaults;
  readonly sources: readonly string[];
}

export function isFaultSet(value: unknown): value is ListedFaults {
  return typeof value === 'object' && value !== null && LIST in value;
}

export function faultFilesOf({ faults = [] }: FaultChoices): { model?: string; file: string }[] {
  return isFaultSet(faults)
    ? []
    : [faults].flat().map((entry) => (typeof entry === 'object' ? entry : { file: entry }));
}

/** The models of a run, in order. */
export function modelsOf(options: FaultChoices): FaultModel[] {
  return isFaultSet(options.faults) ? options.faults[LIST].parts.map(({ model }) => model) : chosenModels(options);
}

/** Those too that are not chosen. */
export function availableModels(options: FaultChoices): FaultModel[] {
  const all = [...knownModels(options), ...(isFaultSet(options.faults) ? modelsOf(options) : [])];
  return all.filter(({ name }, at) => all.findIndex((it) => it.name === name) === at);
}

/** The options of the run's models, with their defaults. A `FaultSet` brings those that it was made with. */
export function modelOptionsOf(options: FaultChoices, command?: string): ModelOptions<'atpg'> {
  const own = isFaultSet(options.faults) ? options.faults[LIST].parts.map(({ context }) => context.options) : [];
  const rows = modelRows(modelsOf(options), command);
  return withDefaults(rows, Object.assign({}, ...own, pick(rows, options)));
}

/** The rules between the options of models. Each value has been checked against its row. */
export function checkModels(options: FaultChoices, models: readonly FaultModel[] = modelsOf(options)): void {
  const known = availableModels(options);
  const rows = modelRows(known);
  const names = models.map(({ name }) => name);
  const set = isFaultSet(options.faults) ? options.faults[LIST] : undefined;
  if (set && (options.model ?? options.sample) !== undefined)
    throw new InputError('a FaultSet has its models and its size already: leave out model and sample');
  for (const [name, value] of Object.entries(pick(rows, options))) {
    const row = rows[name];
    if ((row.type === 'flag' && value === (row.default ?? false)) || [value].flat().length === 0) continue;
    if (ownersOf(name, models).length === 0)
      throw new InputError(`${flagOf(name, row)} needs --model ${ownersOf(name, known).join(' or ')}`);
    if (
      set &&
      !(name in TWO_CYCLE_OPTIONS) &&
      set.parts.every(({ context }) => `${context.options[name]}` !== `${value}`)
    )
      throw new InputError(`the FaultSet was made with another ${name}: give it to FaultSet.of`);
  }
  for (const { model, file } of faultFilesOf(options)) {
    if (model === undefined || names.includes(model)) continue;
    checkChoice(
      'the model of a fault list',
      model,
      known.map(({ name }) => name),
    );
    throw new InputError(`the list ${file} needs --model ${model}`);
  }
  for (const model of models) model.check?.(options as Values<OptionRows>, models.length === 1);
  const [oneCycle, twoCycle] = [1, 2].map((frames) => models.find((model) => model.frames === frames)?.name);
  if (oneCycle && twoCycle)
    throw new InputError(`${twoCycle} tests take two cycles, so they cannot share a set with ${oneCycle} tests`);
}

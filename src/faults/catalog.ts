// The models that a run can choose from: those that are built in, and the user's.

import { InputError } from '../base/io/errors.js';
import { checkChoice } from '../base/options/check.js';
import type { OptionRow, OptionRows, Values } from '../base/options/row.js';
import { suggestion } from '../base/util/nearest-name.js';
import type { FaultModel, TWO_CYCLE_OPTIONS } from './model.js';
import { bridge } from './models/bridge/model.js';
import { conditional } from './models/conditional.js';
import { gateExhaustive } from './models/gate-exhaustive.js';
import { open } from './models/open/model.js';
import { pseudoFunctional } from './models/pseudo-functional/model.js';
import { resistiveBridge } from './models/resistive-bridge/model.js';
import { stuckAt } from './models/stuck-at.js';
import { stuckOpen } from './models/stuck-open/model.js';
import { transition } from './models/transition.js';
import { xFault } from './models/x-fault.js';
import { asPlugin } from './plugin.js';

const BUILT_IN = [
  stuckAt,
  gateExhaustive,
  pseudoFunctional,
  conditional,
  bridge,
  resistiveBridge,
  xFault,
  open,
  transition,
  stuckOpen,
] as const;

type BuiltIn = (typeof BUILT_IN)[number];
type Merged<Union> = (Union extends unknown ? (each: Union) => void : never) extends (all: infer All) => void
  ? All
  : never;
type ModelRows = Merged<NonNullable<BuiltIn['options']>> & typeof TWO_CYCLE_OPTIONS;

export type ModelName = BuiltIn['name'];

/** The options of the built-in models that a command takes. */
export type ModelOptions<Command extends string> = Values<{
  [Name in keyof ModelRows as ModelRows[Name] extends { commands: readonly (infer Listed)[] }
    ? Command extends Listed
      ? Name
      : never
    : Name]: ModelRows[Name];
}>;

export const MODELS: readonly ModelName[] = BUILT_IN.map(({ name }) => name);
export const DEFAULT_MODEL: FaultModel = stuckAt;

/** A plug-in's name is as good as a built-in one, once it is among `plugins`. */
export type ModelChoice = ModelName | (string & Record<never, never>) | FaultModel;

export interface ModelChoices {
  readonly model?: ModelChoice | readonly ModelChoice[];
  readonly plugins?: readonly FaultModel[];
}

export function pluginsOf({ model = [], plugins = [] }: ModelChoices): FaultModel[] {
  return [...new Set([plugins, model].flat().filter((it): it is FaultModel => typeof it === 'object' && it !== null))];
}

/** The built-in models first. */
export function knownModels(options: ModelChoices = {}): FaultModel[] {
  const known: FaultModel[] = [...BUILT_IN];
  for (const plugin of pluginsOf(options).map(asPlugin)) {
    if (known.some(({ name }) => name === plugin.name))
      throw new InputError(`there are two models named "${plugin.name}"`);
    known.push(plugin);
  }
  return known;
}

export function chosenModels(options: ModelChoices): FaultModel[] {
  const known = knownModels(options);
  const names = [options.model === undefined ? DEFAULT_MODEL.name : options.model]
    .flat()
    .map((it) => (typeof it === 'object' && it ? it.name : it));
  if (names.length === 0) throw new InputError('--model must name at least one model');
  return names.map((name, at) => {
    if (typeof name === 'string' && !known.some((it) => it.name === name) && !suggestion(name, MODELS))
      throw new InputError(
        `--model must be one of ${known.map((it) => `"${it.name}"`).join(', ')}, or come from --plugin, not "${name}"`,
      );
    checkChoice(
      '--model',
      name,
      known.map((it) => it.name),
    );
    if (names.indexOf(name) < at) throw new InputError(`model "${name}" is given twice`);
    return known.find((it) => it.name === name) as FaultModel;
  });
}

/** The rows of these models' options, with help that says whose they are. Without a command, those of every command. */
export function modelRows(models: readonly FaultModel[], command?: string): OptionRows {
  const rows: Record<string, OptionRow> = {};
  for (const [name, row] of models.flatMap(({ options = {} }) => Object.entries(options))) {
    if (command !== undefined && row.commands?.includes(command) === false) continue;
    rows[name] ??= {
      group: 'Options of single models:',
      ...row,
      help: `${ownersOf(name, models).join(', ')}: ${row.help}`,
    };
  }
  return rows;
}

export function ownersOf(option: string, models: readonly FaultModel[]): string[] {
  return models.filter(({ options = {} }) => Object.hasOwn(options, option)).map(({ name }) => name);
}

/** What a report calls a model's faults, and the defects that a sample draws if those are something else. */
export function nounsOf(name: string): { fault: string; drawn?: string } {
  const drawn = BUILT_IN.find((it) => it.name === name)?.sections?.of;
  return { fault: drawn ? 'section' : 'fault', drawn };
}

// A command is plain data. Its flags, and the reference page, are made from the rows of its options.

import { type Command, InvalidArgumentError, Option } from 'commander';
import { InputError } from '../base/io/errors.js';
import { PARSERS } from '../base/options/parse.js';
import { flagOf, type OptionRow, type OptionRows, pick, type Values } from '../base/options/row.js';
import { knownModels } from '../faults/catalog.js';
import type { FaultModel } from '../faults/model.js';
import { FAULT_GROUP, type FaultFile, PLUGINS } from '../faults/options.js';
import { rowsOf } from '../run/options/call.js';
import { type FunctionName, TABLE } from '../run/options/table.js';
import { onWarning } from './print.js';

export interface CommandSpec<Rows extends OptionRows = OptionRows> {
  readonly name: string;
  readonly summary: string;
  /** By name, as in `<circuit...>`: its help. */
  readonly operands: Readonly<Record<string, string>>;
  readonly rows: Rows;
  /** The library function whose models' options it takes as well. */
  readonly withModels?: FunctionName;
  readonly notes?: string;
  /** Without the word `dchain`. Tests run them in this order, in a folder that has `circuits`. */
  readonly examples: readonly string[];
  run(operands: string[], flags: Flags<Rows>, command: Command): Promise<void>;
}

/** The options under the library's names. One that the library takes as an object is still a path here. */
export type Flags<Rows> = Omit<Values<Rows>, 'patterns' | 'signal' | 'onProgress' | 'circuit'> & {
  readonly patterns?: string;
};

export function defineCommand<const Rows extends OptionRows>(spec: CommandSpec<Rows>): CommandSpec {
  return spec as CommandSpec;
}

const ARGUMENTS: Partial<Record<OptionRow['type'], string>> = {
  integer: 'n',
  number: 'x',
  seconds: 'time',
  path: 'file',
  paths: 'file',
  choice: 'name',
};

/** The rows that have a flag, the models' after those that choose the faults. */
export function flagRows(
  { rows, withModels }: CommandSpec,
  plugins: readonly FaultModel[] = [],
): [string, OptionRow][] {
  const models = Object.entries(withModels ? rowsOf(withModels, { plugins }) : {}).filter(
    ([name]) => !Object.hasOwn(TABLE[withModels ?? 'atpg'], name),
  );
  const taken = models.find(([name]) => Object.hasOwn(rows, name));
  if (taken) throw new InputError(`a model cannot have an option "${taken[0]}": dchain has one of that name`);
  const own = Object.entries(rows);
  own.splice(own.findLastIndex(([, row]) => row.group === FAULT_GROUP) + 1, 0, ...models);
  return own.filter(([, row]) => row.flag !== false);
}

export function usageOf(name: string, row: OptionRow): string {
  const argument =
    row.argument ?? (row.type === 'flag' || row.type === 'custom' ? '' : (ARGUMENTS[row.type] ?? row.type));
  return `${flagOf(name, row)}${argument && ` <${argument}>`}`;
}

export function helpOf({ type, help, choices, default: usual }: OptionRow): string {
  if (choices) return `${help}: ${choices.map((name) => (name === usual ? `${name} (default)` : name)).join(', ')}`;
  return usual === undefined || typeof usual === 'boolean'
    ? help
    : `${help} (default: ${usual}${type === 'seconds' ? 's' : ''})`;
}

export function addCommand(program: Command, spec: CommandSpec, plugins: readonly FaultModel[]): void {
  const command = program.command(spec.name).description(spec.summary);
  for (const [name, help] of Object.entries(spec.operands)) command.argument(name, help);
  const options = flagRows(spec, plugins).map(([name, row]) => {
    const option = new Option(usageOf(name, row), helpOf(row))
      .makeOptionMandatory(row.isRequired === true)
      .conflicts([...(row.conflicts ?? [])]);
    if (row.group) option.helpGroup(row.group);
    const parse = row.parse ?? PARSERS[row.type];
    if (parse) option.argParser((text, earlier) => parsed(() => parse(text, earlier as never)));
    command.addOption(option);
    return { name, key: option.attributeName() };
  });
  const examples = spec.examples.map((example) => `  dchain ${example}`);
  command.addHelpText('after', ['', ...(spec.notes ? [spec.notes, ''] : []), 'Examples:', ...examples].join('\n'));
  command.action(() => {
    const given = options.filter(({ key }) => command.getOptionValue(key) !== undefined);
    const flags = Object.fromEntries(given.map(({ name, key }) => [name, command.getOptionValue(key)]));
    if (flags.plugins) flags.plugins = plugins;
    if (flags.faults && spec.withModels) flags.faults = flags.faults.map((text: string) => faultFile(text, plugins));
    return spec.run(command.args, flags, command);
  });
}

function parsed<Value>(parse: () => Value): Value {
  try {
    return parse();
  } catch (error) {
    throw error instanceof InputError ? new InvalidArgumentError(error.message) : error;
  }
}

/** A path may hold `=` too, so only a model's name counts as a prefix. */
function faultFile(text: string, plugins: readonly FaultModel[]): FaultFile {
  const model = knownModels({ plugins }).find(({ name }) => text.startsWith(`${name}=`))?.name;
  return model ? { model, file: text.slice(model.length + 1) } : text;
}

/** The flags that a function of the library takes as they are. */
export function optionsFor<Options>(
  name: FunctionName,
  { patterns: _, ...flags }: { readonly patterns?: string },
): Options {
  const rows = rowsOf(name, pick(PLUGINS, flags));
  return pick(rows, { ...flags, onWarning }) as Options;
}

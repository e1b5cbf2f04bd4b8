// Callers in plain JavaScript get no help from the types, so every value is checked. One that is left out passes.

import { InputError } from '../io/errors.js';
import { suggestion } from '../util/nearest-name.js';
import { custom, flagOf, type OptionRow, type OptionRows } from './row.js';

const NOUNS: Partial<Record<OptionRow['type'], string>> = {
  integer: 'a whole number',
  number: 'a number',
  percent: 'a percentage',
  share: 'a share',
  seconds: 'a number of seconds',
  volts: 'a number of volts',
};

/** Checks each option against its row. A key that has none is refused, unless `onOther` returns true for it. */
export function checkOptions(
  rows: OptionRows,
  options: unknown,
  within = '',
  onOther?: (key: string) => boolean,
): void {
  if (typeof options !== 'object' || options === null || Array.isArray(options))
    throw new InputError(`${within || 'the options'} must be an object, not ${shown(options)}`);
  const path = (key: string): string => (within ? `${within}.${key}` : key);
  for (const [key, value] of Object.entries(options)) {
    if (value === undefined) continue;
    if (Object.hasOwn(rows, key)) checkValue(rows[key], value, nameOf(key, rows[key], path(key)));
    else if (!onOther?.(key))
      throw new InputError(`unknown option "${path(key)}"${suggestion(key, Object.keys(rows))}`);
  }
  for (const [key, row] of Object.entries(rows))
    if (row.isRequired && (options as Record<string, unknown>)[key] === undefined)
      throw new InputError(`${path(key)} is needed: ${row.help}`);
}

/** Messages spell an option as the command line does, where a flag can be wrong in that way. */
function nameOf(key: string, row: OptionRow, path: string): string {
  return key !== path || row.flag === false || row.type === 'flag' || row.type === 'names' ? path : flagOf(key, row);
}

export function checkValue(row: OptionRow, value: unknown, name: string): void {
  const { type, choices = [], keys = {} } = row;
  const refuse = (wanted: string): never => {
    throw new InputError(`${name} must be ${wanted}, not ${shown(value)}`);
  };
  if (type === 'custom') row.check?.(value, name);
  else if (type === 'object') checkOptions(keys, value, name.replace(/^--/, ''));
  else if (type === 'choice') checkChoice(name, value, choices);
  else if (type === 'path') checkPath(name, value);
  else if (type === 'paths') for (const path of [value].flat()) checkPath(name, path);
  else if (type === 'flag') typeof value === 'boolean' || refuse('true or false');
  else if (type === 'text') typeof value === 'string' || refuse('text');
  else if (type === 'names') isNameList(value) || refuse('a list of names');
  else if (!isInRange(row, value)) refuse(`${NOUNS[type]} ${rangeText(row)}`.trim());
}

export function isNameList(value: unknown): value is string[] {
  return Array.isArray(value) && value.every((item) => typeof item === 'string' && item !== '');
}

function isInRange({ type, least, most, above, below }: OptionRow, value: unknown): boolean {
  // No end is a fair length of time.
  if (typeof value !== 'number' || !(type === 'integer' ? Number.isSafeInteger(value) : Number.isFinite(value)))
    return type === 'seconds' && value === Number.POSITIVE_INFINITY;
  return !(
    value < (least ?? value) ||
    value > (most ?? value) ||
    value <= (above ?? Number.NaN) ||
    value >= (below ?? Number.NaN)
  );
}

export function rangeText({ least, most, above, below }: OptionRow): string {
  if (least !== undefined && most !== undefined) return `from ${least} to ${most}`;
  const limits = Object.entries({ 'of at least': least, above, 'at most': most, below });
  return limits.flatMap(([words, limit]) => (limit === undefined ? [] : `${words} ${limit}`)).join(' and ');
}

export function checkChoice(name: string, value: unknown, choices: readonly string[]): void {
  if (choices.includes(value as string)) return;
  const hint = typeof value === 'string' && value.length > 2 ? suggestion(value, choices) : '';
  const allowed = choices.map((choice) => `"${choice}"`).join(', ');
  throw new InputError(`${name} must be ${choices.length > 1 ? 'one of ' : ''}${allowed}, not ${shown(value)}${hint}`);
}

export function checkInteger(name: string, value: unknown, least: number, most?: number): void {
  checkValue({ type: 'integer', help: '', least, most }, value, name);
}

export function checkPath(name: string, value: unknown): void {
  if (typeof value !== 'string' || value === '') throw new InputError(`${name} must be a path, not ${shown(value)}`);
}

/** A row for a function that the library calls. */
export function callback<Callback>(help: string): OptionRow<Callback> {
  function check(value: unknown, name: string): void {
    if (typeof value !== 'function') throw new InputError(`${name} must be a function`);
  }
  return custom<Callback>({ help, flag: false, check });
}

function shown(value: unknown): string {
  if (typeof value === 'object' && value !== null) return Array.isArray(value) ? 'this list' : 'an object';
  return typeof value === 'string' ? `"${value}"` : String(value);
}

// From the text of a flag to its value. A thrown message follows the words "argument is invalid".

import { InputError } from '../io/errors.js';
import type { OptionRow } from './row.js';

type Parser = (text: string, earlier?: never) => unknown;

const DECIMAL = String.raw`(\d+\.?\d*|\.\d+)`;
const SECONDS_IN: Readonly<Record<string, number>> = { '': 1, s: 1, m: 60, h: 3600 };

export const PARSERS: Partial<Record<OptionRow['type'], Parser>> = {
  integer: parseWholeNumber,
  number: parseNumber,
  percent: parsePercent,
  share: parseShare,
  seconds: parseDuration,
  volts: parseVolts,
  path: onePath,
  paths: collect,
  names: collectList,
};

/** Takes `10000`, `10_000` and `1e4`. */
function parseWholeNumber(text: string): number {
  if (!/^\d+(_\d+)*(e\d+)?$/i.test(text)) throw new InputError('It must be a whole number.');
  return Number(text.replaceAll('_', ''));
}

export function parseNumber(text: string): number {
  if (text.trim() === '' || Number.isNaN(Number(text))) throw new InputError('It must be a number.');
  return Number(text);
}

function parseVolts(text: string): number {
  if (!new RegExp(`^${DECIMAL}V?$`, 'i').test(text)) throw new InputError('It must be a number of volts.');
  return Number.parseFloat(text);
}

function parsePercent(text: string): number {
  const percent = new RegExp(`^${DECIMAL}%?$`).test(text) ? Number.parseFloat(text) : Number.NaN;
  if (!(percent <= 100)) throw new InputError('It must be a percentage from 0 to 100.');
  return percent;
}

/** A bare number above 1 can only be a percentage. */
function parseShare(text: string): number {
  const number = parsePercent(text);
  return text.endsWith('%') || number > 1 ? Number((number / 100).toPrecision(12)) : number;
}

function parseDuration(text: string): number {
  const [, number, unit] = new RegExp(`^${DECIMAL}([smh]?)$`).exec(text) ?? [];
  if (!number) throw new InputError('It must be a time such as 90, 90s, 5m or 2h.');
  return Number(number) * SECONDS_IN[unit];
}

/** Other input files are repeatable, so a user who gives two expects both to be read. */
export function onePath(path: string, earlier?: string): string {
  if (earlier === undefined) return path;
  throw new InputError(`It takes one file, and already has ${earlier}.`);
}

export function collect(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

export function collectList(text: string, earlier: string[] = []): string[] {
  return [...earlier, ...text.split(',').map((item) => item.trim())];
}

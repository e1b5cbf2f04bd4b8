import { InputError, type SourceLocation } from '../../base/io/errors.js';
import { excerpt } from '../../base/io/lines.js';
import { readText } from '../../base/io/read.js';
import { type Entry, entryText, headings, listEntries } from '../../base/io/sheet.js';
import type { Place } from '../../design/layout/place.js';
import { readToolList } from './other-tools.js';
import type { SiteNames } from './sites.js';

/** One fault as the user wrote it, in a file or on the command line. */
export interface FaultLine {
  readonly text: string;
  readonly where?: SourceLocation;
  /** From a comment `# at LAYER X Y`, which marks a line as extracted from a layout. */
  readonly place?: Place;
  /** From the column of that name, which the `faults.csv` of several models has. */
  readonly model?: string;
}

const DECIMAL = /^\+?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const PLACE = /^\s*#\s*at\s+(\S+)\s+(\S+)\s+(\S+?),?(?:\s|$)/i;
/** The words that say what kind of fault a line is. */
const KEYWORD = /^(sa[01]|st[rf]|ge|pf|open|so|rb|and|or|dom[01]?)$|->|=[01]$/i;
const COLUMN_OF = headings({
  // Which net comes second decides which one a dominant bridge changes.
  second: /^((net|node|site|pin|cell|sink)s?[b2]|b|victim)$/,
  fault: /^(faults?|(fault|net|site)?name|bridges?|(net|node|site|pin|cell|sink)s?[a1]?|a|aggressor)$/,
  kind: /^((fault|bridge)?(kind|type)|polarity)$/,
  weight: /^(weight|likelihood|probability)$/,
  layer: /^layer$/,
  x: /^x$/,
  y: /^y$/,
  model: /^model$/,
  // What a run adds in faults.csv.
  result:
    /^(status|reason|class|stage|detections|exhausted|chargesharing|escaperisk|netrisk|possiblydetected|blame|count|difficulty|rank)$/,
});

const OWN_COLUMN = /^(fault|weight|layer|x|y|model)$/;

export function isTakenColumn(name: string): boolean {
  return OWN_COLUMN.test(name.toLowerCase()) || name === 'name' || COLUMN_OF(name.toLowerCase()) === 'result';
}

/** Whether a column says something of the fault or of a run's result, as opposed to being the user's own. */
export function isListHeading(heading: string): boolean {
  return (COLUMN_OF(heading.toLowerCase()) ?? 'note') !== 'note';
}

export function readFaultLines(file: string, sites: SiteNames, isTransition = false): FaultLine[] {
  const isName = (word: string): boolean => sites.has(word) || sites.has(word.replace(/=[01]$/, ''));
  const couldBeEntry = (words: readonly string[]): boolean =>
    words.slice(0, 2).some(isName) || words.slice(1, 3).some((word) => KEYWORD.test(word)) || /\S:|->/.test(words[0]);
  const text = readText(file);
  const foreign = readToolList(text, file, sites, isTransition);
  if (foreign) return foreign;
  // A run's own table may have the columns of a plug-in.
  const ownColumn: typeof COLUMN_OF = (heading) => (OWN_COLUMN.test(heading) ? COLUMN_OF(heading) : 'result');
  const isOwn = /^fault,status,reason,(\w+,)*class\r?\n/.test(text);
  const entries = listEntries(text, file, { columnOf: isOwn ? ownColumn : COLUMN_OF, isName, couldBeEntry });
  if (entries.length === 0) throw new InputError('the fault list is empty', { file });
  return entries.map((entry) => faultLine(entry, { file, line: entry.line }));
}

function faultLine(entry: Entry, where: SourceLocation): FaultLine {
  const cell = (column: string): string => (entry.columns ? entryText(entry, [column]) : '');
  const fault = entryText(entry, ['fault', 'second', 'kind']);
  if (fault === '') throw new InputError('this row names no fault', where);
  const [weight, model] = [cell('weight'), cell('model')];
  if (weight !== '') {
    parseWeight(weight, where);
    // Or the weight would pass for the second net, where nets are numbered.
    if (!/\s/.test(fault)) throw new InputError(`this row has only ${excerpt(fault)} beside its weight`, where);
  }
  if (weight !== '' && /^\S+\s+\S+\s+rb\s/i.test(fault))
    throw new InputError('a section takes no weight: list whole bridges, or remove the weight column', where);
  const text = weight !== '' ? `${fault} ${/^\S+\s+open(\s|$)/i.test(fault) ? 'weight=' : ''}${weight}` : fault;
  const place = placeOf(cell('layer') === '' ? entry.comment : `# at ${entryText(entry, ['layer', 'x', 'y'])}`);
  return { text, where, ...(place && { place }), ...(model !== '' && { model }) };
}

function placeOf(comment: string): Place | undefined {
  const [, layer, ...numbers] = PLACE.exec(comment) ?? [];
  const [x, y] = numbers.map((number) => Number(number.replace(',', '.')));
  return Number.isFinite(x) && Number.isFinite(y) ? { layer, x, y } : undefined;
}

export function parseWeight(text: string, where: SourceLocation | undefined): number {
  if (DECIMAL.test(text) && Number.isFinite(Number(text))) return Number(text);
  throw new InputError(`a weight is a number of at least 0, such as 0.25 or 1e-9, not ${excerpt(text)}`, where);
}

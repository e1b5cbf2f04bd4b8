// Lists of words, one entry a line, that may have been saved from a spreadsheet.
import { DECIMAL_COMMA, DecimalSigns } from './decimals.js';
import { InputError, type SourceLocation } from './errors.js';
import { excerpt } from './lines.js';

/** What a reader knows about its list. */
export interface ListForm {
  /** The column that a heading stands for, given the heading in lower case with only its letters and digits. */
  columnOf(heading: string): string | undefined;
  /** Whether the design has this name. Such a word is never split, and never taken for a heading or a number. */
  isName(word: string): boolean;
  /** Whether these words could be an entry, even a misspelt one. */
  couldBeEntry(words: readonly string[]): boolean;
}

export interface Entry {
  /** None is empty. A line that is not from a spreadsheet is one cell. */
  readonly cells: readonly string[];
  /** For each cell, where the list has a header. */
  readonly columns?: readonly string[];
  /** With its `#`, or empty. */
  readonly comment: string;
  readonly line: number;
}

interface Row {
  readonly cells: readonly string[];
  readonly comment: string;
  /** Whether the comment runs over further cells. */
  readonly hidesCells?: boolean;
  readonly line: number;
}

const MAX_LINES = 5_000_000;
/** A header is looked for in this many rows. */
const HEAD_ROWS = 5;
const SEPARATOR_LINE = /^"?sep=([,;\t])"?[,;\t]*$/i;
/** What a failed formula leaves. It would pass for a comment. */
const FAILED_FORMULA = /^#(N\/A|NAME\?|[A-Z]+(\/0)?!)(?![^\s,;])/;

/** The entries of normalized text, without blank rows, comments, a header or a title. */
export function listEntries(text: string, file: string, form: ListForm): Entry[] {
  const lines = text.split('\n', MAX_LINES + 2);
  if (lines.length > MAX_LINES + 1)
    throw new InputError(`the list has more than the limit of ${MAX_LINES.toLocaleString('en-US')} lines`, { file });
  const declared = SEPARATOR_LINE.exec(lines[0])?.[1];
  if (declared) lines[0] = '';
  const separator = declared ?? separatorOf(lines, form);
  const rows: Row[] = [];
  lines.forEach((content, at) => {
    const row = splitRow(content, separator, form, { file, line: at + 1 });
    if (row.cells.some((cell) => cell !== '')) rows.push(row);
  });
  const headerAt = rows.slice(0, HEAD_ROWS).findIndex((row) => isHeader(row, form));
  const isHeaded = headerAt >= 0 && !rows.slice(0, headerAt).some((row) => form.couldBeEntry(wordsOf(row)));
  const columns = isHeaded ? columnsOf(rows[headerAt], form, file) : undefined;
  const body = rows.slice(isHeaded ? headerAt + 1 : Number(startsWithTitle(rows, form, file)));
  const signs = new DecimalSigns(body, separator, form.isName);
  return body.map((row) => {
    const where = { file, line: row.line };
    if (row.hidesCells && columns?.slice(row.cells.length).some((column) => column !== '' && column !== 'note'))
      throw new InputError(`the comment ${excerpt(row.comment)} hides the cells after it: remove the "#"`, where);
    const cells = row.cells.map((cell) => signs.withPoints(cell, where));
    if (!columns && cells.every((cell, at) => cell !== '' && cell === row.cells[at])) return row;
    return { ...row, ...filled(cells, columns, separator, where) };
  });
}

/** Commas and semicolons count only where they are no part of a name, a number, a quoted cell or a comment. */
function separatorOf(lines: readonly string[], form: ListForm): string {
  let [withSemicolons, withCommas] = [0, 0];
  for (const line of lines) {
    if (!/[,;]/.test(line)) continue;
    const bare = line.replace(/(?<=^|[,;\t]) *"[^"]*(""[^"]*)*"/g, '_');
    const words = bare.slice(0, commentStart(bare, form)).trim().split(/\s+/);
    const loose = words.filter((word, at) => !form.isName(word) && !(at > 0 && DECIMAL_COMMA.test(word))).join(' ');
    if (loose.includes(';')) withSemicolons++;
    else if (loose.includes(',')) withCommas++;
  }
  return withCommas > withSemicolons ? ',' : withSemicolons > 0 ? ';' : '\t';
}

function commentStart(text: string, form: ListForm): number {
  if (!text.includes('#')) return text.length;
  for (const { index, 0: word } of text.matchAll(/(?<!\S)#\S*/g)) if (word === '#' || !form.isName(word)) return index;
  return text.length;
}

function splitRow(content: string, separator: string, form: ListForm, where: Required<SourceLocation>): Row {
  const cells: string[] = [];
  for (let at = 0; at <= content.length; ) {
    const { cell, end } = nextCell(content, at, separator, form, where);
    const start = commentStart(cell, form);
    // The apostrophe that keeps a spreadsheet from running a name.
    const isGuarded = /^'[=+\-@]/.test(cell) && !form.isName(cell.split(/\s/)[0]);
    cells.push(cell.slice(Number(isGuarded), start).trim());
    if (start < cell.length) {
      const [failure] = FAILED_FORMULA.exec(cell.slice(start)) ?? [];
      if (failure && (start > 0 || cell === failure))
        throw new InputError(`"${failure}" is a spreadsheet's error, not a value`, where);
      const rest = content.slice(end).replaceAll(separator, ' ');
      return {
        cells: cells.slice(),
        comment: cell.slice(start) + rest,
        hidesCells: rest.trim() !== '',
        line: where.line,
      };
    }
    at = end + 1;
  }
  // The copy has no room to grow, which matters with a million rows.
  return { cells: cells.slice(), comment: '', line: where.line };
}

/** `end` is the place of the separator after the cell. */
function nextCell(
  content: string,
  from: number,
  separator: string,
  form: ListForm,
  where: SourceLocation,
): { cell: string; end: number } {
  const endAfter = (at: number): number => {
    const end = content.indexOf(separator, at);
    return end < 0 ? content.length : end;
  };
  const plain = content.slice(from, endAfter(from)).trim();
  if (!plain.startsWith('"') || form.isName(plain.split(/\s/)[0])) return { cell: plain, end: endAfter(from) };
  const open = content.indexOf('"', from);
  let close = content.indexOf('"', open + 1);
  while (close >= 0 && content[close + 1] === '"') close = content.indexOf('"', close + 2);
  if (close < 0) throw new InputError(`the quote in ${excerpt(plain)} is not closed on its line`, where);
  const end = endAfter(close);
  return { cell: (content.slice(open + 1, close).replaceAll('""', '"') + content.slice(close + 1, end)).trim(), end };
}

function wordsOf({ cells }: Row): string[] {
  return cells.join(' ').trim().split(/\s+/);
}

function columnOf(heading: string, form: ListForm): string | undefined {
  return form.columnOf(heading.toLowerCase().replace(/\(.*|[^a-z\d]/g, ''));
}

/** Headings in one cell, as typed with blanks between them, name no columns. */
function isHeader(row: Row, form: ListForm): boolean {
  const cells = row.cells.filter((cell) => cell !== '');
  const isKnown = (heading: string): boolean => columnOf(heading, form) !== undefined && !form.isName(heading);
  if (cells.length === 1) return isKnown(cells[0]) || wordsOf(row).every(isKnown);
  if (!cells.some(isKnown)) return false;
  // A heading such as "fault" or "x" may be the name of a net too, but an entry does not hold three of them.
  const areAllHeadings = cells.every((cell) => columnOf(cell, form) !== undefined);
  return (areAllHeadings && cells.length > 2) || !form.couldBeEntry(cells);
}

function columnsOf({ cells, line }: Row, form: ListForm, file: string): string[] | undefined {
  if (cells.filter((cell) => cell !== '').length === 1) return undefined;
  return cells.map((heading) => {
    const column = heading === '' ? '' : columnOf(heading, form);
    if (column !== undefined) return column;
    throw new InputError(`unknown column ${excerpt(heading)}: correct it, or call it "note" to pass it over`, {
      file,
      line,
    });
  });
}

/** With no header below it, a title is sure only as a lone cell above rows of several. */
function startsWithTitle([first, ...rest]: readonly Row[], form: ListForm, file: string): boolean {
  if (rest.length === 0 || first.comment !== '' || form.couldBeEntry(wordsOf(first))) return false;
  if (!form.couldBeEntry(wordsOf(rest[0]))) return false;
  const width = ({ cells }: Row): number => cells.filter((cell) => cell !== '').length;
  if (width(first) === 1 && wordsOf(first).length > 2 && rest.every((row) => width(row) > 1)) return true;
  const problem = `${excerpt(wordsOf(first).join(' '))} names nothing in the design`;
  throw new InputError(`${problem}: if it is a title or a header, put "#" before it`, { file, line: first.line });
}

function filled(
  cells: readonly string[],
  columns: readonly string[] | undefined,
  separator: string,
  where: SourceLocation,
): Pick<Entry, 'cells' | 'columns'> {
  const places = cells.flatMap((cell, at) => (cell === '' ? [] : [at]));
  const stray = columns && places.find((at) => !columns[at]);
  if (stray !== undefined) {
    const hint = separator === ',' ? '; a number with a decimal comma needs quotes' : '';
    throw new InputError(`the cell ${excerpt(cells[stray])} is under no heading${hint}`, where);
  }
  return { cells: places.map((at) => cells[at]), columns: columns && places.map((at) => columns[at]) };
}

/** The words of an entry. Under a header, those of the columns in `order`, and no others. */
export function entryText({ cells, columns }: Entry, order: readonly string[]): string {
  if (!columns) return cells.join(' ');
  return order.flatMap((column) => cells.filter((_, at) => columns[at] === column)).join(' ');
}

/** Makes `ListForm.columnOf` from a pattern of headings for each column. Any list may have columns of notes. */
export function headings(patterns: Readonly<Record<string, RegExp>>): ListForm['columnOf'] {
  const all = Object.entries({ ...patterns, note: /^(notes?|comments?|remarks?|description)$/ });
  return (heading) => all.find(([, pattern]) => pattern.test(heading))?.[0];
}

// The two inputs that a run may replace, because the new file holds all that the old one did: the folder's own
// faults.csv as a fault list, and a pattern set that is topped up.

import { InputError } from '../../base/io/errors.js';
import { excerpt } from '../../base/io/lines.js';
import { readText } from '../../base/io/read.js';
import { isListHeading } from '../../faults/lists/list-file.js';
import { csvCell } from '../../report/faults-csv.js';
import { CELLS } from '../../tester/formats/plain.js';

const CELL = /(?:^|,)("(?:[^"]|"")*"|[^,]*)/g;
const STATUS = /^(detected|untestable|aborted|undetected)$/;

/** `faults` are the names of the rows that would take the place of the file's. */
export function checkFaultsRenewal(file: string, faults: Iterable<string>): void {
  const [header, ...rows] = readText(file).split('\n');
  const columns = header.split(',');
  if (columns.slice(0, 3).join() !== 'fault,status,reason') throw loss(file);
  const foreign = columns.find((column) => !isListHeading(column));
  if (foreign !== undefined) throw loss(file, `its column ${excerpt(foreign)}`, 1);
  const kept = new Set(Array.from(faults, csvCell));
  rows.forEach((row, at) => {
    if (row.trim() === '') return;
    const cells = Array.from(row.matchAll(CELL), (match) => match[1]);
    const isPlain = cells.length === columns.length && STATUS.test(cells[1]) && /^[a-z-]*$/.test(cells[2]);
    if (!isPlain || /\s#/.test(cells.at(-1) ?? '')) throw loss(file, 'what was added on this line', at + 2);
    if (!kept.has(cells[0])) throw loss(file, 'this row', at + 2);
  });
}

/** For a `patterns.txt`, of which `count` patterns are kept. Its names may be in any order. */
export function checkRowsRenewal(file: string, count: number, isTitled: boolean): void {
  let rows = 0;
  readText(file)
    .split('\n')
    .forEach((line, at) => {
      if (line.trim() === '' || (isTitled && (at === 0 || CELLS.test(line)))) return;
      if (/(^|\s)#/.test(line)) throw loss(file, 'this comment', at + 1);
      if (/^\s*(inputs|outputs)(\s|$)/i.test(line)) return;
      if (!/^[01x\s]+$/i.test(line) || ++rows > count) throw loss(file, 'this line', at + 1);
    });
}

/** For other formats. `again` is what dchain writes for the given patterns, under this title. Only the title may differ. */
export function checkTextRenewal(file: string, again: Iterable<string>, title: string): void {
  const [old, same] = [readText(file), [...again].join('')].map((text) => text.trimEnd().split('\n'));
  const at = old.findIndex((line, index) => line !== same[index] && !same[index]?.includes(title));
  if (at >= 0) throw loss(file, 'this line', at + 1);
}

function loss(file: string, lost?: string, line?: number): InputError {
  const problem = `the results would overwrite this input${lost ? ` and lose ${lost}` : ''}`;
  return new InputError(`${problem}: choose another output folder`, { file, line });
}

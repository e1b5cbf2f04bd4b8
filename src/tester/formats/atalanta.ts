// Atalanta's .test files: `*` comments, two of which head lists of names, and rows like `1: 01010 11`.
import { InputError } from '../../base/io/errors.js';
import { contentLines, excerpt, filledLines } from '../../base/io/lines.js';
import type { PatternSet } from '../protocol/pattern-set.js';
import type { ColumnNames, PatternTable } from './columns.js';

/** Some of Atalanta's modes put a word before the number. */
const ROW_LABEL = /^(?:[a-z]+\s+)?\d+\s*:\s*(?=[01x])/i;
const NAMES_HEADING = /^\*\s*primary\s+(inputs|outputs)\s*:?$/i;
/** Its diagnostic modes name the target, as in `11->19 /1`, above that fault's patterns. */
const TARGET_FAULT = /\s\/[01]$/;
const LINE_WIDTH = 80;

export function isAtalanta(content: string): boolean {
  const [first] = contentLines(content);
  return first !== undefined && (first.text.startsWith('*') || ROW_LABEL.test(first.text));
}

export function parseAtalanta(content: string, file: string): PatternTable {
  const table: PatternTable = { rows: [] };
  let openList: ColumnNames | undefined;
  for (const { text, line } of filledLines(content)) {
    const label = ROW_LABEL.exec(text);
    const heading = NAMES_HEADING.exec(text);
    if (label) {
      openList = undefined;
      table.rows.push({ text: text.slice(label[0].length), line });
    } else if (heading) {
      const side = heading[1].toLowerCase() as 'inputs' | 'outputs';
      if (table[side] || table.rows.length > 0) {
        throw new InputError(`the ${side} must be listed once, before the first pattern`, { file, line });
      }
      openList = { names: [], line };
      table[side] = openList;
    } else if (text.startsWith('*') || text.startsWith('#')) {
      openList = undefined;
    } else if (openList) {
      for (const name of text.split(/\s+/)) openList.names.push(name);
    } else if (!TARGET_FAULT.test(text)) {
      throw new InputError(`expected a pattern like "1: 0101 10", found ${excerpt(text)}`, { file, line });
    }
  }
  return table;
}

export function* formatAtalanta({ inputs, outputs, patterns }: PatternSet, title: string): Generator<string> {
  yield `* ${title}\n* Primary inputs :\n`;
  yield* wrapped(inputs);
  yield '\n* Primary outputs:\n';
  yield* wrapped(outputs);
  yield '\n* Test patterns and fault free responses:\n\n';
  for (const [index, { stimulus, response }] of patterns.entries()) {
    const bits = response === undefined ? stimulus : `${stimulus} ${response}`;
    yield `${String(index + 1).padStart(4)}: ${bits.toLowerCase()}\n`;
  }
}

function* wrapped(names: readonly string[]): Generator<string> {
  let line = '';
  for (const name of names) {
    if (line !== '' && line.length + name.length + 2 > LINE_WIDTH) {
      yield ` ${line}\n`;
      line = '';
    }
    line += ` ${name}`;
  }
  yield ` ${line}\n`;
}

// patterns.txt: `#` comments, an `inputs` line and an `outputs` line of names, then a row for each pattern.
import { InputError } from '../../base/io/errors.js';
import { contentLines } from '../../base/io/lines.js';
import type { PatternSet } from '../protocol/pattern-set.js';
import type { PatternTable } from './columns.js';

/** A comment, so that every reader of the format passes over it. */
export const CELLS = /^# cells((?: \S+)+)$/m;

export function parsePlain(content: string, file: string): PatternTable {
  const table: PatternTable = { rows: [] };
  for (const row of contentLines(content)) {
    const keyword = /^(inputs|outputs)(?=\s|$)/i.exec(row.text)?.[0].toLowerCase() as 'inputs' | 'outputs' | undefined;
    if (!keyword) {
      table.rows.push(row);
      continue;
    }
    const { text, line } = row;
    const names = text
      .split(/\s+/)
      .slice(1)
      .map((name) => name.replace(/^\\(?=\\*#)/, ''));
    const earlier = table[keyword];
    // Files joined end to end repeat their names. That is harmless only if no row would change its meaning.
    if (earlier ? earlier.names.join(' ') !== names.join(' ') : table.rows.length > 0) {
      const problem = earlier ? `differs from the one on line ${earlier.line}` : 'must come before the first pattern';
      throw new InputError(`the "${keyword}" line ${problem}`, { file, line });
    }
    table[keyword] ??= { names, line };
  }
  table.cells = CELLS.exec(content)?.[1].trim().split(' ');
  // Atalanta's .vec files are bare rows closed by this word.
  if (table.rows.at(-1)?.text === 'END') table.rows.pop();
  return table;
}

export function* formatPlain(
  { inputs, outputs, patterns }: PatternSet,
  title: string,
  cells: readonly string[] = [],
): Generator<string> {
  yield `# ${title}\ninputs ${nameList(inputs)}\noutputs ${nameList(outputs)}\n`;
  const columns = new Set(inputs);
  if (cells.some((name) => !columns.has(name))) yield `# cells ${cells.join(' ')}\n`;
  for (const { stimulus, response } of patterns)
    yield response === undefined ? `${stimulus}\n` : `${stimulus} ${response}\n`;
}

/** A name that would start a comment gets a backslash. */
function nameList(names: readonly string[]): string {
  return names.map((name) => name.replace(/^\\*#/, '\\$&')).join(' ');
}

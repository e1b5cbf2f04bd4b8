import type { Supply } from '../../design/netlist/netlist.js';
import type { PatternSet } from '../protocol/pattern-set.js';
import { formatAtalanta, isAtalanta, parseAtalanta } from './atalanta.js';
import { fitToPorts, type Ports } from './columns.js';
import { formatPlain, parsePlain } from './plain.js';
import { withoutSupplies } from './supply-columns.js';

export type PatternFormat = 'plain' | 'atalanta';

interface PatternWriter {
  /** The name of this format's file in an output folder. */
  readonly fileName: string;
  /** The title goes into a comment on the first line. */
  format(patterns: PatternSet, title: string): Iterable<string>;
}

export const PATTERN_WRITERS: Readonly<Record<PatternFormat, PatternWriter>> = {
  plain: { fileName: 'patterns.txt', format: formatPlain },
  atalanta: { fileName: 'patterns.test', format: formatAtalanta },
};

/** Reads normalized text in whichever format its content shows. Of the `layouts`, it takes the first that is as wide. */
export function parsePatterns(
  content: string,
  layouts: readonly Ports[],
  file: string,
  supplies: readonly Supply[] = [],
): PatternSet {
  const parse = isAtalanta(content) ? parseAtalanta : parsePlain;
  const table = withoutSupplies(parse(content, file), supplies, layouts[0].inputs, file);
  const width = table.inputs?.names.length ?? table.rows[0]?.text.split(/\s/)[0].length;
  return fitToPorts(table, layouts.find(({ inputs }) => inputs.length === width) ?? layouts[0], file);
}

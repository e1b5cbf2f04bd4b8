import type { Supply } from '../../design/netlist/netlist.js';
import type { PatternSet } from '../protocol/pattern-set.js';
import { formatAtalanta, isAtalanta, parseAtalanta } from './atalanta.js';
import { fitToPorts, type PatternTable, type Ports } from './columns.js';
import { formatPlain, parsePlain } from './plain.js';
import { withoutSupplies } from './supply-columns.js';

export type PatternFormat = 'plain' | 'atalanta';

interface PatternWriter {
  /** The name of this format's file in an output folder. */
  readonly fileName: string;
  /** The title goes into a comment on the first line. `cells` are the instances of the scan cells. */
  format(patterns: PatternSet, title: string, cells?: readonly string[]): Iterable<string>;
}

export const PATTERN_WRITERS: Readonly<Record<PatternFormat, PatternWriter>> = {
  plain: { fileName: 'patterns.txt', format: formatPlain },
  atalanta: { fileName: 'patterns.test', format: formatAtalanta },
};

/** Reads normalized text in whichever format its content shows. `inputs` are the design's columns. */
export function parseTable(
  content: string,
  file: string,
  inputs: readonly string[],
  supplies: readonly Supply[] = [],
): PatternTable {
  const parse = isAtalanta(content) ? parseAtalanta : parsePlain;
  return withoutSupplies(parse(content, file), supplies, inputs, file);
}

/** `portsFor` gives the columns for a file's names, or its width. */
export function fitTable(
  table: PatternTable,
  portsFor: (names: readonly string[] | number) => Ports,
  file: string,
): PatternSet {
  return fitToPorts(table, portsFor(table.inputs?.names ?? table.rows[0]?.text.split(/\s/)[0].length ?? 0), file);
}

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

/** Reads normalized text in whichever format its content shows. `portsFor` gives the columns for its names, or its width. */
export function parsePatterns(
  content: string,
  portsFor: (names: readonly string[] | number) => Ports,
  file: string,
  supplies: readonly Supply[] = [],
): PatternSet {
  const parse = isAtalanta(content) ? parseAtalanta : parsePlain;
  const table = withoutSupplies(parse(content, file), supplies, portsFor(0).inputs, file);
  return fitToPorts(table, portsFor(table.inputs?.names ?? table.rows[0]?.text.split(/\s/)[0].length ?? 0), file);
}

import { InputError, type SourceLocation } from '../../base/io/errors.js';
import { excerpt } from '../../base/io/lines.js';
import { suggestion } from '../../base/util/nearest-name.js';
import type { PatternParts } from '../protocol/columns.js';
import type { Pattern, PatternSet } from '../protocol/pattern-set.js';

/** The names of a circuit's input and output bits. */
export type Ports = Pick<PatternSet, 'inputs' | 'outputs'>;

/** A pattern in the order of a design's ports and cells, before the columns of its set are known. */
export type PatternRow = Omit<Pattern, 'stimulus'> & { readonly parts: PatternParts };

/** The names that a file gives its columns, and the line where they start. */
export interface ColumnNames {
  readonly names: string[];
  readonly line: number;
}

/** A pattern file taken apart, but not yet checked against a circuit. */
export interface PatternTable {
  inputs?: ColumnNames;
  outputs?: ColumnNames;
  /** The instances of the scan cells, in the order of their columns. */
  cells?: readonly string[];
  /** Each row's text is a stimulus, then perhaps a blank and a response. */
  readonly rows: { readonly text: string; readonly line: number }[];
}

/** Checks a file's rows and puts their bits in the circuit's order: by name if it has names, or else by position. */
export function fitToPorts(table: PatternTable, ports: Ports, file: string): PatternSet {
  if (table.rows.length === 0 && !table.inputs) throw new InputError('the file holds no patterns', { file, line: 1 });
  const stimuli = new Columns('input', ports.inputs, table.inputs, file);
  const responses = new Columns('output', ports.outputs, table.outputs, file);
  const patterns = table.rows.map(({ text, line }): Pattern => {
    const where = { file, line };
    const [first, second, ...surplus] = text.split(/\s+/);
    if (surplus.length > 0) {
      throw new InputError(
        `expected input bits and output bits, with no blank inside either, found ${excerpt(text)}`,
        where,
      );
    }
    const stimulus = stimuli.read(first, where);
    return second === undefined ? { stimulus, line } : { stimulus, response: responses.read(second, where), line };
  });
  return { inputs: ports.inputs, outputs: ports.outputs, patterns, file };
}

/** Whether the names are the circuit's, in order, but for the suffixes that tell equal ones apart. */
function lacksSuffixes(names: readonly string[], ports: readonly string[]): boolean {
  const isRepeat = (name: string, at: number): boolean =>
    name === ports[at].replace(/\$\d*(?=(@2)?$)/, '') && names.indexOf(name) !== names.lastIndexOf(name);
  return names.length === ports.length && names.every((name, at) => name === ports[at] || isRepeat(name, at));
}

/** One side of a pattern file: its inputs or its outputs. */
class Columns {
  private readonly names: readonly string[];
  /** The file's column for each of the circuit's bits; absent where the two orders agree. */
  private readonly order?: number[];

  constructor(
    private readonly side: 'input' | 'output',
    ports: readonly string[],
    header: ColumnNames | undefined,
    file: string,
  ) {
    this.names = header?.names ?? ports;
    const agrees = this.names.length === ports.length && this.names.every((name, at) => name === ports[at]);
    if (!agrees && !lacksSuffixes(this.names, ports)) this.order = this.match(ports, { file, line: header?.line });
  }

  read(bits: string, where: SourceLocation): string {
    const { side, names, order } = this;
    const bad = bits.search(/[^01xX]/);
    if (bad >= 0 && bits.length === names.length) {
      throw new InputError(`${side} "${names[bad]}" (bit ${bad + 1}) is ${excerpt(bits[bad])}, not 0, 1 or X`, where);
    }
    if (bad >= 0) throw new InputError(`expected ${side} bits (0, 1 or X), found ${excerpt(bits)}`, where);
    if (bits.length !== names.length) {
      const detail =
        bits.length < names.length ? `none for "${names[bits.length]}"` : `the last ${side} is "${names.at(-1)}"`;
      throw new InputError(
        `wrong width: expected ${names.length} ${side} bits, found ${bits.length} (${detail})`,
        where,
      );
    }
    return (order ? order.map((column) => bits[column]).join('') : bits).toUpperCase();
  }

  /** A net that several outputs observe may have a column for each, or one for all. */
  private match(ports: readonly string[], where: SourceLocation): number[] {
    const { side } = this;
    const bitsOf = new Map(ports.map((name): [string, number[]] => [name, []]));
    for (let bit = ports.length - 1; bit >= 0; bit--) bitsOf.get(ports[bit])?.push(bit);
    const order = ports.map(() => -1);
    const columnOf = new Map<string, number>();
    this.names.forEach((name, column) => {
      const bits = bitsOf.get(name);
      if (!bits) throw new InputError(`the circuit has no ${side} ${excerpt(name)}${suggestion(name, ports)}`, where);
      const bit = bits.pop();
      if (bit === undefined)
        throw new InputError(`${side} "${name}" is listed more often than the circuit has it`, where);
      order[bit] = column;
      columnOf.set(name, column);
    });
    return order.map((column, bit) => {
      const shared = column >= 0 ? column : columnOf.get(ports[bit]);
      if (shared === undefined) throw new InputError(`the circuit's ${side} "${ports[bit]}" is not listed`, where);
      return shared;
    });
  }
}

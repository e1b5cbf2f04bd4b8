// A via that is given by the size, spacing and enclosure of an array of cuts, alike in LEF and DEF.
import { InputError, type SourceLocation } from '../../base/io/errors.js';
import type { Figure, Rect } from './geometry.js';
import type { Defined } from './lef/library.js';
import type { Words } from './words.js';

const MAX_CUTS_A_SIDE = 1000;
const LENGTH_COUNTS: Readonly<Record<string, number>> = {
  CUTSIZE: 2,
  CUTSPACING: 2,
  ENCLOSURE: 4,
  ORIGIN: 2,
  OFFSET: 4,
};

export class GeneratedVia {
  private readonly lengths: Record<string, number[]> = {};
  private layers: string[] | undefined;
  private size = [1, 1];
  private pattern: string | undefined;
  private isGenerated = false;

  constructor(
    private readonly words: Words,
    private readonly length: () => number,
  ) {}

  /** Reads the values that follow a keyword, if it is one of a generated via. */
  read(keyword: string): boolean {
    const { words } = this;
    if (keyword in LENGTH_COUNTS) this.lengths[keyword] = Array.from({ length: LENGTH_COUNTS[keyword] }, this.length);
    else if (keyword === 'LAYERS') this.layers = [words.name(), words.name(), words.name()];
    else if (keyword === 'ROWCOL') this.size = [words.count(MAX_CUTS_A_SIDE), words.count(MAX_CUTS_A_SIDE)];
    else if (keyword === 'PATTERN') this.pattern = words.name();
    else if (keyword === 'VIARULE') words.name();
    else return false;
    this.isGenerated = true;
    return true;
  }

  /** Its shapes, after the `fixed` ones that the definition gives besides. */
  figures(name: string, where: SourceLocation, fixed: Defined<readonly Figure[]>): Defined<readonly Figure[]> {
    if (!this.isGenerated || fixed instanceof InputError) return fixed;
    const { layers, lengths } = this;
    const missing = ['CUTSIZE', 'CUTSPACING', 'ENCLOSURE'].find((keyword) => !lengths[keyword]);
    if (!layers || missing) return new InputError(`generated via "${name}" has no ${missing ?? 'LAYERS'}`, where);
    const { CUTSIZE: cut, CUTSPACING: gap, ENCLOSURE: around, ORIGIN: origin = [0, 0] } = lengths;
    const { OFFSET: offset = [0, 0, 0, 0] } = lengths;
    const [rows, columns] = this.size;
    this.words.countShapes(rows * columns);
    const width = columns * (cut[0] + gap[0]) - gap[0];
    const height = rows * (cut[1] + gap[1]) - gap[1];
    const [left, bottom] = [origin[0] - width / 2, origin[1] - height / 2];
    const metal = (at: number): Figure => {
      const [x, y] = [left + offset[at], bottom + offset[at + 1]];
      const rect: Rect = [x - around[at], y - around[at + 1], x + width + around[at], y + height + around[at + 1]];
      return { layer: layers[at], rect, where };
    };
    const figures = [...fixed, metal(0), metal(2)];
    const present = this.pattern === undefined ? undefined : decodePattern(this.pattern, rows, where);
    for (let row = 0; row < rows; row++) {
      for (let column = 0; column < columns; column++) {
        if (present && present[row]?.[column] !== '1') continue;
        const [x, y] = [left + column * (cut[0] + gap[0]), bottom + row * (cut[1] + gap[1])];
        figures.push({ layer: layers[1], rect: [x, y, x + cut[0], y + cut[1]], where });
      }
    }
    return figures;
  }
}

/** `2_F0_1_R28` is two rows of hexadecimal F0, then one of the digit 8 twice. Gives the rows as bits, from below. */
function decodePattern(pattern: string, most: number, where: SourceLocation): string[] {
  const parts = pattern.toUpperCase().split('_');
  if (
    parts.length % 2 !== 0 ||
    parts.some((part, at) => !(at % 2 ? /^(R[\dA-F]{2}|[\dA-F])+$/ : /^[\dA-F]+$/).test(part))
  )
    throw new InputError(`"${pattern}" is not a pattern of cuts`, where);
  const rows: string[] = [];
  for (let at = 0; at < parts.length; at += 2) {
    const bits = parts[at + 1]
      .replace(/R(.)(.)/g, (_, times, digit) => digit.repeat(Number.parseInt(times, 16)))
      .replace(/./g, (digit) => Number.parseInt(digit, 16).toString(2).padStart(4, '0'));
    for (let left = Number.parseInt(parts[at], 16); left > 0 && rows.length < most; left--) rows.push(bits);
  }
  return rows;
}

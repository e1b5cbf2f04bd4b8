// The geometry statements of a LEF via or port.
import { InputError } from '../../../base/io/errors.js';
import { excerpt } from '../../../base/io/lines.js';
import { suggestion } from '../../../base/util/nearest-name.js';
import { type Figure, GRID, NORTH, type Point, placed, polygonRects, spanning, wireRects } from '../geometry.js';
import type { Words } from '../words.js';
import type { Defined, LefLibrary } from './library.js';

const MAX_REPEATS = 1000;

export function lefLength(words: Words): number {
  return Math.round(words.number() * GRID);
}

export class FigureReader {
  private readonly found: Figure[] = [];
  private flaw: InputError | undefined;
  private layer: string | undefined;
  private width: number | undefined;

  constructor(
    private readonly words: Words,
    private readonly library: LefLibrary,
  ) {}

  get figures(): Defined<readonly Figure[]> {
    return this.flaw ?? this.found;
  }

  /** Reads the rest of a statement. One that holds no geometry is passed over. */
  read(keyword: string): void {
    const { words } = this;
    if (keyword === 'LAYER') {
      this.layer = words.name();
      this.width = this.library.layers.get(this.layer)?.width;
    } else if (keyword === 'WIDTH') this.width = lefLength(words);
    else if (['RECT', 'POLYGON', 'PATH', 'VIA'].includes(keyword)) {
      this.readShape(keyword);
      return;
    }
    if (keyword !== ';') words.skipStatement();
  }

  private readShape(keyword: string): void {
    const { words } = this;
    words.accept('ITERATE');
    if (words.accept('MASK')) words.take();
    words.accept('ITERATE');
    const points: Point[] = [];
    while (words.seesNumber() || words.sees('(')) {
      words.accept('(');
      points.push([lefLength(words), lefLength(words)]);
      words.accept(')');
    }
    const least = keyword === 'POLYGON' ? 3 : keyword === 'RECT' ? 2 : 1;
    if (points.length < least) throw words.error(`a ${keyword} needs ${2 * least} numbers, not ${excerpt(words.next)}`);
    const shape = keyword === 'VIA' ? this.viaAt(points[0]) : this.outline(keyword, points);
    if (shape instanceof InputError) this.flaw ??= shape;
    const figures = shape instanceof InputError ? [] : shape;
    for (const [x, y] of readRepeats(words, figures.length, () => lefLength(words)))
      for (const figure of figures) this.found.push({ ...figure, rect: placed(figure.rect, NORTH, x, y) });
    words.expect(';');
  }

  private viaAt([x, y]: Point): Defined<Figure[]> {
    const { vias } = this.library;
    const name = this.words.name();
    const figures = vias.get(name);
    if (!figures) return this.words.error(`no LEF before this defines via "${name}"${suggestion(name, vias.keys())}`);
    if (figures instanceof InputError) return figures;
    return figures.map((figure) => ({ ...figure, rect: placed(figure.rect, NORTH, x, y) }));
  }

  private outline(keyword: string, points: readonly Point[]): Defined<Figure[]> {
    const { layer, width, words } = this;
    if (layer === undefined) return words.error(`this ${keyword} comes before any LAYER`);
    const { where } = words;
    if (keyword === 'RECT') return [{ layer, rect: spanning(...points[0], ...points[1]), where }];
    if (keyword === 'POLYGON') return polygonRects(points, words).map((rect) => ({ layer, rect, where }));
    if (width === undefined) return words.error(`this PATH has no WIDTH, and no LEF before it gives "${layer}" one`);
    return points
      .flatMap((to, at) =>
        at > 0 || points.length === 1 ? wireRects(points[at - 1] ?? to, to, width, width / 2, width / 2, words) : [],
      )
      .map((rect) => ({ layer, rect, where }));
  }
}

/** The offsets of `DO columns BY rows STEP x y`, or the one offset of a shape that has none. Counts `shapes` for each. */
export function readRepeats(words: Words, shapes: number, length: () => number): Point[] {
  words.countShapes(shapes);
  if (!words.accept('DO')) return [[0, 0]];
  const columns = words.count(MAX_REPEATS);
  words.expect('BY');
  const rows = words.count(MAX_REPEATS);
  words.expect('STEP');
  const [x, y] = [length(), length()];
  words.countShapes((columns * rows - 1) * Math.max(1, shapes));
  return Array.from({ length: columns * rows }, (_, at) => [(at % columns) * x, Math.floor(at / columns) * y]);
}

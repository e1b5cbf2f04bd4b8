// Collects shapes, and knows the layers, vias and rules that a DEF may draw with.
import { InputError, type SourceLocation } from '../../../base/io/errors.js';
import { IntList } from '../../../base/util/arrays.js';
import { suggestion } from '../../../base/util/nearest-name.js';
import { GeneratedVia } from '../generated-via.js';
import {
  type Figure,
  MAX_COORDINATE,
  type Orientation,
  placed,
  polygonRects,
  type Rect,
  spanning,
} from '../geometry.js';
import { type Layer, ShapeKind, type Shapes } from '../layout.js';
import { type Defined, type LefLibrary, used, type WireRule } from '../lef/library.js';
import type { Words } from '../words.js';
import type { Def } from './design.js';
import { nextOption, readPoints } from './syntax.js';

/** In place of a layer that is neither metal nor cut, such as a well. */
export const OTHER_LAYER = -1;

export class Canvas {
  readonly layers: Layer[] = [];
  readonly words: Words;
  private readonly layerByName = new Map<string, number>();
  private readonly vias: Map<string, Defined<readonly Figure[]>>;
  private readonly rules: Map<string, Defined<ReadonlyMap<string, WireRule>>>;
  private readonly boxes = new IntList();
  private readonly layer = new IntList();
  private readonly net = new IntList();
  private readonly kind = new IntList();
  private readonly owner = new IntList();

  constructor(
    def: Def,
    private readonly library: LefLibrary,
    readonly scale: number,
  ) {
    this.words = def.words;
    for (const { name, kind } of library.layers.values())
      this.layerByName.set(
        name,
        kind === 'routing' || kind === 'cut' ? this.layers.push({ name, isCut: kind === 'cut' }) - 1 : OTHER_LAYER,
      );
    this.vias = new Map(library.vias);
    this.rules = new Map(library.rules);
    for (const mark of def.vias) {
      this.words.seek(mark);
      this.readVia();
    }
    for (const mark of def.rules) {
      this.words.seek(mark);
      this.readRule();
    }
  }

  layerCalled(name: string, where?: SourceLocation): number {
    const layer = this.layerByName.get(name);
    if (layer !== undefined) return layer;
    throw this.unknownLayer(name, where);
  }

  private unknownLayer(name: string, where = this.words.where): InputError {
    const hint = this.layers.length > 0 ? suggestion(name, this.layerByName.keys()) : ': add the technology LEF';
    return new InputError(`no LEF defines layer "${name}"${hint}`, where);
  }

  hasVia(name: string): boolean {
    return this.vias.has(name);
  }

  viaCalled(name: string): readonly Figure[] {
    const via = this.vias.get(name);
    if (via) return used(via);
    throw this.words.error(`neither a LEF nor VIAS defines via "${name}"${suggestion(name, this.vias.keys())}`);
  }

  /** The width on a layer, under a non-default rule if one is named. */
  wireRule(layer: string, ruleName: string | undefined): WireRule {
    const rule = ruleName === undefined ? undefined : used(this.rules.get(ruleName));
    if (ruleName !== undefined && !rule && ruleName !== 'DEFAULT')
      throw this.words.error(
        `nothing defines non-default rule "${ruleName}"${suggestion(ruleName, this.rules.keys())}`,
      );
    const { width, extension } = rule?.get(layer) ?? this.library.layers.get(layer) ?? {};
    if (width === undefined) throw this.words.error(`the LEF gives layer "${layer}" no WIDTH`);
    return { width, extension };
  }

  /** The rest of a RECT or POLYGON option, or of a pin's LAYER. */
  readFigures(isPolygon: boolean): Figure[] {
    const { words } = this;
    const layer = words.name();
    const { where } = words;
    while (words.accept('+') || words.sees('MASK') || words.sees('SPACING') || words.sees('DESIGNRULEWIDTH')) {
      words.take();
      words.number();
    }
    const points = readPoints(words, this.scale, isPolygon ? 3 : 2);
    const rects = isPolygon ? polygonRects(points, words) : [spanning(...points[0], ...points[1])];
    return rects.map((rect) => ({ layer, rect, where }));
  }

  add(layer: number, rect: Rect, net: number, kind: ShapeKind, owner = this.layer.length): void {
    if (layer === OTHER_LAYER || rect[2] - rect[0] < 1 || rect[3] - rect[1] < 1) return;
    const { isCut } = this.layers[layer];
    // A pin is one conductor, whatever joins its layers.
    if (isCut && kind >= ShapeKind.CellPin) return;
    for (const coordinate of rect) {
      if (!(Math.abs(coordinate) <= MAX_COORDINATE))
        throw this.words.error('a shape lies more than 50 mm from the origin');
      this.boxes.push(Math.round(coordinate));
    }
    this.layer.push(layer);
    this.net.push(net);
    this.kind.push(isCut ? ShapeKind.Cut : kind);
    this.owner.push(owner);
  }

  addVia(figures: readonly Figure[], turn: Orientation, x: number, y: number, net: number): void {
    const owner = this.layer.length;
    for (const { layer, rect, where } of figures)
      this.add(this.layerCalled(layer, where), placed(rect, turn, x, y), net, ShapeKind.Pad, owner);
  }

  /** The shapes so far, in place. */
  shapes(): Shapes {
    const [boxes, layer, net, kind, owner] = [this.boxes, this.layer, this.net, this.kind, this.owner].map((list) =>
      list.view(),
    );
    return { count: layer.length, boxes, layer, net, kind, owner };
  }

  private readVia(): void {
    const { words } = this;
    const name = words.name();
    const { where } = words;
    const generated = new GeneratedVia(words, () => words.number() * this.scale);
    const figures: Figure[] = [];
    for (let option = nextOption(words); option; option = nextOption(words)) {
      if (option === 'RECT' || option === 'POLYGON')
        for (const figure of this.readFigures(option === 'POLYGON')) figures.push(figure);
      else generated.read(option);
    }
    this.vias.set(name, generated.figures(name, where, figures));
  }

  private readRule(): void {
    const { words, scale } = this;
    const rule = new Map<string, WireRule>();
    const name = words.name();
    let flaw: InputError | undefined;
    for (let option = nextOption(words); option; option = nextOption(words)) {
      if (option !== 'LAYER') continue;
      const layer = words.name();
      if (!this.layerByName.has(layer)) flaw ??= this.unknownLayer(layer);
      const lengths: Record<string, number | undefined> = {};
      while (!words.sees('+') && !words.sees(';')) lengths[words.keyword()] = words.number() * scale;
      if (lengths.WIDTH === undefined) flaw ??= words.error(`the rule gives layer "${layer}" no WIDTH`);
      else rule.set(layer, { width: lengths.WIDTH, extension: lengths.WIREEXT });
    }
    this.rules.set(name, flaw ?? rule);
  }
}

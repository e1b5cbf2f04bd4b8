// Draws the wiring of regular and special nets.
import { type Figure, NORTH, type Orientation, type Point, spanning, wireRects } from '../geometry.js';
import { ShapeKind } from '../layout.js';
import { readRepeats } from '../lef/figures.js';
import type { WireRule } from '../lef/library.js';
import type { Words } from '../words.js';
import { type Canvas, OTHER_LAYER } from './canvas.js';
import type { DefNet } from './design.js';
import { acceptOrientation, nextOption, readCoordinate, readPoints } from './syntax.js';

const ROUTE_KINDS = ['ROUTED', 'FIXED', 'COVER', 'NOSHIELD'];

/** A straight piece of wire. Where an end's extension is not given, the rule decides it. */
interface Segment extends WireRule {
  readonly layer: string;
  readonly from: Point;
  readonly to: Point;
  readonly before: number | undefined;
  readonly after: number | undefined;
}

export class WiringReader {
  /** The first net with a wire whose outline is only approximated. */
  approximated: DefNet | undefined;
  /** By layer. Patches do not count. */
  readonly carriesSignals: boolean[];
  private readonly words: Words;
  private isSpecial = false;
  /** Of the net in hand. A rule's extension holds only at vias, which any later path may place, so its wires wait. */
  private waiting: Segment[] = [];
  private vias: { figures: readonly Figure[]; x: number; y: number }[] = [];

  constructor(
    private readonly canvas: Canvas,
    private readonly nets: readonly DefNet[],
  ) {
    this.words = canvas.words;
    this.carriesSignals = canvas.layers.map(() => false);
  }

  draw(net: number): void {
    const { words, canvas } = this;
    const { marks, rule } = this.nets[net];
    for (const mark of marks) {
      words.seek(mark);
      this.isSpecial = mark.isSpecial;
      for (let option = nextOption(words); option; option = nextOption(words)) {
        if (option === 'SHIELD' && this.isSpecial) words.name();
        if (ROUTE_KINDS.includes(option) || (option === 'SHIELD' && this.isSpecial)) {
          this.readPaths(net, rule);
          if (!words.sees('+') && !words.sees(';')) words.expect(';');
        } else if (option === 'SUBNET') this.readSubnet(net);
        else if (option === 'VIA') this.readLoneVias(net);
        else if (option === 'RECT' || option === 'POLYGON') {
          for (const { layer, rect } of canvas.readFigures(option === 'POLYGON'))
            canvas.add(canvas.layerCalled(layer), rect, net, ShapeKind.Wire);
        }
      }
    }
    if (this.waiting.length > 0) this.drawWaiting(net);
    this.waiting = [];
    this.vias = [];
  }

  private drawWaiting(net: number): void {
    const landings = new Set<string>();
    for (const { figures, x, y } of this.vias) for (const { layer } of figures) landings.add(`${layer} ${[x, y]}`);
    for (const segment of this.waiting) {
      const { layer, from, to, extension, before, after } = segment;
      const [first, second] = [from, to].map((end) => (landings.has(`${layer} ${end}`) ? extension : undefined));
      this.addWire(net, { ...segment, before: before ?? first, after: after ?? second });
    }
  }

  private addVia(net: number, figures: readonly Figure[], turn: Orientation, x: number, y: number): void {
    this.canvas.addVia(figures, turn, x, y, net);
    this.vias.push({ figures, x, y });
  }

  private readSubnet(net: number): void {
    const { words } = this;
    let { rule } = this.nets[net];
    words.name();
    while (words.sees('(')) while (words.take() !== ')');
    if (words.accept('NONDEFAULTRULE')) rule = words.name();
    while (ROUTE_KINDS.some((kind) => words.accept(kind))) this.readPaths(net, rule);
  }

  private readLoneVias(net: number): void {
    const { words, canvas } = this;
    const via = canvas.viaCalled(words.name());
    if (words.accept('+')) {
      words.expect('MASK');
      words.number();
    }
    const turn = acceptOrientation(words) ?? NORTH;
    const points = readPoints(words, canvas.scale, 1);
    words.countShapes(points.length * via.length);
    for (const [x, y] of points) this.addVia(net, via, turn, x, y);
  }

  private readPaths(net: number, netRule: string | undefined): void {
    const { words, canvas } = this;
    if (words.sees('+')) return;
    do {
      const layer = words.name();
      canvas.layerCalled(layer);
      let rule = netRule;
      const width = this.isSpecial ? words.number() * canvas.scale : undefined;
      while (!words.sees('(')) {
        words.accept('+');
        if (words.accept('TAPER')) rule = undefined;
        else if (words.accept('TAPERRULE')) rule = words.name();
        else if (words.accept('SHAPE') || words.accept('MASK')) words.take();
        else if (words.accept('STYLE')) {
          words.number();
          this.approximated ??= this.nets[net];
        } else words.expect('(');
      }
      this.readPath(net, layer, (on) => (width === undefined ? canvas.wireRule(on, rule) : { width }));
    } while (words.accept('NEW'));
  }

  private readPath(net: number, firstLayer: string, ruleOn: (layer: string) => WireRule): void {
    const { words, canvas } = this;
    const { scale } = canvas;
    let layer = firstLayer;
    let last: Point | undefined;
    let lastExtension: number | undefined;
    let isBend = false;
    while (!this.seesEndOfPath()) {
      const isVirtual = words.accept('VIRTUAL');
      if (words.accept('MASK')) words.number();
      else if (!last || isVirtual || words.sees('(')) {
        words.expect('(');
        const point: Point = [readCoordinate(words, scale, last?.[0]), readCoordinate(words, scale, last?.[1])];
        const extension = words.sees(')') ? undefined : words.number() * scale;
        words.expect(')');
        if (last && !isVirtual) {
          const rule = ruleOn(layer);
          // A special wire ends flush, but its corners are filled.
          const before = lastExtension ?? (this.isSpecial && !isBend ? 0 : undefined);
          const after = extension ?? (this.isSpecial && !words.sees('(') ? 0 : undefined);
          const segment = { width: rule.width, extension: rule.extension, layer, from: last, to: point, before, after };
          if (rule.extension === undefined) this.addWire(net, segment);
          else this.waiting.push(segment);
        }
        isBend = last !== undefined;
        last = point;
        lastExtension = extension;
      } else if (words.accept('RECT')) {
        words.expect('(');
        const [x0, y0, x1, y1] = [...last, ...last].map((from) => from + words.number() * scale);
        words.expect(')');
        canvas.add(canvas.layerCalled(layer), spanning(x0, y0, x1, y1), net, ShapeKind.Wire);
      } else {
        const via = canvas.viaCalled(words.name());
        const turn = acceptOrientation(words) ?? NORTH;
        for (const [x, y] of readRepeats(words, via.length, () => words.number() * scale))
          this.addVia(net, via, turn, last[0] + x, last[1] + y);
        if (!this.seesEndOfPath()) layer = this.otherMetal(via, layer);
        lastExtension = undefined;
        isBend = false;
      }
    }
  }

  private seesEndOfPath(): boolean {
    const { words } = this;
    // A via may be called like a keyword.
    if (this.canvas.hasVia(words.next)) return false;
    return words.sees('NEW') || words.sees(';') || words.sees('+') || ROUTE_KINDS.some((kind) => words.sees(kind));
  }

  private addWire(net: number, { layer: name, from, to, width, before = width / 2, after = width / 2 }: Segment): void {
    const layer = this.canvas.layerCalled(name);
    if (from[0] !== to[0] && from[1] !== to[1]) this.approximated ??= this.nets[net];
    if (layer !== OTHER_LAYER && this.nets[net].supply === undefined) this.carriesSignals[layer] = true;
    for (const rect of wireRects(from, to, width, before, after, this.words))
      this.canvas.add(layer, rect, net, ShapeKind.Wire);
  }

  /** A path goes on from a via on the via's other metal. */
  private otherMetal(via: readonly Figure[], from: string): string {
    const { canvas } = this;
    return via.find(({ layer }) => layer !== from && !canvas.layers[canvas.layerCalled(layer)]?.isCut)?.layer ?? from;
  }
}

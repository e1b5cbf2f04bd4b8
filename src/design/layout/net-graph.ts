// A net as a graph whose edges are the places where one defect can break it.
import type { Rect } from './geometry.js';
import { boxOf, type Layout, ShapeKind } from './layout.js';

/** A connection that is lost to a defect that hits `target` (see `Targets`) on `layer`. */
export interface Link {
  readonly from: number;
  readonly to: number;
  readonly layer: number;
  readonly target: Rect;
  readonly isVia: boolean;
}

/** Metal, or with a node the footprint of something that the metal connects to. `from` and `to` are along the sweep. */
interface Piece {
  readonly from: number;
  readonly to: number;
  readonly low: number;
  readonly high: number;
  readonly isMetal: boolean;
  readonly node: number;
}

/** A stretch of metal of one cross-section. */
interface Strip {
  readonly from: number;
  readonly low: number;
  readonly high: number;
  /** Whether a pin or via holds it, so that cutting across it parts nothing. */
  readonly isHeld: boolean;
  readonly entry: number;
  readonly exit: number;
}

const NO_NODE = -1;

/** Its wires are cut across one axis: a net has a graph for x (0) and one for y (1). */
export class NetGraph {
  readonly links: Link[] = [];
  private readonly parents: number[] = [];
  private readonly terminalNodes = new Map<number, number>();
  private readonly pieces = new Map<number, Piece[]>();

  constructor(
    private readonly layout: Layout,
    members: Int32Array,
    private readonly axis: 0 | 1,
  ) {
    const { shapes } = layout;
    const vias = new Map<number, number[]>();
    for (const shape of members) {
      const kind = shapes.kind[shape];
      if (kind === ShapeKind.Cut) {
        const key = shapes.owner[shape] * layout.layers.length + shapes.layer[shape];
        if (!vias.get(key)?.push(shape)) vias.set(key, [shape]);
      } else {
        const node = kind >= ShapeKind.CellPin ? this.terminalNode(shapes.owner[shape]) : NO_NODE;
        this.addPiece(shapes.layer[shape], boxOf(shapes, shape), true, node);
      }
    }
    for (const cuts of vias.values()) this.addVia(cuts);
    for (const [layer, pieces] of this.pieces) this.sweep(layer, pieces);
  }

  get nodeCount(): number {
    return this.parents.length;
  }

  terminalNode(terminal: number): number {
    const { bondPin } = this.layout.terminals[terminal];
    if (bondPin !== undefined) return this.terminalNode(bondPin);
    if (!this.terminalNodes.has(terminal)) this.terminalNodes.set(terminal, this.newNode());
    return this.terminalNodes.get(terminal) as number;
  }

  /** The node that stands for all that are joined to this one beyond breaking. */
  root(node: number): number {
    const { parents } = this;
    let at = node;
    while (parents[at] !== at) at = parents[at] = parents[parents[at]];
    return at;
  }

  join(first: number, second: number): void {
    this.parents[this.root(first)] = this.root(second);
  }

  private newNode(): number {
    return this.parents.push(this.parents.length) - 1;
  }

  private addPiece(layer: number, box: Rect, isMetal: boolean, node: number): void {
    const { axis } = this;
    const piece = { from: box[axis], to: box[axis + 2], low: box[1 - axis], high: box[3 - axis], isMetal, node };
    if (!this.pieces.get(layer)?.push(piece)) this.pieces.set(layer, [piece]);
  }

  /** A via is lost when all its cuts are covered, on their own layer or on the metal to either side. */
  private addVia(cuts: readonly number[]): void {
    const { shapes, layers } = this.layout;
    const layer = shapes.layer[cuts[0]];
    const boxes = cuts.map((cut) => boxOf(shapes, cut));
    const target = boxes.reduce<Rect>(
      (all, box) => [
        Math.max(all[0], box[2]),
        Math.max(all[1], box[3]),
        Math.min(all[2], box[0]),
        Math.min(all[3], box[1]),
      ],
      [-Infinity, -Infinity, Infinity, Infinity],
    );
    const [from, to] = [-1, 1].map((step) => {
      let metal = layer + step;
      while (layers[metal]?.isCut) metal += step;
      const landing = this.newNode();
      const isOnPin = this.pieces.get(metal)?.some((piece) => this.isPinUnder(piece, target));
      for (const box of boxes) this.addPiece(metal, box, false, landing);
      if (isOnPin || !layers[metal]) return landing;
      const end = this.newNode();
      this.links.push({ from: landing, to: end, layer: metal, target, isVia: true });
      return end;
    });
    this.links.push({ from, to, layer, target, isVia: true });
  }

  private isPinUnder({ from, to, low, high, isMetal, node }: Piece, target: Rect): boolean {
    const { axis } = this;
    if (!isMetal || node === NO_NODE) return false;
    return from < target[axis] && to > target[axis + 2] && low < target[1 - axis] && high > target[3 - axis];
  }

  /** Cuts a layer's metal into strips, wherever its cross-section changes. */
  private sweep(layer: number, pieces: Piece[]): void {
    const stops = new Int32Array(2 * pieces.length);
    for (let at = 0; at < pieces.length; at++) {
      stops[2 * at] = pieces[at].from;
      stops[2 * at + 1] = pieces[at].to;
    }
    stops.sort();
    pieces.sort((first, second) => second.from - first.from);
    let active: Piece[] = [];
    let strips: Strip[] = [];
    for (let at = 0; at < stops.length; at++) {
      const stop = stops[at];
      if (stop === stops[at + 1]) continue;
      active = active.filter(({ to }) => to > stop);
      const count = active.length;
      while (pieces.at(-1)?.from === stop) active.push(pieces.pop() as Piece);
      if (active.length > count) active.sort((first, second) => first.low - second.low);
      strips = this.advance(layer, stop, strips, active);
    }
  }

  /** The strips beyond a stop, linked to those that end there. */
  private advance(layer: number, stop: number, before: readonly Strip[], active: readonly Piece[]): Strip[] {
    const after: Strip[] = [];
    const holders = active.filter(({ node }) => node !== NO_NODE);
    let first = 0;
    for (let at = 0; at < active.length; ) {
      const { low, isMetal } = active[at];
      let { high } = active[at++];
      if (!isMetal) continue;
      for (; at < active.length && active[at].low <= high; at++)
        if (active[at].isMetal) high = Math.max(high, active[at].high);
      const held = holders.filter((piece) => piece.low < high && piece.high > low);
      const isHeld = held.length > 0;
      while (first < before.length && before[first].high <= low) first++;
      let strip = before[first];
      if (strip?.low !== low || strip.high !== high || strip.isHeld !== isHeld) {
        const entry = this.newNode();
        strip = { from: stop, low, high, isHeld, entry, exit: isHeld ? entry : this.newNode() };
        for (let old = first; old < before.length && before[old].low < high; old++)
          this.connect(layer, stop, before[old], strip);
      }
      for (const { node } of held) this.join(node, strip.entry);
      after.push(strip);
    }
    for (const strip of before) {
      if (strip.isHeld || after.includes(strip)) continue;
      this.addCrossCut(strip.entry, strip.exit, layer, [strip.from, strip.high, stop, strip.low]);
    }
    return after;
  }

  /** Where two strips are offset, the neck between them is narrower than either. */
  private connect(layer: number, stop: number, old: Strip, next: Strip): void {
    const low = Math.max(old.low, next.low);
    const high = Math.min(old.high, next.high);
    const isNeck = high - low < Math.min(old.high - old.low, next.high - next.low);
    if (isNeck) this.addCrossCut(old.exit, next.entry, layer, [stop, high, stop, low]);
    else this.join(old.exit, next.entry);
  }

  private addCrossCut(from: number, to: number, layer: number, swept: Rect): void {
    const target: Rect = this.axis === 0 ? swept : [swept[1], swept[0], swept[3], swept[2]];
    this.links.push({ from, to, layer, target, isVia: false });
  }
}

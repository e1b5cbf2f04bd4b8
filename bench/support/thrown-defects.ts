// Judges extraction by brute force: puts a square on the layout, and looks at what it joins or parts.
// It shares the layout's shapes with the product, and none of its geometry.
import Flatbush from 'flatbush';
import { Random } from '../../src/base/util/random.js';
import { GRID, type Rect } from '../../src/design/layout/geometry.js';
import { boxOf, type Layout, ShapeKind } from '../../src/design/layout/layout.js';

/** Supplies have much metal and few faults, so fewer defects are aimed at them. */
const SUPPLY_SHARE = 0.03;
/** Stepping by it spreads the radii evenly. */
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

const overlapOf = (a: Rect, b: Rect, axis: number): number =>
  Math.min(a[axis + 2], b[axis + 2]) - Math.max(a[axis], b[axis]);

function without(box: Rect, hole: Rect): Rect[] {
  const [left, right] = [Math.max(box[0], hole[0]), Math.min(box[2], hole[2])];
  const parts: Rect[] = [
    [box[0], box[1], left, box[3]],
    [right, box[1], box[2], box[3]],
    [left, box[1], right, hole[1]],
    [left, hole[3], right, box[3]],
  ];
  return parts.filter(([x0, y0, x1, y1]) => x0 < x1 && y0 < y1);
}

export class DefectJudge {
  private readonly boxes: Rect[];
  private readonly members: number[][];
  private readonly contacts = new Map<number, number[]>();

  constructor(private readonly layout: Layout) {
    const { shapes, nets } = layout;
    this.boxes = Array.from({ length: shapes.count }, (_, shape) => boxOf(shapes, shape));
    this.members = nets.map(() => []);
    for (let shape = 0; shape < shapes.count; shape++) this.members[shapes.net[shape]].push(shape);
  }

  /** The sinks of a net that no driver reaches once the hole is taken out of its wiring on a layer. */
  lostSinks(net: number, layer: number, hole: Rect): string[] {
    const { shapes, terminals } = this.layout;
    const members = this.members[net];
    const remains = new Map<number, Rect[]>();
    for (const shape of members) {
      const box = this.boxes[shape];
      const isHit = shapes.layer[shape] === layer && overlapOf(box, hole, 0) > 0 && overlapOf(box, hole, 1) > 0;
      remains.set(shape, isHit && !this.isPin(shape) ? without(box, hole) : [box]);
    }
    const pinsOf = (role: string): number[] =>
      members.filter((shape) => this.isPin(shape) && terminals[shapes.owner[shape]].role === role);
    const queue = pinsOf('driver').map((shape) => ({ shape, box: this.boxes[shape] }));
    const reached = new Set(queue.map(({ box }) => box));
    for (const { shape, box } of queue) {
      for (const other of this.contactsOf(shape)) {
        for (const part of remains.get(other) ?? []) {
          if (reached.has(part) || !this.conducts(shape, box, other, part)) continue;
          reached.add(part);
          queue.push({ shape: other, box: part });
        }
      }
    }
    const lost = pinsOf('sink').filter((shape) => !reached.has(this.boxes[shape]));
    return [...new Set(lost.map((shape) => terminals[shapes.owner[shape]].name))];
  }

  /**
   * A layer's critical area in square micrometres, and its standard error. Radii are drawn with density r^-1.5 and
   * centres near a random shape, and each defect counts by how much likelier that made it than it is on a wafer.
   */
  throwAt(layer: number, harm: 'short' | 'open', [least, most]: readonly number[], throws: number, seed: number) {
    const { shapes, nets, carriesSignals } = this.layout;
    const supplyOf = (shape: number) => nets[shapes.net[shape]].supply;
    const own = [...shapes.layer.keys()].filter((shape) => {
      if (shapes.layer[shape] !== layer) return false;
      if (harm === 'open') return !this.isPin(shape) && supplyOf(shape) === undefined;
      return shapes.kind[shape] !== ShapeKind.CellPin || carriesSignals[layer];
    });
    if (own.length === 0) return { area: 0, error: 0 };
    const boxes = own.map((shape) => this.boxes[shape]);
    const index = new Flatbush(own.length);
    for (const box of boxes) index.add(...box);
    index.finish();
    const shares = boxes.map(
      ([x0, y0, x1, y1], at) => (x1 - x0 + y1 - y0 + GRID / 2) * (supplyOf(own[at]) === undefined ? 1 : SUPPLY_SHARE),
    );
    const total = shares.reduce((sum, share) => sum + share);
    const random = new Random(seed);
    const uniform = (): number => ((random.bits() >>> 0) + 0.5) / 2 ** 32;
    const span = 1 - Math.sqrt(least / most);
    const phase = uniform();
    let [sum, squares, aimed, passed] = [0, 0, 0, shares[0]];
    for (let count = 0; count < throws; count++) {
      for (const mark = (total * (count + uniform())) / throws; passed < mark; ) passed += shares[++aimed];
      const radius = (GRID * least) / (1 - span * ((phase + count * GOLDEN_RATIO) % 1)) ** 2;
      const [x0, y0, x1, y1] = boxes[aimed];
      const x = x0 - radius + uniform() * (x1 - x0 + 2 * radius);
      const y = y0 - radius + uniform() * (y1 - y0 + 2 * radius);
      const defect: Rect = [x - radius, y - radius, x + radius, y + radius];
      const hits = index.search(...defect);
      const touched = new Set(
        hits.map((at) => (supplyOf(own[at]) === undefined ? shapes.net[own[at]] : -1 - Number(supplyOf(own[at])))),
      );
      const isFault =
        harm === 'short' ? touched.size > 1 : [...touched].some((net) => this.lostSinks(net, layer, defect).length > 0);
      if (!isFault) continue;
      let chance = 0;
      for (const at of hits) {
        const box = boxes[at];
        chance += shares[at] / total / (box[2] - box[0] + 2 * radius) / (box[3] - box[1] + 2 * radius);
      }
      const area = (2 * span * ((GRID * least) / radius) ** 1.5) / GRID ** 2 / chance;
      sum += area;
      squares += area * area;
    }
    return { area: sum / throws, error: Math.sqrt((squares / throws - (sum / throws) ** 2) / throws) };
  }

  private isPin(shape: number): boolean {
    return this.layout.shapes.kind[shape] >= ShapeKind.CellPin;
  }

  private contactsOf(shape: number): number[] {
    const found =
      this.contacts.get(shape) ??
      this.members[this.layout.shapes.net[shape]].filter((other) =>
        this.conducts(shape, this.boxes[shape], other, this.boxes[other]),
      );
    this.contacts.set(shape, found);
    return found;
  }

  /** Parts of one pin, shapes that overlap or abut on one layer, and metal that overlaps a cut. */
  private conducts(shape: number, box: Rect, other: number, otherBox: Rect): boolean {
    const { layer, owner } = this.layout.shapes;
    if (this.isPin(shape) && this.isPin(other) && owner[shape] === owner[other]) return true;
    const [across, up] = [overlapOf(box, otherBox, 0), overlapOf(box, otherBox, 1)];
    if (layer[shape] === layer[other]) return across >= 0 && up >= 0 && across + up > 0;
    return Math.abs(layer[shape] - layer[other]) === 1 && across > 0 && up > 0;
  }
}

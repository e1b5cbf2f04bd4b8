// Exact critical areas by the L∞ Voronoi diagram of the first or second order, built one edge at a time.
//
// Grow a square around a point until it does harm. It has then just reached an edge of some target, so every point
// belongs to one edge, and the squares that rest on an edge are given by their left and right sides. Each neighbour
// splits that plane into the squares that hit it and those that do not. What is left in the end is integrated in
// closed form. Where several labels are reached at once they share the area equally, so nothing depends on the order
// of the targets, on how shapes are split, or on which way the layout is turned.
import { grown } from '../../base/util/arrays.js';
import { Neighbours } from './neighbours.js';
import { criticalArea, type DefectSizes } from './size-integral.js';
import type { Targets } from './targets.js';

const NO_LABEL = -1;

/** Takes a part of the critical area of a target, with the other label that is hit, and a defect's centre in it. */
export type Credit = (target: number, other: number, area: number, x: number, y: number) => void;

/** Gives each point to the first label that a growing defect hits there, or with `order` 2 to the first two. */
export function shareCriticalArea(targets: Targets, order: 1 | 2, credit: Credit): void {
  const { bounds, labels, sizes } = targets;
  if (labels.length === 0) return;
  const boxes = bounds.view();
  const near = new Neighbours(boxes, sizes.most);
  const edge = new Edge(boxes, labels.view(), near, sizes, order, credit);
  for (let target = 0; target < labels.length; target++) {
    near.find(target);
    for (let side = 0; side < 4; side++) edge.measure(target, side);
  }
}

/** A neighbour's fields, as seen from the edge. No square smaller than `REACH` hits both. */
const REACH = 0;
const FROM = 1;
const TO = 2;
const HEIGHT = 3;
const LABEL = 4;
/** Whether its own far edge is on the same line, so that it is reached at the same moment. */
const IS_TIED = 5;
const FIELDS = 6;

class Edge {
  private neighbours = new Float64Array(64 * FIELDS);
  private end = 0;
  /** How many of `near` have been looked at. */
  private looked = 0;
  /** The other labels that are reached at the same moment as the edge. */
  private readonly tied: number[] = [];
  private target = 0;
  private label = 0;
  private side = 0;
  private sign = 1;
  private base = 0;

  constructor(
    private readonly boxes: Int32Array,
    private readonly labels: Int32Array,
    private readonly near: Neighbours,
    private readonly sizes: DefectSizes,
    private readonly order: number,
    private readonly credit: Credit,
  ) {}

  /** Sides are left, bottom, right and top. The side is turned to face up. */
  measure(target: number, side: number): void {
    const { boxes } = this;
    const { most } = this.sizes;
    const along = 1 - (side & 1);
    const from = boxes[4 * target + along];
    const to = boxes[4 * target + along + 2];
    this.target = target;
    this.label = this.labels[target];
    this.side = side;
    this.sign = side < 2 ? -1 : 1;
    this.base = this.sign * boxes[4 * target + side];
    this.end = this.looked = 0;
    const least = Math.max(0, this.sign * boxes[4 * target + (side ^ 2)] - this.base, from - to);
    this.split(0, NO_LABEL, from - most, to, from, to + most, least, most);
  }

  /** Adds the next neighbour that lies above the edge, if it is within a size. Most edges need only the first few. */
  private fetch(size: number): boolean {
    const { boxes, labels, near, side, sign, base } = this;
    const along = 1 - (side & 1);
    while (this.looked < near.count && near.distances[this.looked] < size) {
      const other = near.targets[this.looked++];
      const far = sign * boxes[4 * other + side];
      const isOwn = labels[other] === this.label;
      // Of two targets that tie with one label, the first has the area.
      if (far < base || (far === base && isOwn && other >= this.target)) continue;
      if (this.end === this.neighbours.length) this.neighbours = grown(this.neighbours, this.end + FIELDS);
      const { neighbours: list, end } = this;
      list[end + REACH] = near.distances[this.looked - 1];
      list[end + FROM] = boxes[4 * other + along];
      list[end + TO] = boxes[4 * other + along + 2];
      list[end + HEIGHT] = sign * boxes[4 * other + (side ^ 2)] - base;
      list[end + LABEL] = labels[other];
      list[end + IS_TIED] = far === base && !isOwn ? 1 : 0;
      this.end += FIELDS;
      return true;
    }
    return false;
  }

  /** Follows the squares with sides and size in these ranges, which all hold `inside`, past the remaining neighbours. */
  private split(
    start: number,
    inside: number,
    left0: number,
    left1: number,
    right0: number,
    right1: number,
    size0: number,
    size1: number,
  ): void {
    const { tied } = this;
    const largest = Math.min(size1, right1 - left0);
    for (let at = start; at < this.end ? this.neighbours[at + REACH] < largest : this.fetch(largest); at += FIELDS) {
      const list = this.neighbours;
      const label = list[at + LABEL];
      const left = Math.min(left1, list[at + TO]);
      const right = Math.max(right0, list[at + FROM]);
      const size = Math.max(size0, list[at + HEIGHT]);
      if (label === inside || isEmpty(left0, left, right, right1, size, size1)) continue;
      const next = at + FIELDS;
      if (list[at + IS_TIED]) {
        if (tied.includes(label)) continue;
        tied.push(label);
        this.split(next, inside, left0, left, right, right1, size, size1);
        tied.pop();
      } else if (this.order === 2 && inside === NO_LABEL && label !== this.label) {
        this.split(next, label, left0, left, right, right1, size, size1);
      }
      if (!isEmpty(left, left1, right0, right1, size0, size1))
        this.split(next, inside, left, left1, right0, right1, size0, size1);
      if (!isEmpty(left0, left, right0, right, size0, size1))
        this.split(next, inside, left0, left, right0, right, size0, size1);
      if (!isEmpty(left0, left, right, right1, size0, size))
        this.split(next, inside, left0, left, right, right1, size0, size);
      return;
    }
    if (this.order === 2 && inside === NO_LABEL && tied.length === 0) return;
    const area = criticalArea(this.sizes, left0, left1, right0, right1, size0, size1);
    if (area <= 0) return;
    const size = Math.max(size0, right0 - left1);
    const along = (Math.max(left0, right0 - size) + Math.min(left1, right1 - size) + size) / 2;
    const across = this.sign * (this.base + size / 2);
    this.share(inside, area, this.side & 1 ? along : across, this.side & 1 ? across : along);
  }

  private share(inside: number, area: number, x: number, y: number): void {
    const { tied, target, credit } = this;
    const rivals = tied.length + (tied.includes(inside) ? 0 : 1);
    if (this.order === 1 || inside !== NO_LABEL) credit(target, inside, area / rivals, x, y);
    // Each pair of the rivals gets its part, half from the edge of either.
    else for (const other of tied) credit(target, other, area / (rivals * (rivals - 1)), x, y);
  }
}

function isEmpty(left0: number, left1: number, right0: number, right1: number, size0: number, size1: number): boolean {
  return left1 <= left0 || right1 <= right0 || Math.min(size1, right1 - left0) <= Math.max(size0, right0 - left1);
}

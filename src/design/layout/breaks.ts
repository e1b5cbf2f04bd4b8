// Which sinks each link of a net cuts off. A link on a loop cuts off none alone, but may with a second one.
import type { Random } from '../../base/util/random.js';
import type { Rect } from './geometry.js';
import type { Link, NetGraph } from './net-graph.js';

export interface Break {
  readonly layer: number;
  readonly target: Rect;
  /** Whether it is of vias alone, and so is found in the graphs of both axes. */
  readonly isVia: boolean;
  readonly sinks: readonly number[];
}

const UNSEEN = -1;
/** Along a wire with many sinks, each open names all that lie behind it. Past so many names, long lists are rounded. */
const MOST_NAMES = 200_000;
/** A rounded list starts and ends at a multiple of its length over 2 to this power, or of less. */
const ROUNDING_BITS = 4;

/** A depth-first tree from the drivers, in which the sinks below a link are a range of one list. */
export class BreakFinder {
  /** The sinks that the drivers reach, in the tree's order. */
  readonly reached: number[] = [];
  /** By link; empty for one that is not in the tree. */
  private readonly ranges: Int32Array;
  /**
   * By link: the XOR of a random number for each loop through it. It is 0 on no loop, and two links part the net
   * together exactly if theirs are equal. Two words make a chance match unthinkable.
   */
  private readonly loops: Int32Array;
  /** Whether long lists of sinks are rounded down, so that neighbouring breaks share one. */
  readonly isRounded: boolean;
  private readonly lists = new Map<number, number[]>();

  constructor(
    private readonly graph: NetGraph,
    drivers: readonly number[],
    sinks: readonly number[],
    random: Random,
  ) {
    const [source, ...others] = drivers.map((driver) => graph.terminalNode(driver));
    for (const other of others) graph.join(other, source);
    const sinksAt = new Map<number, number[]>();
    for (const sink of sinks) {
      const node = graph.root(graph.terminalNode(sink));
      if (!sinksAt.get(node)?.push(sink)) sinksAt.set(node, [sink]);
    }
    this.ranges = new Int32Array(2 * graph.links.length);
    this.loops = new Int32Array(2 * graph.links.length);
    this.search(graph.root(source), sinksAt, random);
    const lengths = new Map<number, number>();
    for (let link = 0; link < graph.links.length; link++) {
      const [from, to] = this.ranges.subarray(2 * link);
      lengths.set(from * (sinks.length + 1) + to, to - from);
    }
    this.isRounded = [...lengths.values()].reduce((sum, length) => sum + length, 0) > MOST_NAMES;
  }

  /** Those that a defect no larger than `most` can cause. Equal sets of sinks are often one array. */
  breaks(most: number): Break[] {
    const { links } = this.graph;
    const found: Break[] = [];
    const alike = new Map<string, number[]>();
    for (const [index, { layer, target, isVia }] of links.entries()) {
      if (!fits(target, most)) continue;
      if (this.loops[2 * index] === 0 && this.loops[2 * index + 1] === 0) {
        if (this.ranges[2 * index] < this.ranges[2 * index + 1])
          found.push({ layer, target, isVia, sinks: this.below(index, this.isRounded) });
        continue;
      }
      const key = `${layer} ${this.loops[2 * index]} ${this.loops[2 * index + 1]}`;
      for (const other of alike.get(key) ?? []) {
        const both = hittingBoth(links[index], links[other]);
        const sinks = fits(both, most) ? inOneOnly(this.below(index), this.below(other)) : [];
        if (sinks.length > 0) found.push({ layer, target: both, isVia: isVia && links[other].isVia, sinks });
      }
      if (!alike.get(key)?.push(index)) alike.set(key, [index]);
    }
    return found;
  }

  private below(link: number, isRounded = false): number[] {
    const [first, end] = [this.ranges[2 * link], this.ranges[2 * link + 1]];
    const step = isRounded ? 1 << Math.max(0, 31 - Math.clz32(end - first) - ROUNDING_BITS) : 1;
    const [from, to] = [Math.ceil(first / step) * step, Math.floor(end / step) * step];
    const key = from * (this.reached.length + 1) + to;
    if (!this.lists.has(key)) this.lists.set(key, this.reached.slice(from, to));
    return this.lists.get(key) as number[];
  }

  private search(source: number, sinksAt: ReadonlyMap<number, number[]>, random: Random): void {
    const { graph, ranges, loops, reached } = this;
    // Each link has two ends, 2·link and 2·link + 1, kept in a list for each node.
    const nodeOfEnd = new Int32Array(ranges.length);
    const nextEnd = new Int32Array(ranges.length);
    const firstEnd = new Int32Array(graph.nodeCount).fill(UNSEEN);
    for (let end = 0; end < nodeOfEnd.length; end++) {
      const link = graph.links[end >> 1];
      nodeOfEnd[end] = graph.root(end & 1 ? link.to : link.from);
      nextEnd[end] = firstEnd[nodeOfEnd[end]];
      firstEnd[nodeOfEnd[end]] = end;
    }
    const isUsed = new Uint8Array(graph.links.length);
    const isSeen = new Uint8Array(graph.nodeCount);
    const open = new Int32Array(2 * graph.nodeCount);
    /** The ends by which the nodes on the way down were entered. */
    const path: number[] = [];
    const enter = (node: number): number => {
      isSeen[node] = 1;
      for (const sink of sinksAt.get(node) ?? []) reached.push(sink);
      return node;
    };
    for (let node = enter(source); firstEnd[node] !== UNSEEN || path.length > 0; ) {
      const end = firstEnd[node];
      if (end === UNSEEN) {
        const entered = path.pop() as number;
        const parent = nodeOfEnd[entered ^ 1];
        ranges[entered | 1] = reached.length;
        for (let word = 0; word < 2; word++) {
          loops[(entered & ~1) + word] = open[2 * node + word];
          open[2 * parent + word] ^= open[2 * node + word];
        }
        node = parent;
        continue;
      }
      firstEnd[node] = nextEnd[end];
      const other = nodeOfEnd[end ^ 1];
      if (isUsed[end >> 1] || other === node) continue;
      isUsed[end >> 1] = 1;
      if (isSeen[other]) {
        for (let word = 0; word < 2; word++) {
          const bits = random.bits();
          loops[(end & ~1) + word] = bits;
          open[2 * node + word] ^= bits;
          open[2 * other + word] ^= bits;
        }
      } else {
        ranges[end & ~1] = reached.length;
        path.push(end ^ 1);
        node = enter(other);
      }
    }
  }
}

function fits([left, bottom, right, top]: Rect, most: number): boolean {
  return left - right < most && bottom - top < most;
}

function hittingBoth({ target: one }: Link, { target: other }: Link): Rect {
  return [
    Math.max(one[0], other[0]),
    Math.max(one[1], other[1]),
    Math.min(one[2], other[2]),
    Math.min(one[3], other[3]),
  ];
}

/** Two links of one loop lie on one path from the drivers, and cut off what is between them. */
function inOneOnly(first: readonly number[], second: readonly number[]): number[] {
  if (first.length === second.length) return [];
  const inner = new Set(first.length < second.length ? first : second);
  return (first.length < second.length ? second : first).filter((sink) => !inner.has(sink));
}

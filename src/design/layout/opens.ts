// Missing metal and blocked vias: each point of a layer goes to the break that a growing defect causes first.

import { InputError } from '../../base/io/errors.js';
import { bucketIndices } from '../../base/util/arrays.js';
import { firstFew } from '../../base/util/figures.js';
import { Random } from '../../base/util/random.js';
import { BreakFinder } from './breaks.js';
import { shareCriticalArea } from './first-hits.js';
import type { Rect } from './geometry.js';
import { boxOf, type Layout, ShapeKind } from './layout.js';
import { NetGraph } from './net-graph.js';
import type { DefectSizes } from './size-integral.js';
import { Tally, type Weighted } from './tally.js';
import { Targets } from './targets.js';

/** All the breaks of a net that cut off the same sinks. */
export interface Open extends Weighted {
  readonly net: number;
  /** Terminals, in rising order. */
  readonly sinks: readonly number[];
  /** The least that must be missing at its place. Across a wire, this is a line. */
  readonly gap: Rect;
}

/** `densities` are by layer, in defects to a square grid step. Gives each layer's critical area too. */
export function findOpens(
  layout: Layout,
  sizes: DefectSizes,
  densities: readonly number[],
): { opens: Open[]; areas: number[]; warnings: string[] } {
  const { targets, sets, warnings } = collectBreaks(layout, sizes);
  const tally = new Tally();
  const gaps = new Array<Rect>(sets.length);
  const areas = targets.map((onLayer, layer) => {
    const shares = new Float64Array(onLayer.labels.length);
    shareCriticalArea(onLayer, 1, (target, _, area) => {
      shares[target] += area;
    });
    const boxes = onLayer.bounds.view();
    for (const [target, set] of onLayer.labels.view().entries()) {
      const [left, bottom, right, top] = boxOf({ boxes }, target);
      const [x, y] = [(left + right) / 2, (bottom + top) / 2];
      if (tally.add(set, shares[target] * densities[layer], layer, x, y))
        gaps[set] = [Math.min(x, right), Math.min(y, top), Math.max(x, left), Math.max(y, bottom)];
    }
    return shares.reduce((sum, share) => sum + share, 0);
  });
  const opens = sets.map(({ net, sinks }, set): Open => {
    const { layer, x, y } = tally.place(set);
    return { net, sinks, weight: tally.weight(set), layer, x, y, gap: gaps[set] };
  });
  return { opens: opens.filter(({ weight }) => weight > 0), areas, warnings };
}

interface Breaks {
  /** By layer. A label is an index into `sets`. */
  readonly targets: Targets[];
  readonly sets: Pick<Open, 'net' | 'sinks'>[];
  readonly warnings: string[];
}

function collectBreaks(layout: Layout, sizes: DefectSizes): Breaks {
  const { nets, terminals, shapes, file } = layout;
  const shapesOf = bucketIndices(shapes.net, nets.length);
  const terminalsOf = bucketIndices(
    Int32Array.from(terminals, ({ net }) => net),
    nets.length,
  );
  const targets = layout.layers.map(() => new Targets(sizes));
  const sets: Breaks['sets'] = [];
  const random = new Random(1);
  const undriven: string[] = [];
  const unwired: string[] = [];
  const stranded: string[] = [];
  const rounded = new Set<string>();
  for (const [net, { name, line, isSpecial }] of nets.entries()) {
    const own = [...terminalsOf.items.subarray(terminalsOf.start[net], terminalsOf.start[net + 1])];
    const [drivers, sinks] = ['driver', 'sink'].map((role) => own.filter((at) => terminals[at].role === role));
    if (sinks.length > 0 && drivers.length === 0) undriven.push(name);
    if (sinks.length === 0 || drivers.length === 0) continue;
    const members = shapesOf.items.subarray(shapesOf.start[net], shapesOf.start[net + 1]);
    const setByKey = new Map<string, number>();
    const setByList = new Map<readonly number[], number>();
    const setOf = (list: readonly number[]): number => {
      const sorted = list.toSorted((first, second) => first - second);
      const key = sorted.join();
      const set = setByKey.get(key) ?? sets.push({ net, sinks: sorted }) - 1;
      setByKey.set(key, set);
      setByList.set(list, set);
      return set;
    };
    for (const axis of [0, 1] as const) {
      const finder = new BreakFinder(new NetGraph(layout, members, axis), drivers, sinks, random);
      for (const { layer, target, isVia, sinks: lost } of finder.breaks(sizes.most))
        if (axis === 0 || !isVia) targets[layer].add(target, setByList.get(lost) ?? setOf(lost));
      if (finder.isRounded) rounded.add(name);
      if (axis === 1 || finder.reached.length === sinks.length) continue;
      if (members.every((shape) => shapes.kind[shape] >= ShapeKind.CellPin)) {
        if (!isSpecial) throw new InputError(`net "${name}" is not routed`, { file, line });
        unwired.push(name);
        continue;
      }
      const reached = new Set(finder.reached);
      for (const sink of sinks) if (!reached.has(sink)) stranded.push(`${terminals[sink].name} on ${name}`);
    }
  }
  const warnings = [
    ...listed('no opens are listed for nets that have no driver', undriven),
    ...listed('no opens are listed for special nets that have no wire', unwired),
    ...listed('to keep the list short, an open that cuts off over 31 sinks may name up to an eighth fewer on', [
      ...rounded,
    ]),
    ...listed('no opens are listed for sinks that the wiring does not reach', stranded),
  ];
  return { targets, sets, warnings };
}

function listed(problem: string, names: readonly string[]): string[] {
  return names.length === 0 ? [] : [`${problem}: ${firstFew(names)}`];
}

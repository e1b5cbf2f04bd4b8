// Extra metal: each point of a layer goes to the two nets that a growing defect joins first.
import { bucketIndices } from '../../base/util/arrays.js';
import { shareCriticalArea } from './first-hits.js';
import { boxOf, type Layout, ShapeKind } from './layout.js';
import type { DefectSizes } from './size-integral.js';
import { Tally, type Weighted } from './tally.js';
import { Targets } from './targets.js';

/** Two nets, the lower number first. All supplies of one level count as the last net of that level. */
export interface Short extends Weighted {
  readonly first: number;
  readonly second: number;
}

/** `densities` are by layer, in defects to a square grid step. Gives each layer's critical area too. */
export function findShorts(
  layout: Layout,
  sizes: DefectSizes,
  densities: readonly number[],
): { shorts: Short[]; areas: number[] } {
  const { layers, shapes, nets, carriesSignals } = layout;
  const supplies = [0, 1].map((level) => nets.findLastIndex(({ supply }) => supply === level));
  const hasTerminal = new Uint8Array(nets.length);
  for (const { net } of layout.terminals) hasTerminal[net] = 1;
  const { start, items } = bucketIndices(shapes.layer, layers.length);
  const pairs = new Map<number, number>();
  const tally = new Tally();
  const areas = layers.map(({ isCut }, layer) => {
    if (isCut) return 0;
    const targets = new Targets(sizes);
    for (const shape of items.subarray(start[layer], start[layer + 1])) {
      const net = shapes.net[shape];
      const { supply } = nets[net];
      // On a layer that only cells use, a short between pins is inside a cell.
      if (shapes.kind[shape] === ShapeKind.CellPin && !carriesSignals[layer]) continue;
      if (supply !== undefined) targets.add(boxOf(shapes, shape), supplies[supply]);
      else if (hasTerminal[net]) targets.add(boxOf(shapes, shape), net);
    }
    const labels = targets.labels.view();
    let total = 0;
    let lastKey = -1;
    let pair = 0;
    shareCriticalArea(targets, 2, (target, other, area, x, y) => {
      const key = Math.min(labels[target], other) * nets.length + Math.max(labels[target], other);
      if (key !== lastKey) {
        pair = pairs.get(key) ?? pairs.size;
        if (pair === pairs.size) pairs.set(key, pair);
        lastKey = key;
      }
      total += area;
      tally.add(pair, area * densities[layer], layer, x, y);
    });
    return total;
  });
  const shorts = Array.from(pairs, ([key, pair]): Short => {
    const { layer, x, y } = tally.place(pair);
    return { first: Math.floor(key / nets.length), second: key % nets.length, weight: tally.weight(pair), layer, x, y };
  });
  return { shorts: shorts.filter(({ weight }) => weight > 0), areas };
}

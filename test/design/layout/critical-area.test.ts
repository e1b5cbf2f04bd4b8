import { describe, expect, it } from 'vitest';
import { EXAMPLE_LAYOUT } from '../../../bench/support/layouts.js';
import { DefectJudge } from '../../../bench/support/thrown-defects.js';
import { Random } from '../../../src/base/util/random.js';
import { shareCriticalArea } from '../../../src/design/layout/first-hits.js';
import { GRID, ORIENTATIONS, placed, type Rect } from '../../../src/design/layout/geometry.js';
import { boxOf, type Layout, ShapeKind } from '../../../src/design/layout/layout.js';
import { Targets } from '../../../src/design/layout/targets.js';
import { draw, faultsOf, gcd, loadLayout, portsDef } from './support.js';

const [R0, R] = [0.05, 2];

/** The integral of (2r − a)(2r + b)·r0²/r³, from where the area starts, or from r0, up to R. */
function closedForm(a: number, b: number, r0 = R0): number {
  const antiderivative = (r: number) => 4 * Math.log(r) - (2 * (b - a)) / r + (a * b) / (2 * r * r);
  return r0 ** 2 * (antiderivative(R) - antiderivative(Math.max(r0, a / 2)));
}

const wire = (name: string, y: number) => ({ ports: [name], wiring: `m1 ( 0 ${y} 0 ) ( 30000 ${y} 0 )` });
const setsOf = (def: string) =>
  faultsOf(draw(def))
    .opens.map(({ sinks }) => sinks.join(' '))
    .sort();

describe('closed forms', () => {
  it.each([R0, 0.4])('two parallel wires, with r0 = %d', (defectRadius) => {
    const { bridges } = faultsOf(draw(portsDef({ a: wire('a', 0), b: wire('b', 500) })), { defectRadius });
    expect(bridges).toMatchObject([{ net: 'a', to: 'b', at: { layer: 'm1', y: 0.25 } }]);
    expect(bridges[0].weight).toBeCloseTo(closedForm(0.3, 30, defectRadius), 10);
  });

  it('a wire between two others shields them, and no defect counts twice', () => {
    const { bridges } = faultsOf(draw(portsDef({ a: wire('a', 0), b: wire('b', 500), c: wire('c', 1000) })));
    const weightOf = (pair: string) => bridges.find(({ net, to }) => net + to === pair)?.weight ?? 0;
    expect(weightOf('ab')).toBeCloseTo(weightOf('bc'), 10);
    // Only a defect that comes from beyond their ends reaches all three at once.
    expect(weightOf('ac')).toBeLessThan(weightOf('ab') / 30);
    const total = weightOf('ab') + weightOf('bc') + weightOf('ac');
    expect(total).toBeCloseTo(2 * closedForm(0.3, 30) - closedForm(0.8, 30), 10);
  });

  it('one wire', () => {
    const { opens } = faultsOf(
      draw(portsDef({ n: { ports: ['a m1 0 0', 'y m1 30000 0'], wiring: 'm1 ( 0 0 ) ( 30000 * )' } })),
    );
    expect(opens).toMatchObject([{ net: 'n', sinks: ['y'] }]);
    expect(opens[0].weight).toBeCloseTo(closedForm(0.2, 29.8), 10);
  });

  it('one via, and two side by side that only one large defect opens', () => {
    const ports = ['a m1 0 0', 'y m2 0 0'];
    const cutArea = (wiring: string) =>
      faultsOf(draw(portsDef({ n: { ports, wiring } }))).summary.layers?.find(({ layer }) => layer === 'v1')?.openArea;
    expect(cutArea('m1 ( 0 0 ) via1')).toBeCloseTo(closedForm(0.16, -0.16), 10);
    expect(cutArea('m1 ( 0 0 ) via1 ( 500 0 ) via1 ( 0 0 )')).toBeCloseTo(closedForm(0.66, -0.16), 10);
    expect(cutArea('m1 ( 0 0 ) via1 ( 5000 0 ) via1 ( 0 0 )')).toBeUndefined();
  });
});

it('lists what each branch cuts off, and nothing for a stub or a wide loop', () => {
  const ports = ['a m1 0 0', 'y m1 20000 0', 'z m1 10000 9000'];
  const tree = 'm1 ( 0 0 ) ( 20000 0 ) NEW m1 ( 10000 -9000 ) ( * 9000 )';
  expect(setsOf(portsDef({ n: { ports, wiring: tree } }))).toEqual(['y', 'y z', 'z']);
  const ring = 'm1 ( 0 0 ) ( 20000 0 ) ( * 9000 ) ( 0 * ) ( 0 0 )';
  expect(setsOf(portsDef({ n: { ports, wiring: ring } }))).toEqual(['z']);
  const { opens } = faultsOf(draw(portsDef({ n: { ports, wiring: ring } })));
  // One defect has to cut the ring on both sides of the port.
  expect(opens[0].gap[2] - opens[0].gap[0]).toBeCloseTo(0.2);
});

it.each([1, 2] as const)('shares points among the first %d labels as a search of every point does', (order) => {
  const sizes = { least: 6, most: 24 };
  for (let seed = 1; seed <= 6; seed++) {
    const random = new Random(seed);
    const items = Array.from({ length: 10 }, (_, at) => {
      // Few tracks, for many ties. Shorts need shapes that stay apart, and opens have bounds that are swapped.
      const [x, y] = [(at % 4) * 10 + 2 * random.below(2), (at >> 2) * 8];
      const rect: Rect =
        order === 2 ? [x, y, x + 2 + 2 * random.below(3), y + 2] : [x, y + 2, x + 2 * random.below(8) - 4, y];
      return { rect, label: random.below(5) };
    });
    const targets = new Targets(sizes);
    for (const { rect, label } of items) targets.add(rect, label);
    const [found, expected] = [new Float64Array(32), new Float64Array(32)];
    shareCriticalArea(targets, order, (target, other, area) => {
      found[(1 << targets.labels.items[target]) | (order === 2 ? 1 << other : 0)] += area;
    });
    for (let x = -14 + 0.0625; x < 56; x += 0.25) {
      for (let y = -14 + 0.125; y < 32; y += 0.25) {
        const radii = [0, 1, 2, 3, 4].map(() => 99);
        for (const { rect, label } of items)
          radii[label] = Math.min(radii[label], Math.max(0, rect[0] - x, x - rect[2], rect[1] - y, y - rect[3]));
        const radius = radii.toSorted((a, b) => a - b)[order - 1];
        if (radius >= 12) continue;
        const winners = [...expected.keys()].filter(
          (set) =>
            radii.filter((_, at) => (set >> at) & 1).length === order &&
            radii.every((own, at) => ((set >> at) & 1 ? own <= radius : own >= radius)),
        );
        const area = (9 / 2) * (1 / Math.max(3, radius) ** 2 - 1 / 144) * 0.25 ** 2;
        for (const set of winners) expected[set] += area / winners.length;
      }
    }
    const total = expected.reduce((sum, area) => sum + area);
    for (const set of found.keys()) expect(Math.abs(found[set] - expected[set])).toBeLessThan(total / 300);
  }
});

describe('the example layout', () => {
  const layout = loadLayout(EXAMPLE_LAYOUT);
  const faults = faultsOf(layout);
  const weightsOf = ({ bridges, opens }: typeof faults) =>
    new Map([
      ...bridges.map(({ net, to, weight }) => [`${net} ${to}`, weight] as const),
      ...opens.map(({ net, sinks, weight }) => [`${net} open ${sinks}`, weight] as const),
    ]);

  function expectUnchanged(change: (box: Rect, kind: ShapeKind) => Rect[]) {
    const { shapes } = layout;
    const parts = [...shapes.layer.keys()]
      .reverse()
      .flatMap((shape) => change(boxOf(shapes, shape), shapes.kind[shape]).map((box) => ({ shape, box })));
    const [layer, net, kind, owner] = [shapes.layer, shapes.net, shapes.kind, shapes.owner].map((list) =>
      Int32Array.from(parts, ({ shape }) => list[shape]),
    );
    const boxes = Int32Array.from(parts.flatMap(({ box }) => box));
    const changed = weightsOf(faultsOf({ ...layout, shapes: { count: parts.length, boxes, layer, net, kind, owner } }));
    const original = weightsOf(faults);
    expect([...changed.keys()].sort()).toEqual([...original.keys()].sort());
    expect([...original].filter(([name, weight]) => Math.abs(Number(changed.get(name)) - weight) > 1e-10)).toEqual([]);
  }

  it.each(['W', 'S', 'FE'])('gives the same faults when turned %s', (turn) => {
    expectUnchanged((box) => [placed(box, ORIENTATIONS[turn], 123, -4567)]);
  });

  it('gives the same faults when every wire is split', () => {
    expectUnchanged(([x0, y0, x1, y1], kind) => {
      if (kind !== ShapeKind.Wire) return [[x0, y0, x1, y1]];
      const [x, y] = [Math.round(x0 + (x1 - x0) / 3), Math.round(y0 + (y1 - y0) / 3)];
      return x1 - x0 > y1 - y0
        ? [
            [x0, y0, x, y1],
            [x, y0, x1, y1],
          ]
        : [
            [x0, y0, x1, y + 100],
            [x0, y, x1, y1],
          ];
    });
  });

  it("has weights that add up to each layer's total", () => {
    for (const { layer, shortArea, openArea } of faults.summary.layers ?? []) {
      const density = { [layer]: 1e8, '*': 0 };
      const { bridges, opens, summary } = faultsOf(layout, { shortDensity: density, openDensity: density });
      const sum = (list: readonly { weight: number }[]) => list.reduce((total, { weight }) => total + weight, 0);
      expect(sum(bridges) + Number(summary.powerShortWeight)).toBeCloseTo(shortArea, 8);
      expect(sum(opens)).toBeCloseTo(openArea, 8);
      expect([...bridges, ...opens].filter(({ at }) => at?.layer !== layer)).toEqual([]);
    }
  });

  it('has opens that cut off just their sinks', () => expectTrueOpens(layout, faults));
});

function expectTrueOpens(layout: Layout, { opens }: ReturnType<typeof faultsOf>) {
  const judge = new DefectJudge(layout);
  expect(opens.length).toBeGreaterThan(layout.nets.length);
  for (const { net, sinks, at, gap } of opens) {
    const hole = gap.map((side, index) => side * GRID + (index < 2 ? -0.25 : 0.25)) as unknown as Rect;
    const [own, layer] = [
      layout.nets.findIndex(({ name }) => name === net),
      layout.layers.findIndex(({ name }) => name === at.layer),
    ];
    expect(judge.lostSinks(own, layer, hole).sort()).toEqual(sinks.toSorted());
  }
}

it('agrees on a real layout with cutting its wires, and with thrown defects', { timeout: 300_000 }, (context) => {
  const layout = loadLayout(gcd(context));
  const faults = faultsOf(layout);
  expect(faults.warnings).toEqual([]);
  expectTrueOpens(layout, faults);
  const judge = new DefectJudge(layout);
  for (const { layer: name, shortArea, openArea } of faults.summary.layers ?? []) {
    const layer = layout.layers.findIndex((each) => each.name === name);
    if (shortArea > 0)
      expect(Math.abs(judge.throwAt(layer, 'short', [R0, R], 100_000, 1).area / shortArea - 1)).toBeLessThan(0.02);
    // The benchmark throws at every layer.
    if (['met1', 'via', 'met2'].includes(name))
      expect(Math.abs(judge.throwAt(layer, 'open', [R0, R], 20_000, 1).area / openArea - 1)).toBeLessThan(0.02);
  }
});

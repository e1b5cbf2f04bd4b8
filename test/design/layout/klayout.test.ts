import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, type TestContext } from 'vitest';
import { EXAMPLE_LAYOUT } from '../../../bench/support/layouts.js';
import { readText } from '../../../src/base/io/read.js';
import { boxOf, ShapeKind } from '../../../src/design/layout/layout.js';
import { ROOT, scratchFile } from '../../support/files.js';
import { faultsOf, gcd, loadLayout } from './support.js';

const FIXTURES = join(ROOT, 'test', 'design', 'layout', 'fixtures');
const OSU018 = '/usr/share/qflow/tech/osu018/osu018_stdcells.lef';
/** Half a nanometre, in grid steps. */
const UNIT = 20;

/** Without cells where dchain leaves some of their pins out: those that no net names, and supplies off the routing. */
function expectSameShapes(
  context: TestContext,
  files: { def: string; lef: string[] },
  withCells: boolean,
  skipped = /^$/,
) {
  if (spawnSync('klayout', ['-v']).status !== 0) context.skip('KLayout is not installed');
  const { name, layers, shapes } = loadLayout({ ...files, lib: '' });
  const drawn: Record<string, number[][]> = Object.fromEntries(layers.map((layer) => [layer.name, []]));
  for (let shape = 0; shape < shapes.count; shape++) {
    if (withCells || shapes.kind[shape] !== ShapeKind.CellPin)
      drawn[layers[shapes.layer[shape]].name].push(boxOf(shapes, shape).map((side) => side / UNIT));
  }
  const job = {
    def: scratchFile('design.def', readText(files.def)),
    lef: files.lef.map((file) => scratchFile('library.lef', readText(file))),
    design: name,
    unit: 0.0005,
    withCells,
    layers: drawn,
  };
  const flags = [
    '-b',
    '-r',
    join(FIXTURES, 'compare.py'),
    '-rd',
    `job=${scratchFile('job.json', JSON.stringify(job))}`,
  ];
  const { stdout, stderr, status } = spawnSync('klayout', flags, { encoding: 'utf8' });
  expect(status, stderr).toBe(0);
  const places = Object.entries<string[]>(JSON.parse(stdout.slice(stdout.indexOf('{'))));
  expect(places.length).toBe(layers.length);
  expect(places.filter(([layer, found]) => found.length > 0 && !skipped.test(layer))).toEqual([]);
}

it('draws every feature as KLayout does', { timeout: 60_000 }, (context) => {
  // KLayout reads no via in a port.
  const def = scratchFile('plain.def', readText(join(FIXTURES, 'features.def')).replace(' + VIA drawn ( 1000 0 )', ''));
  const files = { def, lef: [join(FIXTURES, 'features.lef')] };
  // A pin is one conductor to dchain, so the cuts within pins are not drawn.
  expectSameShapes(context, files, true, /^v1$/);
  const lef = scratchFile('plain.lef', readText(files.lef[0]).replace(' VIA 0.2 2.2 fixed ;', ''));
  expectSameShapes(context, { def, lef: [lef] }, true);
});

it('draws the example as KLayout does', { timeout: 60_000 }, (context) =>
  expectSameShapes(context, EXAMPLE_LAYOUT, true),
);

it('draws a real layout as KLayout does', { timeout: 60_000 }, (context) =>
  expectSameShapes(context, gcd(context), false),
);

it('reads a second library, in a DEF of coarser units', { timeout: 60_000 }, (context) => {
  if (!existsSync(OSU018)) context.skip('qflow-tech-osu018 is not installed');
  const def = scratchFile(
    'pair.def',
    `DESIGN pair ; UNITS DISTANCE MICRONS 100 ;
    COMPONENTS 2 ; - u1 INVX1 + PLACED ( 0 0 ) N ; - u2 INVX1 + PLACED ( 800 0 ) N ; END COMPONENTS
    NETS 3 ; - a ( u1 A ) ; - y ( u2 Y ) ;
    - n ( u1 Y ) ( u2 A ) + ROUTED metal1 ( 120 500 ) M2_M1 ( * 230 ) M3_M2 ( 840 * ) M3_M2 M2_M1
      NEW metal1 ( 120 500 ) ( * 400 ) ;
    END NETS END DESIGN`,
  );
  const { opens, bridges } = faultsOf(loadLayout({ def, lef: [OSU018], lib: '' }));
  expect(opens).toMatchObject([{ net: 'n', sinks: ['u2/A'] }]);
  expect(bridges.map(({ net, to }) => `${net} ${to}`)).toEqual(expect.arrayContaining(['n 0', 'n 1', 'y n']));
  expectSameShapes(context, { def, lef: [OSU018] }, true);
});

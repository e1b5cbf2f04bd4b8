import type { TestContext } from 'vitest';
import { gcdLayout, type LayoutFiles } from '../../../bench/support/layouts.js';
import { readText } from '../../../src/base/io/read.js';
import { DEFAULT_TECHNOLOGY } from '../../../src/design/cells/technology.js';
import { drawLayout } from '../../../src/design/layout/def/draw.js';
import { parseDef } from '../../../src/design/layout/def/read.js';
import { extractLayout } from '../../../src/design/layout/extract.js';
import type { Layout } from '../../../src/design/layout/layout.js';
import { parseLef } from '../../../src/design/layout/lef/read.js';
import { layoutOf } from '../../../src/design/layout/read.js';
import { dataFile } from '../../support/files.js';

export const LEF = `VERSION 5.8 ;
LAYER m1 TYPE ROUTING ; WIDTH 0.2 ; END m1
LAYER v1 TYPE CUT ; END v1
LAYER m2 TYPE ROUTING ; WIDTH 0.2 ; END m2
VIA via1 DEFAULT
  LAYER m1 ; RECT -0.1 -0.1 0.1 0.1 ; LAYER v1 ; RECT -0.08 -0.08 0.08 0.08 ; LAYER m2 ; RECT -0.1 -0.1 0.1 0.1 ;
END via1
`;

export const gcd = (context: TestContext) => gcdLayout((path) => dataFile(context, path));
export const loadLayout = ({ def, lef }: LayoutFiles) => layoutOf(parseDef(readText(def), def), lef);
export const draw = (def: string, lef = LEF) =>
  drawLayout(parseDef(def, 't.def'), parseLef([{ text: lef, file: 't.lef' }]));

/** At one defect to a square micrometre, so that weights are areas. */
export function faultsOf(layout: Layout, changes = {}) {
  const technology = { ...DEFAULT_TECHNOLOGY, shortDensity: 1e8, openDensity: 1e8, ...changes };
  return extractLayout(
    layout,
    layout.nets.map(({ name }) => name),
    { technology },
  );
}

/** Nets between ports, each given as `NAME LAYER X Y` in nanometres. A net's first port drives it. */
export function portsDef(nets: Record<string, { ports: string[]; wiring: string }>, more = ''): string {
  const entries = Object.entries(nets);
  const pins = entries.flatMap(([net, { ports }]) =>
    ports.map((port, at) => {
      const [name, layer, x, y] = port.split(' ');
      const shape = layer ? `+ LAYER ${layer} ( -100 -100 ) ( 100 100 ) + PLACED ( ${x} ${y} ) N` : '';
      return `- ${name} + NET ${net} + DIRECTION ${at ? 'OUTPUT' : 'INPUT'} ${shape} ;`;
    }),
  );
  const wires = entries.map(([net, { wiring }]) => `- ${net} ${wiring && `+ ROUTED ${wiring}`} ;`);
  const sections = ['PINS 0 ;', ...pins, 'END PINS', more, 'NETS 0 ;', ...wires, 'END NETS'];
  return ['DESIGN t ;', 'UNITS DISTANCE MICRONS 1000 ;', ...sections, 'END DESIGN'].join('\n');
}

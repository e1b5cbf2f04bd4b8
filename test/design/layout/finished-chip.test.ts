// What finished layouts hold beside routed cells: pads, special nets, and definitions that nothing uses.
import { describe, expect, it } from 'vitest';
import { matchesPattern } from '../../../src/design/layout/names.js';
import { drawingOf } from '../../../src/design/layout/read.js';
import { draw, faultsOf, LEF, portsDef } from './support.js';

const pin = (name: string, direction: string, rect: string) =>
  `PIN ${name} DIRECTION ${direction} ; PORT LAYER m1 ; RECT ${rect} ; END END ${name}`;
const GATE = `MACRO G CLASS CORE ; SIZE 2 BY 2 ; ${pin('A', 'INPUT', '0 0 0.4 0.4')} ${pin('Y', 'OUTPUT', '1 0 1.4 0.4')} END G\n`;
const CELLS = LEF + GATE;
const LINK = '- link ( g1 Y ) ( g2 A ) + ROUTED m1 ( 1200 200 ) ( 5200 * ) ;';

function chip({ components = '', pins = '', special = '', nets = '', more = '' }) {
  return `DESIGN t ; UNITS DISTANCE MICRONS 1000 ; ${more}
COMPONENTS 0 ; - g1 G + PLACED ( 0 0 ) N ; - g2 G + PLACED ( 5000 0 ) N ; ${components} END COMPONENTS
PINS 0 ; ${pins} END PINS
SPECIALNETS 0 ; ${special} END SPECIALNETS
NETS 0 ; ${LINK} ${nets} END NETS END DESIGN`;
}
const opensOf = (def: string, lef = CELLS) =>
  faultsOf(draw(def, lef))
    .opens.map(({ net, sinks }) => `${net}: ${sinks}`)
    .sort();

describe('a port with no shape', () => {
  const library = (direction: string, kind = 'PAD') =>
    `${CELLS}MACRO P CLASS ${kind} ; SIZE 4 BY 4 ; ${pin('B', direction, '0 0 3 3')} END P`;
  const withPad = (direction: string, rest = '') =>
    chip({
      components: '- p P + FIXED ( -9000 0 ) N ;',
      pins: `- io + NET io + DIRECTION ${direction} ;`,
      nets: `- io ( PIN io ) ( p B ) ${rest} ;`,
    });

  it.each([
    ['INPUT', 'INPUT'],
    ['INPUT', 'INOUT'],
    ['OUTPUT', 'OUTPUT'],
    ['OUTPUT', 'INOUT'],
    ['INOUT', 'INOUT'],
  ])('that is an %s needs no wire to the %s pin of its pad', (port, bond) => {
    const { opens, warnings } = faultsOf(draw(withPad(port), library(bond)));
    expect([opens.map(({ net }) => net), warnings]).toEqual([['link'], []]);
  });

  it('drives the wires that leave its pad', () => {
    const def = withPad('INPUT', '( g1 A ) + ROUTED m1 ( -7000 200 ) ( 200 * )');
    expect(opensOf(def, library('INPUT'))).toEqual(['io: g1/A', 'link: g2/A']);
  });

  it('excuses no other missing wire', () => {
    expect(() => opensOf(withPad('INPUT', '( g1 A )'), library('INPUT'))).toThrow('net "io" is not routed');
    expect(() => opensOf(withPad('INPUT'), library('INPUT', 'CORE'))).toThrow('net "io" is not routed');
  });
});

describe('a special net', () => {
  it.each(['', '- ring ( g2 Y ) ( g1 A ) ;'])('with no wire gives a warning, with %j in NETS', (nets) => {
    const { opens, warnings } = faultsOf(draw(chip({ special: '- ring ( g2 Y ) ( g1 A ) ;', nets }), CELLS));
    expect(opens.map(({ net }) => net)).toEqual(['link']);
    expect(warnings).toEqual([expect.stringMatching(/special nets that have no wire: ring$/)]);
  });

  it('connects what a pattern matches, but for pins that are named outright or missing', () => {
    const components = '- g33 G + PLACED ( 0 5000 ) N ; - h G + PLACED ( 5000 5000 ) N ;';
    const { terminals, nets, warnings } = draw(
      chip({ components, special: '- s ( g* A ) ( g% Y ) ( g* Z ) ( k* A ) ;' }),
      CELLS,
    );
    expect(terminals.filter(({ net }) => nets[net].name === 's').map(({ name }) => name)).toEqual([
      'g1/A',
      'g2/Y',
      'g33/A',
    ]);
    expect(warnings).toEqual(['t.def:4: no component matches "k*"']);
    expect(() => draw(chip({ nets: '- s ( g* A ) ;' }), CELLS)).toThrow('COMPONENTS lists no "g*"');
  });

  it('may name a spare cell that is not placed', () => {
    expect(opensOf(chip({ components: '- spare G ;', special: '- VDD ( spare VDD ) ;' }))).toEqual(['link: g2/A']);
  });

  it('matches patterns as a regular expression does', () => {
    const words = (letters: string, length: number): string[] =>
      length === 0 ? [''] : ['', ...words(letters, length - 1).flatMap((word) => [...letters].map((it) => it + word))];
    for (const pattern of words('ab*%', 4)) {
      const expression = new RegExp(`^${pattern.replaceAll('*', '.*').replaceAll('%', '.')}$`);
      const names = words('ab', 4);
      expect(names.filter((name) => matchesPattern(pattern, name))).toEqual(
        names.filter((name) => expression.test(name)),
      );
    }
  });
});

describe('an incomplete definition', () => {
  const ANTENNAS = 'LAYER m2 ANTENNAAREARATIO 400 ; END m2 MACRO G PIN A ANTENNAGATEAREA 0.1 ; END A END G\n';
  const HALF_VIA = 'VIA half VIARULE r ; CUTSIZE 0.1 0.1 ; END half\n';
  const ODD = 'MACRO ODD SIZE 1 BY 1 ; PIN A PORT VIA 0 0 nowhere ; END END A END ODD MACRO BARE END BARE\n';
  const DEF_PARTS =
    'VIAS 1 ; - part + CUTSIZE 1 1 ; END VIAS NONDEFAULTRULES 1 ; - fat + LAYER m9 WIDTH 9 ; END NONDEFAULTRULES';

  it('changes nothing before or after the complete one, or where nothing uses it', () => {
    const plain = faultsOf(draw(chip({}), CELLS));
    const def = chip({ components: '- spare BARE + UNPLACED ;', more: DEF_PARTS });
    for (const lef of [CELLS + ANTENNAS, ANTENNAS + CELLS, CELLS + HALF_VIA + ODD])
      expect(faultsOf(draw(def, lef))).toEqual(plain);
    expect(draw(def, ANTENNAS + CELLS).layers.map(({ name }) => name)).toEqual(['m1', 'v1', 'm2']);
  });

  it.each([
    [{ components: '- b BARE + PLACED ( 0 0 ) N ;' }, /t.lef:\d+: macro "BARE" has no SIZE/],
    [{ components: '- o ODD + PLACED ( 0 0 ) N ;', nets: '- n ( o A ) ;' }, /t.lef:\d+: .* via "nowhere"/],
    [{ nets: '- n + ROUTED m1 ( 0 0 ) half ;' }, /t.lef:\d+: generated via "half" has no CUTSPACING/],
    [{ nets: '- n + ROUTED m1 ( 0 0 ) part ;' }, /t.def:1: generated via "part" has no CUTSPACING/],
    [{ nets: '- n + NONDEFAULTRULE fat + ROUTED m1 ( 0 0 ) ( 9 * ) ;' }, /t.def:1: no LEF defines layer "m9"/],
  ])('is an error where %j uses it', (parts, message) => {
    expect(() => draw(chip({ ...parts, more: DEF_PARTS }), CELLS + HALF_VIA + ODD)).toThrow(message);
  });
});

describe("a rule's wire extension", () => {
  const RULES = 'NONDEFAULTRULES 1 ; - r + LAYER m1 WIDTH 200 WIREEXT 700 ; END NONDEFAULTRULES';
  const LONG = `${LEF.replace('WIDTH 0.2 ;', 'WIDTH 0.2 ; WIREEXTENSION 0.5 ;')}
NONDEFAULTRULE q LAYER m1 WIDTH 0.2 ; WIREEXTENSION 0.3 ; END m1 END q`;
  /** The longest shape on a layer. */
  function wireOn(layer: string, wiring: string): number[] {
    const { layers } = drawingOf(draw(portsDef({ n: { ports: [], wiring } }, RULES), LONG));
    const { boxes } = layers.find(({ name }) => name === layer);
    const all = Array.from({ length: boxes.length / 4 }, (_, at) => [...boxes.subarray(4 * at, 4 * at + 4)]);
    return all.sort((a, b) => b[2] - b[0] - (a[2] - a[0]))[0];
  }

  it.each([
    ['m1 ( 0 0 ) ( 4000 * ) ( * 900 )', -0.1, 4.1],
    ['m1 ( 0 0 ) ( 4000 * ) via1', -0.1, 4.5],
    ['m2 ( 0 900 ) ( * 0 ) via1 ( 4000 * )', -0.5, 4.1],
    ['m1 ( 0 0 ) ( 4000 * ) NEW m2 ( 0 0 ) via1', -0.5, 4.1],
    ['m1 ( 0 0 ) ( 4000 * 200 ) via1', -0.1, 4.2],
    ['m1 ( 0 0 ) ( 4000 * ) via1 + NONDEFAULTRULE r', -0.1, 4.7],
    ['m1 ( 0 0 ) ( 4000 * ) via1 + NONDEFAULTRULE q', -0.1, 4.3],
  ])('holds only at the vias of %s', (wiring, left, right) => {
    expect(wireOn('m1', wiring)).toEqual([left, -0.1, right, 0.1]);
  });
});

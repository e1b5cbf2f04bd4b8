import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { EXAMPLE_LAYOUT } from '../../../bench/support/layouts.js';
import { formatDef, formatLef } from '../../../scripts/generate-layout.mjs';
import { extract, readLayout } from '../../../src/api/extract.js';
import { InputError } from '../../../src/base/io/errors.js';
import { readText } from '../../../src/base/io/read.js';
import { Random } from '../../../src/base/util/random.js';
import { parseTechnology } from '../../../src/design/cells/technology.js';
import { loadCircuit } from '../../../src/run/job/load.js';
import { scratchFile } from '../../support/files.js';
import { draw, faultsOf, LEF, portsDef } from './support.js';

const { def, lef, lib } = EXAMPLE_LAYOUT;
const VERILOG = def.replace(/def$/, 'v');
const changed = (file: string, from: string | RegExp, to: string) => {
  const text = readText(file);
  expect(text.replace(from, to)).not.toBe(text);
  return scratchFile(`changed${file.slice(file.lastIndexOf('.'))}`, text.replace(from, to));
};

it('has an example that is what its generator writes', () => {
  expect([readText(def), readText(lef[0])]).toEqual([formatDef(), formatLef()]);
});

it('gives the wires as plain data, from gzipped files too', async () => {
  const zipped = (file: string) => scratchFile('zipped', gzipSync(readFileSync(file)));
  const { die, layers, nets } = await readLayout(zipped(def), { lef: lef.map(zipped) });
  expect(die).toEqual([0, 0, 42.5, 44]);
  expect(layers.map(({ name }) => name)).toEqual(['m1', 'v1', 'm2', 'v2', 'm3', 'v3', 'm4']);
  const strap = layers[2].net.findIndex((net) => nets[net].name === 'VSS');
  expect([...layers[2].boxes.subarray(4 * strap, 4 * strap + 4)]).toEqual([0.2, 0, 0.8, 44]);
});

describe('bad input', () => {
  it.each([
    ['ROUTED m1 (', 'ROUTED m7 (', /changed.def:\d+: no LEF defines layer "m7"/],
    ['LAYERS m1 v1', 'LAYERS m1 cut', /changed.def:7: no LEF defines layer "cut"/],
    [' via2 ', ' via9 ', /changed.def:\d+: neither a LEF nor VIAS defines via "via9"/],
    [' NAND2 ', ' NAND9 ', /changed.def:\d+: no LEF defines macro "NAND9"/],
    ['+ NONDEFAULTRULE wide', '+ NONDEFAULTRULE wider', /nothing defines non-default rule "wider"/],
    [/\n {2}\+ ROUTED m\d \([^;]*/g, ' ', /design "uart_scan" is not routed/],
    [/(- _045_ .*)\n[^;]*/, '$1 ', /changed.def:\d+: net "_045_" is not routed/],
    [/(_082_ INV) .*/, '$1 + UNPLACED ;', /component "_082_" is not placed/],
    ['( _082_ A )', '( _082_ Z )', /macro "INV" of "_082_" has no pin "Z"/],
    ['( _082_ A )', '( _082_ Y )', /pin "_082_\/Y" is on two nets/],
    ['( _082_ A )', '( _82_ A )', /COMPONENTS lists no "_82_"/],
    [/(_082_ INV .*) ;/, '$1', /has no ";" at its end/],
    ['UNITS DISTANCE MICRONS 1000 ;', '', /no UNITS/],
    ['END DESIGN', '', /may be cut short/],
  ])('%s as %s', (from, to, message) => expect(extract(changed(def, from, to), { lef })).rejects.toThrow(message));

  it('tells files that are swapped or left out', async () => {
    await expect(extract(def)).rejects.toThrow('give --lef');
    await expect(extract(def, { lef: def })).rejects.toThrow('this is a DEF file');
    await expect(extract(lef[0], { lef })).rejects.toThrow('this is a LEF file');
    await expect(extract(def, { lef: changed(lef[0], /MACRO[\s\S]*/, '') })).rejects.toThrow("add the cells' LEF");
  });

  it('never fails otherwise than with an InputError when a word is lost or replaced', () => {
    const texts = ['def', 'lef'].map((kind) =>
      readText(new URL(`fixtures/features.${kind}`, import.meta.url).pathname),
    );
    const random = new Random(1);
    let refused = 0;
    for (let round = 0; round < 400; round++) {
      const [layout, library] = texts.map((text, at) => {
        const words = text.split(' ');
        if (at === round % 2)
          words[random.below(words.length)] = ['', '0', '-1', '1e9', ';', '*', 'constructor'][random.below(7)];
        return words.join(' ');
      });
      try {
        draw(layout, library);
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
        refused++;
      }
    }
    expect(refused).toBeGreaterThan(130);
  });

  it.each([
    ['{"shortDensity": {"m1": -1}}', /t.json:1: field "shortDensity" must be a number of at least 0/],
    ['{\n"defectRadius": 3}', /t.json:2: field "maxDefectRadius" \(2\) must be above/],
    ['{"maxDefectRadius": 50}', /at most 20/],
    ['{"openDensity": {"m3": 1, "*": 1}}', /names "m3", which is no routing or cut layer/],
    ['{"openDensity": {"m2": 1}}', /lacks layer "m1"/],
  ])('technology %s', (text, message) => {
    const layout = draw(portsDef({ a: { ports: ['a'], wiring: 'm1 ( 0 0 ) ( 900 0 )' } }), LEF);
    expect(() => faultsOf(layout, parseTechnology(text, 't.json'))).toThrow(message);
  });

  it('warns of a sink that the wiring misses, and of slanted wires', () => {
    const ports = ['a m1 0 0', 'y m1 3000 3000', 'z m1 9000 0'];
    const { warnings, opens } = faultsOf(draw(portsDef({ n: { ports, wiring: 'm1 ( 0 0 ) ( 3000 3000 )' } })));
    expect(warnings).toEqual([expect.stringContaining('approximated'), expect.stringMatching(/not reach: z on n$/)]);
    expect(opens).toMatchObject([{ sinks: ['y'] }]);
  });
});

describe('against a netlist', () => {
  it("takes the netlist's names for nets", async () => {
    const circuit = await loadCircuit(changed(VERILOG, /_045_/g, 'renamed'), { lib });
    const nets = (await extract(def, { lef, circuit })).opens.map(({ net }) => net);
    expect([nets.includes('renamed'), nets.includes('_045_')]).toEqual([true, false]);
  });

  it.each([
    ['INV _082_', 'BUF _082_', /cell "_082_" is "INV", and in the netlist "BUF"/],
    ['INV _082_', 'INV other', /it has no cell "other"/],
    [/ {2}INV _082_.*/, '', /the netlist has no "_082_\/A"/],
    ['_084_ (.A(send)', '_084_ (.A(clk)', /net "send" joins "send" and "_084_\/A", and the netlist does not/],
    ['_084_ (.A(send)', '_084_ (.A()', /net "send" joins/],
    [/\bbusy\b/g, 'idle', /it has no port "idle"/],
  ])('refuses %s as %s', async (from, to, message) => {
    const circuit = await loadCircuit(changed(VERILOG, from, to), { lib });
    await expect(extract(def, { lef, circuit })).rejects.toThrow(message);
  });

  it('refuses a DEF that lacks a connection', async () => {
    const circuit = await loadCircuit(VERILOG, { lib });
    await expect(extract(changed(def, '( _084_ A )', ''), { lef, circuit })).rejects.toThrow(
      /the netlist joins "send"/,
    );
  });
});

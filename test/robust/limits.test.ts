// The limits of docs/limits.md. Those of Verilog, Liberty, BLIF and AIGER are mostly tested beside their readers.
import { truncateSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { EXTENSIONS, extremeNetlist } from '../../bench/support/extreme-netlists.js';
import { readSpice } from '../../src/design/cells/spice.js';
import { parseTechnology } from '../../src/design/cells/technology.js';
import { readLiberty } from '../../src/design/netlist/liberty/read.js';
import { atpg, InputError, loadCircuit, parseCircuit, rank, readPatterns } from '../../src/index.js';
import { formatState, readState } from '../../src/run/checkpoint/format.js';
import { draw, LEF, portsDef } from '../design/layout/support.js';
import { ROOT, scratchFile } from '../support/files.js';

const circuit = parseCircuit('INPUT(a)\nOUTPUT(z)\nz = NOT(a)\n');
const times = (count: number, piece: (at: number) => string) =>
  Array.from({ length: count }, (_, at) => piece(at)).join('');

describe('files', () => {
  it.each([
    [512, loadCircuit],
    [2048, async (file: string) => readLiberty(file)],
    [2048, async (file: string) => readState(file, '')],
  ])('refuses more than %i MB', async (megabytes, read) => {
    const file = scratchFile('sparse', '');
    truncateSync(file, megabytes * 2 ** 20 + 1);
    await expect(read(file)).rejects.toThrow(`${file}: the file holds more than the limit of ${megabytes} MB`);
  });

  it('refuses a list of too many lines', async () => {
    const faults = scratchFile('list', 'a sa0\n'.padEnd(5_000_010, '\n'));
    await expect(atpg(circuit, { faults })).rejects.toThrow(
      'list: the list has more than the limit of 5,000,000 lines',
    );
  });

  it('keeps a message short, with its cause', () => {
    const { message } = new InputError(`net "${'n'.repeat(1e6)}" has no driver`, { file: 'f', line: 2 });
    expect(message).toMatch(/^f:2: net "n{1,200}\.{3}n{1,200}" has no driver$/);
    expect(new InputError('\x0e'.repeat(1000)).message.length).toBeLessThan(500);
  });
});

describe('depth and fanout', () => {
  it.each(EXTENSIONS)(
    'need no stack in .%s',
    async (extension) => {
      const load = (shape: 'deep' | 'wide') =>
        loadCircuit(scratchFile(`c.${extension}`, extremeNetlist(shape, 20_000, extension)));
      for (const shape of ['deep', 'wide'] as const) {
        const { summary } = await atpg(await load(shape), { threads: 1, sample: 20 });
        expect(summary.testCoverage).toBe(100);
        expect(summary.circuit?.gates).toBeGreaterThanOrEqual(20_000);
      }
    },
    60_000,
  );

  it('leave a chain only the bridges of its inputs', async () => {
    const { bridges } = await rank(parseCircuit(extremeNetlist('deep', 2000, 'bench')), { top: 10 });
    expect(bridges.map(({ fault }) => fault).sort()).toEqual(['a b dom0', 'a b dom1', 'b a dom0', 'b a dom1']);
  });
});

it('Liberty: a function of more than 1 MB', () => {
  const text = `library (l) { cell (c) {\npin (Y) { direction : output; function : "${'A'.repeat(2 ** 20 + 1)}"; } } }`;
  expect(() => [...readLiberty(scratchFile('l.lib', text)).values()]).toThrow(/l\.lib:2: .*limit/);
});

it.each([
  ['blocks are nested more than 64', `Header ${'{ a '.repeat(100_000)}`],
  ['brackets are nested more than 64', `Signals { a In; } SignalGroups { g = '${'('.repeat(100_000)}a'; }`],
  ['"a[0..65536]" has more than 65536 signals', 'Signals { a[0..65536] In; }'],
  ['files include each other without end, or more than 256 times', 'Include "p.stil";'],
  [
    'burst "b65" contains itself, or bursts nest more than 64',
    `${times(99, (at) => `PatternBurst b${at} { PatList { b${at + 1}; } }`)} PatternExec { PatternBurst b0; }
    Signals { a In; z Out; }`,
  ],
])('STIL: %s', async (problem, text) => {
  await expect(readPatterns(scratchFile('p.stil', `STIL 1.0;\n${text}`), circuit)).rejects.toThrow(
    `p.stil:2: ${problem}`,
  );
});

it.each([
  [40, 1, 'nest deeper than the limit of 32'],
  [6, 20, 'more than the limit of 1000000 devices'],
])('SPICE: %i levels of %i subcircuits', (levels, uses, problem) => {
  const text = times(levels, (at) => `.subckt s${at} y\n${`X1 y s${at + 1}\n`.repeat(uses)}.ends\n`);
  expect(() => readSpice([{ text, file: 'c.sp' }])).toThrow(new RegExp(`^c\\.sp:\\d+: .*${problem}`));
});

describe('LEF and DEF', () => {
  const wired = (wiring: string, more?: string) => portsDef({ n: { ports: ['a'], wiring } }, more);
  const WIRE = 'm1 ( 0 0 ) ( 1000 0 )';
  const cuts = (size: number) =>
    `VIAS 1 ; - cuts + LAYERS m1 v1 m2 + CUTSIZE 9 9 + CUTSPACING 9 9 + ENCLOSURE 1 1 1 1 + ROWCOL ${size} ${size} ; END VIAS`;
  const comb = (teeth: number) => times(teeth, (at) => `( ${2 * at} 0 ) ( ${2 * at + 1} ${at + 1} ) `);

  it.each([
    ['repeats', wired('m1 ( 0 0 ) via1 DO 1001 BY 1 STEP 1 1'), 'a count from 1 to 1000'],
    ['cuts', wired(WIRE, cuts(1001)), 'a count from 1 to 1000'],
    ['distance', wired('m1 ( 0 0 ) ( 50000001 0 )'), 'more than 50 mm'],
    ['repeats of cuts', wired('m1 ( 0 0 ) cuts DO 1000 BY 1000 STEP 1 1', cuts(100)), 'shapes for a file of this size'],
    ['a slanted wire', wired('m1 ( 0 0 ) ( 99999999999999 99999999999999 )'), 'shapes for a file of this size'],
    ['the points of a polygon', wired(`${WIRE} + POLYGON m1 ${comb(5001)}`), 'limit of 10000 points'],
  ])('hold %s to a limit', (_, def, problem) => {
    expect(() => draw(def)).toThrow(new RegExp(`^t\\.def:\\d+: .*${problem}`));
  });

  it('hold vias of vias to a limit', () => {
    const lef = `${LEF}${times(9, (at) => `VIA via${at + 2} VIA 0 0 via${at + 1} DO 50 BY 50 STEP 1 1 ; END via${at + 2}\n`)}`;
    expect(() => draw(wired(WIRE), lef)).toThrow(/^t\.lef:9: .*shapes for a file of this size/);
  });

  it('draw a pin with more cuts than a call takes arguments', () => {
    const def = wired(WIRE, cuts(400)).replace('INPUT', 'INPUT + VIA cuts ( 0 0 ) + PLACED ( 0 0 ) N');
    expect(draw(def).shapes.count).toBe(3);
  });
});

it.each([
  [`{\n"vdd": ${'['.repeat(100_000)}${']'.repeat(100_000)}}`, 't.json:2: field "vdd" must be a positive number'],
  ['{\n"vdd": 1.2,\n"vtn": .3,\n"vtp": 0.3,\n"length": 0.18\n}', 't.json:3: this is not JSON'],
  ['{\n"vdd": 1.2,\n"vtn": 0,3\n}', 't.json:3: this is not JSON'],
  ['{\n"vdd":\n', 't.json:2: this is not JSON'],
])('locates the error in technology file %#', (text, problem) => {
  expect(() => parseTechnology(text, 't.json')).toThrow(problem);
});

it('refuses a shard whose header is wrong, though its checksum is right', () => {
  const state = readState(`${ROOT}/test/run/checkpoint/format-1/shard-1-of-2/shard.dchain`, '');
  const withFiles = (files: unknown) => ({ inputs: { ...state.inputs, files: files as never } });
  for (const change of [
    { shard: { index: 1, count: 2e9 } },
    { shard: { index: 3, count: 2 } },
    withFiles([{}]),
    withFiles([null]),
  ]) {
    const file = scratchFile('shard.dchain', [...formatState({ ...state, ...change })].join(''));
    expect(() => readState(file, 'run it again')).toThrow('shard.dchain:2: this line is damaged');
  }
});

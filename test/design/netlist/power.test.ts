import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { atpg, readPatterns, writeResults } from '../../../src/index.js';
import { scratchFile, scratchFolder } from '../../support/files.js';
import { chip, expectWritable, inputs, output, tested } from './chip-support.js';

const CELLS = `cell (AND2) { ${inputs('A, B')} ${output('Y', 'A B')} pg_pin (BAT) { pg_type : primary_power; } }
  cell (INV) { ${inputs('A')} ${output('Y', '!A')} }
  cell (HEAD) { ${inputs('SLEEP')} ${output('ACK', 'SLEEP')} pg_pin (VDDG) { pg_type : primary_power; }
    pg_pin (OUT) { pg_type : internal_power; switch_function : SLEEP; } }`;
const MODEL = `module and_pp (output Y, input A, B, VPWR, VGND); assign Y = VPWR & !VGND ? A & B : 1'bx; endmodule\n`;

/** The values that an input takes in a test set. */
async function valuesOf(circuit: ReturnType<typeof chip>, input: string): Promise<string[]> {
  const folder = scratchFolder();
  await writeResults(await atpg(circuit, { threads: 1 }), folder);
  const rows = readFileSync(join(folder, 'patterns.txt'), 'utf8').match(/^[01X]+(?= )/gm) ?? [];
  return [...new Set(rows.map((row) => row[circuit.inputs.indexOf(input)]))];
}

describe('supply ports', () => {
  const powered = `${MODEL} module top (input a, b, output y, inout VPWR, VGND, vdd_analog, input GND);
    and_pp g (y, a, b, VPWR, VGND); endmodule`;

  it('are no inputs, and the testbench powers the models that read them', async (context) => {
    const circuit = chip(powered);
    expect([circuit.inputs, circuit.warnings]).toEqual([['a', 'b'], []]);
    expect((await tested(context, circuit, powered)).summary.faultCoverage).toBe(100);
  });

  it('may be a whole bus', async (context) => {
    const text = `${MODEL} module top (input a, b, output y, inout [0:1] rail); and_pp g (y, a, b, rail[1], rail[0]); endmodule`;
    expect(chip(text).inputs).toEqual(['a', 'b']);
    await tested(context, chip(text), text);
  });

  it('are held where their bus carries signals too', async () => {
    const text =
      'module top (input [2:0] io, output y); AND2 g (.A(io[0]), .B(io[2]), .Y(y), .BAT(io[2]), .VSS(io[1])); endmodule';
    const circuit = chip(text, CELLS);
    expect([await valuesOf(circuit, 'io[2]'), await valuesOf(circuit, 'io[1]')]).toEqual([['1'], ['0']]);
    expect(() => chip(text, CELLS, { hold: ['io[2]=0'] })).toThrow('"io[2]" must stay at 1, since it is a supply');
  });

  it('may be held, but not at the wrong level', () => {
    expect(chip(powered, '', { hold: ['VPWR=1', 'VGND=0', 'GND=1'] }).inputs).toEqual(['a', 'b']);
    expect(() => chip(powered, '', { hold: ['VPWR=0'] })).toThrow('"VPWR" is a supply at 1');
  });

  const stil = (name: string, level: number) => `STIL 1.0; Signals { a In; b In; ${name} In; y Out; }
    Timing { WaveformTable t { Period '9ns'; Waveforms { 'a+b+${name}' { 01 { '0ns' D/U; } } y { LH { '5ns' L/H; } } } } }
    Pattern p { W t; V { a = 1; b = 1; ${name} = ${level}; y = H; } }`;
  const plain = (name: string, level: number) => `inputs a ${name} b\noutputs y\n1${level}1 1\n`;

  it.each([stil, plain])('may be columns of a pattern file', async (text) => {
    const read = async (name: string, level: number) => {
      const patterns = await readPatterns(scratchFile('patterns', text(name, level)), chip(powered));
      return patterns.patterns.map(({ stimulus }) => stimulus);
    };
    expect([await read('VPWR', 1), await read('GND', 1)]).toEqual([['11'], ['11']]);
    await expect(read('VGND', 1)).rejects.toThrow(':3: the supply "VGND" is driven to 1');
    await expect(read('other', 1)).rejects.toThrow(/has no (port|input) "other"/);
  });
});

describe('power switches', () => {
  const switched = (body: string, more = '') => `${more} module top (input on, a, b, output y, inout VDD);
    wire rail, off, ack; ${body} AND2 g (.A(a), .B(b), .Y(y), .BAT(rail)); endmodule`;
  const chained = switched(`INV i (.A(on), .Y(off));
    HEAD s0 (.SLEEP(off), .ACK(ack), .VDDG(VDD), .OUT(rail)); HEAD s1 (.SLEEP(ack), .VDDG(VDD), .OUT(rail));`);

  it('are held on through inverters and each other', async () => {
    const circuit = chip(chained, CELLS);
    expect(circuit.warnings).toEqual([
      expect.stringMatching(/"s0" \(HEAD\), like 1 more, is kept on by holding "on" at 1/),
    ]);
    expect(await valuesOf(circuit, 'on')).toEqual(['1']);
    expect(() => chip(chained, CELLS, { hold: ['on=0'] })).toThrow('keeps the power switch "s0" on');
    await expectWritable(circuit);
  });

  it('have no redundant fault on their enable', async () => {
    const faults = scratchFile('faults.txt', 'i/A sa0\ni/A sa1\ns1/SLEEP sa1\n');
    const result = await atpg(chip(chained, CELLS), { threads: 1, faults });
    expect([...result.faults].map((fault) => fault.class)).toEqual(new Array(3).fill('AU'));
  });

  it.each([
    [
      'AND2 c (.A(on), .B(a), .Y(off)); HEAD s (.SLEEP(off), .OUT(rail));',
      '',
      /"s" \(HEAD\) is taken to be always on.* "off"/,
    ],
    ["HEAD s (.SLEEP(1'b1), .OUT(rail));", '', /"s" \(HEAD\) is tied off/],
    [
      'SW s (on, rail), t (on, rail);',
      'module SW (input E, output O); endmodule',
      /"s" \(SW\), like 1 more, is taken.* "on"/,
    ],
    ['pmos (rail, VDD, on);', '', /"rail\$supply".* holding "on" at 0/],
    ['INV s (.A(on), .Y(rail));', '', /"rail\$supply".* holding "on" at 0/],
  ])('are named in a warning for %j', (body, more, warning) => {
    expect(chip(switched(body, more), CELLS).warnings.at(-1)).toMatch(warning);
  });
});

it('takes a tie cell that the library calls an open drain as a tie', async () => {
  const cells = `cell (HI) { ${output('Y', '1', 'driver_type : open_drain;')} }`;
  const circuit = chip('module top (input a, output y); wire h; HI t (.Y(h)); and (y, a, h); endmodule', cells);
  expect(circuit.warnings).toEqual([expect.stringContaining('taken to be tied to 1')]);
  const result = await atpg(circuit, { threads: 1, faults: scratchFile('faults.txt', 'a sa0') });
  expect(result.summary.faultCoverage).toBe(100);
});

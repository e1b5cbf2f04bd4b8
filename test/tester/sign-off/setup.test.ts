import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { atpg, compact, loadCircuit, readPatterns, simulate, writeResults } from '../../../src/index.js';
import { folderContent, ROOT, scratchFile, scratchFolder } from '../../support/files.js';
import { compile, needTools } from '../rules/icarus-run.js';
import { load, MODELS, randomChip, written } from './support.js';

const [JTAG, SETUP] = ['jtag_counter.v', 'jtag_setup.csv'].map((name) => join(ROOT, 'circuits', name));
const [verilog, rows] = [JTAG, SETUP].map((file) => readFileSync(file, 'utf8'));
const withSetup = (text: string) => loadCircuit(JTAG, { setup: scratchFile('setup.csv', text) });

describe('a set-up', () => {
  it('unlocks the chain of the JTAG example, which then passes from an unknown state', async (context) => {
    needTools(context, 'iverilog');
    const circuit = await loadCircuit(JTAG, { setup: SETUP });
    expect(circuit.scan).toMatchObject({
      chains: [{ input: 'tdi', output: 'tdo', length: 4 }],
      held: ['tms=0', 'trst_n=1'],
    });
    expect(circuit.scan.fixed).toEqual(expect.arrayContaining(['instruction[2]=1', 'instruction[1]=0']));
    const { folder, text, summary, patterns } = await written(circuit);
    expect(compile(folder, verilog)().at(-1)).toMatch(/^PASS/);
    expect(compile(folder, verilog.replace('~instruction[1]', 'instruction[1]'))().at(-1)).toMatch(/^FAIL/);
    expect(text('vectors.csv').trim().split('\n').length - 1).toBe(summary.testerCycles);
    expect(summary.causes?.map(({ kind }) => kind)).toContain('set-up');
    const again = await readPatterns(join(folder, 'patterns.stil'), circuit);
    expect(again.patterns.map((it) => it.stimulus)).toEqual(patterns.patterns.map((it) => it.stimulus));
    const bare = scratchFile('bare.stil', text('patterns.stil').replace('Macro "test_setup";', ''));
    await expect(readPatterns(bare, circuit)).rejects.toThrow(/do not set "a" to 0/);
  });

  it.for([
    ['tck,tms,tdi,trst_n,tdo', 'tck,tms,tdi,trst,tdo', /setup.csv:1: the design has no port "trst"/],
    ['P,0,1,1,H', 'P,0,1,1,L', /setup.csv:12: 0 is expected on "tdo", but the design gives 1/],
    ['P,0,1,1,H', 'P,0,Q,1,H', /setup.csv:12: "tdi" is "Q"/],
    ['P,0,1,1,H', 'P,0,1,1', /setup.csv:12: expected 5 values/],
    ['P,0,1,1,H', 'P,0,0,1,H', /setup.csv:17: no scan chain shifts/],
  ] as const)('is refused with %s changed to %s', async ([from, to, message]) => {
    await expect(withSetup(rows.replace(from, to))).rejects.toThrow(message);
  });

  it('is read as a spreadsheet saves it', async () => {
    const saved = `${rows
      .replace(/^#.*\n/gm, '')
      .replaceAll(',', ';')
      .replaceAll(';1', ';1.0')
      .replaceAll('\n', ';\r\n')};;;;;\r\n`;
    expect((await withSetup(saved)).scan).toEqual((await withSetup(rows)).scan);
  });

  it('still holds a reset that the user has named', async () => {
    const { scan } = await loadCircuit(JTAG, { setup: SETUP, resets: ['trst_n=0', 'rst_n=0'], clocks: ['clk', 'tck'] });
    expect(scan).toMatchObject({ scanned: 4, resets: ['rst_n=0'], held: ['tms=0', 'trst_n=1'] });
  });

  it('fixes a register on the scan clock by holding its enable, and nothing that a pattern could change', () => {
    const chip = randomChip(1)
      .verilog.replace('input clk, se,', 'input clk, pin, we,')
      .replace(
        /\nwire/,
        '\nreg mode, other; wire se = pin & mode;\nalways @(posedge clk) if (we) mode <= a;\nalways @(posedge clk) other <= b;\nwire',
      );
    const { scan } = load(chip, { setup: scratchFile('s.csv', 'clk,we,a,b\nP,1,1,1\n0,0,0,1\n') });
    expect(scan).toMatchObject({ fixed: ['mode=1'], held: ['we=0'], scanned: 8 });
  });
});

it('loads a held scan cell alike in every pattern, and blames it', async () => {
  const circuit = load(randomChip(2).verilog, { hold: ['r3=1', 'q5=0'] });
  const { patterns, summary } = await written(circuit);
  const [third, fifth] = ['q3', 'q5'].map((name) => patterns.inputs.indexOf(name));
  expect(new Set(patterns.patterns.map(({ stimulus }) => stimulus[third] + stimulus[fifth]))).toEqual(new Set(['10']));
  expect(summary.causes?.map(({ description }) => description)).toContain('r3 held at 1');
});

describe('a procedure file', () => {
  const chip = randomChip(3).verilog;
  const FILE = `STIL 1.0 { Design 2005; }
Signals { clk In; se In; si0 In { ScanIn; } si1 In { ScanIn; } a In; b In; so0 Out { ScanOut; } so1 Out { ScanOut; } y Out; }
SignalGroups { ins = 'b + a + se + si1 + si0 + clk'; outs = 'y + so0 + so1'; }
ScanStructures {
  ScanChain one { ScanLength 3; ScanIn si0; ScanOut so0; }
  ScanChain two { ScanLength 5; ScanIn si1; ScanOut so1; }
}
Timing { WaveformTable slow { Period '250ns'; Waveforms {
  ins { 01N { '0ns' D/U/N; } } clk { K { '0ns' D; '100ns' U; '150ns' D; } } outs { LHX { '0ns' X; '90ns' L/H/X; } } } } }
Procedures {
  load_unload { W slow; C { ins = N1NNN0; outs = XXX; } V { se = 1; a = 1; b = 0; }
    Shift { V { clk = K; si0 = #; si1 = #; so0 = #; so1 = #; } } }
  capture { W slow; F { a = 1; } C { outs = XXX; } V { ins = ######; } V { outs = ###; } }
  capture_clk { W slow; F { a = 1; } C { outs = XXX; } V { ins = ######; } V { outs = ###; } V { clk = K; outs = XXX; } }
}
MacroDefs { test_setup { W slow; V { ins = 010000; } V { b = 1; } } }
`;
  const under = (text: string) => load(chip, { protocol: scratchFile('p.spf', text) });

  it('gives the holds and the set-up, and is kept in the written STIL', async (context) => {
    needTools(context, 'iverilog');
    const circuit = under(FILE);
    expect(circuit.scan).toMatchObject({ held: ['a=1'], setupCycles: 2 });
    const { folder, text, warnings, summary } = await written(circuit);
    expect(warnings).toBeUndefined();
    expect(text('patterns.stil')).toMatch(/Period '250ns'.*Macro "test_setup";.*Call "capture(_clk)?" \{ ins = /s);
    expect(text('patterns.stil')).not.toContain("100ns';");
    const graded = await simulate(circuit, { patterns: await readPatterns(join(folder, 'patterns.stil'), circuit) });
    expect([graded.summary.faults.detected, graded.wrongResponses]).toEqual([summary.faults.detected, []]);
    expect(compile(folder, MODELS + chip)().at(-1)).toMatch(/^PASS/);
  });

  it('stays with a given set that is topped up, compacted or graded', async () => {
    const first = await written(under(FILE), { maxPatterns: 2 });
    const circuit = load(chip, { hold: ['a=1'] });
    const patterns = await readPatterns(join(first.folder, 'patterns.stil'), circuit);
    for (const run of [atpg, compact, simulate]) {
      const folder = scratchFolder();
      await writeResults(await run(circuit, { patterns, threads: 1 }), folder, { write: ['stil'], circuit });
      expect(folderContent(folder)['patterns.stil']).toMatch(/Period '250ns'.*Macro "test_setup";/s);
    }
  });

  it('gets procedures of dchain beside its own, with a warning, where they cannot apply a pattern', async () => {
    const circuit = under(FILE.replaceAll('V { ins = ######; }', 'V { b = #; se = 0; si0 = 0; si1 = 0; clk = 0; }'));
    const { folder, text, warnings, patterns } = await written(circuit);
    expect(warnings).toEqual([expect.stringMatching(/dchain's own are added/)]);
    expect(text('patterns.stil')).toContain("Period '250ns'");
    const again = await readPatterns(join(folder, 'patterns.stil'), circuit);
    expect(again.patterns.map((it) => it.response)).toEqual(patterns.patterns.map((it) => it.response));
  });

  it.for([
    ['ScanLength 5', 'ScanLength 6', /p.spf:6: .* has length 5/],
    ['ScanIn si0; ScanOut so0', 'ScanIn si0; ScanOut y', /p.spf:5: .* ends at "so0"/],
    ['se = 1;', 'se = 0;', /p.spf:5: under these procedures, no chain shifts from "si0"/],
    ['se = 1;', '', /p.spf:11: "se" is X in a shift, but the chains need 1/],
    ['y Out;', 'y Out; z Out;', /p.spf:2: the circuit has no port "z"/],
  ] as const)('is refused with %s changed to %s', ([from, to, message]) => {
    expect(() => under(FILE.replace(from, to))).toThrow(message);
  });
});

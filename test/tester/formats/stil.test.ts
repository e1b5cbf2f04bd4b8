import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { Random } from '../../../src/base/util/random.js';
import { viewOf } from '../../../src/design/circuit/structure.js';
import {
  type AtpgOptions,
  atpg,
  InputError,
  type LoadedCircuit,
  loadCircuit,
  parseCircuit,
  readPatterns,
  simulate,
  writeResults,
} from '../../../src/index.js';
import { planOf } from '../../../src/tester/circuit.js';
import { Definitions } from '../../../src/tester/formats/stil/definitions.js';
import { parseStil } from '../../../src/tester/formats/stil/read.js';
import { joinParts } from '../../../src/tester/protocol/procedures.js';
import { protocolOf } from '../../../src/tester/protocol/protocol.js';
import { exampleCircuit, folderContent, ROOT, scratchFile, scratchFolder } from '../../support/files.js';

const lib = join(ROOT, 'circuits', 'cells.lib');

/** Chains si0 > p > ! > q > r > so0 and si1 > s > ! > so1. Each cell captures d, but r captures p. */
const SCANNED = `module top (input clk, rn, se, d, input [0:1] si, output y, output [0:1] so);
  SDFFR fp (.CLK(clk), .RN(rn), .SE(se), .D(d), .SI(si[0]), .Q(p));
  SDFF fq (.CLK(clk), .SE(se), .D(d), .SI(~p), .Q(q));
  SDFF fr (.CLK(clk), .SE(se), .D(p), .SI(q), .Q(so[0]));
  SDFF fs (.CLK(clk), .SE(se), .D(d), .SI(si[1]), .Q(s));
  assign so[1] = ~s, y = q & d;
endmodule`;
const scanned = parseCircuit(SCANNED, { format: 'verilog', lib });

/** In the manner of other tools: other orders, a clock that pulses on 1, and a capture in three vectors. */
const HEAD = `/* before the start */ STIL 1.0 { Design 2005; }
Header { Title "a // b"; History { Ann {* anything } " ; *} } }
UserKeywords Note;
Signals { y Out; so[0..1] Out { ScanOut; } "si"[0..1] In { ScanIn; } d In; se In; "rn" In; clk In; VDD Supply; }
SignalGroups { ins = 'clk + rn + se + d + si[1..0]'; data = 'ins - (clk + rn)'; outs = '"so[0]" + so[1] + y';
  scan_in = 'si[0..1]' { ScanIn; } // the chains
}
Timing { WaveformTable base { Period '40ns'; Waveforms {
    data { 01NZ { '0ns' D/U/N/Z; } } rn { 01 { '0ns' ForceDown/ForceUp; } P { '0ns' U; '20ns' D; '30ns' U; } }
    clk { 01 { '0ns' D; '20ns' D/U; '0.03us' D; } } outs { LHX { '0ns' X; '10ns' l/h/X; '11ns' X; } } } }
  WaveformTable late { InheritWaveformTable base; Waveforms { outs { LHX { '35ns' L/H/X; } } } }
}
ScanStructures { ScanChain one { ScanLength 3; ScanIn si[0]; ScanOut so[0]; ScanCells "top.fp.SI" ! b c; } }
PatternBurst all { PatList { main { } } } PatternExec { PatternBurst all; }
Procedures {
  scan { W base; C { ins = 011\\r3 N; outs = XXX; } V { } Shift { V { clk = 1; scan_in = ##; so = #; } } }
  scan_late { W late; C { ins = 011000; } V { so = ##; } Shift { V { clk = 1; si = ##; so = ##; } } }
  cycle { W base; F { rn = 1; } C { clk = 0; outs = \\r3 X; } force: V { data = \\r4 #; } V { outs = #; }
    "pulse": V { outs = XXX; clk = 1; } }
}
MacroDefs { setup { W base; V { ins = 000000; } Loop 2 { V { rn = 1; clk = 1; } } V { clk = 0; } } }
`;
const BODY = `Macro setup; Note "ignored";
Call scan { si[0] = 001; si[1] = 1; }
"pattern 1": Call scan { so[0] = HHL; so[1] = L; si[0] = 1 /* inside */ 0N; si[1] = 0; }
Call cycle { data = 0100; outs = LHH; }
Call scan { so[0] = XLL; so[1] = L; si[0] = \\r3 1; }
Call cycle { se = 0; d = 0; si = NZ; }
Call scan { so[0] = LHH; }`;
const HEAD_LINES = HEAD.split('\n').length;
const file = (body = BODY, head = HEAD) => `${head}Pattern main {\n${body}\n}\n`;
function parse(text: string, circuit = scanned) {
  const [view, plan] = [viewOf(circuit), planOf(circuit)];
  const {
    rows,
    launch,
    template: _,
    setup: __,
    ...rest
  } = parseStil(new Definitions(text, 'p.stil'), protocolOf(view, plan));
  return { ...joinParts(view, plan, { launch }, rows), ...rest };
}

async function stilOf(circuit: LoadedCircuit, options: AtpgOptions = {}) {
  const result = await atpg(circuit, { threads: 1, ...options });
  const folder = scratchFolder();
  await writeResults(result, folder, { write: ['stil'], circuit });
  const path = join(folder, 'patterns.stil');
  return { result, path, text: readFileSync(path, 'utf8') };
}

describe('STIL that dchain wrote', () => {
  const designs: Record<string, () => LoadedCircuit | Promise<LoadedCircuit>> = {
    'chains of two lengths': () => scanned,
    'chains that are ignored': () => parseCircuit(SCANNED, { format: 'verilog', lib, fullScan: true }),
    'no chains': () => loadCircuit(exampleCircuit('counter4')),
    'no flip-flops': () => loadCircuit(exampleCircuit('full_adder'), { hold: ['cin=X'] }),
    'repeated ports': () => parseCircuit('INPUT(_pi)\nINPUT(é)\nOUTPUT(_pi)\nOUTPUT(_)\nOUTPUT(_)\n_ = OR(_pi, é)'),
    'awkward names': () =>
      loadCircuit(join(ROOT, 'test', 'tester', 'rules', 'icarus-fixtures', 'names.v'), { lib, fullScan: true }),
  };
  const runs: AtpgOptions[] = [{}, { fill: 'x' }, { model: 'transition' }, { model: 'transition', launch: 'shift' }];

  it.each(Object.keys(designs))('reads back as the same patterns: %s', async (name) => {
    const circuit = await designs[name]();
    for (const run of runs) {
      const { result, path } = await stilOf(circuit, run);
      const { file: _, ...patterns } = await readPatterns(path, circuit);
      expect({ ...patterns, patterns: patterns.patterns.map(({ line: _, ...bits }) => bits) }).toEqual(result.patterns);
      const graded = await simulate(circuit, { ...run, patterns });
      expect([graded.summary.faults.detected, graded.wrongResponses]).toEqual([result.summary.faults.detected, []]);
      expect((await atpg(circuit, { ...run, patterns })).patterns).toEqual(result.patterns);
    }
  });

  it.each(['se=0', 'se=1', 'd=1'])('reads back under the hold %s, which binds no shift', async (hold) => {
    const circuit = parseCircuit(SCANNED, { format: 'verilog', lib, hold: [hold] });
    for (const run of runs) {
      const { result, path } = await stilOf(circuit, run);
      const patterns = await readPatterns(path, circuit);
      expect(patterns.patterns.map(({ line: _, ...bits }) => bits)).toEqual(result.patterns.patterns);
      expect((await simulate(circuit, { ...run, patterns })).summary.faults.detected).toBe(
        result.summary.faults.detected,
      );
    }
  });

  it('describes the chains, and gives even the shortest all of the chain test', async () => {
    const { text } = await stilOf(scanned);
    expect(text).toMatch(/ScanInversion 1;\s+ScanCells "fp" ! "fq" "fr" ;.*ScanInversion 1;\s+ScanCells "fs" ! ;/s);
    const chainTest = text.slice(text.indexOf('"chain test 1"'), text.search(/Call "\w*capture"/));
    const data = (signal: string) =>
      [...chainTest.matchAll(new RegExp(`"${signal}" = (\\w+)`, 'g'))].map((it) => it[1]);
    expect(data('si\\[1\\]').slice(0, 4)).toEqual(['000', '000', '001', '001']);
    expect(data('so\\[1\\]')).toEqual(['HXX', 'HXX', 'LXX', 'LXX']);
    expect(data('so\\[0\\]').join('')).toBe('HHLL'.repeat(3));
  });

  it('labels a virtual chain, and holds it to the order of the flip-flops', async () => {
    const circuit = await designs['chains that are ignored']();
    const { text } = await stilOf(circuit);
    expect(text).toMatch(/VIRTUAL SCAN CHAIN.*"virtual_scan_in" Pseudo/s);
    expect(() => parse(text.replace('"fp" "fq"', '"fq" "fp"'), circuit)).toThrow(
      'cell 1 of the virtual chain must be "fp"',
    );
    expect(() => parse(text)).toThrow('give --full-scan');
    expect(() => parse(file(), circuit)).toThrow('taken as full scan');
  });

  it("is removed when stale, needs the circuit, and spares the user's files", async () => {
    const circuit = await designs['no chains']();
    const [result, folder] = [await atpg(circuit), scratchFolder()];
    await expect(writeResults(result, folder, { write: ['stil'] })).rejects.toThrow('needs the circuit');
    const { written } = await writeResults(result, folder, { write: ['stil', 'verilog'], circuit });
    expect(written.slice(3)).toEqual(['patterns.stil', 'testbench.v', 'testbench-dut.v']);
    writeFileSync(join(folder, 'testbench.v'), '// mine');
    expect((await writeResults(result, folder, { circuit })).kept).toEqual([]);
    expect(Object.keys(folderContent(folder)).sort()).toEqual([
      'faults.csv',
      'patterns.txt',
      'summary.json',
      'testbench.v',
    ]);
  });

  it('never takes the place of the netlist', async () => {
    const path = scratchFile('testbench.v', SCANNED);
    const circuit = await loadCircuit(path, { lib });
    const { kept } = await writeResults(await atpg(circuit), dirname(path), { write: ['verilog'], circuit });
    expect([kept, readFileSync(path, 'utf8')]).toEqual([['testbench.v'], SCANNED]);
  });
});

describe('STIL from elsewhere', () => {
  // Inputs: clk rn se d si[0] si[1], then p q r s. Outputs: y so[0] so[1], then the four next states.
  const PATTERNS = [
    { stimulus: '010100X100', response: '10110X1', line: HEAD_LINES + 4 },
    { stimulus: '0100XX100X', response: 'XXX010X', line: HEAD_LINES + 6 },
  ];
  const LOAD = 'Call scan { si[0] = 000; si[1] = 0; }';
  const CYCLE = 'Call cycle { data = 0000; }';
  const VECTOR = 'W base; V { ins = 010000; outs = XXX; }';

  it('is read by what its pins do', () => {
    expect(parse(file())).toMatchObject({ patterns: PATTERNS, skipped: [], chainTest: ['01', '0'] });
  });

  it('must keep a hold on the scan enable in the capture alone', () => {
    const circuit = parseCircuit(SCANNED, { format: 'verilog', lib, hold: ['se=0'] });
    const body = `${BODY} W base; V { ins = 011000; outs = XXX; } ${CYCLE} ${LOAD}\nCall cycle { data = 1000; } ${LOAD}`;
    const { patterns, skipped } = parse(file(body), circuit);
    expect(patterns).toHaveLength(3);
    expect(skipped).toEqual([{ line: HEAD_LINES + 8, reason: 'input "se" is 1, but is held at 0' }]);
  });

  it('may read the chains after each pulse, and pads short data', () => {
    const body = BODY.replaceAll('Call scan {', 'Call scan_late {').replace('se = 0; d = 0; si = NZ', 'data = 00ZN');
    expect(parse(file(body)).patterns).toEqual([PATTERNS[0], { ...PATTERNS[1], stimulus: '0100XX1000' }]);
  });

  it('may be gzipped, and include its definitions', async () => {
    const head = scratchFile('head.stil', HEAD);
    const path = join(dirname(head), 'patterns.gz');
    writeFileSync(path, gzipSync(file(BODY, 'STIL 1.0; Include "head.stil";\n')));
    expect((await readPatterns(path, scanned)).patterns.map(({ stimulus }) => stimulus)).toEqual(
      PATTERNS.map(({ stimulus }) => stimulus),
    );
    writeFileSync(head, 'Include "head.stil";');
    await expect(readPatterns(path, scanned)).rejects.toThrow('head.stil:1: files include each other');
    writeFileSync(head, '\nInclude "absent.stil";');
    await expect(readPatterns(path, scanned)).rejects.toThrow(/head.stil:2: cannot include .*absent.stil/);
  });

  it('may have no scan at all', () => {
    const text = `STIL 1.0; Signals { a In; b In; y Out; } SignalGroups { all = 'a + b + y'; }
      Timing { WaveformTable t { Waveforms { 'a + b' { 01 { '0ns' D/U; } } y { LHX { '9ns' L/H/X; } } } } }
      Pattern p { W t; V { all = 00X; } V { all = 01L; } V { a = 1; y = H; } Stop; V { a = 0; } }`;
    const { patterns } = parse(text, parseCircuit('INPUT(b)\nINPUT(a)\nOUTPUT(y)\ny = AND(a, b)'));
    expect(patterns.map(({ stimulus, response }) => `${stimulus} ${response}`)).toEqual(['10 0', '11 1']);
  });

  it.each([
    [`${VECTOR} V { y = H; }`, 'clk@pulse rn@pulse', '00'],
    [`${VECTOR} V { rn = P; }`, 'clk@pulse rn@pulse', '01'],
    [CYCLE.repeat(2), 'clk@pulse rn@pulse clk@pulse2 rn@pulse2', '1010'],
    [CYCLE.repeat(3), 'clk@pulse2 rn@pulse2 clk@pulse3 rn@pulse3', '1010'],
  ])('may mix procedures: %s', (cycles, columns, pulses) => {
    const { inputs, patterns, skipped } = parse(file(`${BODY}\n${LOAD} ${cycles} ${LOAD}`));
    expect([patterns.length, skipped]).toEqual([3, []]);
    expect(inputs.slice(-pulses.length).join(' ')).toBe(columns);
    expect(patterns.map(({ stimulus }) => stimulus.slice(-2))).toEqual(['10', '10', pulses.slice(-2)]);
    expect(patterns[2].stimulus.slice(-pulses.length)).toBe(pulses);
  });

  it.each([
    [`${VECTOR} V { rn = 0; } ${CYCLE}`, 'input "rn" is 0, but is held at 1'],
    [CYCLE.repeat(9), 'there are more than 8 cycles'],
    [`${CYCLE} Call scan { si[0] = 0; } ${CYCLE}`, 'the chains are not shifted out'],
  ])('has a pattern left out: %s', (cycles, reason) => {
    const { patterns, skipped } = parse(file(`${BODY}\n${LOAD} ${cycles} ${LOAD}`));
    expect(patterns.slice(0, 2)).toEqual(PATTERNS);
    expect(skipped).toEqual([{ line: HEAD_LINES + 8, reason }]);
  });

  it.each([
    ['Call nothing;', 'no procedure "nothing"'],
    ['W never;', 'no waveform table "never"'],
    ['V { d = 1; }', 'before any waveform table'],
    ['W base; V { d = Q; }', 'has no waveform "Q" of signal "d"'],
    ['W base; V { inz = 1; }', 'no signal or group "inz"; did you mean "ins"'],
    ['W base; V { ins = 01; }', '"ins" has 6 signals, but is given 2 values'],
    ['W base; V { ins = \\h 3F; }', 'only waveform characters'],
    ['W base; V { d = #; }', 'belong in a procedure'],
    ['W base; V { d = 1 }', 'expected ";"'],
    ['Call cycle { rn = 1; }', 'no place for all the data of "rn"'],
    ['Goto start;', 'cannot interpret "Goto start"'],
    ['MatchLoop Infinite { }', 'cannot interpret'],
    ['Loop 99999999999 { }', 'expands to far more'],
    ['Call scan { si[0] = \\r999999999999 0; }', 'expands to far more'],
    ['Call scan { si[0] = 011; } Call scan { so[0] = LHH; }', '0 is expected on "so[0]"'],
    [`${LOAD} ${CYCLE}`, 'none of the patterns can be graded: in this one, the chains are not shifted out'],
    ['/* open', 'never closed'],
    ['Call "open', 'does not end on its line'],
  ])('is refused at the line of %s', (body, problem) => {
    expect(() => parse(file(body))).toThrow(problem);
    expect(() => parse(file(body))).toThrow(`p.stil:${HEAD_LINES + 1}: `);
  });

  it.each([
    ['d In;', 'd In; extra In;', 'p.stil:4: the circuit has no port "extra"'],
    ['d In;', 'd In { Base Hex 01; }', 'has a Base'],
    ['ScanLength 3', 'ScanLength 4', 'p.stil:13: the design\'s chain from "si[0]" has length 3'],
    ['ScanIn si[0]', 'ScanIn d', 'p.stil:13: no scan chain of the design starts at "d"'],
    ['ins = 011\\r3', 'ins = 010\\r3', 'input "se" is 0 in a shift, but the chains need 1'],
    ['clk = 1; scan_in', 'rn = P; scan_in', 'no shift of the design\'s chains: input "rn" pulses'],
    ["'10ns' l/h/X; '11ns'", "'25ns' l/h/X; '26ns'", 'read while a clock is on'],
    ["'10ns'", "'strobe'", 'no Spec defines "strobe"'],
    ["'0.03us' D;", "'30ns' D; '35ns' D/U;", 'p.stil:10: waveform "1" of signal "clk" is more than one level'],
    [
      "Period '40ns'",
      "Period '25ns'",
      'p.stil:8: waveform "1" of signal "clk" has an event after the end of the period',
    ],
    ['setup { W base;', 'setup { Macro setup;', 'nested more than'],
    ['{ main { } }', '{ all; }', 'contains itself'],
    ['{ main { } }', '{ main { Start here; } }', 'in a burst'],
    ['UserKeywords Note;', 'Notes { }', 'as a STIL block'],
  ])('is refused with %s changed to %s', (before, after, problem) => {
    expect(() => parse(file(BODY, HEAD.replace(before, after)))).toThrow(problem);
  });

  it('is refused if its vectors never scan', () => {
    expect(() => parse(file(`${VECTOR} ${CYCLE}`))).toThrow('no vector here loads a chain');
  });
});

it('gives patterns that fit or a located error, however a file is damaged', async () => {
  const [counter, adder] = await Promise.all(['counter4', 'full_adder'].map((it) => loadCircuit(exampleCircuit(it))));
  const samples: [string, LoadedCircuit][] = [
    [file(), scanned],
    [(await stilOf(scanned, { model: 'transition' })).text, scanned],
    [(await stilOf(counter, { model: 'transition', launch: 'shift' })).text, counter],
    [(await stilOf(adder)).text, adder],
  ];
  const extras = [
    '{',
    '}',
    ';',
    '"',
    "'",
    '#',
    '%',
    '\\r9 ',
    '\\j',
    '=',
    ':',
    '-',
    '(',
    '[0..9]',
    '/*',
    'Ann {*',
    'P',
    '__proto__',
  ];
  const outcomes = { read: 0, refused: 0 };
  for (let seed = 0; seed < (Number(process.env.DCHAIN_MUTATIONS) || 2000); seed++) {
    const random = new Random(seed);
    const [original, circuit] = samples[seed % samples.length];
    const tokens: string[] = original.match(/"[^"]*"|[01NLHXP](?=[01NLHXP]*;)|\w+|\s+|./g) ?? [];
    for (let edits = 1 + random.below(3); edits > 0; edits--) {
      const from = random.below(tokens.length);
      const choices = [[], [extras[random.below(extras.length)]], tokens.slice(from, from + 1 + random.below(2) * 20)];
      tokens.splice(random.below(tokens.length), random.below(3), ...choices[random.below(choices.length)]);
    }
    let read: ReturnType<typeof parse>;
    try {
      read = parse(tokens.join(''), circuit);
    } catch (error) {
      if (!(error instanceof InputError && error.line)) throw new Error(`seed ${seed}`, { cause: error });
      outcomes.refused++;
      continue;
    }
    const { inputs, outputs } = read;
    const row = new RegExp(`^[01X]{${inputs.length}} [01X]{${outputs.length}}$`);
    for (const { stimulus, response } of read.patterns) expect(`${stimulus} ${response}`, `seed ${seed}`).toMatch(row);
    outcomes.read++;
  }
  expect(Math.min(outcomes.read, outcomes.refused)).toBeGreaterThan(100);
});

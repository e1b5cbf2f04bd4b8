// Files with random event times and masks, against Icarus applying their waveforms as written.
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { Random } from '../../../src/base/util/random.js';
import { atpg, InputError, parseCircuit, readPatterns, simulate, writeResults } from '../../../src/index.js';
import { ROOT, scratchFile, scratchFolder } from '../../support/files.js';
import { replayStil } from '../rules/icarus-replay.js';

const FILES = Number(process.env.DCHAIN_STIL_FILES) || 30;
const lib = join(ROOT, 'circuits', 'cells.lib');
const MODELS = `module SDFF (input CLK, SE, SI, D, output reg Q); always @(posedge CLK) Q <= #1 SE ? SI : D; endmodule
module INV (input A, output Y); assign Y = !A; endmodule
module BUF (input A, output Y); assign Y = A; endmodule
module XOR2 (input A, B, output Y); assign Y = A ^ B; endmodule
module AND2 (input A, B, output Y); assign Y = A & B; endmodule
`;
/** The chain is si > ! > p > ! > q > r > so, and `on` lets r's clock through. */
const DESIGN = `module top (input clk, se, si, on, a, output y, output so);
  wire nsi, p, np, q, r, rclk, dp, dq;
  INV i0 (.A(si), .Y(nsi));
  SDFF fp (.CLK(clk), .SE(se), .SI(nsi), .D(dp), .Q(p));
  INV i1 (.A(p), .Y(np));
  SDFF fq (.CLK(clk), .SE(se), .SI(np), .D(dq), .Q(q));
  AND2 gate (.A(clk), .B(on), .Y(rclk));
  SDFF fr (.CLK(rclk), .SE(se), .SI(q), .D(a), .Q(r));
  BUF b0 (.A(r), .Y(so));
  XOR2 x0 (.A(a), .B(q), .Y(dp));
  XOR2 x1 (.A(p), .B(r), .Y(dq));
  XOR2 x2 (.A(a), .B(p), .Y(y));
endmodule`;
const scanned = parseCircuit(DESIGN, { format: 'verilog', lib, hold: ['on=1'] });
const read = (text: string, circuit = scanned) => readPatterns(scratchFile('p.stil', text), circuit);
const compared = (bits: string) => bits.replaceAll('0', 'L').replaceAll('1', 'H');
const not = (bit: string) => ({ 0: '1', 1: '0' })[bit] ?? bit;

type Times = Partial<Record<'se' | 'si' | 'on' | 'a' | 'strobe', number>>;
interface Row {
  readonly load: string;
  readonly a: number;
  /** y and so, and then what p, q and r capture. */
  readonly response: string;
}

/** The clock is on from 50 to 70 ns. */
function scanFile(rows: readonly Row[], shift: Times = {}, capture: Times = {}, prelude = 'V { se = 1; on = 1; }') {
  const table = (name: string, times: Times) => `WaveformTable ${name} { Period '100ns'; Waveforms {
    ${['se', 'si', 'on', 'a'].map((pin) => `${pin} { 01 { '${times[pin] ?? 0}ns' D/U; } }`).join(' ')}
    clk { 0P { '0ns' D; '50ns' D/U; '70ns' D; } } outs { LHX { '${times.strobe ?? 40}ns' L/H/X; } } } }`;
  const unload = (row?: Row) => (row ? compared(row.response[4] + row.response[3] + not(row.response[2])) : 'XXX');
  const calls = rows.map(
    (row, at) => `Call scan { so = ${unload(rows[at - 1])}; si = ${row.load}; }
      Call cycle { a = ${row.a}; outs = ${compared(row.response.slice(0, 2))}; }`,
  );
  return `STIL 1.0; Signals { clk In; se In; si In { ScanIn; } on In; a In; y Out; so Out { ScanOut; } }
SignalGroups { outs = 'y + so'; }
Timing { ${table('shifting', shift)} ${table('capturing', capture)} }
Procedures {
  scan { W shifting; C { clk = 0; se = 1; on = 1; si = 0; a = 0; outs = XX; } ${prelude} Shift { V { clk = P; si = #; so = #; } } }
  cycle { W capturing; V { clk = P; se = 0; on = 1; si = 1; a = #; outs = ##; } }
}
Pattern p { ${calls.join('\n')} Call scan { so = ${unload(rows.at(-1))}; si = 000; } }`;
}

function randomRows(random: Random, count: number): Row[] {
  const load = () => random.below(8).toString(2).padStart(3, '0');
  return Array.from({ length: count }, () => ({ load: load(), a: random.below(2), response: 'XXXXX' }));
}

/** The rows with the responses that dchain works out for them, of which a share in four is masked. */
async function answered(rows: readonly Row[], text: string, random: Random, share = 0): Promise<Row[]> {
  const set = await read(text);
  const bare = { ...set, patterns: set.patterns.map(({ stimulus }) => ({ stimulus })) };
  const { patterns } = await simulate(scanned, { patterns: bare });
  return rows.map((row, at) => ({
    ...row,
    response: (patterns?.patterns[at].response ?? '').replace(/./g, (bit) => (random.below(4) < share ? 'X' : bit)),
  }));
}

describe('the times of events in STIL', () => {
  it('give the responses that Icarus sees, or else a message that names the input', async () => {
    const outcomes = { graded: 0, refused: 0 };
    for (let seed = 0; seed < FILES * 2; seed++) {
      const random = new Random(seed);
      const time = () => [0, 0, 0, 0, 20, 20, 40, 45, 50, 60, 70, 80, 80, 80][random.below(14)];
      const [shift, capture] = [0, 1].map(() => ({ se: time(), si: time(), on: time(), a: time() }));
      const prelude = random.below(4) === 0 ? '' : undefined;
      const blank = randomRows(random, 4);
      const fileOf = (rows: readonly Row[]) => scanFile(rows, shift, capture, prelude);
      const problem = async (text: string) =>
        read(text).then(
          ({ skipped }) => skipped?.[0].reason,
          (error) => (error instanceof InputError && error.line ? error.message : Promise.reject(error)),
        );
      let refusal = await problem(fileOf(blank));
      const text = refusal ? '' : fileOf(await answered(blank, fileOf(blank), random));
      refusal ??= await problem(text);
      outcomes[refusal ? 'refused' : 'graded']++;
      if (refusal) expect(refusal).toMatch(/input "(se|si|on|a)"/);
      else expect([seed, replayStil(text, MODELS + DESIGN, [])]).toEqual([seed, { checks: 20, wrong: 0 }]);
    }
    expect(Math.min(outcomes.graded, outcomes.refused)).toBeGreaterThan(FILES / 4);
  });

  const ROW = { load: '110', a: 1, response: '00000' };
  it.each<[Times, Times, string]>([
    [{ si: 60 }, {}, 'scan input "si" changes while a clock is on'],
    [{ se: 50 }, {}, 'input "se" changes at or after the clock edge of a shift'],
    [{ on: 80 }, {}, 'input "on" changes at or after the clock edge of a shift'],
    [{ se: 45 }, {}, 'a scan output is read before input "se" is set'],
    [{}, { a: 45 }, 'an output is read before input "a" is set'],
    [{}, { a: 70 }, 'input "a" is not set before the clock'],
  ])('are refused with %o in shifts and %o in captures', async (shift, capture, problem) => {
    await expect(read(scanFile([ROW], shift, capture, ''))).rejects.toThrow(problem);
  });

  it('load the bit of the cycle before through a late scan input', async () => {
    // Inputs: clk se si on a, then p q r. The chain takes 0, 1, 1, and inverts before and after p.
    expect((await read(scanFile([ROW], { si: 80 }))).patterns[0].stimulus).toBe('00111010');
  });

  describe('without flip-flops', () => {
    const gates = parseCircuit('INPUT(a)\nINPUT(b)\nOUTPUT(y)\nOUTPUT(z)\ny = AND(a, b)\nz = OR(a, b)');
    const file = (b: number, body: string) => `STIL 1.0; Signals { a In; b In; y Out; z Out; }
      Timing { WaveformTable t { Waveforms { a { 01 { '0ns' D/U; } } b { 01 { '${b}ns' D/U; } }
        y { LHX { '30ns' L/H/X; } } z { LHX { '60ns' L/H/X; } } } } }
      Procedures { launch { W t; V { a = #; b = #; } } }
      Pattern p { W t; V { a = 1; b = 1; } ${body} }`;
    const BODY = 'V { a = 0; b = 0; y = L; z = L; } V { a = 1; y = L; z = H; }';
    const rows = async (text: string) =>
      (await read(text, gates)).patterns.map(({ stimulus, response }) => `${stimulus} ${response}`);

    it('give each strobe the inputs of its own moment', async () => {
      expect(await rows(file(10, BODY))).toEqual(['00 00', '10 01']);
      expect(await rows(file(45, BODY))).toEqual(['01 0X', '00 X0', '10 01']);
      expect(await rows(file(90, BODY))).toEqual(['01 00', '10 01']);
    });

    it('leave out a race, and a launch that is read before its change', async () => {
      const { skipped } = await read(file(60, BODY), gates);
      expect(skipped?.map(({ reason }) => reason)).toEqual(['input "b" changes just as an output is read']);
      await expect(rows(file(45, 'Call launch { a = 1; b = 0; } V { b = 1; y = L; }'))).rejects.toThrow(
        'an output is read before input "b" is set',
      );
    });
  });
});

describe('a fault on a shift path', () => {
  const NETS = ['si', 'nsi', 'p', 'np', 'q', 'r', 'so', 'rclk'];
  const NAMES = NETS.flatMap((net) => [`${net} sa0`, `${net} sa1`]);
  const credited = async (patterns) => {
    const { faults } = await simulate(scanned, { patterns, faults: scratchFile('faults.txt', NAMES.join('\n')) });
    return NAMES.filter((_, at) => faults.get(at).reason === 'chain-test');
  };

  it('is credited only where Icarus fails the file', async () => {
    const seen = new Set<string>();
    for (let seed = 0; seed < FILES / 3; seed++) {
      const random = new Random(seed, 1);
      const blank = randomRows(random, 1 + random.below(3));
      const text = scanFile(await answered(blank, scanFile(blank), random, random.below(4)));
      for (const name of await credited(await read(text))) {
        seen.add(name);
        const force = `force dut.${name.replace(' sa', ' = ')};`;
        expect(replayStil(text, MODELS + DESIGN, [force]).wrong, `${seed}: ${name}`).toBeGreaterThan(0);
      }
    }
    expect([...seen]).toEqual(expect.arrayContaining(['si sa0', 'si sa1', 'np sa0', 'np sa1']));
  });

  it('is not credited to a file that never compares the chain, or to an empty set', async () => {
    const blank = randomRows(new Random(1), 8);
    const rows = await answered(blank, scanFile(blank), new Random(1));
    const unread = rows.map((row) => ({ ...row, response: `${row.response[0]}XXXX` }));
    expect(await credited(await read(scanFile(unread)))).toEqual([]);
    expect(await credited({ inputs: scanned.inputs, outputs: scanned.outputs, patterns: [] })).toEqual([]);
  });

  it('is credited to a file that has the chain test alone', async () => {
    const [result, folder] = [await atpg(scanned, { faults: scratchFile('none.txt', 'clk sa0') }), scratchFolder()];
    const patterns = { ...result.patterns, patterns: [] };
    await writeResults({ ...result, patterns }, folder, { write: ['stil'], circuit: scanned });
    expect(await credited(await readPatterns(join(folder, 'patterns.stil'), scanned))).toEqual(NAMES);
  });
});

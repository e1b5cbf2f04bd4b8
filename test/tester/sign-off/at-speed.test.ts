import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { readPatterns, simulate } from '../../../src/index.js';
import { scratchFile, scratchFolder } from '../../support/files.js';
import { compile, needTools } from '../rules/icarus-run.js';
import { load, MODELS, randomChip, written } from './support.js';

const CLOCK = 'create_clock -name main -period 4 [get_ports clk]\n';
const timed = (verilog: string, sdc: string) => load(verilog, { sdc: scratchFile('chip.sdc', sdc) });
const TRANSITION = { model: 'transition' } as const;

it('passes with a slow path that is excepted, and fails with one that is not', async (context) => {
  needTools(context, 'iverilog');
  let failures = 0;
  for (let seed = 1; seed <= 14; seed++) {
    const { verilog, data, coneOf, last } = randomChip(seed);
    const slow = [3, 9, 15][seed % 3];
    const late = MODELS + verilog.replace(`BUF g${slow} `, `BUF #(5.5) g${slow} `);
    const starts = [...new Set(coneOf(`n${slow}`))].filter((net) => net[0] !== 'n').map((net) => net.replace('q', 'r'));
    const ends = [...data, last].flatMap((net, at) =>
      coneOf(net).includes(`n${slow}`) ? (at < 8 ? `r${at}/D` : 'y') : [],
    );
    if (ends.length === 0) continue;
    const forms = [
      `set_false_path -through [get_pins g${slow}/Y]`,
      `set_multicycle_path 2 -setup -from {${starts.join(' ')}}`,
      `set_false_path -to {${ends.join(' ')}}`,
      starts
        .flatMap((start) => ends.map((end) => `set_false_path -from ${start} -through g${slow}/A -to ${end}`))
        .join('\n'),
    ];
    const plain = await written(timed(verilog, CLOCK), TRANSITION);
    const onSlow = (result) => [...result.faults].filter(({ fault }) => fault.startsWith(`g${slow}/`));
    expect(compile(plain.folder, MODELS + verilog)().at(-1)).toMatch(/^PASS/);
    if (onSlow(plain).some(({ status }) => status === 'detected')) {
      expect(compile(plain.folder, late)().at(-1)).toMatch(/^FAIL/);
      failures++;
    }
    for (const form of forms) {
      const result = await written(timed(verilog, `${CLOCK}${form}\n`), TRANSITION);
      expect(compile(result.folder, late)().at(-1), `${seed}: ${form}`).toMatch(/^PASS/);
      expect(onSlow(result).filter(({ status }) => status === 'detected')).toEqual([]);
      const lost = plain.summary.uncollapsed.faults.detected - result.summary.uncollapsed.faults.detected;
      expect(result.summary.causes?.find(({ kind }) => kind === 'timing-exception')?.faults ?? 0).toBe(lost);
    }
  }
  expect(failures).toBeGreaterThan(2);
});

const RELAYS = {
  'a trailing-edge flip-flop': `SDFFN r0 (.CLK(clk), .D(late), .SI(si), .SE(se), .Q(q0));`,
  'the latch of a clock gate': `NOR2 open (.A(late), .B(se), .Y(shut)); INV on (.A(shut), .Y(enable));
    LATCHN l (.GN(clk), .D(enable), .Q(kept)); AND2 gate (.A(clk), .B(kept), .Y(gated));
    SDFF r0 (.CLK(gated), .D(y), .SI(si), .SE(se), .Q(q0));`,
};

it.for(Object.entries(RELAYS))('masks what follows from a late value that %s takes in', async ([, relay], context) => {
  needTools(context, 'iverilog');
  const verilog = `module chip (input clk, se, si, a, output so, y); wire q0, q1, late, n1, n2, shut, enable, kept, gated;
    BUF slow (.A(q1), .Y(late)); ${relay}
    SDFF r1 (.CLK(clk), .D(n1), .SI(q0), .SE(se), .Q(q1)); SDFF r2 (.CLK(clk), .D(n2), .SI(q1), .SE(se), .Q(so));
    XOR2 g1 (.A(q1), .B(a), .Y(n1)); XOR2 g2 (.A(q0), .B(so), .Y(n2)); NAND2 g3 (.A(q0), .B(a), .Y(y));
    endmodule`;
  const circuit = timed(verilog, `${CLOCK}set_multicycle_path 2 -through slow/Y\n`);
  for (const [seed, launch] of ['capture', 'shift', 'shift', 'shift'].entries()) {
    const { folder } = await written(circuit, { ...TRANSITION, launch, seed });
    expect(compile(folder, MODELS + verilog.replace('BUF slow', 'BUF #(5.5) slow'))().at(-1)).toMatch(/^PASS/);
  }
});

it('writes launch and capture at the period, in STIL that reads back, and marks them in the vectors', async () => {
  const circuit = timed(
    randomChip(1).verilog,
    'set_units -time ps\nset p 2500\ncreate_clock clk -period [expr {$p * 2}]\n',
  );
  const { text, folder, summary } = await written(circuit, TRANSITION);
  expect(text('patterns.stil')).toMatch(/"launch" \{\s+Period '5ns'.*"capture" \{\s+Period '5ns'/s);
  const rows = text('vectors.csv').trim().split('\n');
  expect([rows.length - 1, rows.filter((row) => row.endsWith(',fast')).length]).toEqual([
    summary.testerCycles,
    summary.patterns * 2,
  ]);
  const patterns = await readPatterns(join(folder, 'patterns.stil'), circuit);
  expect((await simulate(circuit, { ...TRANSITION, patterns })).summary.faults.detected).toBe(summary.faults.detected);
});

it('never pulses two clocks of different groups, periods or waveforms in one test at speed', async () => {
  const verilog = randomChip(4)
    .verilog.replace('input clk,', 'input clk, clk2,')
    .replace(/(r[0-3] \(\.CLK\()clk/g, '$1clk2');
  const second = 'create_clock -name other -period 4 clk2\n';
  for (const more of [
    `${second}set_clock_groups -asynchronous -group main -group other\n`,
    second.replace('4', '6'),
    second.replace('4', '4 -waveform {0 3}'),
  ]) {
    const { patterns } = await written(
      load(verilog, { sdc: scratchFile('c.sdc', CLOCK + more), balanced: [['clk', 'clk2']] }),
      TRANSITION,
    );
    const pulsed = patterns.patterns.map(({ procedure }) =>
      [...new Set(procedure.cycles.flatMap(({ pulses }) => pulses))].join(),
    );
    expect(new Set(pulsed.filter(Boolean))).toEqual(new Set(['clk', 'clk2']));
  }
});

it('holds what case analysis sets, warns of what it leaves out, and executes nothing', () => {
  const mark = join(scratchFolder(), 'mark');
  const { scan, warnings } = timed(
    randomChip(1).verilog,
    `${CLOCK}set_case_analysis 1 [get_ports a]; set_load 3 [all_outputs]\nexec touch ${mark}\nset_false_path -from [exec touch ${mark}]\nset_false_path -hold -from r1\n`,
  );
  expect(scan).toMatchObject({ held: ['a=1'], periods: { clk: 4 }, exceptions: 0 });
  expect(warnings).toEqual([
    expect.stringMatching(/chip.sdc:3: .*"exec"/),
    expect.stringMatching(/chip.sdc:4: .*"exec"/),
  ]);
  expect(existsSync(mark)).toBe(false);
});

it.for([
  ['set_false_path -through \\\n [get_pins g99/Y]', /chip.sdc:2: the design has no pin "g99\/Y"/],
  ['\ncreate_clock -period 2 [get_ports clock]', /chip.sdc:3: the design has no port "clock"/],
  ['create_clock -period 1e-9 clk', /chip.sdc:2: the period must be at least/],
  ['create_clock -period fast clk', /chip.sdc:2: the period must be a number/],
  ['set_false_path -to [get_ports {y]', /chip.sdc:2: this "\{" is never closed/],
] as const)('refuses %j', ([text, message]) => {
  expect(() => timed(randomChip(1).verilog, CLOCK + text)).toThrow(message);
});

import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { atpg, type LoadOptions, loadCircuit, parseCircuit } from '../../../src/index.js';
import { dataFile, ROOT, scratchFile, scratchFolder } from '../../support/files.js';

const lib = join(ROOT, 'circuits', 'cells.lib');
const OSU018 = '/usr/share/qflow/tech/osu018/osu018_stdcells.lib';

function scanOf(cells: string, options: LoadOptions = {}) {
  const text = `module top (input ck, mode, shift_now, rn, si, d, output so);\n${cells}\nendmodule`;
  const { scan } = parseCircuit(text, { format: 'verilog', lib, ...options });
  return { ...scan, violations: Object.fromEntries(scan.violations.map(({ rule, names }) => [rule, names])) };
}

const cell = (type: string, name: string, from: string, to: string, more = '.CLK(ck)') =>
  `${type} ${name} (.D(d), .SE(shift_now), .SI(${from}), .Q(${to}), ${more});`;

describe('scan analysis', () => {
  it('traces a chain through an inverter and a lock-up latch, and finds its controls', () => {
    const cells = `${cell('SDFFR', 'f1', 'si', 'a', '.CLK(ck), .RN(rn)')} INV i (.A(a), .Y(b));
      LATCHN l (.GN(ck), .D(b), .Q(c)); ${cell('SDFFN', 'f2', 'c', 'so')}`;
    expect(scanOf(cells)).toMatchObject({
      chains: [{ input: 'si', output: 'so', length: 2 }],
      clocks: ['ck=0'],
      resets: ['rn=0'],
      scanEnables: ['shift_now=1'],
    });
    expect(scanOf(cells).violations).toEqual({});
  });

  it('reports a bit that races from a leading edge to a trailing one', () => {
    expect(scanOf(cell('SDFF', 'f1', 'si', 'a') + cell('SDFFN', 'f2', 'a', 'so'))).toMatchObject({
      scanned: 1,
      violations: { 'shift-race': ['f1'] },
    });
  });

  it('credits the chain test with a lock-up latch that is stuck closed, but not open', async () => {
    const cells = `${cell('SDFF', 'f1', 'si', 'a')} LATCHN l (.GN(ck), .D(a), .Q(c)); ${cell('SDFF', 'f2', 'c', 'so')}`;
    const circuit = parseCircuit(`module top (input ck, shift_now, si, d, output so); ${cells} endmodule`, {
      format: 'verilog',
      lib,
    });
    const { faults } = await atpg(circuit, { faults: scratchFile('faults.txt', 'l/GN sa1\nl/GN sa0') });
    expect([...faults].map(({ reason }) => reason)).toEqual(['chain-test', 'clock']);
  });

  it.each([0, 1])('holds a scan enable at %i for the capture only', async (value) => {
    const circuit = await loadCircuit(join(ROOT, 'circuits', 'uart_scan.v'), { lib, hold: [`scan_enable=${value}`] });
    expect(circuit.scan).toMatchObject({ style: 'chains', scanned: 18 });
    const { inputs, patterns } = (await atpg(circuit)).patterns;
    expect(new Set(patterns.map(({ stimulus }) => stimulus[inputs.indexOf('scan_enable')]))).toEqual(
      new Set([`${value}`]),
    );
  });

  it('rests a clock at 1 if all that it clocks loads on its fall', () => {
    expect(scanOf(cell('SDFFN', 'f1', 'si', 'so')).clocks).toEqual(['ck=1']);
  });

  it('shifts through a gated clock', () => {
    const cells = `AND2 g (.A(ck), .B(mode), .Y(gated)); ${cell('SDFF', 'f1', 'si', 'so', '.CLK(gated)')}`;
    expect(scanOf(cells)).toMatchObject({ style: 'chains', clocks: ['ck=0'], held: [] });
  });

  it('names the flip-flops that no input clocks or keeps from resetting', () => {
    const cells = `${cell('SDFF', 'f1', 'si', 'so')} DFF slow (.CLK(so), .D(d), .Q(a)); DFFR wild (.CLK(ck), .D(d), .RN(a), .Q(b));`;
    expect(scanOf(cells).violations).toEqual({
      'uncontrolled-clock': ['slow'],
      'uncontrolled-reset': ['wild'],
      'not-in-chain': ['slow', 'wild'],
    });
  });

  it('finds the scan enable of plain flip-flops and multiplexers', () => {
    const cells = 'MUX2 m (.A(d), .B(si), .S(mode), .Y(n)); DFF f (.CLK(ck), .D(n), .Q(so));';
    expect(scanOf(cells).chains).toEqual([{ input: 'si', output: 'so', length: 1 }]);
    expect(scanOf(cells, { scanEnables: ['mode'] }).chains).toEqual([{ input: 'si', output: 'so', length: 1 }]);
    expect(scanOf(cells, { scanEnables: ['mode=0'] }).chains[0].input).toBe('d');
    expect(scanOf(cells, { scanEnables: ['mode'], fullScan: true }).chains).toEqual([]);
  });

  it('finds the scan enable of a cell whose synchronous reset outranks it', () => {
    const pins = ['CLK', 'D', 'SI', 'SE', 'RN'].map((name) => `pin (${name}) { direction : input; }`).join(' ');
    const ff = 'ff (IQ, IQN) { clocked_on : "CLK"; next_state : "RN & ((D & !SE) | (SI & SE))"; }';
    const own = scratchFile(
      'own.lib',
      `library (own) { cell (SYNC) { ${ff} ${pins} pin (Q) { direction : output; function : "IQ"; } } }`,
    );
    const scan = scanOf(cell('SYNC', 'f1', 'si', 'so', '.CLK(ck), .RN(rn)'), { lib: own, hold: ['rn=1'] });
    expect(scan).toMatchObject({ style: 'chains', scanEnables: ['shift_now=1'] });
  });

  it.each([
    [{ hold: ['mod=1'] }, /no input or scan cell "mod"; did you mean "mode"/],
    [{ hold: ['mode'] }, /must be NAME=0, NAME=1 or NAME=X/],
    [{ clocks: ['ck=X'] }, /must be NAME, NAME=0 or NAME=1/],
    [{ clocks: ['ck'], hold: ['ck=0'] }, /two roles/],
    [{ hold: ['ck=0'] }, /keep every scan chain from shifting/],
    [{ mask: ['d'] }, /no output or flip-flop "d"/],
  ])('refuses %o', (options, message) => {
    expect(() => scanOf(cell('SDFF', 'f1', 'si', 'so'), options)).toThrow(message);
  });
});

describe('whole designs', () => {
  async function expectSettled(file: string, library: string) {
    const circuit = await loadCircuit(file, { lib: library });
    for (const model of ['stuck-at', 'transition'] as const) {
      expect((await atpg(circuit, { model })).summary.faults).toMatchObject({ aborted: 0, undetected: 0 });
    }
    return circuit.scan;
  }

  it.each([
    ['uart', 0],
    ['uart_scan', 1],
  ])('%s has %i chains', async (name, chains) => {
    expect((await expectSettled(join(ROOT, 'circuits', `${name}.v`), lib)).chains).toHaveLength(chains);
  });

  for (const [name, chains] of Object.entries({ gcd: 0, scan_chains: 1, scan_two_clocks: 4 })) {
    it(`${name} has ${chains} chains`, async (context) => {
      const scan = await expectSettled(
        dataFile(context, `sky130/${name}.v`),
        dataFile(context, 'sky130/sky130hd_tt.lib.gz'),
      );
      expect(scan.chains).toHaveLength(chains);
    });
  }

  it('takes what Yosys synthesizes for the osu018 library', async (context) => {
    if (!existsSync(OSU018) || spawnSync('yosys', ['-V']).error) context.skip('needs yosys and qflow-tech-osu018');
    const netlist = join(scratchFolder(), 'uart.v');
    const script = `synth -top uart; dfflibmap -liberty ${OSU018}; abc -liberty ${OSU018}; opt_clean`;
    spawnSync('yosys', ['-p', script, '-o', netlist, join(ROOT, 'circuits', 'rtl', 'uart.v')]);
    expect(await expectSettled(netlist, OSU018)).toMatchObject({ scanned: 18, clocks: ['clk=0'], resets: ['rst_n=0'] });
  });
});

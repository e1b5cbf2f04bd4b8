import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { confirmFunction } from '../../../src/analysis/simplify/check/cells.js';
import { viewOf } from '../../../src/design/circuit/structure.js';
import {
  atpg,
  insertScan,
  loadCircuit,
  parseCircuit,
  simplify,
  writeCircuit,
  writeResults,
} from '../../../src/index.js';
import { ROOT, scratchFile, scratchFolder } from '../../support/files.js';
import { compile, modelsByYosys, needTools, osu018, sky130 } from '../../tester/rules/icarus-run.js';
import { isSequentiallyEquivalent, playVectors, synthesize } from './support.js';

const shipped = (name: string) => join(ROOT, 'circuits', name);
const LIB = shipped('cells.lib');
const design = (body: string, ports = 'input clk, a, b, output y', options = {}) =>
  parseCircuit(`module top (${ports});\n${body}\nendmodule`, { format: 'verilog', lib: LIB, ...options });

async function textOf(circuit) {
  const file = join(scratchFolder(), 'out.v');
  await writeCircuit(circuit, file);
  return { file, text: readFileSync(file, 'utf8') };
}

/** Inserts scan, generates tests from the written file alone, and has Icarus apply them both ways. */
async function throughTheFlow(netlist: string, top: string, { lib, models }, options = {}) {
  const { circuit, summary } = await insertScan(await loadCircuit(netlist, { lib }), options);
  const { file, text } = await textOf(circuit);
  const scanned = await loadCircuit(file, { lib });
  const [result, folder] = [await atpg(scanned), scratchFolder()];
  await writeResults(result, folder, { circuit: scanned, write: ['verilog', 'vectors'] });
  expect(compile(folder, text + models)().at(-1)).toMatch(/^PASS/);
  const csv = readFileSync(join(folder, 'vectors.csv'), 'utf8');
  const played = await playVectors(csv, text + models, top);
  expect(played.checks).toBeGreaterThan(result.summary.patterns);
  expect(played.wrong).toBe(0);
  return { summary, file, text, csv, scanned, coverage: result.summary.testCoverage };
}

it.for([
  ['sky130', sky130, 'scanCells'],
  ['osu018', osu018, 'multiplexers'],
] as const)('takes a design from Yosys in %s to vectors that pass', async ([, library, kind], context) => {
  needTools(context, 'yosys');
  const cells = library(context);
  const netlist = synthesize(shipped('rtl/uart.v'), 'uart', cells.lib);
  const { summary, file, text, csv, coverage } = await throughTheFlow(netlist, 'uart', cells, { chains: 4 });
  expect(summary.chains.map(({ length }) => length).sort()).toEqual([4, 4, 5, 5]);
  expect(summary[kind]).toBe(18);
  expect(summary.area.after).toBeGreaterThan(summary.area.before);
  expect(coverage).toBeGreaterThanOrEqual(99.5);
  expect(text).toMatch(/module divider.*module uart/s);
  expect(isSequentiallyEquivalent(netlist, file, 'uart', cells.lib)).toBe(true);

  const broken = text.replace(/__nand2_1|NAND2X1/, (cell) => cell.replace('nand', 'nor').replace('NAND', 'NOR'));
  expect(isSequentiallyEquivalent(netlist, scratchFile('broken.v', broken), 'uart', cells.lib)).toBe(false);
  expect((await playVectors(csv, broken + cells.models, 'uart')).wrong).toBeGreaterThan(0);
});

it.for([1, 3])('repairs clocks, resets and buses, in %i chains', async (chains, context) => {
  needTools(context, 'yosys');
  const cells = osu018(context);
  const netlist = synthesize(join(import.meta.dirname, 'awkward.v'), 'top', cells.lib);
  const { summary, scanned, text, coverage } = await throughTheFlow(netlist, 'top', cells, { chains });
  expect(new Set(summary.repairs.map(({ kind }) => kind))).toEqual(
    new Set(['clock-gate', 'clock', 'reset', 'three-state-bus']),
  );
  expect(summary.leftOut).toEqual([]);
  expect(summary.chains.reduce((sum, { length }) => sum + length, 0)).toBe(13);
  expect(summary.lockupLatches).toBeGreaterThan(0);
  expect(scanned.scan.violations).toEqual([]);
  expect(coverage).toBeGreaterThan(90);

  // With several clocks, the judge of the function is a long random run of both netlists.
  const folder = scratchFolder();
  writeFileSync(
    join(folder, 'testbench.v'),
    `\`timescale 1ns / 1ps
module testbench;
  reg clk = 0, clk2 = 0, rst_n = 0, en = 0, a = 0, b = 0;
  wire [2:0] was, is;
  integer step, same = 0, wrong = 0;
  was old (clk, clk2, rst_n, en, a, b, was[0], was[1], was[2]);
  top dut (.clk(clk), .clk2(clk2), .rst_n(rst_n), .en(en), .a(a), .b(b), .y(is[0]), .z(is[1]), .w(is[2]), .scan_en(1'b0), .test_mode(1'b0));
  initial begin
    for (step = 0; step < 4000; step = step + 1) begin
      #10 case ($random & 3) 0, 1: clk = !clk; 2: clk2 = !clk2; 3: {en, a, b} = $random; endcase
      #10 rst_n = step > 20;
      #10 if (^was !== 1'bx) if (was === is) same = same + 1; else wrong = wrong + 1;
    end
    $display("%0d %0d", same, wrong);
  end
endmodule
`,
  );
  const original = readFileSync(netlist, 'utf8').replace('module top', 'module was');
  const [same, wrong] = compile(folder, original + text + cells.models)()[0]
    .split(' ')
    .map(Number);
  expect([same > 1000, wrong]).toEqual([true, 0]);
});

it('adds test points that leave the function alone', async (context) => {
  needTools(context, 'iverilog', 'yosys');
  const cells = { lib: LIB, models: modelsByYosys(LIB) };
  const { summary, file } = await throughTheFlow(shipped('uart.v'), 'uart', cells, { testPoints: 6 });
  expect(summary.testPoints.length).toBeGreaterThan(0);
  expect(summary.patterns.after).toBeLessThan(summary.patterns.before);
  expect(isSequentiallyEquivalent(shipped('uart.v'), file, 'uart', LIB)).toBe(true);
});

it('wins back the logic around a black box', async () => {
  const boxed = design(
    'DFF r (.CLK(clk), .D(a), .Q(q)); NAND2 g (.A(q), .B(b), .Y(d)); RAM m (.D(d), .Q(x)); NOR2 h (.A(x), .B(q), .Y(y));',
    undefined,
    { blackBoxes: ['RAM'] },
  );
  const lost = async (options) => {
    const { faults } = await atpg((await insertScan(boxed, options)).circuit);
    return [...faults]
      .filter((it) => /^[gh]\//.test(it.fault) && it.status !== 'detected')
      .map(({ fault }) => fault[0]);
  };
  expect(new Set(await lost({}))).toEqual(new Set('gh'));
  expect(new Set(await lost({ observe: ['m'] }))).toEqual(new Set('h'));
  expect(await lost({ bypass: ['RAM'] })).toEqual([]);
});

it('keeps a latch behind a gated clock transparent in test mode, and leaves a loop of latches alone', async () => {
  const latches = `NAND2 gate (.A(clk), .B(b), .Y(g)); DFF first (.CLK(clk), .D(a), .Q(q));
    LATCHN word (.GN(g), .D(DATA), .Q(m)); XOR2 mix (.A(m), .B(q), .Y(d)); DFF last (.CLK(clk), .D(d), .Q(y));`;
  const { circuit, summary } = await insertScan(design(latches.replace('DATA', 'q')));
  expect(summary).toMatchObject({ repairs: [{ kind: 'latch', name: 'g' }], testMode: 'test_mode', unproven: [] });
  const { faults } = await atpg(circuit, { threads: 1, singleProcedure: true });
  expect([...faults].filter(({ fault, status }) => fault.startsWith('mix/') && status !== 'detected')).toEqual([]);
  expect((await insertScan(design(latches.replace('DATA', 'd')))).summary.repairs).toEqual([]);
});

it('holds the test mode to test through a register file of latches', async (context) => {
  needTools(context, 'iverilog', 'yosys');
  const bits = Array.from({ length: 16 }, (_, at) => at);
  const cells = bits.map(
    (at) => `DFF f${at} (.CLK(clk), .D(${at ? `x${at - 1}` : 'a'}), .Q(q${at}));
      LATCHN l${at} (.GN(g), .D(q${at}), .Q(m${at})); XOR2 e${at} (.A(m${at}), .B(q${(at + 3) % 16}), .Y(${at < 15 ? `x${at}` : 'y'}));`,
  );
  const netlist = scratchFile(
    'top.v',
    `module top (input clk, a, write, output y);\nNAND2 gate (.A(clk), .B(write), .Y(g));\n${cells.join('\n')}\nendmodule\n`,
  );
  const { scanned } = await throughTheFlow(netlist, 'top', { lib: LIB, models: modelsByYosys(LIB) });
  expect(scanned.scan.held).toEqual(['test_mode=1']);
  const missed = [...(await atpg(scanned, { threads: 1 })).faults].filter(({ status }) => status !== 'detected');
  expect(missed.filter(({ fault }) => /^(e\d+\/|l\d+\/[DQ])/.test(fault))).toEqual([]);
  expect(missed.map(({ fault }) => fault)).toContain('l0/GN sa1');
});

it('leaves out what is excluded, and shares or renames ports', async () => {
  const { circuit, summary } = await insertScan(await loadCircuit(shipped('uart.v'), { lib: LIB }), {
    exclude: ['baud'],
    maxLength: 7,
    scanEnablePort: 'shift',
    scanInPorts: ['data'],
    scanOutPorts: ['line', 'spare'],
  });
  expect(summary.leftOut.map(({ name }) => name.split('/')[0])).toEqual(['baud', 'baud', 'baud', 'baud']);
  expect(circuit.scan.chains).toMatchObject([
    { input: 'data[1]', output: 'spare', length: 7 },
    { input: 'data[0]', output: 'line', length: 7 },
  ]);
  expect([circuit.counts.inputs, circuit.counts.outputs]).toEqual([16, 3]);
});

it('orders a chain by its placement', async () => {
  const places = [0, 5, 1, 4, 2, 3];
  const flops = places.map((_, at) => `DFF r${at} (.CLK(clk), .D(a), .Q(q${at}));`).join('\n');
  const components = places.map((x, at) => `- r${at} DFF + PLACED ( ${x * 10_000} 0 ) N ;`).join('\n');
  const def = scratchFile(
    'top.def',
    `DESIGN top ;\nUNITS DISTANCE MICRONS 1000 ;\nCOMPONENTS 6 ;\n${components}\nEND COMPONENTS\nEND DESIGN\n`,
  );
  const { circuit, summary } = await insertScan(design(`${flops} BUF o (.A(b), .Y(y));`), { def });
  expect(circuit.chains[0].cells.map(({ name }) => name).join(' ')).toBe('r0 r2 r4 r5 r3 r1');
  expect(summary.wireLength).toEqual({ declared: 150, placed: 50 });
});

it('keeps power pins and physical cells', async (context) => {
  const { lib } = sky130(context);
  const power = '.VPWR(VPWR), .VGND(VGND)';
  const original = parseCircuit(
    `module top (input clk, a, output y, inout VPWR, VGND);
      sky130_fd_sc_hd__dfxtp_2 r (.CLK(clk), .D(a), .Q(y), ${power});
      sky130_fd_sc_hd__tapvpwrvgnd_1 tap (${power});
    endmodule`,
    { format: 'verilog', lib },
  );
  const cells = (await textOf((await insertScan(original)).circuit)).text.match(/sky130.*/g);
  expect(cells.map((line) => line.split(' ')[0].replace(/.*__/, ''))).toEqual(['sdfxtp_2', 'buf_1', 'tapvpwrvgnd_1']);
  for (const line of cells) expect(line).toMatch(/\.VGND\(VGND\).*\.VPWR\(VPWR\)|\.VPWR\(VPWR\).*\.VGND\(VGND\)/);
});

it('has a check that finds a changed function', async () => {
  const [nand, nor] = ['NAND2', 'NOR2'].map(
    (gate) => viewOf(design(`${gate} g (.A(a), .B(b), .Y(d)); DFF r (.CLK(clk), .D(d), .Q(y));`)).design.layer.netlist,
  );
  await expect(confirmFunction(nand, nor, [], { solver: 'auto', budget: 1e4 })).rejects.toThrow(/next state/);
});

it.each([
  ['uart_scan.v', (text) => text, /has scan already/],
  [
    'uart.v',
    (text) => text.replace(/cell \((SDFF\w*|MUX2|N?AND2|NOR2|AOI21|OAI21)\) \{/g, '$& dont_use : true;'),
    /library has no/,
  ],
])('refuses %s with a reason, and writes nothing', (name, change, message) => {
  const [lib, out] = [scratchFile('cells.lib', change(readFileSync(LIB, 'utf8'))), join(scratchFolder(), 'out.v')];
  const words = [join(ROOT, 'dist', 'cli.cjs'), 'scan', shipped(name), '--lib', lib, '-o', out];
  const { status, stderr } = spawnSync(process.execPath, words, { encoding: 'utf8' });
  expect([status, existsSync(out)]).toEqual([2, false]);
  expect(stderr).toMatch(message);
});

it('simplifies in cells, and keeps the chain and every cell that it need not change', async (context) => {
  needTools(context, 'yosys');
  // `t` is the consensus of the other two terms.
  const text = `module top (input clk, a, b, c, se, si, output y);
    INV i (.A(a), .Y(na)); NAND2 p (.A(a), .B(b), .Y(n1)); NAND2 q (.A(na), .B(c), .Y(n2));
    NAND2 t (.A(b), .B(c), .Y(n3)); NAND3 o (.A(n1), .B(n2), .C(n3), .Y(d)); NOR2 spare (.A(a), .B(b), .Y());
    SDFF r (.CLK(clk), .D(d), .SE(se), .SI(si), .Q(y));
  endmodule`;
  const { circuit, summary } = await simplify(parseCircuit(text, { format: 'verilog', lib: LIB }));
  const written = await textOf(circuit);
  expect(written.text.match(/\w+ \w+(?= \(\.)/g)).toEqual([
    'INV i',
    'NAND2 p',
    'NAND2 q',
    'NAND2 o',
    'NOR2 spare',
    'SDFF r',
  ]);
  expect([summary.unproven, circuit.scan.chains.length]).toEqual([[], 1]);
  expect(isSequentiallyEquivalent(scratchFile('top.v', text), written.file, 'top', LIB)).toBe(true);
});

import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { describe, expect, it, type TestContext } from 'vitest';
import { convert, type LoadedCircuit, loadCircuit, simplify, writeCircuit } from '../../src/index.js';
import { runIcarus, runTool } from '../design/netlist/export-tools.js';
import { abcFindsEquivalent } from '../support/abc.js';
import { dataFile, folderContent, ROOT, scratchFile, scratchFolder } from '../support/files.js';
import { randomBench } from '../support/random-circuits.js';

const EXTENSIONS = ['bench', 'v', 'blif'];
const lib = join(ROOT, 'circuits', 'cells.lib');

/** Compares from the state of all zeros, so flip-flops need not keep their names. */
function abcFindsSameMachine(context: TestContext, pairs: readonly [string, string][]): boolean[] {
  const script = pairs.map(([first, second]) => `dsec ${first} ${second}`).join('; ');
  const answers = runTool(context, 'berkeley-abc', '-q', script).match(/Networks are (NOT )?equivalent/gi) ?? [];
  return answers.map((answer) => !answer.includes('NOT'));
}

function yosysReading(context: TestContext, file: string, before = '', after = ''): string {
  const blif = join(scratchFolder(), 'yosys.blif');
  const steps = 'hierarchy -auto-top; proc; flatten; techmap; opt_clean -purge';
  runTool(context, 'yosys', '-q', '-p', `${before}; read_verilog ${file}; ${steps}; ${after}; write_blif ${blif}`);
  return blif;
}

async function inEachFormat(source: string, options = {}): Promise<string[]> {
  const folder = scratchFolder();
  const circuit = await loadCircuit(source, options);
  const files = EXTENSIONS.map((extension) => join(folder, `out.${extension}`));
  for (const file of files) {
    const { warnings } = await writeCircuit(circuit, file);
    const again = await loadCircuit(file);
    const addsClock = warnings.some((warning) => warning.includes('the new input "clock"'));
    expect(again.inputs.filter((_, at) => !addsClock || at !== circuit.counts.inputs)).toEqual(circuit.inputs);
    expect(again.outputs).toEqual(circuit.outputs);
    expect(again.counts.flipFlops).toBe(circuit.counts.flipFlops);
  }
  return files;
}

describe('ABC finds the three formats equivalent to the source, and they load with the same ports', () => {
  it.for(['iscas85/c880.bench', 'epfl/cavlc.blif', 'epfl/i2c.blif', 'epfl/max.aig'])('%s', async (name, context) => {
    const source = dataFile(context, name);
    const pairs = (await inEachFormat(source)).map((file): [string, string] => [source, file]);
    // An AIGER file may have no names, for which each tool makes its own.
    expect(abcFindsEquivalent(context, pairs, name.endsWith('.aig') ? '-n' : '')).toEqual([true, true, true]);
  });

  it.for(['iscas89/s298.bench', 'itc99/b11.blif'])('%s', async (name, context) => {
    const source = dataFile(context, name);
    const [bench, verilog, blif] = await inEachFormat(source);
    const combinational = abcFindsEquivalent(context, [
      [source, bench],
      [source, blif],
    ]);
    const clockless = yosysReading(context, verilog, '', 'delete -port w:clock');
    expect([...combinational, ...abcFindsSameMachine(context, [[source, clockless]])]).toEqual([true, true, true]);
  });

  it("gcd.v and its simplified form, against Yosys's reading of the library", { timeout: 60_000 }, async (context) => {
    const [source, zipped] = ['gcd.v', 'sky130hd_tt.lib.gz'].map((name) => dataFile(context, `sky130/${name}`));
    const library = scratchFile('sky130.lib', gunzipSync(readFileSync(zipped)));
    const tap = scratchFile('tap.v', '(* whitebox *) module sky130_fd_sc_hd__tapvpwrvgnd_1; endmodule');
    const before = `read_liberty -ignore_miss_func ${library}; read_verilog -overwrite -nowb -noblackbox ${tap}`;
    const reference = yosysReading(context, source, before);
    const [bench, verilog, blif] = await inEachFormat(source, { lib: library });
    const simple = join(scratchFolder(), 'simple.blif');
    await writeCircuit((await simplify(await loadCircuit(source, { lib: library }), { threads: 1 })).circuit, simple);
    const wrong = scratchFile('wrong.bench', readFileSync(bench, 'utf8').replace('= XNOR(', '= XOR('));
    const pairs = [bench, yosysReading(context, verilog), blif, simple, wrong].map((it): [string, string] => [
      reference,
      it,
    ]);
    expect(abcFindsSameMachine(context, pairs)).toEqual([true, true, true, true, false]);
  });

  it('random circuits with wide XORs, repeated pins and constants', async (context) => {
    const pairs: [string, string][] = [];
    for (let seed = 0; seed < 25; seed++) {
      const source = scratchFile('random.bench', randomBench(seed));
      const [verilog, blif, bench] = ['v', 'blif', 'v.bench'].map((extension) => `${source}.${extension}`);
      await convert(source, verilog);
      await convert(source, blif);
      await convert(verilog, bench);
      pairs.push([verilog, blif], [verilog, bench]);
    }
    expect(abcFindsEquivalent(context, pairs, '-n')).toEqual(pairs.map(() => true));
  });
});

const GATE_LIBRARY = `library (gates) { cell (ICG) {
  latch (IQ, IQN) { enable : "!CK"; data_in : "E"; }
  pin (E, CK) { direction : input; } pin (G) { direction : output; function : "IQ & CK"; } } }`;

const EVERYTHING = `module top (input c, k, rn, s, e, input [0:1] d, output reg [4:0] q, output y, also, inout io);
  wire gated; wire spare = d[0] | (d[0] & d[1]);
  ICG gate (.CK(c), .E(e), .G(gated));
  always @(posedge gated) q[0] <= spare;
  always @(negedge k or negedge rn) if (!rn) q[1] <= 0; else if (e) q[1] <= q[0] ^ d[1];
  wire sets = s & rn;
  always @(posedge c or negedge rn or posedge sets) if (!rn) q[2] <= 0; else if (sets) q[2] <= 1; else q[2] <= io;
  always @* if (s) q[3] <= 1; else if (!k) q[3] <= d[1];
  always @* if (c) q[4] <= y;
  bufif1 (y, d[0], e); notif0 (y, q[1], s);
  assign also = y, io = k ? q[0] : 1'bz;
endmodule
module ICG (input E, CK, output G); reg held; always @* if (!CK) held <= E; assign G = CK & held; endmodule`;

/** Changes one input at a time, so that nothing races. */
const STIMULUS = `module bench; reg [7:0] in = 0; wire [4:0] q; wire y, also, io; integer step, seed = 1;
  assign io = in[1] ? 1'bz : in[7];
  top dut (in[0], in[1], in[2], in[3], in[4], in[6:5], q, y, also, io);
  initial for (step = 0; step < 3000; step = step + 1) begin
    #1 in = in ^ (8'd1 << {$random(seed)} % 8); #1 if (step > 200) $display("%b %b %b %b", q, y, also, io);
  end
endmodule`;

describe('a design with clocks, asynchronous pins, latches and three-state drivers', () => {
  const load = () => loadCircuit(scratchFile('top.v', EVERYTHING), { lib: scratchFile('gates.lib', GATE_LIBRARY) });

  it('behaves in Icarus as its source does, converted or simplified', async (context) => {
    const trace = (file: string) => runIcarus(context, scratchFile('bench.v', STIMULUS), file);
    const expected = trace(scratchFile('source.v', EVERYTHING));
    expect(new Set(expected).size).toBeGreaterThan(100);
    const circuit = await load();
    const simple = await simplify(circuit, { threads: 1 });
    expect(simple.summary.removals).not.toEqual([]);
    for (const each of [circuit, simple.circuit]) {
      const file = join(scratchFolder(), 'out.v');
      await writeCircuit(each, file);
      expect(trace(file)).toEqual(expected);
      runTool(context, 'yosys', '-q', '-p', `read_verilog ${file}; proc`);
    }
  });

  it('keeps edges and latches in BLIF, and says what else it does', async () => {
    const file = join(scratchFolder(), 'out.blif');
    const { warnings } = await writeCircuit(await load(), file);
    expect(warnings).toEqual([
      expect.stringMatching(/^three-state nets .*: (y, io|io, y)$/),
      expect.stringMatching(/^asynchronous .* synchronous .*: q\[1\], q\[2\]$/),
      expect.stringMatching(/^clock gates .*: ICG$/),
      expect.stringMatching(/^BLIF has no unknown values/),
    ]);
    expect(readFileSync(file, 'utf8').match(/(?<=^\.latch \S+ \S+ )\w+/gm)).toEqual(['re', 'fe', 're', 'ah', 'ah']);
  });

  it('is refused as .bench, and nothing is written', async () => {
    const folder = scratchFolder();
    await expect(writeCircuit(await load(), join(folder, 'out.bench'))).rejects.toThrow(/no latches.*q\[3\], q\[4\]/);
    expect(folderContent(folder)).toEqual({});
  });
});

async function converted(body: string, extension: string) {
  const source = scratchFile('top.v', `module top (input clk, a, b, output z); ${body} endmodule`);
  const file = join(scratchFolder(), `out.${extension}`);
  const { circuit, warnings } = await convert(source, file, { lib, blackBoxes: body.includes('BOX') ? ['BOX'] : [] });
  return { circuit, warnings, file, text: readFileSync(file, 'utf8') };
}

it('leaves out the buffers and the logic that only make fault sites', async () => {
  const { text, warnings } = await converted(
    'BUF u (.A(a), .Y(w)); HA h (.A(w), .B(b), .S(d)); DFFR r (.CLK(clk), .D(d), .Q(z));',
    'bench',
  );
  expect(text.match(/.* = .*/g)).toEqual(['w = BUFF(a)', 'd = XOR(w, b)', 'z = DFF(d)']);
  expect(warnings).toEqual([]);
});

it('makes a set and a reset synchronous, with the reset first', async (context) => {
  const process = 'reg q; assign z = q; always @(posedge clk or negedge a or posedge b)';
  const { file } = await converted(`${process} if (!a) q <= 0; else if (b) q <= 1; else q <= !q;`, 'bench');
  const ports = 'INPUT(clk)\nINPUT(a)\nINPUT(b)\nOUTPUT(z)\n';
  const expected = scratchFile('expected.bench', `${ports}z = DFF(d)\nn = NOT(z)\no = OR(b, n)\nd = AND(a, o)\n`);
  expect(abcFindsEquivalent(context, [[expected, file]])).toEqual([true]);
});

it.for([
  ['AND2 g (.A(clk), .B(b), .Y(k)); DFF r (.CLK(k), .D(a), .Q(z));', /gated or derived clock .*: z$/],
  [
    'INV g (.A(clk), .Y(k)); DFF r (.CLK(k), .D(a), .Q(q)); DFF s (.CLK(clk), .D(q), .Q(z));',
    /falling clk, rising clk$/,
  ],
  ['AND2 g (.A(a), .B(open), .Y(z));', /further inputs: open$/],
  ['INV g (.A(a), .Y(\\n(1) )); INV h (.A(\\n(1) ), .Y(z));', /n\(1\) is now n_1_$/],
] as const)('warns of what .bench cannot hold: %s', async ([body, warning]) => {
  expect((await converted(body, 'bench')).warnings).toEqual([expect.stringMatching(warning)]);
});

it('keeps black boxes in Verilog and BLIF, and cuts them out of .bench', async (context) => {
  const body =
    'INV g (.A(a), .Y(n)); BOX u (.A({n, b}), .Y(x)); BOX v (.A({x, x}), .Y(y)); AND2 h (.A(y), .B(b), .Y(z));';
  const sameAs = ({ inputs, outputs }: LoadedCircuit) => ({ inputs, outputs });
  for (const extension of ['v', 'blif']) {
    const { circuit, file, warnings } = await converted(body, extension);
    expect(warnings).toEqual([expect.stringMatching(/^black boxes are written as empty .*: BOX$/)]);
    expect(await loadCircuit(file)).toMatchObject(sameAs(circuit));
    runTool(context, 'yosys', '-q', '-p', `read_${extension === 'v' ? 'verilog' : 'blif'} ${file}; hierarchy -check`);
  }
  const { file, warnings } = await converted(body, 'bench');
  expect(warnings).toHaveLength(3);
  expect(await loadCircuit(file)).toMatchObject({ inputs: ['clk', 'a', 'b', 'x', 'y'], outputs: ['z', 'n', 'b'] });
});

it('changes the names that BLIF cannot hold, and gives a repeated output its own', async () => {
  const source = scratchFile(
    'odd.bench',
    'INPUT($true)\nINPUT(b\\)\nOUTPUT(z)\nOUTPUT(z)\nOUTPUT($true)\nz = OR($true, b\\)',
  );
  const { warnings } = await convert(source, `${source}.blif`);
  expect(warnings).toEqual([expect.stringContaining('output z is now z_out')]);
  expect(await loadCircuit(`${source}.blif`)).toMatchObject({
    inputs: ['$true_2', 'b_'],
    outputs: ['z', 'z_out', '$true_2'],
  });
});

it('never replaces a file that it read, and refuses a name that says no format', async () => {
  const folder = scratchFolder();
  const [top, wiring, link] = ['top.v', 'wiring.v', 'link.blif'].map((name) => join(folder, name));
  writeFileSync(top, 'module top (input a, output z); through t (~a, z); endmodule');
  writeFileSync(wiring, 'module through (input a, output z); assign z = a; endmodule');
  symlinkSync(top, link);
  const before = folderContent(folder);
  for (const file of [top, wiring, link]) await expect(convert([top, wiring], file)).rejects.toThrow('that was read');
  for (const name of ['out', 'out.aig', 'out.v.gz'])
    await expect(convert([top, wiring], join(folder, name))).rejects.toThrow('ends in .bench, .v or .blif');
  expect(folderContent(folder)).toEqual(before);
});

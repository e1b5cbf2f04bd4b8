import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { atpg, readPatterns, simulate } from '../../../src/index.js';
import { scratchFile } from '../../support/files.js';
import { compile, needTools } from '../rules/icarus-run.js';
import { load, MODELS, randomChip, written } from './support.js';

const { verilog } = randomChip(6);
const circuit = load(verilog);
const bitsOf = ({ patterns }) => patterns.map(({ stimulus, response }) => `${stimulus} ${response}`);

it('finds with the parallel testbench each fault that the serial one finds', async (context) => {
  needTools(context, 'iverilog');
  const [serial, parallel] = [await written(circuit), await written(circuit, {}, { testbench: 'parallel' })];
  expect(parallel.text('testbench.v').match(/^ {4}load_parallel/gm)?.length).toBe(parallel.summary.patterns);
  const stuck = (net: string, value: number) => verilog.replace(`.Y(${net}));`, `.Y()); assign ${net} = 1'b${value};`);
  const chips = [verilog, ...[2, 7, 11, 16, 20, 22].map((gate) => stuck(`n${gate}`, gate & 1))];
  const verdicts = ({ folder }) =>
    chips.map((chip) =>
      compile(folder, MODELS + chip)()
        .at(-1)
        ?.slice(0, 4),
    );
  const found = verdicts(parallel);
  expect(found).toEqual(verdicts(serial));
  expect([found[0], found.includes('FAIL')]).toEqual(['PASS', true]);
});

it('annotates the delays of an SDF file', async (context) => {
  needTools(context, 'iverilog');
  const models = MODELS.replace('assign #D Y = A;', 'buf (Y, A); specify (A => Y) = 0.01; endspecify');
  const delays = (time: number) =>
    `(DELAYFILE (SDFVERSION "3.0") (TIMESCALE 1ns) (CELL (CELLTYPE "BUF") (INSTANCE oy) (DELAY (ABSOLUTE (IOPATH A Y (${time}))))))\n`;
  const sdf = scratchFile('chip.sdf', delays(1));
  const run = compile((await written(circuit, {}, { sdf })).folder, models + verilog);
  expect(run().at(-1)).toMatch(/^PASS/);
  writeFileSync(sdf, delays(600));
  expect(run().at(-1)).toMatch(/^FAIL/);
});

it('counts waived faults as not detected, and gives the coverage without them too', async () => {
  const waive = scratchFile('waived.txt', '# covered elsewhere\ng20\nr2/D sa1\n');
  const { summary, faults } = await atpg(circuit, { waive, threads: 1 });
  const plain = await atpg(circuit, { threads: 1 });
  const waived = [...faults].filter(({ reason }) => reason === 'waived');
  expect(waived.map(({ fault }) => fault)).toEqual(
    expect.arrayContaining([...plain.faults].map((it) => it.fault).filter((it) => it.startsWith('g20/'))),
  );
  expect(summary.classes.notDetected).toBe(waived.length);
  expect(summary.withoutWaived?.faults.total).toBe(summary.faults.total - waived.length);
  expect(summary.testCoverage).toBeLessThan(summary.withoutWaived?.testCoverage);
  await expect(atpg(circuit, { waive: scratchFile('w.txt', 'g1\nmemory\n') })).rejects.toThrow(/w.txt:2: .*"memory"/);
});

it.for([
  ['tetramax', 'stuck-at'],
  ['tessent', 'stuck-at'],
  ['tetramax', 'transition'],
  ['tessent', 'transition'],
] as const)('reads back the %s list of %s faults with the uncollapsed figures', async ([tool, model]) => {
  const { folder, summary } = await written(circuit, { model }, { write: [tool] });
  const again = await atpg(circuit, { model, faults: join(folder, `faults.${tool}`), threads: 1 });
  const { total, detected } = summary.uncollapsed.faults;
  expect(again.summary.faults).toMatchObject({ total, detected });
});

describe('after a design change', () => {
  const changed = verilog
    .replace('input clk,', 'input clk, extra,')
    .replace(/\.Q\(q1\)\);/, '.Q(early)); BUF added (.A(early), .Y(q1));')
    .replace(/\.SI\(si0\)|\.A\(si0\)/, (pin) => pin.replace('si0', 'fresh'))
    .replace('endmodule', 'SDFF more (.CLK(clk), .D(extra), .SI(si0), .SE(se), .Q(fresh));\nendmodule')
    .replace('wire ', 'wire early, fresh, ');

  it.for(['patterns.txt', 'patterns.stil'])('%s is matched by name and topped up', async (name, context) => {
    needTools(context, 'iverilog');
    const old = await written(circuit);
    const next = load(changed);
    const patterns = await readPatterns(join(old.folder, name), next);
    expect(patterns.carriedOver).toMatchObject({ matched: 14, filled: ['extra', 'more'], dropped: [] });
    const column = (set, input: string) => set.patterns.map(({ stimulus }) => stimulus[set.inputs.indexOf(input)]);
    expect(column(patterns, 'early')).toEqual(column(old.patterns, 'q1'));
    const topped = await written(next, { patterns });
    expect(topped.wrongResponses.length).toBe(patterns.carriedOver?.changed);
    expect(topped.summary.faults.detected).toBe((await atpg(next, { threads: 1 })).summary.faults.detected);
    expect(topped.summary.patterns - patterns.length).toBeLessThan(4);
    expect(compile(topped.folder, MODELS + changed)().at(-1)).toMatch(/^PASS/);
  });
});

describe('patterns of other tools', () => {
  const DUO = `module duo (input clk, se, si, a, output so, y); wire q0, n, d;
    SDFF r0 (.CLK(clk), .D(a), .SI(si), .SE(se), .Q(q0)); INV i (.A(q0), .Y(n));
    SDFF r1 (.CLK(clk), .D(d), .SI(n), .SE(se), .Q(so)); XOR2 x (.A(q0), .B(so), .Y(d)); NAND2 g (.A(a), .B(q0), .Y(y));
    endmodule`;
  const duo = load(DUO);

  it("reads Tessent's scan patterns through the chain's inversion", async () => {
    const text = `ASCII_PATTERN_FILE_VERSION = 2;
SETUP = declare input bus "PI" = "/a", "/clk", "/se", "/si"; declare output bus "PO" = "/y", "/so";
  scan_group "grp1" = scan_chain "c" = scan_in = "/si"; scan_out = "/so"; length = 2; end; end;
end;
SCAN_TEST =
  pattern = 0;
  apply "grp1_load" 0 = chain "c" = "11"; end;
  force "PI" "0000" 1; measure "PO" "10" 2; pulse "/clk" 3;
  apply "grp1_unload" 4 = chain "c" = "11"; end;
end;
`;
    const patterns = await readPatterns(scratchFile('p.ascii', text), duo);
    expect(bitsOf(patterns)).toEqual(['000010 0101']);
    expect((await simulate(duo, { patterns })).wrongResponses).toEqual([]);
    await expect(readPatterns(scratchFile('q.ascii', text.replace('"0000"', '"000"')), duo)).rejects.toThrow(
      /q.ascii:8: expected 4 bits/,
    );
  });

  it("reads FAN_ATPG's, which name no scan port", async () => {
    const text = 'a |\nr1 r0 |\ny\nBASIC_SCAN\n_num_of_pattern_1\n_pattern_1 0 |  | 01 |  | 1 |  | 10\n';
    const patterns = await readPatterns(scratchFile('p.pat', text), duo);
    expect(bitsOf(patterns)).toEqual(['00X010 X101']);
    expect((await simulate(duo, { patterns })).wrongResponses).toEqual([]);
  });
});

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import {
  type AtpgOptions,
  atpg,
  type LoadedCircuit,
  loadCircuit,
  parseCircuit,
  simulate,
  writeResults,
} from '../../../src/index.js';
import { dataFile, exampleCircuit, ROOT, scratchFile, scratchFolder } from '../../support/files.js';
import { type Trial, tryFaults } from './icarus-faults.js';
import { compile, modelsByYosys, needTools, osu018, runTool, sky130 } from './icarus-run.js';

const lib = join(ROOT, 'circuits', 'cells.lib');
const fixture = (name: string) => join(ROOT, 'test', 'tester', 'rules', 'icarus-fixtures', name);
const RUNS: Record<string, AtpgOptions> = {
  'stuck-at': {},
  'launch on capture': { model: 'transition' },
  'launch on shift': { model: 'transition', launch: 'shift' },
};

async function expectAgreement(trial: Trial) {
  const { good, misjudged, injected, result, circuit } = await tryFaults(trial);
  expect(good).toEqual([expect.stringMatching(/^PASS/)]);
  expect(misjudged).toEqual([]);
  expect(injected.detected).toBeGreaterThan(0);
  expect(result.summary.faults.aborted).toBe(0);
  return { injected, scan: circuit.scan };
}

async function written(circuit: LoadedCircuit, options: AtpgOptions = {}) {
  const folder = scratchFolder();
  const result = await atpg(circuit, { threads: 1, ...options });
  const files = (await writeResults(result, folder, { write: ['verilog'], circuit })).written;
  return { folder, files };
}

const PASSES = [expect.stringMatching(/^PASS: [1-9]\d* patterns?, [1-9]\d* values/)];

for (const [kind, run] of Object.entries(RUNS)) {
  describe(`Icarus agrees with the verdicts, ${kind}`, () => {
    for (const name of ['gcd', 'scan_chains', 'scan_two_clocks']) {
      it(name, async (context) => {
        const netlist = readFileSync(dataFile(context, `sky130/${name}.v`), 'utf8');
        const { injected } = await expectAgreement({ netlist, cells: sky130(context), run, sample: 8 });
        expect(injected['chain-test'] > 0).toBe(name !== 'gcd' && run.model === undefined);
      });
    }

    it('a design that Yosys synthesizes to osu018, flat and in its hierarchy', async (context) => {
      needTools(context, 'yosys');
      const cells = osu018(context);
      const [nested, flat] = [scratchFile('nested.v', ''), scratchFile('flat.v', '')];
      const script = `synth -top timer; dfflibmap -liberty ${cells.lib}; abc -liberty ${cells.lib}; opt_clean;
        write_verilog -noattr ${nested}; flatten; opt_clean; write_verilog -noattr ${flat}`;
      runTool('yosys', '-q', '-p', script.replace(/\s+/g, ' '), fixture('timer.v'));
      await expectAgreement({ netlist: readFileSync(flat, 'utf8'), cells, run, sample: 12 });
      const { folder } = await written(await loadCircuit(nested, { lib: cells.lib }), run);
      expect(compile(folder, readFileSync(nested, 'utf8') + cells.models)()).toEqual(PASSES);
    });

    it('the example with a chain', async (context) => {
      needTools(context, 'iverilog', 'yosys');
      const netlist = readFileSync(join(ROOT, 'circuits', 'uart_scan.v'), 'utf8');
      await expectAgreement({ netlist, cells: { lib, models: modelsByYosys(lib) }, run, sample: 8 });
    });
  });
}

describe('what may glitch is not relied on', () => {
  const scanCell = (name: string, from: string, data: string, pins: string, type = 'DFFPOSX1') =>
    `MUX2X1 ${name}_mux (.A(${from}), .B(${data}), .S(se), .Y(${name}_d));
     ${type} ${name}_ff (.D(${name}_d), .Q(${name}), ${pins});`;
  const gate = 'OR2X1 g1 (.A(a), .B(se), .Y(opens)); AND2X1 g2 (.A(clk), .B(opens), .Y(gated));';
  const designs = {
    'a clock gate that opens late': `${gate} ${scanCell('so', 'a', 'e', '.CLK(gated)')}`,
    'a trailing clock that is cut short': `${gate} ${scanCell('b', 'si2', 'e', '.CLK(gated)', 'DFFNEGX1')}
      ${scanCell('so', 'b', 'b', '.CLK(clk)', 'DFFNEGX1')} BUFX2 o (.A(a), .Y(so2));`,
    'a clock that gates itself': `INVX1 g0 (.A(clk), .Y(n1)); BUFX2 g1 (.A(n1), .Y(n2)); BUFX2 g2 (.A(n2), .Y(n3));
      OR2X1 g3 (.A(n3), .B(se), .Y(opens)); AND2X1 g4 (.A(clk), .B(opens), .Y(gated));
      ${scanCell('so', 'a', 'e', '.CLK(gated)')}`,
    'a gate whose enable is unknown': `OR2X1 g1 (.A(unknown), .B(se), .Y(opens)); AND2X1 g2 (.A(clk), .B(opens), .Y(gated));
      ${scanCell('so', 'a', 'a', '.CLK(gated)')}`,
    'a reset with a hazard': `BUFX2 g0 (.A(a), .Y(n1)); BUFX2 g1 (.A(n1), .Y(n2)); BUFX2 g2 (.A(n2), .Y(n3));
      BUFX2 g3 (.A(n3), .Y(n4)); BUFX2 g4 (.A(n4), .Y(n5)); XNOR2X1 g5 (.A(a), .B(n5), .Y(same));
      OR2X1 g6 (.A(same), .B(se), .Y(rn)); ${scanCell('so', 'a', 'e', ".CLK(clk), .R(rn), .S(1'b1)", 'DFFSR')}`,
  };

  for (const [name, cells] of Object.entries(designs)) {
    it(name, async (context) => {
      const library = osu018(context);
      const netlist = `module top (input clk, se, si, si2, d, e, unknown, output so, so2);
        ${scanCell('a', 'si', 'd', '.CLK(clk)')} ${cells} endmodule`;
      const circuit = parseCircuit(netlist, {
        format: 'verilog',
        lib: library.lib,
        clocks: ['clk=0'],
        hold: ['unknown=X'],
      });
      expect(circuit.scan.violations.some(({ rule }) => rule === 'clock-glitch')).toBe(name.includes('clock'));
      expect(circuit.scan.scanned).toBeGreaterThan(1);
      const { folder } = await written(circuit, { detect: 1000 });
      expect(compile(folder, `${netlist}\n${library.models}`)()).toEqual(PASSES);
    });
  }
});

describe('the testbench', () => {
  const flipFlops = (q: string, body: string) => `
    module DFF (input CLK, D, output ${q}); ${body} endmodule
    module DFFR (input CLK, D, RN, output ${q}); ${body} endmodule
    module SDFF (input CLK, D, SI, SE, output ${q}); ${body} endmodule`;
  const MODELS = { empty: flipFlops('Q', ''), 'output reg': flipFlops('reg Q', 'always @(posedge CLK) Q <= D;') };

  for (const [style, models] of Object.entries(MODELS)) {
    it(`copes with awkward names, and with ${style} models`, async (context) => {
      needTools(context, 'iverilog');
      const netlist = readFileSync(fixture('names.v'), 'utf8');
      const circuit = await loadCircuit(fixture('names.v'), { lib, fullScan: true });
      for (const run of Object.values(RUNS)) {
        const { folder, files } = await written(circuit, run);
        expect(files).not.toContain('testbench-dut.v');
        expect(compile(folder, netlist + models)()).toEqual(PASSES);
        const lines = compile(folder, netlist.replace('high[0] ^', 'high[0] ~^') + models)();
        expect(lines).toContainEqual(
          expect.stringMatching(/^pattern \d+: the next state of bit\[0\] is [01], expected [01]$/),
        );
      }
    });
  }

  it('drives inverted and three-state outputs of flip-flops', async (context) => {
    needTools(context, 'iverilog');
    const pins = ['CLK', 'D', 'E'].map((pin) => `pin (${pin}) { direction : input; }`).join(' ');
    const library = `library (l) { cell (T) { ff (S, SN) { clocked_on : "CLK"; next_state : "D ^ SN"; } ${pins}
      pin (Z) { direction : output; function : "S"; three_state : "!E"; } pin (N) { direction : output; function : "SN"; } } }`;
    const netlist = `module top (input clk, d, e, f, output bus, n);
      T one (.CLK(clk), .D(d), .E(e), .Z(bus), .N(n)); T other (.CLK(clk), .D(bus), .E(f), .Z(bus)); endmodule`;
    const circuit = parseCircuit(netlist, { format: 'verilog', lib: scratchFile('t.lib', library) });
    const { folder } = await written(circuit, { detect: 1000 });
    expect(compile(folder, `${netlist} module T (input CLK, D, E, output Z, N); endmodule`)()).toEqual(PASSES);
  });

  it.for([
    ['bench', readFileSync(exampleCircuit('counter4'), 'utf8')],
    ['bench', 'INPUT(1)\nINPUT(or)\nOUTPUT(1)\nOUTPUT(3)\nOUTPUT(3)\n3 = NAND(1, or)'],
    ['blif', '.model m\n.inputs a b[0]\n.outputs y\n.latch n q 0\n.names a q n\n10 1\n.names b[0] q y\n11 0\n.end'],
    ['aiger', 'aag 4 2 1 1 1\n2\n4\n6 9\n8\n8 2 7\n'],
    ['verilog', 'module m (input c, e, d, output reg q); always @(posedge c) if (e) q <= d ^ q; endmodule'],
    [
      'verilog',
      `module m (input c, input [1:0] d, output [1:0] q); part p [1:0] (c, d, q); endmodule
       module part (input c, d, output q); \\$_DFF_P_ f (.C(c), .D(d ^ q), .Q(q)); endmodule`,
    ],
  ] as const)('comes with a netlist for %s that has no path to its flip-flops', async ([format, text], context) => {
    needTools(context, 'iverilog');
    for (const run of Object.values(RUNS)) {
      const { folder, files } = await written(parseCircuit(text, { format }), run);
      expect(files).toContain('testbench-dut.v');
      expect(compile(folder, '')()).toEqual(PASSES);
    }
  });

  it('fails on x and z, and checks nothing where X is expected', async (context) => {
    needTools(context, 'iverilog');
    const design = (y: string) => `module top (input a, b, output y); assign y = ${y}; endmodule\n`;
    const circuit = parseCircuit(design('a & b'), { format: 'verilog', hold: ['b=1'] });
    const patterns = { ...circuit, patterns: [{ stimulus: '1X' }, { stimulus: 'X1' }] };
    const folder = scratchFolder();
    await writeResults(await simulate(circuit, { patterns }), folder, { write: ['verilog'], circuit });
    expect(compile(folder, design('a & b'))()).toEqual(['PASS: 2 patterns, 1 values checked']);
    for (const value of 'xz0') {
      const lines = [`pattern 1: output y is ${value}, expected 1`, 'FAIL: 1 of 1 values are wrong'];
      expect(compile(folder, design(`1'b${value}`))()).toEqual(lines);
    }
  });

  it('holds rows that are too wide for one literal', async (context) => {
    needTools(context, 'iverilog');
    const cells = Array.from({ length: 1001 }, (_, at) => `q${at + 1} = DFF(n${at})\nn${at} = NAND(q${at}, a)`);
    const circuit = parseCircuit(`INPUT(a)\nINPUT(q0)\nOUTPUT(q1001)\n${cells.join('\n')}`);
    const { folder } = await written(circuit, { fill: 'x' });
    expect(compile(folder, '')()).toEqual(PASSES);
  });
});

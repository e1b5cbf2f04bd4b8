// Each kind of capture procedure, judged by Icarus on a library's own models with every fault built in.
import { describe, expect, it } from 'vitest';
import { type AtpgOptions, explain, type LoadOptions, simulate } from '../../../src/index.js';
import { tryFaults } from '../rules/icarus-faults.js';
import { osu018 } from '../rules/icarus-run.js';

/** The buffers keep hold times. */
const scanCell = (name: string, from: string, data: string, pins = '.CLK(clk)', type = 'DFFPOSX1') =>
  `MUX2X1 ${name}_mux (.A(${from}), .B(${data}), .S(se), .Y(${name}_d));
   ${type} ${name}_ff (.D(${name}_d), .Q(${name}_q), ${pins});
   BUFX2 ${name}_b0 (.A(${name}_q), .Y(${name}_r)); BUFX2 ${name}_b1 (.A(${name}_r), .Y(${name}));\n`;
const reset = (net: string) => [`.CLK(clk), .R(${net}), .S(1'b1)`, 'DFFSR'] as const;
const GATE = `OR2X1 opens (.A(a), .B(se), .Y(n1)); INVX1 low (.A(clk), .Y(n2));
  LATCH holds (.CLK(n2), .D(n1), .Q(n3)); AND2X1 gate (.A(clk), .B(n3), .Y(gated));`;

interface Example {
  readonly cells: string;
  /** Faults that the usual procedure misses, and faults that only need to be detected. */
  readonly gained?: readonly string[];
  readonly detected?: readonly string[];
  readonly load?: LoadOptions;
  readonly run?: AtpgOptions;
}

const EXAMPLES: Record<string, Example> = {
  'a reset that pulses': {
    cells: scanCell('a', 'si', 'd', ...reset('rn')) + scanCell('so', 'a', 'e', ...reset('rn')),
    gained: ['a_ff/R sa1', 'so_ff/R sa1'],
  },
  'a reset from the logic, which a test mode turns off': {
    cells: `${scanCell('a', 'si', 'd')} OR2X1 guard (.A(a), .B(mode), .Y(n1)); ${scanCell('so', 'a', 'e', ...reset('n1'))}`,
    gained: ['guard/A sa1', 'guard/B sa1', 'so_ff/R sa1'],
  },
  'two clocks with paths both ways': {
    cells: `${scanCell('a', 'si', 'so')} BUFX2 out (.A(a), .Y(y)); ${scanCell('so', 'e', 'a', '.CLK(clk2)')}`,
    detected: ['a_mux/B sa0', 'a_mux/B sa1', 'so_mux/B sa0', 'so_mux/B sa1'],
  },
  'a test clock behind a multiplexer': {
    cells: `MUX2X1 pick (.A(clk2), .B(clk), .S(mode), .Y(n1)); INVX1 turn (.A(n1), .Y(n2));
      ${scanCell('a', 'si', 'd', '.CLK(n2)')} ${scanCell('so', 'a', 'e', '.CLK(n2)')}`,
    detected: ['pick/A sa0', 'pick/B sa0', 'pick/S sa0', 'pick/S sa1'],
  },
  'the enable of a clock gate made of a latch': {
    cells: `${scanCell('a', 'si', 'd')} ${GATE} ${scanCell('so', 'a', 'e', '.CLK(gated)')}`,
    detected: ['opens/A sa0', 'opens/A sa1', 'holds/D sa1', 'gate/B sa1'],
  },
  'a latch that is open while the clock is off': {
    cells: `${scanCell('a', 'si', 'd')} INVX1 low (.A(clk), .Y(n1)); XOR2X1 before (.A(a), .B(e), .Y(n2));
      LATCH pass (.CLK(n1), .D(n2), .Q(n3)); ${scanCell('so', 'a', 'n3')}`,
    detected: ['before/A sa0', 'pass/D sa1', 'pass/Q sa0'],
  },
  'a word of a latch register file': {
    cells: `${scanCell('a', 'si', 'd')} ${GATE} INVX1 before (.A(e), .Y(n4));
      LATCH word (.CLK(gated), .D(n4), .Q(n5)); BUFX2 after (.A(n5), .Y(n6)); ${scanCell('so', 'a', 'n6')}`,
    gained: ['before/A sa0', 'word/D sa0', 'word/Q sa0', 'word/Q sa1'],
  },
  'two shadow flip-flops in a row': {
    cells: `${scanCell('a', 'si', 'd')} DFFPOSX1 one (.CLK(clk), .D(a), .Q(n1)); XOR2X1 between (.A(n1), .B(e), .Y(n2));
      DFFPOSX1 two (.CLK(clk), .D(n2), .Q(n3)); ${scanCell('so', 'a', 'n3')}`,
    gained: ['one/D sa0', 'between/B sa1', 'two/Q sa1'],
  },
  'a loop of gates': {
    cells: `${scanCell('a', 'si', 'd')} NAND2X1 up (.A(a), .B(n2), .Y(n1)); NAND2X1 down (.A(e), .B(n1), .Y(n2));
      ${scanCell('so', 'a', 'n1')}`,
    detected: ['up/Y sa0', 'so_mux/B sa0', 'a_mux/B sa1'],
  },
  'transitions on the scan path': {
    cells: scanCell('a', 'si', 'd') + scanCell('so', 'a', 'e'),
    run: { model: 'transition' },
    gained: ['a_mux/A str', 'so_mux/A str', 'so_mux/A stf'],
  },
};

describe('capture procedures', () => {
  for (const [name, { cells, gained = [], detected = [], load, run }] of Object.entries(EXAMPLES)) {
    it(name, async (context) => {
      const netlist = `module top (input clk, clk2, rn, mode, se, si, d, e, output so, y); ${cells} endmodule`;
      const trial = { netlist, cells: osu018(context), load, run, isUncollapsed: true, hasUnknowns: true };
      const { circuit, result, good, misjudged } = await tryFaults({ ...trial, sample: 200 });
      expect([good, misjudged]).toEqual([[expect.stringMatching(/^PASS/)], []]);
      const found = new Set([...result.faults].flatMap(({ fault, status }) => (status === 'detected' ? fault : [])));
      expect([...gained, ...detected].filter((fault) => !found.has(fault))).toEqual([]);

      const graded = await simulate(circuit, { faults: result.faults, patterns: result.patterns });
      expect([graded.summary.faults.detected, graded.wrongResponses]).toEqual([found.size, []]);
      for (const fault of gained) {
        const [usual, any] = [await explain(circuit, fault, { singleProcedure: true }), await explain(circuit, fault)];
        expect([fault, usual.tester?.status, any.tester?.status]).toEqual([fault, 'untestable', 'detected']);
      }
    });
  }

  it('pulse two clocks together only if no path between them counts, or they are balanced', async (context) => {
    const { cells } = EXAMPLES['two clocks with paths both ways'];
    const netlist = `module top (input clk, clk2, se, si, e, output so, y); ${cells} endmodule`;
    const trial = { netlist, cells: osu018(context), run: { detect: 100 }, sample: 0 };
    const { inputs, patterns } = (await tryFaults(trial)).result.patterns;
    const together = patterns.filter(({ stimulus }) => stimulus.endsWith('11') && stimulus[2] === '0');
    expect(inputs.slice(-2)).toEqual(['clk@pulse', 'clk2@pulse']);
    expect(new Set(together.map(({ response }) => response?.slice(-2)))).toEqual(new Set(['XX']));
    const balanced = (await tryFaults({ ...trial, load: { balanced: [['clk', 'clk2']] } })).result.patterns;
    expect(balanced.patterns.some(({ response }) => response?.includes('X'))).toBe(false);
  });
});

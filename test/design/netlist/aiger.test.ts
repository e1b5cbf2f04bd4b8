import { copyFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { readAiger } from '../../../src/design/netlist/aiger/read.js';
import type { Design } from '../../../src/design/netlist/design.js';
import { formatBench } from '../../../src/design/netlist/export/write-bench.js';
import { dataFile, scratchFolder } from '../../support/files.js';
import { fuzz, judge, SAVED_FORMS } from './reader-support.js';

function read(content: string | Uint8Array): Design {
  return readAiger(typeof content === 'string' ? Buffer.from(content, 'latin1') : content, 'x', 'x.aig');
}

function benchOf(design: Design): string {
  return [...formatBench(design)].join('');
}

function linesOf(content: string | Uint8Array): string[] {
  return benchOf(read(content)).split('\n').slice(1).filter(Boolean);
}

const SYMBOLS = 'i0 größe\ni1 b\nl0 q\no0 y\nb0 oops\nc\nanything\n';
const ASCII = `aag 5 2 1 2 2 1\n2\n4\n6 11 6\n10\n7\n9\n8 4 3\n10 9 7\n${SYMBOLS}`;
const BINARY = `aig 5 2 1 2 2 1 0 0 0\n11 6\n10\n7\n9\n\x04\x01\x01\x02${SYMBOLS}`;

describe('readAiger', () => {
  it('reads both forms, with one inverter for a variable and no needless buffer', () => {
    expect(linesOf(ASCII)).toEqual([
      ...['INPUT(größe)', 'INPUT(b)', 'OUTPUT(y)', 'OUTPUT(o1)', 'OUTPUT(oops)', 'n11 = NOT(y)', 'q = DFF(n11)'],
      ...['n3 = NOT(größe)', 'n8 = AND(b, n3)', 'oops = NOT(n8)', 'o1 = NOT(q)', 'y = AND(oops, o1)'],
    ]);
    expect(linesOf(BINARY)).toEqual(linesOf(ASCII));
    expect(linesOf(new Uint8Array(Buffer.from(`pad${BINARY}\0\xff`, 'latin1')).subarray(3))).toEqual(linesOf(ASCII));
  });

  it.each(SAVED_FORMS)('reads an ASCII file saved %s', (_, save) => {
    for (const text of [ASCII, ASCII.replace('c\nanything\n', ''), 'aag 1 1 0 1 0\n2\n3\n']) {
      expect(linesOf(save(text))).toEqual(linesOf(text));
    }
  });

  it('gives each output a net, also for a constant, an input or a repeat', () => {
    expect(linesOf('aag 1000000000 1 0 6 0\n8\n0\n1\n8\n9\n9\n8\ni0 a\no5 a\n').slice(1)).toEqual([
      ...['o0', 'o1', 'o2', 'o3', 'o4', 'a'].map((name) => `OUTPUT(${name})`),
      ...['o0 = gnd', 'o1 = vdd', 'o2 = BUFF(a)', 'o3 = NOT(a)', 'o4 = BUFF(o3)'],
    ]);
  });

  it('makes names safe, and changes none that can stay', () => {
    const symbols = 'i0 a b\ni1 a_b\ni2 a_b\ni4 i3\ni5 #n\to\no0 n3\n';
    const { netNames } = read(`aag 7 6 0 1 1\n2\n4\n6\n8\n10\n12\n14\n14 3 4\n${symbols}`);
    expect(netNames).toEqual(['a_b_2', 'a_b', 'a_b_3', 'i3_2', 'i3', '_n_o', 'n3_2', 'n3']);
  });

  it.each([
    ['', /:1: expected an AIGER header/],
    ['INPUT(a)\n', /:1: expected an AIGER header/],
    ['aag 1 1 0 0 0 0 1\n2\n2\n', /:1: .*invariant constraints/],
    ['aag 1 1 0 0 0 0 0 1\n2\n1\n2\n', /:1: .*justice properties/],
    ['aag 1 1 0 0 0 0 0 0 1\n2\n2\n', /:1: .*fairness constraints/],
    ['aig 3 1 0 1 0\n2\n', /:1: the header has M = 3, but I \+ L \+ A = 1/],
    ['aig 2000000001 1 0 1 2000000000\n2\n', /:1: .*more than the file holds/],
    ['aag 1 1 0 99999999999999999999 0\n2\n', /:1: .*more than the file holds/],
    ['aig 2000000000 2000000000 0 1 0\n2\n', /:1: .*limit of 4000000 nodes/],
    ['aig 3000000 3000000 0 1 0\n2\n', /:1: .*limit of 250000 inputs/],
    ['aag 4294967296 1 0 1 0\n2\n2\n', /:1: M exceeds the limit/],
    [BINARY.replaceAll('\n', '\r\n'), /:1: .*saved as text/],
    [`\xef\xbb\xbf${BINARY}`, /:1: .*saved as text/],
    ['aig 2 1 0 1 1\n4\n\x05\x00', /:3: the data is damaged at AND gate 1 of 1/],
    ['aig 2 1 0 1 1\n4\n\x00\x00', /:3: the data is damaged/],
    ['aig 2 1 0 1 1\n4\n\x02\x80', /:3: the file ends in AND gate 1 of 1/],
    ['aag 10 1 0 2 0\n20\n20\n', /:3: expected an output, but the file ends/],
    ['aag 2 1 0 1 1\n2\n4\n4 2\n', /:4: expected an AND gate, as 3 numbers, found "4 2"/],
    ['aag 1 1 0 1 0\n3\n2\n', /:2: only an even literal/],
    ['aag 1 1 0 1 0\n2\n4\n', /:3: .*up to 3, not "4"/],
    ['aag 3 1 0 1 1\n2\n4\n4 2 7\n', /:4: literal 7 is undriven/],
    ['aag 2 1 0 1 1\n2\n2\n2 4 4\n', /:4: literal 2 is defined twice: here and on line 2/],
    ['aag 2 1 1 0 0\n2\n4 2 2\n', /:3: a latch resets to 0, 1 or its own literal/],
    ['aag 2 1 0 1 0\n2\n2\n4 2 2\n', /:4: expected a symbol/],
    ['aag 1 1 0 1 0\n2\n2\ni1 a\n', /:4: there is no "i1"/],
    ['aag 1 1 0 1 0\n2\n2\ni0 a\ni0 b\n', /:5: i0 is named twice/],
  ])('refuses %j', (text, message) => {
    expect(() => read(text)).toThrow(message);
  });

  it.each([ASCII, BINARY])('answers damage with a design or a located error', (text) => {
    fuzz(Buffer.from(text, 'latin1'), (bytes) => {
      const { netNames, inputs, cellOutput } = read(bytes);
      expect(netNames.join('')).not.toMatch(/\s/);
      expect(inputs.length + cellOutput.length).toBe(netNames.length);
    });
  });

  it('reads each EPFL circuit as ABC does', (context) => {
    const [data, folder] = [dataFile(context, 'epfl'), scratchFolder()];
    const files = readdirSync(data).filter((file) => file.endsWith('.aig'));
    expect(files.length).toBeGreaterThan(0);
    for (const file of files) {
      copyFileSync(join(data, file), join(folder, 'source.aig'));
      writeFileSync(join(folder, 'read.bench'), benchOf(read(readFileSync(join(data, file)))));
      expect(judge(context, 'berkeley-abc', 'cec -n source.aig read.bench', folder), file).toContain('are equivalent');
    }
  });

  it('reads both forms of a sequential design from Yosys as ABC reads one', (context) => {
    const folder = scratchFolder();
    const verilog = `module top(input clk, input [3:0] a, output reg [3:0] q = 0, output [3:0] y, output one);
      always @(posedge clk) q <= q + a; assign y = q * ~a, one = 1; endmodule`;
    writeFileSync(join(folder, 'top.v'), verilog);
    const write = 'write_aiger top.aig; write_aiger -symbols named.aig; write_aiger -symbols -ascii named.aag';
    judge(context, 'yosys', `read_verilog top.v; proc; techmap; aigmap; opt_clean; ${write}`, folder);
    for (const file of ['top.aig', 'named.aig', 'named.aag']) {
      const design = read(readFileSync(join(folder, file)));
      writeFileSync(join(folder, 'read.bench'), benchOf(design));
      expect(judge(context, 'berkeley-abc', 'cec -n top.aig read.bench', folder), file).toContain('are equivalent');
      if (file !== 'top.aig') expect(Array.from(design.outputs, (net) => design.netNames[net])).toContain('q[3]');
    }
  });
});

import { expect, test } from 'vitest';
import { cutScan } from '../../../src/design/circuit/scan-cut.js';
import { viewOf } from '../../../src/design/circuit/structure.js';
import { readBench } from '../../../src/design/netlist/bench.js';
import type { Design } from '../../../src/design/netlist/design.js';
import { formatVerilog, type PortBit, verilogInterface } from '../../../src/design/netlist/export/write-verilog.js';
import { parseCircuit } from '../../../src/run/job/load.js';
import { scratchFile } from '../../support/files.js';
import { allVectors, goodResponse } from '../../support/naive-simulator.js';
import { randomBench } from '../../support/random-circuits.js';
import { runIcarus, runTool } from './export-tools.js';

const ODD_NAMES = ['1', 'module', 'logic', 'a[0]', 'u/b[1]', 'a//b', 'c/*d', 'q"', '\\x', '$y', 'a;', 'é', "1'b0"];

function written(design: Design): string {
  return [...formatVerilog(design)].join('');
}

function fromVerilog(text: string): Design {
  return viewOf(parseCircuit(text, { format: 'verilog' })).design;
}

/** Applies every vector through the interface alone, forcing the flip-flops' wires, and prints each response. */
function exercise(design: Design): string {
  const { module, ports, inputs, outputs, flipFlops, clock } = verilogInterface(design);
  const bitOf = ({ port, bit }: PortBit): string => (bit === undefined ? port : `${port}[${bit}]`);
  const wires = ports.map(({ name, range }) => `wire ${range ? `[${range.join(':')}]` : ''} ${name};`);
  const connections = [...ports.map(({ name }) => `.${name}(${name})`), ...(clock ? [`.${clock}(1'b0)`] : [])];
  const read = [...outputs.map(bitOf), ...flipFlops.map(({ data }) => `dut.${data}`)];
  return `module try_${design.name};
    ${wires.join(' ')} integer vector;
    ${module} dut (${connections.join(', ')});
    ${inputs.map((input, at) => `assign ${bitOf(input)} = vector[${at}];`).join(' ')}
    ${flipFlops.map((_, at) => `wire state${at} = vector[${inputs.length + at}];`).join(' ')}
    initial begin
      ${flipFlops.map(({ state }, at) => `force dut.${state} = state${at};`).join(' ')}
      for (vector = 0; vector < ${2 ** (inputs.length + flipFlops.length)}; vector = vector + 1)
        #1 $display("${design.name} %b", {${read.join(', ')}});
    end
  endmodule\n`;
}

function oddDesign(): Design {
  const gates = ODD_NAMES.map((name, at) => `${name} = XNOR(${ODD_NAMES[at - 1] ?? 'and'}, reg)`);
  const ports = ['INPUT(and)', 'INPUT(reg)', 'OUTPUT(reg)', 'OUTPUT(a[0])', 'OUTPUT(a[0])', "OUTPUT(1'b0)"];
  return readBench([...ports, ...gates].join('\n'), 'odd', 'odd');
}

test('Icarus gives the responses of the design, through the ports that the interface names', (context) => {
  const clashing =
    'INPUT(clock)\nINPUT(`m)\nINPUT(@)\nOUTPUT(q)\nq = DFF(q_reg)\nq_reg = XOR(q, _m)\n_m = NAND(clock, `m, @)';
  const buses = `module buses(z, a, b, y); input [0:2] a; input [4:4] b; output [3:1] z; output y; wire [1:0] w;
    assign w = {a[0] ^ b, ~a[2]}; assign z = {a[1], w[1] & w[0], z[2]}; assign y = 1'b1; endmodule`;
  const designs = [
    ...Array.from({ length: 60 }, (_, seed) => readBench(randomBench(seed), `random${seed}`, 'random')),
    oddDesign(),
    readBench(clashing, 'clashing', 'clashing'),
    fromVerilog(buses),
  ];
  const lines = runIcarus(context, scratchFile('all.v', designs.map((it) => written(it) + exercise(it)).join('')));
  for (const design of designs) {
    const { circuit } = cutScan(design);
    const expected = allVectors(circuit.inputCount).map((it) => `${design.name} ${goodResponse(circuit, it).join('')}`);
    expect(lines.filter((line) => line.startsWith(`${design.name} `))).toEqual(expected);
  }
});

test('names stay as they are for Yosys, ABC and our own reader', (context) => {
  const file = scratchFile('odd.v', written(oddDesign()));
  runTool(context, 'yosys', '-q', '-p', `read_verilog ${file}; check -assert`);
  expect(runTool(context, 'berkeley-abc', '-q', `read ${file}; print_io`)).toContain(
    "0=reg_out 1=a[0] 2=a[0]_out 3=1'b0",
  );
  expect(fromVerilog(written(oddDesign())).netNames).toEqual(expect.arrayContaining(['and', 'reg', ...ODD_NAMES]));
});

test('a clock is added only where there is none, under a free name', () => {
  const clockless = readBench('INPUT(clock)\nOUTPUT(q)\nq = DFF(clock)', 'top', 'top');
  expect(verilogInterface(clockless)).toMatchObject({ module: 'top', clock: 'clock_2', inputs: [{ port: 'clock' }] });
  expect(written(clockless)).toContain('always @(posedge clock_2) q_reg <= clock;');
  const clocked = fromVerilog('module top(input c, d, output reg q); always @(negedge c) q <= d; endmodule');
  expect(verilogInterface(clocked).clock).toBeUndefined();
  expect(written(clocked)).toContain('always @(negedge c) q_reg <= d;');
});

test('buses stay buses, and names that only look like their bits stay text', () => {
  const text = written(
    fromVerilog(`module top(input [0:1] a, input \\b[0] , output [5:4] z);
      wire [1:0] w = ~a; assign z = w ^ {2{\\b[0] }}; endmodule`),
  );
  for (const line of ['input [0:1] a;', 'input \\b[0] ;', 'output [5:4] z;', 'wire [1:0] w;'])
    expect(text).toContain(line);
});

import { join } from 'node:path';
import { expect, test } from 'vitest';
import { viewOf } from '../../../src/design/circuit/structure.js';
import { explain, type LoadedCircuit, loadCircuit, simplify, untestable, writeCircuit } from '../../../src/index.js';
import { scratchFile, scratchFolder } from '../../support/files.js';
import { runIcarus } from './export-tools.js';

/** In each, `low`, `high` and `open` never change, and start at 0, at 1 and at an unknown value. */
const SOURCES = {
  'keep.aag': 'aag 3 0 3 3 0\n2 2\n4 4 1\n6 6 6\n2\n4\n6\nl0 low\nl1 high\nl2 open\no0 low\no1 high\no2 open\n',
  'keep.aig': 'aig 3 0 3 3 0\n2 0\n4 1\n6 6\n2\n4\n6\nl0 low\nl1 high\nl2 open\no0 low\no1 high\no2 open\n',
  'keep.blif': `.model keep\n.inputs clock\n.outputs low high open
    .latch low low re clock 0\n.subckt one c=clock q=high\n.latch open open re clock 2\n.end
    .model one\n.inputs c\n.outputs q\n.latch q q re c 1\n.end\n`,
  'declared.v': `module keep (input clock, output reg low = 0, output high, open); reg [1:0] r = 2'b1x;
    always @(posedge clock) begin low <= low; r[1] <= r[1]; end always @(posedge clock) r[0] <= r[0];
    assign {high, open} = r; endmodule`,
  'cells.v': `module keep (input clock, output low, high, open);
    ff #(0) a (clock, low, low); ff #(1) b (clock, high, high); ff c (clock, open, open); endmodule
    module ff #(parameter V = 1'bx) (input c, d, output reg q); always @(posedge c) q <= d; initial q = V; endmodule`,
};
const FAULTS = ['low', 'high', 'open'].flatMap((net) => [`${net} sa0`, `${net} sa1`]);

async function unproven(circuit: LoadedCircuit): Promise<string[]> {
  const faults = scratchFile('faults.txt', FAULTS.join('\n'));
  const result = await untestable(circuit, { scan: false, faults, threads: 1 });
  return FAULTS.filter((_, at) => [...result.faults][at].status !== 'untestable');
}

test.for(Object.entries(SOURCES))(
  '%s keeps its initial values in proofs and when written',
  async ([name, text], context) => {
    const original = await loadCircuit(scratchFile(name, text));
    expect(await unproven(original)).toEqual(['low sa1', 'high sa0']);
    expect((await explain(original, 'low sa1', { scan: false })).withoutScan?.status).toBe('undetected');
    const folder = scratchFolder();
    const bench = scratchFile(
      'bench.v',
      'module bench; wire a, b, c; keep k (.low(a), .high(b), .open(c)); initial #1 $display("%b", {a, b, c}); endmodule',
    );
    for (const circuit of [original, (await simplify(original, { threads: 1 })).circuit]) {
      for (const file of ['out.blif', 'out.v'].map((it) => join(folder, it))) {
        await writeCircuit(circuit, file);
        expect(await unproven(await loadCircuit(file))).toEqual(['low sa1', 'high sa0']);
      }
      const { warnings } = await writeCircuit(circuit, join(folder, 'out.bench'));
      expect(warnings).toEqual([expect.stringMatching(/no initial values.*: (low, high|high, low)$/)]);
      expect(runIcarus(context, join(folder, 'out.v'), bench)).toEqual(['01x']);
    }
  },
);

test('a value that only the first cycle shows is tested then', async () => {
  const once = '.model once\n.inputs a\n.outputs y\n.names zero\n.latch zero first 1\n.names first a y\n11 1\n.end\n';
  const statuses = [];
  for (const text of [once, once.replace('first 1', 'first 3')]) {
    const circuit = await loadCircuit(scratchFile('once.blif', text));
    statuses.push((await explain(circuit, 'y sa0', { scan: false })).withoutScan?.status);
  }
  expect(statuses).toEqual(['undetected', 'untestable']);
});

test('the initial value of an .mlatch is that of its output', async () => {
  const pins = 'pin (C) { direction : input; } pin (D) { direction : input; }';
  const cell = `ff (S, SB) { clocked_on : "C"; next_state : "D"; } ${pins} pin (QN) { direction : output; function : "SB"; }`;
  const file = scratchFile('m.blif', '.model m\n.inputs c d\n.outputs y\n.mlatch FFN D=d QN=y c 1\n.end\n');
  const circuit = await loadCircuit(file, { lib: scratchFile('l.lib', `library (l) { cell (FFN) { ${cell} } }`) });
  expect(viewOf(circuit).design.initialState).toEqual([0]);
});

test('an initial value that is no constant is named', async () => {
  const text = 'module m (input c, d, output reg q = d); always @(posedge c) q <= d; endmodule';
  const { warnings } = await loadCircuit(scratchFile('m.v', text));
  expect(warnings).toEqual([expect.stringContaining('the initial value of "q" is not a constant')]);
});

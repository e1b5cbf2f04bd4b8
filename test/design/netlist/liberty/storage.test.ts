import { describe, expect, it } from 'vitest';
import { parseLiberty } from '../../../../src/design/netlist/liberty/read.js';
import { chip, expectWritable, inputs, output, tested } from '../chip-support.js';
import { show } from '../reader-support.js';

const MUX = '(D & !SE) | (SI & SE)';
const bundle = (name: string, more: string) => `bundle (${name}) { members (${name}0, ${name}1); ${more} }`;
const [IN, OUT] = ['direction : input;', 'direction : output; function : IQ;'];
const BANK = `ff_bank (IQ, IQN, 2) { clocked_on : CK; next_state : "${MUX}"; }`;
const SCAN_TABLE = `statetable ("D CK SE SI", "S") {
  table : "- ~R - - : - : N, H/L R L - : - : H/L, - R H H/L : - : H/L"; }`;

/** Two cells of two bits. `connect` gives the data and scan pins of one. */
function design(connect: (d: string[], q: string[], si: string) => string): string {
  return `module top (input clk, se, si, a, b, output y, so);
    wire p, q, r, s, d0, d1, d2, d3;
    xor (d0, a, s), (d1, b, r), (d3, q, b), (y, p, r); and (d2, p, a); buf (so, s);
    PAIR lo (.CK(clk), .SE(se), ${connect(['d0', 'd1'], ['p', 'q'], 'si')});
    PAIR hi (.CK(clk), .SE(se), ${connect(['d2', 'd3'], ['r', 's'], 'q')});
  endmodule\n`;
}

const model = (ports: string, q: string, d: string, shifted: string) =>
  `module PAIR (input CK, SE, ${ports}); always @(posedge CK) ${q} <= #1 SE ? ${shifted} : ${d}; endmodule`;
const scalars = (d: string[], q: string[]) => `.D0(${d[0]}), .D1(${d[1]}), .Q0(${q[0]}), .Q1(${q[1]})`;
const SERIAL = design((d, q, si) => `${scalars(d, q)}, .SI(${si})`);
const SERIAL_MODEL = model('SI, D0, D1, output reg Q0, Q1', '{Q0, Q1}', '{D0, D1}', '{SI, Q0}');
const BUSES = `bus (D) { bus_type : pair; ${IN} }`;
const BUS_MODEL = (shifted: string) => model('SI, input [1:0] D, output reg [1:0] Q', 'Q', 'D', shifted);

const PAIRS: Record<string, [string, string, string]> = {
  'a bank with a scan input for each bit': [
    inputs('CK, SE') + BANK + bundle('D', IN) + bundle('SI', IN) + bundle('Q', OUT),
    design((d, q, si) => `${scalars(d, q)}, .SI0(${si}), .SI1(${q[0]})`),
    model('SI0, SI1, D0, D1, output reg Q0, Q1', '{Q0, Q1}', '{D0, D1}', '{SI0, SI1}'),
  ],
  'a bank with one scan input': [
    inputs('CK, SE, SI') + BANK + bundle('D', IN) + bundle('Q', OUT),
    SERIAL,
    SERIAL_MODEL,
  ],
  'a bank of buses that shifts from its high bit': [
    `${inputs('CK, SE, SI') + BANK + BUSES} bus (Q) { bus_type : pair; ${OUT} scan_start_pin : Q[1]; }`,
    design((d, q, si) => `.D({${d}}), .Q({${q}}), .SI(${si})`),
    BUS_MODEL('{SI, Q[1]}'),
  ],
  'two ff groups': [
    `${inputs('CK, SE, SI, D0, D1')} ${output('Q0', 'A')} ${output('Q1', 'B')}
    ff (A, AN) { clocked_on : CK; next_state : "D0 !SE + SI SE"; }
    ff (B, BN) { clocked_on : CK; next_state : "D1 !SE + A SE"; }`,
    SERIAL,
    SERIAL_MODEL,
  ],
  'a statetable that is mapped once for each bit': [
    `${inputs('CK, SE, SI') + SCAN_TABLE + BUSES} bus (Q) { bus_type : pair; direction : output; internal_node : S;
      pin (Q[0]) { input_map : "D[0] CK SE SI"; } pin (Q[1]) { input_map : "D[1] CK SE Q[0]"; } }`,
    design((d, q, si) => `.D({${d.toReversed()}}), .Q({${q.toReversed()}}), .SI(${si})`),
    BUS_MODEL('{Q[0], SI}'),
  ],
};

describe.each(Object.entries(PAIRS))('%s', (_, [body, netlist, models]) => {
  const cell = `cell (PAIR) { ${body} }`;

  it('makes one chain of bits with names of their own', async (context) => {
    const circuit = chip(netlist, cell);
    expect(circuit.chains.map(({ cells }) => new Set(cells.map(({ name }) => name)).size)).toEqual([4]);
    const { summary, verdictOn } = await tested(context, circuit, netlist + models);
    expect(summary.faultCoverage).toBe(100);
    expect(verdictOn(netlist.replace('and (d2', 'or (d2') + models)).toBe('FAIL');
    await expectWritable(circuit);
  });

  it('is forced bit by bit under ideal scan', async (context) => {
    const { summary } = await tested(context, chip(netlist, cell, { fullScan: true }), netlist + models);
    expect(summary.circuit.flipFlops).toBe(4);
  });
});

it('warns where it assumes the order in which a bank shifts', () => {
  const [body, netlist] = PAIRS['a bank with one scan input'];
  expect(chip(netlist, `cell (PAIR) { ${body} }`).warnings).toEqual([
    'library cell "PAIR": it has one scan input and no scan_start_pin, so it is taken to shift from Q0 to Q1',
  ]);
});

it('shifts through a retention flip-flop whose latch is shut', async (context) => {
  const cell = `cell (RET) { ${inputs('CK, D, SI, SE, SAVE, BACK')} ${output('Q', 'IQ')}
    ff (IQ, IQN) { clocked_on : CK; next_state : "${MUX}"; clear : "BACK & KN"; preset : "BACK & K"; }
    latch (K, KN) { enable : SAVE; data_in : IQ; } }`;
  const pins = '.CK(clk), .SE(se), .SAVE(save), .BACK(back)';
  const netlist = `module top (input clk, se, si, save, back, a, output so); wire q, d; xor (d, a, q);
    RET u (${pins}, .D(a), .SI(si), .Q(q)); RET v (${pins}, .D(d), .SI(q), .Q(so)); endmodule\n`;
  const models = `module RET (input CK, D, SI, SE, SAVE, BACK, output reg Q); reg k; always @* if (SAVE) k = Q;
    always @(posedge CK or posedge BACK) Q <= #1 BACK ? k : SE ? SI : D; endmodule`;
  const circuit = chip(netlist, cell, { hold: ['save=0', 'back=0'] });
  expect(circuit.chains.map(({ cells }) => cells.map(({ name }) => name))).toEqual([['u', 'v']]);
  await tested(context, circuit, netlist + models);
  await expectWritable(circuit);
});

function cellOf(body: string) {
  const cell = parseLiberty(Buffer.from(`library (l) { cell (c) { ${body} } }`), 'x.lib').get('c');
  const bits = cell?.storage?.map(({ kind, state, next, clock, clear, preset }) =>
    [kind, state, ...[next, clock, clear, preset].map(show)].join(' ').trim(),
  );
  return { ...cell, bits, outputs: cell?.pins.flatMap(({ logic }) => show(logic) ?? []) };
}

const node = (pin: string, name: string, direction = 'output') =>
  `pin (${pin}) { direction : ${direction}; internal_node : ${name}; }`;

it('gives each latch of a bank its own data and clear', () => {
  const bank = 'latch_bank (IQ, IQN, 2) { enable : G; data_in : D; clear : "!R"; }';
  expect(cellOf(inputs('G') + bank + bundle('D', IN) + bundle('R', IN) + bundle('Q', OUT))).toMatchObject({
    bits: ['latch IQ[0] D0 G !R0', 'latch IQ[1] D1 G !R1'],
    outputs: ['IQ[0]', 'IQ[1]'],
  });
});

it.each([
  ['"ON OFF"', 'L L/H : - - : L/H H/L, H - : - - : N N', 'CK ON'],
  ['"OFF ON"', 'L L/H : - - : H/L L/H, H - : - - : N N', 'CK ON'],
  ['"ON OFF"', 'L L/H : - - : L/H H/L, H - : - L/H : H/L L/H', 'CK !OFF'],
])('finds the clock gate in the nodes %s of %j', (nodes, table, logic) => {
  const body = `statetable ("CK E", ${nodes}) { table : "${table}"; } pin (G) { direction : output; state_function : "${logic}"; }`;
  const cell = cellOf(inputs('CK, E') + body + node('ON', 'ON', 'internal') + node('OFF', 'OFF', 'internal'));
  expect(cell).toMatchObject({ isClockGate: true, outputs: ['(CK&E)'] });
});

it.each([
  ['G D R', 'A', '- - L : - : L, H L/H H : - : L/H, L - H : - : N', ['latch A D G !R']],
  ['G D R', 'A', '- - H : - : H, F L/H L : - : L/H, ~F - L : - : N', ['flip-flop A D !G  R']],
  ['G', 'A', 'R : L/H : H/L, ~R : - : N', ['flip-flop A !A G']],
  ['G D', 'M A', 'L L/H : - - : L/H N, H - : L/H - : N L/H', ['latch M D !G', 'latch A M G']],
])('reads the statetable over %s with the nodes %s: %j', (columns, nodes, table, bits) => {
  const body = `statetable ("${columns}", "${nodes}") { table : "${table}"; }`;
  expect(cellOf(inputs('G, D, R') + body + node('Q', 'A'))).toMatchObject({ bits, outputs: ['A'] });
});

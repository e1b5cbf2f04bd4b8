import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Random } from '../../../src/base/util/random.js';
import { viewOf } from '../../../src/design/circuit/structure.js';
import { loadCircuit, simplify, writeCircuit } from '../../../src/index.js';
import { scratchFile, scratchFolder } from '../../support/files.js';
import { allVectors, goodResponse } from '../../support/naive-simulator.js';
import { runIcarus } from './export-tools.js';

const GROUPS = {
  ff: 'ff (S, SB) { clocked_on : "C"; next_state : "D";',
  latch: 'latch (S, SB) { enable : "C"; data_in : "D";',
  // It stores the inverse of its scan input, so the reader swaps the two names.
  scan: 'ff (S, SB) { clocked_on : "C"; next_state : "(D & !SE) | (!SI & SE)";',
};

interface Cell {
  readonly kind: keyof typeof GROUPS;
  readonly pair: string;
}

function cellsFor(letters: string): Cell[] {
  const pairs = [...letters].flatMap((first) => [...letters].map((second) => first + second));
  return (['ff', 'latch', 'scan'] as const).flatMap((kind) => pairs.map((pair) => ({ kind, pair })));
}

/** Each cell gives four outputs: Q, QN, their AND and their NOR. */
function load(cells: readonly Cell[]) {
  const inputs = ['C', 'D', 'R', 'PB', 'SE', 'SI'].map((pin) => `pin (${pin}) { direction : input; }`).join(' ');
  const groups = cells.map(
    ({ kind, pair }) => `cell (${kind}${pair}) {
      ${GROUPS[kind]} clear : "R"; preset : "!PB"; clear_preset_var1 : ${pair[0]}; clear_preset_var2 : "${pair[1]}"; }
      ${inputs} pin (Q) { direction : output; function : "S"; } pin (QN) { direction : output; function : "SB"; } }`,
  );
  const instances = cells.map(({ kind, pair }, at) => {
    const [q, qn, high, low] = [0, 1, 2, 3].map((offset) => `y[${at * 4 + offset}]`);
    return `${kind}${pair} u${at} (.C(c), .D(d), .R(r), .PB(pb), .SE(se), .SI(d), .Q(${q}), .QN(${qn}));
      and (${high}, ${q}, ${qn}); nor (${low}, ${q}, ${qn});`;
  });
  const module = `module bank (input c, d, r, pb, se, output [0:${cells.length * 4 - 1}] y); ${instances.join('\n')} endmodule`;
  return loadCircuit(scratchFile('bank.v', module), {
    lib: scratchFile('bank.lib', `library (bank) { ${groups.join('\n')} }`),
  });
}

/** Liberty's rule, for steps in which one of c, d, r and pb changes. */
function responses({ kind, pair }: Cell, steps: readonly number[][]): string[] {
  let state = '01';
  return steps.map(([c, d, r, pb], at) => {
    const loads = c === 1 && (kind === 'latch' || steps[at - 1][0] === 0);
    if (r && !pb) state = [...pair].map((letter, side) => ({ L: '0', H: '1', X: 'x' })[letter] ?? state[side]).join('');
    else if (r || !pb) state = r ? '01' : '10';
    else if (loads) state = d ? '10' : '01';
    const all = (bit: string, other: string): string => (state.includes(other) ? '0' : state === bit + bit ? '1' : 'x');
    return state + all('1', '0') + all('0', '1');
  });
}

test('written and simplified netlists do what the library says while clear and preset are active', async (context) => {
  const cells = cellsFor('LHNX');
  const random = new Random(5);
  const steps = [[0, 0, 1, 1]];
  while (steps.length < 200) {
    const pin = random.below(4);
    steps.push(steps[steps.length - 1].map((bit, at) => bit ^ Number(at === pin)));
  }
  const expected = cells.map((cell) => responses(cell, steps));
  const bench = `module bench; reg c = 0, d = 0, r = 0, pb = 1; wire [0:${cells.length * 4 - 1}] y;
    bank dut (c, d, r, pb, 1'b0, y);
    initial begin ${steps.map((step) => `#1 {c, d, r, pb} = 4'b${step.join('')}; #1 $display("%b", y);`).join('\n')} end
  endmodule`;
  const original = await load(cells);
  for (const circuit of [original, (await simplify(original, { threads: 1 })).circuit]) {
    const file = join(scratchFolder(), 'written.v');
    await writeCircuit(circuit, file);
    const lines = runIcarus(context, file, scratchFile('bench.v', bench));
    const actual = cells.map((_, at) => lines.map((line) => line.slice(at * 4, at * 4 + 4)));
    for (const [at, cell] of cells.entries()) expect(actual[at], JSON.stringify(cell)).toEqual(expected[at]);
  }
});

test('the circuit on which redundancy is proven can take every pair of values that the library allows', async () => {
  for (const cell of cellsFor('LHNTX')) {
    const { circuit } = viewOf(await load([cell]));
    const bothActive = allVectors(circuit.inputCount).filter(([, , r, pb]) => r === 1 && pb === 0);
    const shown = new Set(bothActive.map((vector) => goodResponse(circuit, vector).subarray(0, 2).join('')));
    for (const earlier of [0, 1]) {
      const [first, second] = [...cell.pair].map((letter, side) => {
        const kept = earlier ^ side;
        return { L: [0], H: [1], N: [kept], T: [kept ^ 1] }[letter] ?? [0, 1];
      });
      for (const q of first) for (const qn of second) expect([...shown], JSON.stringify(cell)).toContain(`${q}${qn}`);
    }
  }
});

test('a cell that toggles is named, and not written as something else', async () => {
  const circuit = await load([{ kind: 'ff', pair: 'TT' }]);
  const problem = /bank\.v:1: "u0" is a "ffTT", which toggles.*--black-box ffTT/;
  await expect(simplify(circuit)).rejects.toThrow(problem);
  await expect(writeCircuit(circuit, join(scratchFolder(), 'bank.blif'))).rejects.toThrow(problem);
});

test('a letter that Liberty does not have makes the cell a black box', async () => {
  const { warnings } = await load([{ kind: 'ff', pair: 'LZ' }]);
  expect(warnings.join()).toContain('its clear_preset_var2 is "Z", and not L, H, N, T or X');
});

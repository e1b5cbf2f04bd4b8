import { join } from 'node:path';
import { expect, it } from 'vitest';
import { viewOf } from '../../../src/design/circuit/structure.js';
import { formatVerilog } from '../../../src/design/netlist/export/write-verilog.js';
import { parseFault } from '../../../src/faults/one-fault.js';
import {
  explain,
  formatExplanation,
  injectFault,
  type LoadedCircuit,
  parseCircuit,
  simplify,
} from '../../../src/index.js';
import { ROOT } from '../../support/files.js';
import { goodResponse } from '../../support/naive-simulator.js';
import { forSeeds, forSeedsAsync } from '../../support/seeds.js';
import { assignments, randomDesign, run, sitesOf, toVerilog, X } from '../../tester/protocol/cell-designs.js';
import { CaseJudge } from './judge.js';

const lib = join(ROOT, 'circuits', 'cells.lib');

function design(cells: string) {
  const text = `module top(clk, a, b, z); input clk, a, b; output z; ${cells} endmodule`;
  return parseCircuit(text, { format: 'verilog', lib, blackBoxes: ['BOX'] });
}

function verilogOf(circuit: LoadedCircuit) {
  return [...formatVerilog(viewOf(circuit).design)].join('');
}

/** `x` is just `a`. */
const ABSORBED = 'AND2 u1 (.A(a), .B(b), .Y(t)); NOR2 u2 (.A(a), .B(t), .Y(n)); INV u3 (.A(n), .Y(x));';

it('explains a fault on a cell pin', async () => {
  const circuit = design(`${ABSORBED} DFF r (.CLK(clk), .D(x), .Q(z));`);
  const [explained] = (await explain(circuit, 'u1/B sa1')).cases;
  expect(explained).toMatchObject({ status: 'untestable', forces: [{ site: 'u1/B', value: 1 }] });
  expect(explained.steps?.map(({ rule }) => rule)).toContain('passage');
  new CaseJudge(viewOf(circuit), parseFault(viewOf(circuit), 'u1/B sa1', {}).list, explained).checkChain(
    explained.steps ?? [],
  );
  expect((await explain(circuit, 'u3/A sa0')).cases[0].test?.observedAt).toEqual({ kind: 'flip-flop', name: 'z' });
});

it('says why a tester cannot apply a test, and what it can do instead', async () => {
  const textOf = async (circuit: LoadedCircuit, fault: string) => formatExplanation(await explain(circuit, fault));
  const clocked = design('DFF r (.CLK(clk), .D(a), .Q(z));');
  expect(await textOf(clocked, 'a sa0')).not.toContain('tester');
  expect(await textOf(clocked, 'r/CLK sa0')).toMatch(/not redundant, but a tester cannot.*does not read.*\(clock\)/s);
  const masked = design('BOX box (.Y(x)); AND2 g (.A(a), .B(x), .Y(z));');
  expect(await textOf(masked, 'g/A sa0')).toMatch(/relies on the unknown value of x.*\(blocked-by-x\)/s);
  const either = parseCircuit('INPUT(a)\nINPUT(b)\nOUTPUT(y)\nOUTPUT(z)\ny = BUFF(a)\nz = AND(a, b)', { mask: ['y'] });
  expect(await textOf(either, 'a sa0')).toMatch(/effect is at y, .* instead:\n {2}a=1 b=1\n$/s);
  const held = parseCircuit('INPUT(a)\nINPUT(b)\nOUTPUT(z)\nz = AND(a, b)', { hold: ['b=0'] });
  expect(await textOf(held, 'a sa0')).toMatch(/changes b, which the tester holds.*\(constrained\)/s);
  expect(await textOf(clocked, 'a str')).toMatch(/a@1=0 a=1/);
});

it('offers a tester only tests that work whatever is unknown, and finds one where there is any', async () => {
  const seen = new Set<string>();
  await forSeedsAsync(12, async (seed) => {
    const cells = randomDesign(seed);
    const circuit = parseCircuit(toVerilog(cells), { format: 'verilog', lib, blackBoxes: ['BOX'] });
    const patterns = assignments([...cells.inputs, ...cells.flipFlops.map(({ nets }) => nets.Q)]);
    for (const site of sitesOf(cells).filter((_, at) => at % 3 === 0)) {
      const works = (given: Record<string, number>) => {
        const [good, bad] = [run(cells, given), run(cells, given, { [site]: seed & 1 })];
        return !good.mayClash && good.response.some((bit, at) => bit + bad.response[at] === 1 && bit !== X);
      };
      const { status, tester, cases } = await explain(circuit, `${site} sa${seed & 1}`);
      const offered = tester?.obstacles.length ? tester.test : cases[0].test;
      expect((tester?.status ?? status) === 'detected').toBe(patterns.some(works));
      expect(offered !== undefined).toBe(patterns.some(works));
      const fits = patterns.filter((given) => offered?.inputs.every((it) => (given[it.site] ?? it.value) === it.value));
      expect(fits.every(works)).toBe(true);
      seen.add(tester?.test ? 'instead' : (tester?.reason ?? ''));
    }
  });
  expect([...seen]).toEqual(expect.arrayContaining(['instead', 'blocked-by-x', '']));
});

it('injects faults into random designs of cells, and keeps what is unknown', () => {
  forSeeds(12, (seed) => {
    const cells = randomDesign(seed);
    const circuit = parseCircuit(toVerilog(cells), { format: 'verilog', lib, blackBoxes: ['BOX'] });
    const states = cells.flipFlops.map(({ nets }) => nets.Q);
    for (const site of sitesOf(cells).filter((_, at) => at % 3 === 0)) {
      const faulty = viewOf(injectFault(circuit, `${site} sa${seed & 1}`));
      const names = [...cells.inputs, ...(states.length > 0 ? ['clk'] : []), ...states];
      for (const given of assignments([...cells.inputs, ...states])) {
        const vector = Array.from({ length: faulty.circuit.inputCount }, (_, input) => given[names[input]] ?? X);
        const { response } = run(cells, given, { [site]: seed & 1 });
        expect([...goodResponse(faulty.circuit, vector).subarray(0, response.length)]).toEqual(response);
      }
    }
  });
});

it('injects a fault into a control pin, and refuses those that it cannot build', () => {
  const circuit = design('DFFR r (.CLK(clk), .D(a), .RN(b), .Q(q)); TBUF t (.A(q), .EN(a), .Y(z)); BOX box (.P(p));');
  expect(verilogOf(injectFault(circuit, 'r/RN sa1'))).toContain('always @(posedge clk) q_reg <= a;');
  expect(verilogOf(injectFault(circuit, 'z sa0'))).toMatch(/output z;.*assign z = 1'b0;.*bufif1 \(z_good, q, a\)/s);
  expect(() => injectFault(circuit, 'box/P sa0')).toThrow(/"box\/P" may be an output/);
  expect(() => injectFault(circuit, 'f: b=1 -> q=0')).toThrow(/passes the three-state driver/);
});

it('simplifies cells into primitives, and leaves alone what feeds a clock, a reset or a black box', async () => {
  for (const reader of [
    'DFF r (.CLK(x), .D(a), .Q(z));',
    'DFFR r (.CLK(clk), .D(a), .RN(x), .Q(z));',
    'BOX r (.A(x), .Y(z));',
  ]) {
    const { circuit, summary } = await simplify(design(`${ABSORBED} ${reader}`));
    expect(summary).toMatchObject({ removals: [], fixedGates: 3 });
    expect(verilogOf(circuit)).toContain('and (t, a, b);');
  }
  const { circuit, summary } = await simplify(
    design(`${ABSORBED} INV c (.A(clk), .Y(k)); DFF r (.CLK(k), .D(x), .Q(z));`),
    { keepCells: false },
  );
  expect(summary).toMatchObject({ unusedInputs: ['b'], before: { gates: 4 }, after: { gates: 3 }, fixedGates: 1 });
  expect(verilogOf(circuit)).toMatch(/not \(k, clk\);.*not \(n, a\);.*always @\(posedge k\) z_reg <= x;/s);
});

it('simplifies random designs of cells without changing any known response', async () => {
  await forSeedsAsync(12, async (seed) => {
    const cells = randomDesign(seed);
    const original = parseCircuit(toVerilog(cells), { format: 'verilog', lib, blackBoxes: ['BOX'] });
    const { circuit } = viewOf((await simplify(original, { threads: 1 })).circuit);
    for (const given of assignments([...cells.inputs, ...cells.flipFlops.map(({ nets }) => nets.Q)])) {
      const vector = Array.from({ length: circuit.inputCount }, (_, input) => given[original.inputs[input]] ?? X);
      const actual = goodResponse(circuit, vector);
      const { response } = run(cells, given);
      expect(response.map((bit, at) => (bit === X ? X : actual[at]))).toEqual(response);
    }
  });
});

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { atpg, InputError, parseCircuit, simulate } from '../../../src/index.js';
import { ROOT, scratchFolder } from '../../support/files.js';
import { forSeedsAsync } from '../../support/seeds.js';
import { assignments, type CellDesign, randomDesign, run, sitesOf, toVerilog, X } from './cell-designs.js';

const OPTIONS = { format: 'verilog', lib: join(ROOT, 'circuits', 'cells.lib'), blackBoxes: ['BOX'] } as const;
const REDUNDANT = ['unexcitable', 'unpropagatable'];

const statesOf = (design: CellDesign) => design.flipFlops.map(({ nets }) => nets.Q);
const differs = (good: number[], faulty: number[]) => good.some((bit, at) => bit !== X && faulty[at] === 1 - bit);
const byName = (names: readonly string[], bits: string) =>
  Object.fromEntries(names.map((name, at) => [name, '01X'.indexOf(bits[at])]));

function listFaults(folder: string, design: CellDesign, tags: string[]) {
  const all = sitesOf(design).flatMap((site) => tags.map((tag, value) => ({ site, value, name: `${site} ${tag}` })));
  writeFileSync(join(folder, 'faults.txt'), all.map(({ name }) => name).join('\n'));
  return { all, faults: join(folder, 'faults.txt') };
}

describe('stuck-at faults on cell pins', () => {
  it('agree with exhaustive three-valued simulation under holds, masks, buses and black boxes', async () => {
    const folder = scratchFolder();
    const reasons = new Set<string>();
    await forSeedsAsync(120, async (seed) => {
      const design = randomDesign(seed);
      const held = seed & 4 ? { i0: seed % 3 } : {};
      const mask = seed & 8 && design.outputs.length > 1 ? [design.outputs[0]] : [];
      const hold = Object.entries(held).map(([name, value]) => `${name}=${'01X'[value]}`);
      const circuit = parseCircuit(toVerilog(design), { ...OPTIONS, hold, mask });
      const { all, faults } = listFaults(folder, design, ['sa0', 'sa1']);
      const result = await atpg(circuit, { faults, seed, threads: 1 });

      const seen = (response: number[]) => response.map((bit, at) => (at < mask.length ? X : bit));
      const sources = [...design.inputs, ...statesOf(design)];
      const safe = assignments(sources)
        .map((it) => ({ ...it, ...held }))
        .filter((it) => !run(design, it).mayClash);
      const written = result.patterns.patterns.map(({ stimulus }) => byName(circuit.inputs, stimulus));
      for (const [at, vector] of written.entries()) {
        expect(vector).toMatchObject(held);
        expect(run(design, vector).mayClash).toBe(false);
        expect(result.patterns.patterns[at].response).toBe(
          seen(run(design, vector).response)
            .map((bit) => '01X'[bit])
            .join(''),
        );
      }
      const buses = design.cells.filter(({ type }) => type === 'TBUF').map(({ nets }) => nets.Y);
      const anything = assignments([...new Set([...sources, ...design.unknown, ...buses])]);
      for (const [at, { site, value, name }] of all.entries()) {
        const shows = (vector, read = seen) =>
          differs(read(run(design, vector).response), run(design, vector, { [site]: value }).response);
        const { fault, status, reason } = result.faults.get(at);
        expect([fault, status]).toEqual([name, safe.some((it) => shows(it)) ? 'detected' : 'untestable']);
        expect(written.some((it) => shows(it))).toBe(status === 'detected');
        if (status !== 'detected')
          expect(REDUNDANT.includes(reason)).toBe(!anything.some((it) => shows(it, (bits) => bits)));
        reasons.add(reason);
      }

      // Collapsing loses nothing: the classes' members are these faults, and those of the clock and the box.
      const { uncollapsed, modules } = (await atpg(circuit, { threads: 1 })).summary;
      const others = design.unknown.length + (design.flipFlops.length > 0 ? design.flipFlops.length + 1 : 0);
      expect(uncollapsed?.faults).toMatchObject({
        total: all.length + 2 * others,
        detected: result.summary.faults.detected,
      });
      expect(modules?.[0].faults).toEqual(uncollapsed?.faults);
    });
    expect([...reasons].sort()).toEqual(['', 'blocked-by-x', 'constrained', ...REDUNDANT]);
  });
});

describe.each([
  ['capture', false],
  ['capture', true],
  ['shift', false],
] as const)('transition faults, launched on %s, steady inputs %s', (launch, steadyInputs) => {
  it('agree with exhaustive simulation of two cycles', async () => {
    const folder = scratchFolder();
    await forSeedsAsync(40, async (seed) => {
      const design = randomDesign(seed);
      const circuit = parseCircuit(toVerilog(design), OPTIONS);
      const { all, faults } = listFaults(folder, design, ['str', 'stf']);
      const options = { model: 'transition', launch, steadyInputs, faults, threads: 1 } as const;
      const result = await atpg(circuit, options);
      const states = statesOf(design);
      function cycles(bits: Record<string, number>) {
        const first = run(design, bits);
        const next =
          launch === 'shift'
            ? [bits['scan-in@2'], ...states.map((net) => bits[net])]
            : first.response.slice(design.outputs.length);
        const second = Object.fromEntries([
          ...design.inputs.map((net) => [net, bits[steadyInputs ? net : `${net}@2`]]),
          ...states.map((net, at) => [net, next[at]]),
        ]);
        return { first, second, good: run(design, second) };
      }
      const columns = [
        ...design.inputs,
        ...states,
        ...design.inputs.map((net) => `${net}@2`),
        ...(launch === 'shift' ? ['scan-in@2'] : []),
      ];
      const safe = assignments(columns)
        .map(cycles)
        .filter(({ first, good }) => !first.mayClash && !good.mayClash);
      const written = result.patterns.patterns.map(({ stimulus }) => cycles(byName(result.patterns.inputs, stimulus)));
      expect(result.patterns.patterns.map(({ response }) => response)).toEqual(
        written.map(({ good }) => good.response.map((bit) => '01X'[bit]).join('')),
      );
      for (const [at, { site, value }] of all.entries()) {
        const shows = ({ first, second, good }) =>
          first.sites[site] === value && differs(good.response, run(design, second, { [site]: value }).response);
        expect(result.faults.get(at).status).toBe(safe.some(shows) ? 'detected' : 'untestable');
        expect(written.some(shows)).toBe(result.faults.get(at).status === 'detected');
      }
      const graded = await simulate(circuit, { ...options, patterns: result.patterns });
      expect([graded.summary.faults.detected, graded.wrongResponses]).toEqual([result.summary.faults.detected, []]);
    });
  });
});

describe('the other models', () => {
  const text = `module top (input a, b, c, output y, s);
    AOI21 u1 (.A(a), .B(b), .C(c), .Y(n)); HA u2 (.A(n), .B(a), .S(s), .CO(y)); endmodule`;
  const circuit = parseCircuit(text, OPTIONS);

  it('take a cell as one gate', async () => {
    const { faults } = await atpg(circuit, { model: 'gate-exhaustive' });
    expect(faults.length).toBe(3 * 2 + 8 + 4 + 4);
    expect([...faults].every(({ status }) => status === 'detected')).toBe(true);
  });

  it.each(['gate-exhaustive', 'pseudo-functional', 'bridge', 'x-fault'] as const)(
    'name nothing inside a cell: %s',
    async (model) => {
      const names = [...(await atpg(circuit, { model })).faults].map(({ fault }) => fault);
      expect(names.filter((name) => name.includes('$'))).toEqual([]);
      if (model === 'x-fault') expect(names).toEqual(['a x u1/A', 'a x u2/B', 'a x u1/A u2/B']);
    },
  );

  it('refuse a given pattern that breaks a hold, and one-cycle patterns for transitions', async () => {
    const held = parseCircuit(text, { ...OPTIONS, hold: ['a=1'] });
    const patterns = { inputs: held.inputs, outputs: held.outputs, patterns: [{ stimulus: '011' }] };
    await expect(simulate(held, { patterns })).rejects.toThrow('input "a" is 0, but this test holds it at 1');
    await expect(simulate(held, { patterns, model: 'transition' })).rejects.toThrow(InputError);
  });
});

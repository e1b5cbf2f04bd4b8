import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { atpg, loadCircuit, parseCircuit } from '../../src/index.js';
import { dataFile, ROOT, scratchFile, scratchFolder } from '../support/files.js';
import { forSeedsAsync } from '../support/seeds.js';
import { assignments, randomDesign, toVerilog, X } from '../tester/protocol/cell-designs.js';
import { SPICE, switchLevel, TRANSISTORS } from './switch-level.js';

const LOAD = { format: 'verilog', lib: join(ROOT, 'circuits', 'cells.lib') } as const;

function combinationalDesign(seed: number) {
  for (let at = seed; ; at++) {
    const design = randomDesign(at);
    if (design.flipFlops.length + design.unknown.length === 0 && design.cells.every(({ type }) => type !== 'TBUF'))
      return design;
  }
}

describe('stuck-open faults', () => {
  it.each([false, true])('agree with switch-level simulation of every pair of vectors, robust %s', async (robust) => {
    const faults = join(scratchFolder(), 'faults.txt');
    const statuses = new Set<string>();
    await forSeedsAsync(12, async (seed) => {
      const design = combinationalDesign(seed);
      const names = design.cells.flatMap(({ name, type }) => TRANSISTORS[type].map((it) => `${name} so ${it.name}`));
      writeFileSync(faults, names.join('\n'));
      const result = await atpg(parseCircuit(toVerilog(design), LOAD), {
        model: 'stuck-open',
        spice: SPICE,
        faults,
        robust,
      });
      // Between the two vectors, an input that changes is unknown: that covers every order and every hazard.
      const sequence = (first, second) => {
        const between = Object.fromEntries(
          design.inputs.map((net) => [net, first[net] === second[net] ? first[net] : X]),
        );
        return { vectors: robust ? [first, between, second] : [first, second], good: switchLevel(design, [second]) };
      };
      const all = assignments(design.inputs).flatMap((first) =>
        assignments(design.inputs).map((second) => sequence(first, second)),
      );
      const half = (bits: string) => Object.fromEntries(design.inputs.map((net, at) => [net, Number(bits[at])]));
      const written = result.patterns.patterns.map(({ stimulus }) =>
        sequence(half(stimulus), half(stimulus.slice(design.inputs.length))),
      );
      for (const [at, name] of names.entries()) {
        const shows = ({ vectors, good }) =>
          switchLevel(design, vectors, name).some((bit, output) => bit === 1 - good[output]);
        const { fault, status } = result.faults.get(at);
        expect([fault, status]).toEqual([
          name,
          written.some(shows) ? 'detected' : all.some(shows) ? 'missed' : 'untestable',
        ]);
        statuses.add(status);
      }
    });
    expect([...statuses].sort()).toEqual(['detected', 'untestable']);
  });

  it('needs no more than a .bench file, and merges the breaks of a series stack', async () => {
    const circuit = parseCircuit('INPUT(a)\nINPUT(b)\nOUTPUT(y)\ny = NAND(a, b)');
    const { faults, summary } = await atpg(circuit, { model: 'stuck-open' });
    expect([...faults].map(({ fault }) => fault)).toEqual(['y so p1', 'y so p2', 'y so y:up', 'y so n1']);
    expect(summary).toMatchObject({ patterns: 3, testCoverage: 100 });
    expect(summary.assumptions).toBeUndefined();
  });

  it('flags charge sharing on a short wire only', async () => {
    const circuit = parseCircuit('INPUT(a)\nINPUT(b)\nOUTPUT(y)\nOUTPUT(z)\ny = NOR(a, b)\nz = NOR(a, b)');
    const { faults } = await atpg(circuit, {
      model: 'stuck-open',
      capacitances: scratchFile('wires.txt', 'y 1e-16\nz 5e-14'),
    });
    expect(new Set([...faults].map(({ fault, chargeSharing }) => `${fault[0]} ${chargeSharing}`))).toEqual(
      new Set(['y true', 'z false']),
    );
  });

  it('takes the sky130 transistors for gcd, and names what it assumed', async (context) => {
    const circuit = await loadCircuit(dataFile(context, 'sky130/gcd.v'), {
      lib: dataFile(context, 'sky130/sky130hd_tt.lib.gz'),
    });
    const { summary } = await atpg(circuit, {
      model: 'stuck-open',
      spice: dataFile(context, 'sky130/sky130hd_cells.cdl.gz'),
    });
    expect(summary.faults).toMatchObject({ aborted: 0, undetected: 0 });
    expect(summary.assumptions?.flatMap(({ names }) => names)).toEqual(
      [1, 2, 4].map((size) => `sky130_fd_sc_hd__dfxtp_${size}`),
    );
  });
});

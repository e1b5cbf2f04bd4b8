import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { loadCircuit, parseCircuit, untestable } from '../../../src/index.js';
import { benchmarkCircuit, exampleCircuit, folderContent, scratchFolder } from '../../support/files.js';
import { checksOut, parseClauses } from '../../support/proof-checker.js';
import { randomBench } from '../../support/random-circuits.js';
import { forSeedsAsync } from '../../support/seeds.js';

function pairsIn(folder: string) {
  const files = folderContent(folder);
  return Object.keys(files)
    .filter((name) => name.endsWith('.cnf'))
    .map((name) => ({ formula: parseClauses(files[name]), proof: parseClauses(files[name.replace(/cnf$/, 'drat')]) }));
}

/** Two parity trees over the same inputs in different orders: no unit propagation shows that they agree. */
function twinParity(): string {
  const inputs = ['a', 'b', 'c', 'd', 'e', 'f'];
  const lines = [...inputs.map((net) => `INPUT(${net})`), 'OUTPUT(y)', 'y = XOR(p, q)'];
  return [...lines, `p = XOR(${inputs})`, 'q = XOR(d, a, f, c, e, b)'].join('\n');
}

describe('proofs', () => {
  it.each(['stuck-at', 'bridge'] as const)('check out for every untestable %s fault', async (model) => {
    const folder = scratchFolder();
    let checked = 0;
    await forSeedsAsync(25, async (seed) => {
      const circuit = parseCircuit(randomBench(seed));
      const choice = model === 'bridge' ? ({ sample: 30, bridgeKind: 'and' } as const) : {};
      const { summary } = await untestable(circuit, { model, ...choice, proofs: folder });
      const pairs = pairsIn(folder);
      expect(pairs).toHaveLength(summary.faults.untestable);
      for (const { formula, proof } of pairs) expect(checksOut(formula, proof)).toBe(true);
      checked += pairs.length;
    });
    expect(checked).toBeGreaterThan(50);
  });

  it('check out on c432', async (context) => {
    const proofs = scratchFolder();
    await untestable(await loadCircuit(benchmarkCircuit(context, 'c432')), { proofs });
    expect(pairsIn(proofs).map(({ formula, proof }) => checksOut(formula, proof))).toEqual(Array(4).fill(true));
  });

  it('are rejected once damaged', async () => {
    const proofs = scratchFolder();
    await untestable(parseCircuit(twinParity()), { proofs });
    const [{ formula, proof }] = pairsIn(proofs).sort((a, b) => b.proof.length - a.proof.length);
    expect(checksOut(formula, proof)).toBe(true);
    expect(checksOut(formula, proof.slice(proof.length >> 1))).toBe(false);
    expect(checksOut(formula, proof.slice(0, -1))).toBe(false);
    expect(checksOut(formula.slice(0, -4), proof)).toBe(false);
  });

  it("replace those of an earlier run, and leave the user's files", async () => {
    const proofs = scratchFolder();
    writeFileSync(join(proofs, 'mine.cnf'), 'p cnf 0 0\n');
    await untestable(await loadCircuit(exampleCircuit('consensus_mux')), { proofs });
    expect(Object.keys(folderContent(proofs)).length).toBeGreaterThan(1);
    await untestable(await loadCircuit(exampleCircuit('full_adder')), { proofs });
    expect(Object.keys(folderContent(proofs))).toEqual(['mine.cnf']);
  });
});

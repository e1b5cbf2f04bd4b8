import { describe, expect, it } from 'vitest';
import { confirmDesign } from '../../../src/analysis/simplify/check/confirm.js';
import { confirmText } from '../../../src/api/output/confirm-text.js';
import { Random } from '../../../src/base/util/random.js';
import { viewOf } from '../../../src/design/circuit/structure.js';
import { exportNetlist } from '../../../src/design/netlist/export/export.js';
import { parseCircuit, simplify } from '../../../src/index.js';
import { allVectors, goodResponse } from '../../support/naive-simulator.js';
import { randomScanBench } from '../../support/random-scan.js';
import { forSeedsAsync } from '../../support/seeds.js';

const SEARCH = { solver: 'auto', budget: 1e6 } as const;
const designOf = (text: string, format?: 'verilog') => viewOf(parseCircuit(text, { format })).design;

function truthTable(text: string): string {
  const { circuit } = viewOf(parseCircuit(text));
  return allVectors(circuit.inputCount)
    .map((vector) => goodResponse(circuit, vector).join(''))
    .join();
}

describe('the equivalence check', () => {
  it('tells a changed gate from a harmless one, as enumeration does', async () => {
    const answers = new Set<boolean>();
    await forSeedsAsync(200, async (seed) => {
      const text = randomScanBench(seed, { maxGates: 40 });
      const gates = [...text.matchAll(/= (N?AND|N?OR)\(/g)];
      if (gates.length === 0) return;
      const { index, 0: old } = gates[new Random(seed).below(gates.length)];
      const changed = `${text.slice(0, index)}= XOR(${text.slice(index + old.length)}`;
      const isEqual = truthTable(text) === truthTable(changed);
      const check = confirmDesign(designOf(text), designOf(changed), SEARCH);
      if (isEqual) expect(await check).toEqual([]);
      else await expect(check).rejects.toThrow(/differs from the original in (output|next state)/);
      answers.add(isEqual);
    });
    expect(answers.size).toBe(2);
  });

  it('finds a difference on one vector in 2^40', async () => {
    const names = Array.from({ length: 40 }, (_, at) => `i${at}`);
    const head = `${names.map((name) => `INPUT(${name})`).join('\n')}\nOUTPUT(y)\n`;
    const [rare, never] = [`y = AND(${names.join(', ')})`, 'y = XOR(i0, i0)'].map((gate) => designOf(head + gate));
    await expect(confirmDesign(rare, never, SEARCH)).rejects.toThrow('output y');
  });

  it('compares clocks and resets too', async () => {
    const register = (edge: string, reset: string) =>
      designOf(
        `module t(input c, r, d, output reg q); always @(${edge} c or posedge r) if (r) q <= ${reset}; else q <= d; endmodule`,
        'verilog',
      );
    const original = register('posedge', '0');
    expect(await confirmDesign(original, register('posedge', '0'), SEARCH)).toEqual([]);
    await expect(confirmDesign(original, register('negedge', '0'), SEARCH)).rejects.toThrow('clock of');
    await expect(confirmDesign(original, register('posedge', '1'), SEARCH)).rejects.toThrow('clear of');
  });

  it('refuses a text that does not say what it should', async () => {
    const text = exportNetlist(designOf('INPUT(a)\nINPUT(b)\nOUTPUT(y)\ny = AND(a, b)'), 'bench');
    const pieces = [...text.pieces];
    expect(await confirmText({ ...text, pieces }, 'bench', 'f.bench', SEARCH)).toEqual([]);
    const wrong = { ...text, pieces: pieces.map((piece) => piece.replace('AND', 'OR')) };
    await expect(confirmText(wrong, 'bench', 'f.bench', SEARCH)).rejects.toThrow('differs');
  });

  it('proves what simplify gives', async () => {
    await forSeedsAsync(30, async (seed) => {
      const { summary } = await simplify(parseCircuit(randomScanBench(seed, { maxGates: 60 })), { threads: 1 });
      expect(summary.unproven).toEqual([]);
    });
  });
});

import { expect, it } from 'vitest';
import { extremeNetlist } from '../../../bench/support/extreme-netlists.js';
import { bottlenecks, unrelatedGates } from '../../../src/analysis/rank/unrelated.js';
import { parseCircuit, rank } from '../../../src/index.js';
import { randomCircuit } from '../../support/random-circuits.js';

it('flags only gates to which no net is unrelated', () => {
  let flagged = 0;
  for (let seed = 1; seed <= 500; seed++) {
    const circuit = randomCircuit(seed, { maxInputs: 3, maxGates: 8 });
    const gates = [...bottlenecks(circuit).entries()].filter(([, flag]) => flag).map(([gate]) => gate);
    expect(gates.flatMap((gate) => unrelatedGates(circuit, gate))).toEqual([]);
    flagged += gates.length;
  }
  expect(flagged).toBeGreaterThan(0);
});

it('finds the only pair without feedback in a long chain', async () => {
  const { bridges } = await rank(parseCircuit(extremeNetlist('deep', 20_000, 'bench')), { top: 10, random: 64 });
  expect(bridges.map(({ fault }) => fault).sort()).toEqual(['a b dom0', 'a b dom1', 'b a dom0', 'b a dom1']);
});

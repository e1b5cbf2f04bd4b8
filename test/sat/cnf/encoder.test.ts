import { describe, expect, it } from 'vitest';
import { faultToDimacs } from '../../../src/api/cnf.js';
import { parseCircuit } from '../../../src/run/job/load.js';
import { Encoder } from '../../../src/sat/cnf/encoder.js';
import { BuiltinSolver } from '../../../src/sat/solvers/builtin.js';
import type { Cnf } from '../../../src/sat/solvers/solver.js';
import { excites, splitCases } from '../../support/judge.js';
import { allVectors, detects, goodValues } from '../../support/naive-simulator.js';
import { everyStuckAt, randomCircuit, randomFaults } from '../../support/random-circuits.js';
import { forSeedsAsync } from '../../support/seeds.js';

const solver = new BuiltinSolver();

async function admits(encoder: Encoder, cnf: Cnf, vector: Uint8Array): Promise<boolean> {
  const units = [...vector].map((bit, input) => encoder.goodLiteral(input) ^ bit ^ 1).filter((literal) => literal >= 0);
  const pinned = {
    variableCount: cnf.variableCount,
    clauseStart: Int32Array.from([...cnf.clauseStart, ...units.map((_, at) => cnf.literals.length + at + 1)]),
    literals: Int32Array.from([...cnf.literals, ...units]),
  };
  return (await solver.solve(pinned, { conflicts: 1e6 })).status === 'satisfiable';
}

describe('the encoder', () => {
  it.each(['stuck-at', 'conditional'])('admits exactly the tests of each %s case', async (kind) => {
    await forSeedsAsync(120, async (seed) => {
      const circuit = randomCircuit(seed, { maxInputs: 4, maxGates: 16 });
      const cases = splitCases(kind === 'stuck-at' ? everyStuckAt(circuit) : randomFaults(circuit, seed));
      const encoder = new Encoder(circuit, cases);
      const vectors = allVectors(circuit.inputCount);
      for (let index = 0; index < cases.faultCount; index++) {
        const tests = encoder.encode(index, 'detection');
        for (const vector of vectors)
          expect(await admits(encoder, tests, vector)).toBe(detects(circuit, cases, index, vector));
        const excitations = encoder.encode(index, 'excitation');
        for (const vector of vectors) {
          expect(await admits(encoder, excitations, vector)).toBe(
            excites(circuit, cases, index, goodValues(circuit, vector)),
          );
        }
      }
    });
  });

  it('leaves out the logic that neither feeds the fault nor carries it', () => {
    const circuit = parseCircuit(
      'INPUT(a)\nINPUT(b)\nINPUT(c)\nOUTPUT(y)\nOUTPUT(z)\ny = AND(a, b)\nfar = OR(b, c)\nz = NOT(far)',
    );
    const named = faultToDimacs(circuit, 'a sa0').match(/^c (input|good|faulty|path) .*/gm) ?? [];
    expect(new Set(named.map((line) => line.split(' ')[3]))).toEqual(new Set(['a', 'b', 'y']));
  });

  it('names the literals so that the only model reads as the only test', async () => {
    const circuit = parseCircuit('INPUT(a)\nINPUT(b)\nOUTPUT(y)\nn = NOT(b)\ny = NAND(a, n)');
    const lines = faultToDimacs(circuit, 'a sa1').trim().split('\n');
    const [variableCount, clauseCount] = (lines.find((line) => line.startsWith('p cnf')) ?? '').split(' ').slice(2);
    const clauses = lines.filter((line) => /^-?\d/.test(line)).map((line) => line.split(' ').slice(0, -1).map(Number));
    expect(clauses).toHaveLength(Number(clauseCount));
    const holds = (model: Uint8Array, literal: number) => model[Math.abs(literal) - 1] === Number(literal > 0);
    const models = allVectors(Number(variableCount)).filter((model) =>
      clauses.every((clause) => clause.some((literal) => holds(model, literal))),
    );
    expect(models).toHaveLength(1);
    const values = lines
      .filter((line) => /^c (input|good|faulty) /.test(line))
      .map((line) => line.split(' '))
      .map(([, word, literal, net]) => `${word} ${net}=${Number(holds(models[0], Number(literal)))}`);
    expect(values).toEqual(['input a=0', 'input b=0', 'good n=1', 'good y=1', 'faulty y=0']);
  });
});

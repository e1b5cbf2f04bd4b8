import fc from 'fast-check';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { Random } from '../../../src/base/util/random.js';
import { BuiltinSolver } from '../../../src/sat/solvers/builtin.js';
import { CadicalSolver } from '../../../src/sat/solvers/cadical.js';
import { MinisatSolver } from '../../../src/sat/solvers/minisat.js';
import { OffloadedSolver, OUTSIDE_SOLVERS } from '../../../src/sat/solvers/offload.js';
import type { Cnf, Solver } from '../../../src/sat/solvers/solver.js';

const SOLVERS: [string, () => Solver][] = [
  ['the built-in solver', () => new BuiltinSolver()],
  ['CaDiCaL', () => new CadicalSolver()],
  ['MiniSat', () => new MinisatSolver()],
];
const AMPLE = { conflicts: 10_000_000 };

type Clauses = number[][];

function formula(variableCount: number, clauses: Clauses): Cnf {
  const clauseStart = [0];
  for (const clause of clauses) clauseStart.push(clauseStart[clauseStart.length - 1] + clause.length);
  return { variableCount, clauseStart: Int32Array.from(clauseStart), literals: Int32Array.from(clauses.flat()) };
}

function satisfies(clauses: Clauses, value: (variable: number) => number): boolean {
  return clauses.every((clause) => clause.some((literal) => value(literal >> 1) === 1 - (literal & 1)));
}

function isSatisfiable(variableCount: number, clauses: Clauses): boolean {
  for (let code = 0; code < 2 ** variableCount; code++) {
    if (satisfies(clauses, (variable) => (code >> variable) & 1)) return true;
  }
  return false;
}

/** Near the ratio where half of all formulas are satisfiable. Literals repeat, and some variables go unused. */
function randomClauses(random: Random, variableCount: number, lengths: number[], ratio: number): Clauses {
  return Array.from({ length: Math.round(variableCount * ratio) }, () =>
    Array.from({ length: lengths[random.below(lengths.length)] }, () => random.below(variableCount * 2)),
  );
}

/** One more pigeon than holes: unsatisfiable, and exponentially hard. */
function pigeonhole(holes: number): Cnf {
  const clauses: Clauses = [];
  const sits = (pigeon: number, hole: number): number => (pigeon * holes + hole) * 2;
  for (let pigeon = 0; pigeon <= holes; pigeon++) {
    clauses.push(Array.from({ length: holes }, (_, hole) => sits(pigeon, hole)));
    for (let other = 0; other < pigeon; other++) {
      for (let hole = 0; hole < holes; hole++) clauses.push([sits(pigeon, hole) + 1, sits(other, hole) + 1]);
    }
  }
  return formula((holes + 1) * holes, clauses);
}

/** Returns whether the solver found a model, having checked it. */
async function solveChecked(solver: Solver, variableCount: number, clauses: Clauses): Promise<boolean> {
  const answer = await solver.solve(formula(variableCount, clauses), AMPLE);
  if (answer.status !== 'satisfiable') {
    expect(answer.status).toBe('unsatisfiable');
    return false;
  }
  expect(answer.model).toHaveLength(variableCount);
  expect(answer.model.every((value) => value <= 1)).toBe(true);
  expect(satisfies(clauses, (variable) => answer.model[variable])).toBe(true);
  return true;
}

afterEach(() => vi.restoreAllMocks());

describe.each(SOLVERS)('%s', (_name, makeSolver) => {
  it('agrees with enumeration', async () => {
    const solver = makeSolver();
    const verdicts = new Set<boolean>();
    const agrees = fc.asyncProperty(fc.noShrink(fc.noBias(fc.nat())), async (seed) => {
      const random = new Random(seed);
      const used = 1 + random.below(11);
      const clauses = randomClauses(random, used, [1, 2, 2, 3, 3, 3, 3, 3, 3, 4, 5], 1 + random.below(4));
      const found = await solveChecked(solver, used + random.below(3), clauses);
      expect(found).toBe(isSatisfiable(used, clauses));
      verdicts.add(found);
    });
    await fc.assert(agrees, { seed: 1, numRuns: 200 });
    expect(verdicts.size).toBe(2);
  });

  it.each<[string, number, Clauses, boolean]>([
    ['no variables', 0, [], true],
    ['no clauses', 3, [], true],
    ['only an empty clause', 0, [[]], false],
    ['an empty clause among others', 2, [[0, 2], [], [1]], false],
    ['a repeated literal', 1, [[1, 1, 1]], true],
    ['a tautology', 1, [[0, 1], [1]], true],
    ['opposed units', 1, [[0], [1]], false],
    ['a very long clause', 20_000, [Array.from({ length: 20_000 }, (_, variable) => variable * 2)], true],
  ])('handles %s', async (_case, variableCount, clauses, expected) => {
    expect(await solveChecked(makeSolver(), variableCount, clauses)).toBe(expected);
  });

  it('gives up at its budget, and has the whole of the next one', async () => {
    const solver = makeSolver();
    expect(await solver.solve(pigeonhole(7), { conflicts: 0 })).toEqual({ status: 'unknown', limit: 'budget' });
    expect(await solver.solve(pigeonhole(12), { conflicts: 500 })).toEqual({ status: 'unknown', limit: 'budget' });
    expect(await solver.solve(pigeonhole(7), AMPLE)).toEqual({ status: 'unsatisfiable' });
  });

  it('stops when asked, and only for that solve', async () => {
    const solver = makeSolver();
    let polls = 0;
    const answer = await solver.solve(pigeonhole(12), { ...AMPLE, shouldStop: () => ++polls > 3 });
    expect(answer).toEqual({ status: 'unknown', limit: 'stopped' });
    expect(await solver.solve(pigeonhole(5), AMPLE)).toEqual({ status: 'unsatisfiable' });
  });
});

describe.each(['cadical', 'minisat'] as const)('%s, moved to a thread', (name) => {
  it('gives the very answers that it gives in place', async () => {
    const limits = { ...AMPLE, shouldStop: () => false };
    for (let seed = 0; seed < 6; seed++) {
      const cnf = formula(120, randomClauses(new Random(seed), 120, [3], 4.26));
      const inPlace = await new OUTSIDE_SOLVERS[name]().solve(cnf, limits);
      expect(await new OffloadedSolver(name, 0).solve(cnf, limits)).toEqual(inPlace);
    }
  });

  it('hears a stop that needs a turn of the event loop', async () => {
    const signal = AbortSignal.timeout(100);
    const limits = { conflicts: 2e9, shouldStop: () => signal.aborted };
    const answer = await new OffloadedSolver(name, 0).solve(pigeonhole(20), limits);
    expect(answer).toEqual({ status: 'unknown', limit: 'stopped' });
  });
});

it('gets one verdict from all solvers on formulas that need search', async () => {
  const solvers = SOLVERS.map(([, makeSolver]) => makeSolver());
  const seen = new Set<boolean>();
  for (let seed = 0; seed < 20; seed++) {
    const clauses = randomClauses(new Random(seed), 120, [3], 4.26);
    const verdicts = new Set(await Promise.all(solvers.map((solver) => solveChecked(solver, 120, clauses))));
    expect(verdicts.size).toBe(1);
    for (const verdict of verdicts) seen.add(verdict);
  }
  expect(seen.size).toBe(2);
});

it.each([
  ['CaDiCaL', new CadicalSolver(), 2 ** 28],
  ['MiniSat', new MinisatSolver(), 2 ** 22],
])('%s runs out of memory quietly, and recovers', async (_name, solver, variableCount) => {
  const log = vi.spyOn(console, 'log');
  const error = vi.spyOn(console, 'error');
  const handlers = process.listenerCount('uncaughtException');
  const answer = await solver.solve(formula(variableCount, [[0]]), AMPLE);
  expect(answer).toEqual({ status: 'unknown', limit: 'memory' });
  expect(await solveChecked(solver, 2, [[0, 2], [1]])).toBe(true);
  expect(log).not.toHaveBeenCalled();
  expect(error).not.toHaveBeenCalled();
  expect(process.listenerCount('uncaughtException')).toBe(handlers);
  expect(process.exitCode).toBeUndefined();
});

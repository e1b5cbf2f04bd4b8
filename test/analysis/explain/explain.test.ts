import { expect, it } from 'vitest';
import { findChain } from '../../../src/analysis/explain/chain.js';
import { explainFault } from '../../../src/analysis/explain/explain.js';
import { Naming } from '../../../src/analysis/explain/naming.js';
import { viewOf } from '../../../src/design/circuit/structure.js';
import { parseFault } from '../../../src/faults/one-fault.js';
import { VERDICT_WORDS, Verdict } from '../../../src/faults/verdict.js';
import { explain, formatExplanation, loadCircuit, parseCircuit, untestable } from '../../../src/index.js';
import { CaseCone } from '../../../src/sat/cnf/case-cone.js';
import { findCore } from '../../../src/sat/cnf/core.js';
import { BuiltinSolver } from '../../../src/sat/solvers/builtin.js';
import type { Cnf } from '../../../src/sat/solvers/solver.js';
import { unrestrictedProblem } from '../../../src/tester/protocol/unrestricted.js';
import { benchmarkCircuit, exampleCircuit } from '../../support/files.js';
import { splitCases, trueVerdict } from '../../support/judge.js';
import { everyStuckAt } from '../../support/random-circuits.js';
import { forSeeds, forSeedsAsync } from '../../support/seeds.js';
import { CaseJudge, randomProblem } from './judge.js';

const SETTINGS = { solver: 'auto', budget: 1e6 } as const;

/** `never` compares a parity with its inverse, which takes a case split to see. */
const TWIN_PARITY = `INPUT(a)\nINPUT(b)\nINPUT(c)\nOUTPUT(z)\nOUTPUT(y)
p = XOR(a, b)\nq = XNOR(a, b)\nnever = XNOR(p, q)\nz = OR(never, c)\ny = NAND(p, c)`;

it('gives the true verdict, and evidence that holds, for faults of every shape', async () => {
  const seen = new Set<string>();
  await forSeedsAsync(50, async (seed) => {
    const { view, faults } = randomProblem(seed, 8, { maxInputs: 5 });
    for (const fault of faults) {
      const { status, reason, cases } = await explainFault(view, fault, SETTINGS);
      expect({ status, reason }).toEqual(VERDICT_WORDS[trueVerdict(view.circuit, fault, 0)]);
      expect(cases).toHaveLength(status === 'detected' ? 1 : fault.caseStart[1]);
      for (const explained of cases) {
        const { test, steps, conflict, unsafeTest } = explained;
        const kinds = Object.entries({ test, steps, conflict, unsafeTest }).filter(([, evidence]) => evidence);
        expect(kinds).toHaveLength(1);
        seen.add(kinds[0][0]);
        const judge = new CaseJudge(view, fault, explained);
        if (test) judge.checkTest(test);
        if (steps) judge.checkChain(steps);
        if (conflict) judge.checkConflict(conflict);
        if (!unsafeTest) continue;
        const index = explained.case - 1;
        const bare = { ...fault, caseStart: Int32Array.of(index, index + 1), isGuarded: fault.isGuarded.map(() => 0) };
        new CaseJudge(view, bare, explained).checkTest(unsafeTest);
      }
    }
  });
  expect([...seen].sort()).toEqual(['conflict', 'steps', 'test', 'unsafeTest']);
});

it('makes chains in which every step follows, by every rule', () => {
  const rules = new Set<string>();
  forSeeds(30, (seed) => {
    const { view } = randomProblem(seed, 0);
    const faults = everyStuckAt(view.circuit);
    const naming = new Naming(view, unrestrictedProblem(view.circuit, faults));
    for (let index = 0; index < faults.faultCount; index++) {
      // An output gate is no site that a user can name.
      if (view.circuit.outputs.includes(index >> 1)) continue;
      const chain = findChain(new CaseCone(view.circuit, faults, index));
      if (!chain) continue;
      const steps = naming.steps(chain);
      new CaseJudge(view, faults, { case: index + 1, reason: 'unpropagatable' }).checkChain(steps);
      for (const { rule } of steps) rules.add(rule);
    }
  });
  expect([...rules].sort().join(' ')).toBe('blocked contradiction difference excitation gate passage stop unreached');
});

it('shrinks any untestable case to a set of which each member is needed', async () => {
  const solver = new BuiltinSolver();
  const search = { solve: (cnf: Cnf) => solver.solve(cnf, { conflicts: 1e6 }), shouldStop: () => false };
  let gateCount = 0;
  await forSeedsAsync(80, async (seed) => {
    const { view, faults } = randomProblem(seed, 6, { maxInputs: 4, maxGates: 14 });
    for (const fault of faults.map((each) => splitCases({ ...each, isGuarded: each.isGuarded.map(() => 0) }))) {
      for (let index = 0; index < fault.faultCount; index++) {
        const verdict = trueVerdict(view.circuit, fault, index);
        if (verdict === Verdict.Detected) continue;
        const question = verdict === Verdict.Unexcitable ? 'excitation' : 'detection';
        const cone = new CaseCone(view.circuit, fault, index, question);
        const core = await findCore(cone, search);
        const judge = new CaseJudge(view, fault, { case: index + 1, ...VERDICT_WORDS[verdict] });
        judge.checkConflict(new Naming(view, unrestrictedProblem(view.circuit, fault)).conflict(core));
        gateCount += core.gates.length;
      }
    }
  });
  expect(gateCount).toBeGreaterThan(200);
});

it('has a judge that rejects a chain with a wrong value or a missing reason', async () => {
  const circuit = await loadCircuit(exampleCircuit('consensus_mux'));
  const [explained] = (await explain(circuit, 'both sa0')).cases;
  const judge = new CaseJudge(viewOf(circuit), parseFault(viewOf(circuit), 'both sa0', {}).list, explained);
  const { steps = [] } = explained;
  expect(steps).toHaveLength(9);
  judge.checkChain(steps);
  for (const step of steps) {
    const damage = step.value === undefined ? { from: step.from.slice(1) } : { value: 1 - step.value };
    expect(() => judge.checkChain(steps.map((each) => (each === step ? { ...step, ...damage } : each)))).toThrow();
  }
});

it('names just the gates that conflict, where implication is not enough', async () => {
  const explanation = await explain(parseCircuit(TWIN_PARITY), 'never sa0');
  expect(explanation).toMatchObject({ status: 'untestable', reason: 'unexcitable' });
  expect(formatExplanation(explanation)).toContain(
    'Each is needed:\n  p = XOR(a, b)\n  q = XNOR(a, b)\n  never = XNOR(p, q)\n',
  );
});

it('claims nothing once the budget is spent or the search is stopped', async () => {
  const circuit = parseCircuit(TWIN_PARITY);
  const bare = { case: 1, conditions: [], forces: [{ site: 'never', value: 0 }] };
  const spent = await explain(circuit, 'never sa0', { solver: 'builtin', budget: 0 });
  expect(spent.cases).toEqual([{ ...bare, status: 'aborted', reason: 'budget' }]);
  const stopped = await explain(circuit, 'never sa0', { signal: AbortSignal.abort() });
  expect(stopped.cases).toEqual([{ ...bare, status: 'undetected', reason: '' }]);
});

it('agrees with the untestable command on faults of every model', async () => {
  const circuit = await loadCircuit(exampleCircuit('consensus_mux'));
  for (const model of ['stuck-at', 'gate-exhaustive', 'pseudo-functional', 'bridge', 'x-fault'] as const) {
    for (const { fault, status, reason } of (await untestable(circuit, { model, sample: 15, threads: 1 })).faults) {
      expect(await explain(circuit, fault)).toMatchObject({ fault, model, status, reason });
    }
  }
});

it('explains a deep chain without recursion', async () => {
  const depth = 12_000;
  const chain = Array.from({ length: depth }, (_, at) => `n${at + 1} = NOT(n${at})`);
  const circuit = parseCircuit(['INPUT(n0)', 'OUTPUT(z)', ...chain, `z = AND(n0, n${depth})`].join('\n'));
  expect((await explain(circuit, 'n1 sa1')).cases[0].test?.path).toHaveLength(depth + 1);
  expect((await explain(circuit, 'n1 sa0')).cases[0].steps?.length).toBeLessThan(10);
  expect((await explain(circuit, 'z/2 sa1')).cases[0].steps?.length).toBeGreaterThan(depth);
});

it('makes chains that hold in c1908', async (context) => {
  const circuit = await loadCircuit(benchmarkCircuit(context, 'c1908'));
  const redundant = [...(await untestable(circuit, { threads: 1 })).faults].filter((it) => it.status === 'untestable');
  let chains = 0;
  for (const { fault } of redundant) {
    const [explained] = (await explain(circuit, fault)).cases;
    if (!explained.steps) continue;
    new CaseJudge(viewOf(circuit), parseFault(viewOf(circuit), fault, {}).list, explained).checkChain(explained.steps);
    chains++;
  }
  expect(chains).toBeGreaterThan(redundant.length / 2);
});

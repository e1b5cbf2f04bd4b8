import { join } from 'node:path';
import { expect, it } from 'vitest';
import { PrunedCircuit } from '../../../src/analysis/simplify/pruned-circuit.js';
import { rebuild } from '../../../src/analysis/simplify/rebuild.js';
import { WindowProver } from '../../../src/analysis/simplify/window-prover.js';
import { Random } from '../../../src/base/util/random.js';
import { type GateGraph, siteDriver } from '../../../src/design/circuit/gate-graph.js';
import { cutScan } from '../../../src/design/circuit/scan-cut.js';
import { viewOf } from '../../../src/design/circuit/structure.js';
import { formatBench } from '../../../src/design/netlist/export/write-bench.js';
import { SiteNames } from '../../../src/faults/lists/sites.js';
import { atpg, type LoadedCircuit, loadCircuit, parseCircuit, simplify, writeCircuit } from '../../../src/index.js';
import { BuiltinSolver } from '../../../src/sat/solvers/builtin.js';
import { abcFindsEquivalent } from '../../support/abc.js';
import { benchmarkCircuit, scratchFolder } from '../../support/files.js';
import { allVectors, detects, faultyValues, goodResponse } from '../../support/naive-simulator.js';
import { everyStuckAt } from '../../support/random-circuits.js';
import { randomScanBench } from '../../support/random-scan.js';
import { forSeedsAsync } from '../../support/seeds.js';

function truthTable(circuit: GateGraph): string[] {
  return allVectors(circuit.inputCount).map((vector) => goodResponse(circuit, vector).join(''));
}

function gatesOf(circuit: LoadedCircuit): string[] {
  return [...formatBench(viewOf(circuit).design)].filter((line) => line.includes('=')).map((line) => line.trim());
}

it('keeps the function, ports and flip-flops, and leaves only the untestable faults that it reports', async () => {
  let removed = 0;
  await forSeedsAsync(100, async (seed) => {
    const original = parseCircuit(randomScanBench(seed, { maxGates: 40 }));
    const { circuit, summary } = await simplify(original, { threads: 1 });
    const view = viewOf(circuit);
    expect([circuit.inputs, circuit.outputs]).toEqual([original.inputs, original.outputs]);
    expect(circuit.counts.flipFlops).toBe(original.counts.flipFlops);
    expect(viewOf(original).design.netNames).toEqual(expect.arrayContaining([...view.design.netNames]));
    expect(truthTable(view.circuit)).toEqual(truthTable(viewOf(original).circuit));

    const faults = everyStuckAt(view.circuit);
    const vectors = allVectors(view.circuit.inputCount);
    const sites = new SiteNames(view);
    const left = [...faults.forces.keys()].filter((at) => !vectors.some((it) => detects(view.circuit, faults, at, it)));
    const nets = new Set(left.map((force) => sites.name(siteDriver(view.circuit, force >> 1))));
    expect(nets).toEqual(new Set([...summary.unusedInputs, ...summary.constantOutputs]));
    removed += summary.removals.length;
  });
  expect(removed).toBeGreaterThan(200);
});

it('judges each fault on the circuit as the ties before it left it', async () => {
  const solver = new BuiltinSolver();
  const answers = new Set<boolean>();
  await forSeedsAsync(60, async (seed) => {
    const view = viewOf(parseCircuit(randomScanBench(seed, { maxInputs: 5, maxGates: 80 })));
    const { circuit } = view;
    const pruned = new PrunedCircuit(circuit);
    const prover = new WindowProver(pruned, (cnf) => solver.solve(cnf, { conflicts: 1e6 }));
    const random = new Random(seed);
    const tied: number[] = [];
    function tableWith(forces: number[]): string[] {
      const list = {
        ...everyStuckAt(circuit),
        forces: Int32Array.from(forces),
        forceStart: Int32Array.of(0, forces.length),
      };
      return allVectors(circuit.inputCount).map((vector) => {
        const values = faultyValues(circuit, list, 0, vector);
        return circuit.outputs.map((output) => values[output]).join('');
      });
    }
    const expected = truthTable(circuit);
    for (let tries = 0; tries < 25; tries++) {
      const force = random.below((circuit.gateCount + circuit.fanin.length) * 2);
      if (!pruned.canTie(force >> 1)) continue;
      const isRedundant = await prover.isRedundant(force >> 1, force & 1);
      expect(isRedundant).toBe(tableWith([...tied, force]).join() === expected.join());
      answers.add(isRedundant);
      if (!isRedundant) continue;
      pruned.tie(force >> 1, force & 1);
      tied.push(force);
    }
    expect(truthTable(cutScan(rebuild(view, pruned)).circuit)).toEqual(expected);
  });
  expect(answers.size).toBe(2);
});

it('removes only one of two gates that each make the other redundant', async () => {
  const text = 'INPUT(a)\nINPUT(b)\nOUTPUT(z)\none = AND(a, b)\ntwo = AND(b, a)\nboth = OR(one, two)\nz = BUFF(both)';
  const { circuit, summary } = await simplify(parseCircuit(text));
  expect(summary.removals).toEqual([{ net: 'two', value: 0 }]);
  expect(gatesOf(circuit)).toEqual(['one = AND(a, b)', 'z = BUFF(one)']);
});

it('propagates constants and drops dead logic along a deep chain', async () => {
  const chain = (name: string): string[] =>
    Array.from({ length: 20_000 }, (_, at) => `${name}${at + 1} = NOT(${name}${at})`);
  const lines = ['INPUT(a)', 'INPUT(dead0)', 'OUTPUT(z)', 'one0 = vdd', 'z = XOR(a, one20000)'];
  const { circuit, summary } = await simplify(parseCircuit([...lines, ...chain('one'), ...chain('dead')].join('\n')));
  expect(gatesOf(circuit)).toEqual(['z = NOT(a)']);
  expect(summary.unusedInputs).toEqual(['dead0']);
});

it('leaves an aborted fault in place, and reports it', async () => {
  const gates = ['p = XOR(a, b)', 'q = XNOR(a, b)', 'never = XNOR(p, q)', 'z = OR(never, c)'];
  const original = parseCircuit(
    ['INPUT(a)', 'INPUT(b)', 'INPUT(c)', 'OUTPUT(a)', 'OUTPUT(b)', 'OUTPUT(z)', ...gates].join('\n'),
  );
  const { circuit, summary } = await simplify(original, { solver: 'builtin', budget: 0 });
  expect(summary.aborted).toContain('never sa0');
  expect(gatesOf(circuit)).toEqual(gates);
  expect(gatesOf((await simplify(original)).circuit)).toEqual(['z = BUFF(c)']);
});

it('gives an equivalent circuit when it is stopped part way', async () => {
  const original = parseCircuit(randomScanBench(7, { maxGates: 200 }));
  const whole = await simplify(original, { threads: 1 });
  const controller = new AbortController();
  const { circuit, summary } = await simplify(original, {
    threads: 1,
    signal: controller.signal,
    onProgress: ({ stage, done }) => stage === 'prove' && done > 0 && controller.abort(),
  });
  expect(summary.interrupted).toBe(true);
  expect(summary.removals.length).toBeGreaterThan(0);
  expect(summary.removals.length).toBeLessThan(whole.summary.removals.length);
  expect(truthTable(viewOf(circuit).circuit)).toEqual(truthTable(viewOf(original).circuit));
});

it.for(['c2670', 'c7552', 's9234'])('leaves %s equivalent for ABC, with no redundant logic', async (name, context) => {
  const [file, out] = [benchmarkCircuit(context, name), join(scratchFolder(), 'simple.bench')];
  const { circuit, summary } = await simplify(await loadCircuit(file), { threads: 1 });
  await writeCircuit(circuit, out);
  expect(summary.after.gates).toBeLessThan(summary.before.gates);
  const { faults } = await atpg(await loadCircuit(out), { effort: 'fast', threads: 1 });
  const left = [...faults].filter(({ status }) => status !== 'detected').map(({ fault }) => fault.split(' ')[0]);
  expect(new Set(left)).toEqual(new Set([...summary.unusedInputs, ...summary.constantOutputs]));
  expect(abcFindsEquivalent(context, [[file, out]])).toEqual([true]);
});

import { describe, expect, it } from 'vitest';
import { Random } from '../../src/base/util/random.js';
import { viewOf } from '../../src/design/circuit/structure.js';
import type { NamedFaults } from '../../src/faults/lists/named-faults.js';
import { BRIDGE_KINDS, type Bridge } from '../../src/faults/models/bridge/bridge.js';
import { bridgeLister } from '../../src/faults/models/bridge/chosen.js';
import { VERDICT_WORDS, Verdict } from '../../src/faults/verdict.js';
import {
  InputError,
  type LoadedCircuit,
  loadCircuit,
  MEASURES,
  type PatternSet,
  parseCircuit,
  type RankedBridge,
  type RankOptions,
  rank,
} from '../../src/index.js';
import { allFourWay, meetsBridge } from '../analysis/rank/naive-ranking.js';
import { exampleCircuit, scratchFile } from '../support/files.js';
import { trueVerdict } from '../support/judge.js';
import { detects, goodValues } from '../support/naive-simulator.js';
import { randomBench, randomVectors } from '../support/random-circuits.js';
import { forSeedsAsync } from '../support/seeds.js';

function faultsOf(loaded: LoadedCircuit, bridges: Bridge[]): NamedFaults {
  const view = viewOf(loaded);
  return bridgeLister(view)(bridges);
}

function namesOf(loaded: LoadedCircuit, bridges: Bridge[]): string[] {
  const faults = faultsOf(loaded, bridges);
  return bridges.map((_, fault) => faults.name(fault));
}

function patternSet({ inputs, outputs }: LoadedCircuit, vectors: Uint8Array[]): PatternSet {
  return { inputs, outputs, patterns: vectors.map((vector) => ({ stimulus: vector.join('') })) };
}

/** What the naive simulator says of each bridge. */
function expected(loaded: LoadedCircuit, bridges: Bridge[], vectors: Uint8Array[], measure: string) {
  const { circuit } = viewOf(loaded);
  const { list, name, unrestricted } = faultsOf(loaded, bridges);
  const good = vectors.map((vector) => goodValues(circuit, vector));
  return bridges.map((bridge, fault) => {
    const detections = vectors.filter((vector, at) => detects(circuit, list, fault, vector, good[at])).length;
    const count =
      measure === 'necessary' ? good.filter((values) => meetsBridge(circuit, bridge, values)).length : detections;
    const verdict = trueVerdict(circuit, list, fault);
    // A feedback bridge is redundant if it has no test with its loop in either state.
    const open = verdict === Verdict.NoSafeTest && unrestricted ? trueVerdict(circuit, unrestricted(), fault) : verdict;
    return { fault: name(fault), ...VERDICT_WORDS[open === Verdict.Detected ? verdict : open], count, detections };
  });
}

function expectHardestFirst(bridges: readonly RankedBridge[]): void {
  expect(bridges.map((bridge) => bridge.rank)).toEqual(bridges.map((_, at) => at + 1));
  const counts = bridges.map(({ count }) => count);
  expect(counts).toEqual(counts.toSorted((first, second) => first - second));
  const difficulties = bridges.map(({ difficulty }) => difficulty);
  expect(difficulties).toEqual(difficulties.toSorted((first, second) => second - first));
}

function meanCount(bridges: readonly RankedBridge[]): number {
  return bridges.reduce((sum, { count }) => sum + count, 0) / bridges.length;
}

describe.each(MEASURES)('rank by the %s measure', (measure) => {
  it('selects different non-feedback bridges, with the counts and classes that enumeration gives', async () => {
    await forSeedsAsync(30, async (seed) => {
      const circuit = parseCircuit(randomBench(seed, { maxInputs: 5 }));
      const vectors = randomVectors(circuit.inputs.length, 1 + (seed % 40), seed);
      const all = allFourWay(viewOf(circuit).circuit);
      const byName = new Map(namesOf(circuit, all).map((name, at) => [name, all[at]]));
      const { bridges } = await rank(circuit, { top: 25, measure, patterns: patternSet(circuit, vectors) });

      const names = bridges.map(({ fault }) => fault);
      expect(new Set(names).size).toBe(Math.min(25, all.length));
      const chosen = names.flatMap((name) => byName.get(name) ?? []);
      expect(bridges).toMatchObject(expected(circuit, chosen, vectors, measure));
      expectHardestFirst(bridges);
    });
  });

  it('gives every bridge when more are wanted than there are', async () => {
    await forSeedsAsync(15, async (seed) => {
      const circuit = parseCircuit(randomBench(seed));
      const { bridges } = await rank(circuit, { top: 100_000, measure, random: 64 });
      const all = namesOf(circuit, allFourWay(viewOf(circuit).circuit));
      expect(bridges.map(({ fault }) => fault).sort()).toEqual(all.sort());
    });
  });

  it('ranks a list of any kinds, feedback included, and keeps its order in the table', async () => {
    await forSeedsAsync(25, async (seed) => {
      const circuit = parseCircuit(randomBench(seed, { maxInputs: 5 }));
      const { netGate } = viewOf(circuit);
      const random = new Random(seed, 3);
      const listed = Array.from({ length: 20 }, (_, at): Bridge => {
        const a = random.below(netGate.length);
        const b = (a + 1 + random.below(netGate.length - 1)) % netGate.length;
        return { a: netGate[a], b: netGate[b], kind: BRIDGE_KINDS[at % BRIDGE_KINDS.length] };
      });
      const vectors = randomVectors(circuit.inputs.length, 6, seed);
      const faults = scratchFile('list.txt', namesOf(circuit, listed).join('\n'));
      const result = await rank(circuit, { faults, top: 7, measure, patterns: patternSet(circuit, vectors) });

      expect(result.faults).toMatchObject(expected(circuit, listed, vectors, measure));
      const sorted = result.faults.toSorted((first, second) => first.rank - second.rank);
      expectHardestFirst(sorted);
      expect(result.bridges).toEqual(sorted.slice(0, 7));
    });
  });

  it('comes close to ranking all pairs, with mostly testable bridges on many nets', async () => {
    const circuit = await loadCircuit(exampleCircuit('alu8'));
    const faults = scratchFile('all.txt', namesOf(circuit, allFourWay(viewOf(circuit).circuit)).join('\n'));
    const testable = ({ status }: RankedBridge): boolean => status === 'detected';
    const all = (await rank(circuit, { faults, measure })).bridges.filter(testable);
    const { bridges } = await rank(circuit, { top: 200, measure });

    const chosen = bridges.filter(testable);
    expect(chosen.length).toBeGreaterThanOrEqual(160);
    expect(meanCount(chosen)).toBeLessThanOrEqual(all[Math.floor(all.length / 50)].count);
    expect(meanCount(chosen)).toBeLessThan(meanCount(all) / 10);
    expect(new Set(chosen.map(({ fault }) => fault.split(' ')[1])).size).toBeGreaterThan(20);
  });
});

describe('rank', () => {
  const inputs = Array.from({ length: 24 }, (_, at) => `i${at}`);
  const declared = inputs.flatMap((name) => [`INPUT(${name})`, `OUTPUT(${name})`]);

  it('finds two busy nets that almost never differ', async () => {
    const gates = [`rare = AND(${inputs.slice(2, 22)})`, 'p = XOR(i0, i1)', 'q = XOR(i0, i1, rare)'];
    const circuit = parseCircuit([...declared, 'OUTPUT(p)', 'OUTPUT(q)', ...gates].join('\n'));
    const { bridges } = await rank(circuit, { top: 12 });
    const twins = bridges.filter(({ fault }) => /^[pq] [pq] /.test(fault));
    expect(twins).toMatchObject(Array(4).fill({ status: 'detected', count: 0 }));
  });

  it('passes over constant aggressors, redundant victims and copies of one signal', async () => {
    const gates = ['zero = XOR(i0, i0)', 'unused = AND(i1, i2)', 'p = NOT(i3)', 'q = NOT(i3)'];
    const circuit = parseCircuit([...declared, 'OUTPUT(zero)', 'OUTPUT(p)', 'OUTPUT(q)', ...gates].join('\n'));
    const { summary } = await rank(circuit, { top: 40 });
    expect(summary.faults).toMatchObject({ total: 40, detected: 40 });
  });

  it('repeats for a seed, and differs for another', async () => {
    const circuit = await loadCircuit(exampleCircuit('alu8'));
    const first = await rank(circuit, { top: 50, seed: 7 });
    expect(await rank(circuit, { top: 50, seed: 7 })).toEqual(first);
    expect((await rank(circuit, { top: 50, seed: 8 })).bridges).not.toEqual(first.bridges);
  });

  it('reports no half-counted bridge when it is stopped early', async () => {
    const circuit = await loadCircuit(exampleCircuit('alu8'));
    const controller = new AbortController();
    const onProgress = (): void => controller.abort();
    const { summary, bridges } = await rank(circuit, { top: 50, signal: controller.signal, onProgress });
    expect({ interrupted: summary.interrupted, bridges }).toEqual({ interrupted: true, bridges: [] });
  });

  it.each([
    [{}, /number of bridges/],
    [{ top: 0 }, /top must be/],
    [{ top: 1, measure: 'necesary' }, /"necessary"/],
    [{ top: 1, random: 2 ** 31 }, /at most \d+ vectors/],
    [{ top: 1, random: 8, patterns: { inputs: [], outputs: [], patterns: [] } }, /not both/],
  ])('refuses %j', async (options, message) => {
    const result = rank(await loadCircuit(exampleCircuit('full_adder')), options as RankOptions);
    await expect(result).rejects.toThrow(InputError);
    await expect(result).rejects.toThrow(message);
  });
});

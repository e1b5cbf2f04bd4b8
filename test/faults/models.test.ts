import { describe, expect, it } from 'vitest';
import { Random } from '../../src/base/util/random.js';
import { atpg, type FaultOptions, type FaultRecord, parseCircuit, simulate } from '../../src/index.js';
import { scratchFile } from '../support/files.js';
import { randomBench } from '../support/random-circuits.js';
import { forSeedsAsync } from '../support/seeds.js';
import { defectOf, Netlist } from './defects.js';

/** Every other circuit has a flip-flop in place of an input. */
function benchOf(seed: number, maxGates = 14): string {
  const text = randomBench(seed, { maxInputs: 5, maxGates });
  const last = [...text.matchAll(/^(\w+) =/gm)].at(-1)?.[1];
  return seed % 2 === 0 ? text : text.replace('INPUT(n0)', `n0 = DFF(${last})`);
}

/** Holds `atpg` and `simulate` to the judge, on every input vector. `lineOf` spells out a fault's name. */
async function judged(text: string, options: FaultOptions, lineOf = (name: string) => name): Promise<FaultRecord[]> {
  const netlist = new Netlist(text);
  const circuit = parseCircuit(text);
  const good = new Map(netlist.everyStimulus().map((stimulus) => [stimulus, netlist.settle(stimulus)]));
  const generated = await atpg(circuit, { ...options, threads: 1 });
  const stimuli = generated.patterns.patterns.map(({ stimulus }) => stimulus);
  const few = [...good.keys()].filter((_, at) => at % 11 === 1);
  const patterns = { ...generated.patterns, patterns: few.map((stimulus) => ({ stimulus })) };
  const graded = await simulate(circuit, { ...options, patterns });

  const records = [...generated.faults];
  const wrong = records.filter(({ fault, status, reason }, at) => {
    const cases = lineOf(fault)
      .split('|')
      .map((line) => defectOf(netlist, line));
    const tests = [...good].flatMap(([stimulus, values]) =>
      cases.some((defect) => netlist.detects(stimulus, values, defect)) ? stimulus : [],
    );
    if (few.some((stimulus) => tests.includes(stimulus)) !== (graded.faults.get(at).status === 'detected')) return true;
    if (tests.length > 0) return status !== 'detected' || !stimuli.some((stimulus) => tests.includes(stimulus));
    const [a, b] = fault.split(' ');
    const isLoop = netlist.nets.includes(b) && netlist.isFeedback(a, b);
    if (reason === 'no-safe-test') return !isLoop;
    if (isLoop) return [...good].some(([stimulus, values]) => netlist.mayShow(stimulus, values, cases[0], a, b));
    const isExcited = [...good.values()].some((values) => cases.some((defect) => netlist.excites(values, defect)));
    return status !== 'untestable' || reason !== (isExcited ? 'unpropagatable' : 'unexcitable');
  });
  expect(wrong, text).toEqual([]);
  expect(new Set(records.map(({ fault }) => fault)).size).toBe(records.length);
  return records;
}

function sum(numbers: number[]): number {
  return numbers.reduce((total, number) => total + number, 0);
}

function subsets<T>(items: T[], most: number): T[][] {
  const found: T[][] = [[]];
  for (const item of items)
    found.push(...found.filter(({ length }) => length < most).map((subset) => [...subset, item]));
  return found;
}

describe('each model against exhaustive simulation of its defects', () => {
  it('gate-exhaustive', () =>
    forSeedsAsync(25, async (seed) => {
      const netlist = new Netlist(benchOf(seed));
      const records = await judged(benchOf(seed), { model: 'gate-exhaustive' });
      const rows = [...netlist.gates.values()].map(({ operands }) => 2 ** operands.length);
      expect(records).toHaveLength(2 * netlist.inputs.length + sum(rows));
    }));

  it('pseudo-functional, on the largest cones', () =>
    forSeedsAsync(25, async (seed) => {
      const netlist = new Netlist(benchOf(seed));
      const coneInputs = 1 + (seed % 4);
      const records = await judged(benchOf(seed), { model: 'pseudo-functional', coneInputs });
      for (const root of netlist.gates.keys()) {
        const behind = [...netlist.cone(root)].slice(1);
        const sizes = subsets(behind, coneInputs)
          .map((cut) => netlist.cone(root, cut))
          .filter((cone) => !netlist.inputs.some((input) => cone.has(input)))
          .map((cone) => cone.size);
        const own = records.filter(({ fault }) => fault.startsWith(`${root} `));
        const cut = own[0]?.fault.match(/\w+(?==)/g) ?? [];
        expect(own).toHaveLength(sizes.length === 0 ? 0 : 2 ** cut.length);
        expect(cut.length).toBeLessThanOrEqual(coneInputs);
        if (sizes.length > 0) expect(netlist.cone(root, cut).size).toBe(Math.max(...sizes));
      }
    }));

  it('x-fault', () =>
    forSeedsAsync(25, async (seed) => {
      const netlist = new Netlist(benchOf(seed));
      const widths = netlist.nets.map((net) => netlist.sinks(net).length).filter((width) => width >= 2 && width <= 6);
      if (widths.length === 0) {
        await expect(judged(benchOf(seed), { model: 'x-fault' })).rejects.toThrow('there are no x-fault faults');
        return;
      }
      const records = await judged(benchOf(seed), { model: 'x-fault' });
      expect(records).toHaveLength(sum(widths.map((width) => 2 ** width - 1)));
    }));

  it('conditional', () =>
    forSeedsAsync(25, async (seed) => {
      const netlist = new Netlist(benchOf(seed));
      const random = new Random(seed, 9);
      const sites = netlist.nets.flatMap((net) => [net, ...netlist.sinks(net)]);
      const some = (names: string[], count: number): string[] =>
        Array.from({ length: count }, () => names[random.below(names.length)]);
      const valued = (names: Iterable<string>): string =>
        [...names].map((name) => `${name}=${random.below(2)}`).join(' ');
      const faultCase = (): string =>
        `${valued(some(netlist.nets, random.below(4)))} -> ${valued(new Set(some(sites, 1 + random.below(4))))}`;
      const lines = Array.from(
        { length: 40 },
        (_, at) => `${at}: ${Array.from({ length: 1 + random.below(3) }, faultCase).join(' | ')}`,
      );
      const faults = scratchFile('faults.cms', lines.join('\n'));
      const records = await judged(benchOf(seed), { model: 'conditional', faults }, (name) => lines[Number(name)]);
      expect(records.map(({ fault }) => fault)).toEqual(lines.map((_, at) => String(at)));
    }));

  it.each([
    ['four-way', 4],
    ['and', 1],
    ['or', 1],
    ['dom', 2],
  ] as const)('%s bridges between all pairs, loops included', async (bridgeKind, perPair) => {
    const reasons = new Set<string>();
    await forSeedsAsync(14, async (seed) => {
      const { length } = new Netlist(benchOf(seed, 11)).nets;
      const records = await judged(benchOf(seed, 11), { model: 'bridge', bridgeKind });
      expect(records).toHaveLength(((length * (length - 1)) / 2) * perPair);
      for (const { reason } of records) reasons.add(reason);
    });
    expect([...reasons].sort()).toEqual(['', 'no-safe-test', 'unexcitable', 'unpropagatable']);
  });

  it('all in one run', () =>
    forSeedsAsync(8, async (seed) => {
      const model = ['stuck-at', 'gate-exhaustive', 'pseudo-functional', 'bridge', 'x-fault'] as const;
      const records = await judged(benchOf(seed), { model, sample: 30, seed });
      expect(records.length).toBeLessThanOrEqual(30 * model.length);
    }));
});

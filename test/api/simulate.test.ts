import { describe, expect, it } from 'vitest';
import { simulate } from '../../src/api/simulate.js';
import { InputError } from '../../src/base/io/errors.js';
import type { Progress } from '../../src/base/util/progress.js';
import type { RunResult } from '../../src/report/result.js';
import { loadCircuit, parseCircuit } from '../../src/run/job/load.js';
import type { SimulateOptions } from '../../src/run/options/table.js';
import type { PatternSet } from '../../src/tester/protocol/pattern-set.js';
import { exampleCircuit } from '../support/files.js';

const circuit = parseCircuit('INPUT(a)\nINPUT(b)\nOUTPUT(sum)\nOUTPUT(carry)\nsum = XOR(a, b)\ncarry = AND(a, b)');

function patterns(...rows: string[]): PatternSet {
  const split = rows.map((row) => row.split(' '));
  return {
    inputs: circuit.inputs,
    outputs: circuit.outputs,
    patterns: split.map(([stimulus, response]) => ({ stimulus, response })),
  };
}

function detected(result: RunResult): string[] {
  return [...result.faults].flatMap(({ fault, status }) => (status === 'detected' ? fault : [])).sort();
}

describe('simulate', () => {
  it('finds what a pattern detects, and gives its response', async () => {
    const result = await simulate(circuit, { patterns: patterns('00') });
    expect(detected(result)).toEqual(['a sa1', 'b sa1', 'carry sa1', 'sum sa1', 'sum/1 sa1', 'sum/2 sa1']);
    expect(result.summary.faults).toEqual({ total: 14, detected: 6, untestable: 0, aborted: 0, undetected: 8 });
    expect(result.patterns?.patterns).toEqual([{ stimulus: '00', response: '00' }]);
    expect(result.summary).toMatchObject({ patterns: 1, wrongResponses: 0, interrupted: false });
  });

  it('credits a pattern with X only for what holds whatever the X is', async () => {
    const result = await simulate(circuit, { patterns: patterns('0x') });
    expect(detected(result)).toEqual(['carry sa1']);
    expect(result.patterns?.patterns).toEqual([{ stimulus: '0X', response: 'X0' }]);
  });

  it('reports the first wrong bit of each wrong response', async () => {
    const result = await simulate(circuit, { patterns: patterns('11 01', '11 10', '10 X1', '10 XX', '0X 00', '01') });
    expect(result.wrongResponses).toEqual([
      { pattern: 2, output: 'sum', expected: '1', actual: '0' },
      { pattern: 3, output: 'carry', expected: '1', actual: '0' },
      { pattern: 5, output: 'sum', expected: '0', actual: 'X' },
    ]);
    expect(result.summary.wrongResponses).toBe(3);
  });

  it('checks responses after the last fault is dropped, and gives their lines', async () => {
    const set = patterns('00', '01', '10', ...new Array(1000).fill('11 01'), '11 00');
    const numbered = set.patterns.map((pattern, index) => ({ ...pattern, line: index + 5 }));
    const result = await simulate(circuit, { patterns: { ...set, patterns: numbered } });
    expect(result.summary.faultCoverage).toBe(100);
    expect(result.wrongResponses).toEqual([{ pattern: 1004, line: 1008, output: 'carry', expected: '0', actual: '1' }]);
  });

  it('matches bits by name', async () => {
    const swapped = { ...patterns('10 01'), inputs: ['b', 'a'], outputs: ['carry', 'sum'] };
    const result = await simulate(circuit, { patterns: swapped });
    expect(result.wrongResponses).toEqual([]);
    expect(result.patterns?.patterns).toEqual([{ stimulus: '01', response: '10' }]);
  });

  it('counts every detection without dropping', async () => {
    const result = await simulate(circuit, { patterns: patterns(...new Array(600).fill('00')), drop: false });
    expect(result.summary.detections).toMatchObject({ least: 600, mean: 600 });
  });

  it('counts a repeated pattern once with detect', async () => {
    const given = await simulate(circuit, { patterns: patterns('00', '01', '00', '10', '11', '01'), detect: 2 });
    const counts = Object.fromEntries([...given.faults].map(({ fault, detections }) => [fault, detections]));
    expect(counts).toMatchObject({ 'carry sa0': 1, 'sum sa0': 2, 'carry sa1': 3 });
    for (const source of [{}, { lfsr: '5,3' }]) {
      const made = await simulate(circuit, { random: 5000, detect: 2, ...source });
      expect([...made.faults]).toEqual([...given.faults]);
    }
  });

  it.each([
    [['0X', '00', '01'], 2],
    [['0X', 'X0'], 1],
    [['1X', 'X0'], 1],
    [['0X', '10', '0X'], 2],
    [['XX', 'X0', '01'], 2],
  ])('counts of %j only the %i that differ however X is filled', async (rows, count) => {
    const { faults } = await simulate(circuit, { patterns: patterns(...rows), detect: 2 });
    expect([...faults].find(({ fault }) => fault === 'carry sa1')?.detections).toBe(count);
  });

  it('gives the coverage that each first part of the set has', async () => {
    const rows = ['XX', '00', '00', '11', '11', '01', '01'];
    const { curve, summary } = await simulate(circuit, { patterns: patterns(...rows) });
    expect(curve.map((point) => point.patterns)).toEqual([2, 4, 6, 7]);
    for (const point of curve) {
      const part = (await simulate(circuit, { patterns: patterns(...rows.slice(0, point.patterns)) })).summary;
      expect(point).toMatchObject({ detected: part.faults.detected, coverage: part.faultCoverage });
    }
    expect(summary.curve).toEqual([{ patterns: 1, detected: 0, coverage: 0 }, curve[3]]);
  });

  it('ends at the period of an LFSR, and reports it', async () => {
    const { summary } = await simulate(circuit, { random: 2e9, lfsr: [2, 1], lfsrSeed: 3n, detect: 1 });
    expect(summary).toMatchObject({ patterns: 2e9, lfsrPeriod: 3, settings: { lfsr: 'x^2+x+1', lfsrSeed: '0x3' } });
  });

  it('gives intervals that hold the true coverage as often as they promise', async () => {
    const alu = await loadCircuit(exampleCircuit('alu8'));
    const options = { random: 20, lfsr: '16,14,13,11', lfsrSeed: 0xace1 };
    const whole = (await simulate(alu, options)).summary;
    expect(whole).not.toHaveProperty('interval');
    let held = 0;
    for (let seed = 0; seed < 300; seed++) {
      const { interval, population } = (await simulate(alu, { ...options, sample: 200, seed, confidence: 80 })).summary;
      expect(population).toBe(whole.faults.total);
      if (interval && interval.low <= whole.faultCoverage && whole.faultCoverage <= interval.high) held++;
    }
    expect(held / 300).toBeGreaterThan(0.76);
    expect(held / 300).toBeLessThan(0.93);
  });

  it('grades an empty set', async () => {
    const { summary } = await simulate(circuit, { patterns: patterns(), drop: false });
    expect(summary).toMatchObject({ patterns: 0, faultCoverage: 0, detections: { least: 0, mean: 0 } });
  });

  it('repeats random patterns for a seed', async () => {
    const run = async (seed: number) => (await simulate(circuit, { random: 2000, seed, drop: false })).summary;
    expect(await run(1)).toEqual(await run(1));
    expect((await run(1)).detections).not.toEqual((await run(2)).detections);
  });

  it('reports progress up to the last pattern', async () => {
    const reports: Progress[] = [];
    await simulate(circuit, { random: 1500, drop: false, onProgress: (progress) => reports.push(progress) });
    expect(reports.length).toBeGreaterThan(2);
    expect(reports.at(-1)).toEqual({ stage: 'simulate', done: 1500, total: 1500, patterns: 1500 });
  });

  it('lets the event loop run, and stops on a signal with what it knows', async () => {
    const controller = new AbortController();
    setImmediate(() => controller.abort());
    const random = 2 ** 31 - 1;
    const { summary } = await simulate(circuit, { random, drop: false, signal: controller.signal });
    expect(summary).toMatchObject({ interrupted: true, faultCoverage: 100 });
    expect(summary.patterns).toBeLessThan(random);
  });

  it.each<[unknown, string]>([
    [undefined, 'either patterns or'],
    [{ random: 1, patterns: patterns('00') }, 'not both'],
    [{ random: 0 }, 'random must be'],
    [{ random: 1, drop: 'no' }, 'drop must be'],
    [{ lfsr: '4,3' }, 'give --random N'],
    [{ random: 1, lfsrSeed: 1 }, 'needs --lfsr'],
    [{ random: 1, confidence: 90 }, 'needs --sample'],
    [{ random: 1, sample: 5, confidence: 0.95 }, 'must be a percentage'],
    [{ random: 1, sample: 5, confidence: 100 }, 'must be a percentage'],
    [{ patterns: 'patterns.txt' }, 'must be a pattern set'],
    [{ patterns: patterns('000') }, 'wrong width'],
    [{ patterns: patterns('02') }, 'not 0, 1 or X'],
    [{ patterns: { ...patterns('00'), inputs: ['a', 'c'] } }, 'no input "c"'],
  ])('rejects bad options (%#)', async (options, message) => {
    const run = simulate(circuit, options as SimulateOptions);
    await expect(run).rejects.toThrow(InputError);
    await expect(run).rejects.toThrow(message);
  });
});

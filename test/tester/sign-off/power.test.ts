import { expect, it } from 'vitest';
import { atpg, compact } from '../../../src/index.js';
import { compile, needTools } from '../rules/icarus-run.js';
import { load, MODELS, randomChip, written } from './support.js';

const { verilog } = randomChip(5, 60, 150);

/** From the text alone: in percent, each load's differing neighbours, and the cells that its unload shows changed. */
function toggles(stil: string) {
  const chains = Array.from(
    stil.matchAll(/ScanLength (\d+);\s+ScanIn "(\w+)";\s+ScanOut "(\w+)";\s+ScanInversion (\d)/g),
  );
  const calls = stil.split(/^ {2}"(?=pattern|chain test|last)/m).slice(1);
  const data = (call: string, signal: string) => new RegExp(`"${signal}" = (\\w+)`).exec(call)?.[1] ?? '';
  return calls.slice(0, -1).map((call, at) => {
    let [shift, capture] = [0, 0];
    for (const [, length, input, output, inversion] of chains) {
      const [loaded, unloaded] = [data(call, input), data(calls[at + 1], output)];
      shift += [...loaded].filter((bit, place) => place > 0 && bit !== loaded[place - 1]).length;
      capture += [...loaded.slice(-length)].filter(
        (bit, place) => 'LH'[Number(bit) ^ Number(inversion)] !== unloaded[place],
      ).length;
    }
    return { isPattern: call.startsWith('pattern'), shift: (100 * shift) / 58, capture: (100 * capture) / 60 };
  });
}

it('keeps both limits in every pattern and in the chain test, and reports the peaks', async (context) => {
  needTools(context, 'iverilog');
  const circuit = load(verilog);
  const free = await written(circuit);
  expect(free.summary.power.shiftPeak).toBeGreaterThan(40);
  for (const options of [{}, { effort: 'high' }, { fill: 'adjacent' }, { detect: 2 }]) {
    const { text, summary, folder } = await written(circuit, { shiftToggle: 25, captureToggle: 30, ...options });
    const counted = toggles(text('patterns.stil'));
    const peak = (kind: string) => Math.max(...counted.map((it) => it[kind]));
    expect(counted.filter(({ isPattern }) => isPattern).length).toBe(summary.patterns);
    expect(peak('shift')).toBeLessThanOrEqual(25);
    expect(peak('capture')).toBeLessThanOrEqual(30);
    expect(summary.power.shiftPeak).toBeCloseTo(peak('shift'), 1);
    expect(summary.power.capturePeak).toBeCloseTo(peak('capture'), 1);
    expect(summary.testCoverage).toBeGreaterThan(free.summary.testCoverage - 1);
    expect(compile(folder, MODELS + verilog)().at(-1)).toMatch(/^PASS/);
  }
});

it('leaves a fault not detected, with its cause, where no test keeps the limit', async () => {
  const { summary } = await atpg(load(verilog), { shiftToggle: 0, threads: 1 });
  expect(summary.power?.shiftPeak).toBe(0);
  expect(summary.reasons.power).toBe(summary.faults.aborted);
  expect(summary.causes).toContainEqual(expect.objectContaining({ class: 'ND', kind: 'power' }));
});

it('refuses given patterns that are over a limit, and open bits', async () => {
  const circuit = load(verilog);
  const { patterns } = await atpg(circuit, { threads: 1 });
  await expect(atpg(circuit, { patterns, shiftToggle: 10 })).rejects.toThrow(/given pattern \d+ .* over a limit/);
  await expect(compact(circuit, { patterns, captureToggle: 5 })).rejects.toThrow(/given pattern \d+ .* over a limit/);
  await expect(atpg(circuit, { fill: 'x', shiftToggle: 10 })).rejects.toThrow(/--fill x/);
});

it('fills along the chains, through their inversions', async () => {
  const circuit = load(verilog);
  const cubes = await atpg(circuit, { fill: 'x', sample: 3, threads: 1 });
  const { text } = await written(circuit, { patterns: cubes.patterns.fill('adjacent'), sample: 3 });
  const cares = cubes.patterns.patterns.map(({ stimulus }) => stimulus.slice(6).replaceAll('X', '').length);
  for (const [at, { shift }] of toggles(text('patterns.stil'))
    .filter((it) => it.isPattern)
    .entries())
    expect((shift * 58) / 100).toBeLessThanOrEqual(cares[at] + 1);
});

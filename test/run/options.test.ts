import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, vi } from 'vitest';
import * as library from '../../src/index.js';
import { checked } from '../../src/run/options/call.js';
import { TABLE } from '../../src/run/options/table.js';
import { exampleCircuit, ROOT, scratchFolder } from '../support/files.js';

const { atpg, loadCircuit, simulate } = library;
const alu = () => loadCircuit(exampleCircuit('alu8'));

it.each(Object.keys(TABLE))('%s refuses an unknown option, and suggests the nearest', (name) => {
  const [key] = Object.keys(TABLE[name]);
  expect(() => checked(name, { [`${key}x`]: 1 })).toThrow(`unknown option "${key}x"; did you mean "${key}"?`);
});

it.each([
  [{ checkpoint: { folder: 'a', intervall: 1 } }, 'unknown option "checkpoint.intervall"; did you mean "interval"?'],
  [{ shard: { index: 1 } }, 'shard.count is needed'],
  [{ faults: { file: 'a', modle: 'open' } }, 'did you mean "model"?'],
  [{ tune: { batchSiz: 1 } }, 'did you mean "batchSize"?'],
  [{ tune: { batchShare: 2 } }, 'tune.batchShare must be a number above 0 and at most 1'],
  [{ hold: ['a0=1'] }, '"hold" is an option of loadCircuit'],
])('refuses %j', async (options, message) => {
  await expect(atpg(await alu(), options)).rejects.toThrow(message);
});

it("warns of another function's option", async () => {
  const onWarning = vi.fn();
  await simulate(await alu(), { random: 10, effort: 'high', onWarning });
  expect(onWarning.mock.calls).toEqual([['simulate does not take "effort", which has no effect there']]);
});

it('tunes the engine, gives its statistics, and resumes only with the same tuning', async () => {
  const circuit = await alu();
  const tune = { secondaryWork: 1, movingWork: 1 };
  const { summary, stats } = await atpg(circuit, { tune, stats: true });
  expect(summary.patterns).toBeGreaterThan((await atpg(circuit)).summary.patterns);
  expect(summary.settings['tune.movingWork']).toBe(1);
  expect(stats.some(({ attempts, successes, work }) => attempts >= successes && work > 0)).toBe(true);
  const checkpoint = { folder: scratchFolder(), resume: true };
  await atpg(circuit, { tune, checkpoint, signal: AbortSignal.abort() });
  await expect(atpg(circuit, { checkpoint })).rejects.toThrow(
    '--tune was movingWork=1,secondaryWork=1 and is now not given',
  );
});

it('exports all that the first release did', () => {
  const released = readFileSync(join(ROOT, 'test/compatibility/release-0.1.0/exports.txt'), 'utf8').trim().split('\n');
  const index = readFileSync(join(ROOT, 'src/index.ts'), 'utf8');
  expect(released).toHaveLength(126);
  expect(
    released.filter((it) =>
      it.startsWith('type ') ? !new RegExp(`\\b${it.slice(5)}\\b`).test(index) : !(it in library),
    ),
  ).toEqual([]);
});

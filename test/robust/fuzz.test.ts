import { expect, it } from 'vitest';
import { fuzz } from '../../bench/support/fuzz.js';
import { type Sample, writeSamples } from '../../bench/support/fuzz-samples.js';
import { InputError } from '../../src/index.js';
import { scratchFile, scratchFolder } from '../support/files.js';

const MUTANTS = 100;

it('answers each mutant of each format with a result or a located error', { timeout: 120_000 }, async () => {
  for (const [name, sample] of await writeSamples(scratchFolder())) {
    await sample.read();
    const { failures, accepted, refused } = await fuzz(sample, 0, MUTANTS);
    expect(failures, name).toEqual([]);
    // Mutants that all fail at the first line would prove little.
    expect(Math.min(accepted, refused), name).toBeGreaterThan(0);
  }
});

it.each([['stuck-at.faults', 11_060]])('passes on %s at seed %i, where a long run failed', async (name, seed) => {
  const sample = (await writeSamples(scratchFolder())).get(name) as Sample;
  expect(await fuzz(sample, seed, seed + 1)).toMatchObject({ refused: 1, failures: [] });
});

it.each([
  ['not an input error', () => new TypeError('a defect')],
  ['no file', () => new InputError('bad')],
  ['no such line', (file: string) => new InputError('bad', { file, line: 1e6 })],
])('counts as a failure: %s', async (flaw, error) => {
  const file = scratchFile('sample', 'a b\n');
  const { failures } = await fuzz({ file, read: () => Promise.reject(error(file)) }, 0, 1);
  expect(failures).toEqual([expect.stringContaining(flaw)]);
});

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { holdsGeneratedTests, writeResults } from '../../src/api/output/save.js';
import { Verdict } from '../../src/faults/verdict.js';
import { folderContent, scratchFolder } from '../support/files.js';
import { resultWith } from '../support/results.js';

const GENERATED = resultWith([Verdict.Detected]);

function graded(stimulus: string, file?: string) {
  const patterns = { inputs: ['a', 'q'], outputs: ['z', 'z'], patterns: [{ stimulus, response: '00' }], file };
  return { ...resultWith([Verdict.Undetected]), patterns, curve: [] };
}

describe('writeResults', () => {
  it('writes the three usual files, and more on request', async () => {
    const folder = scratchFolder();
    const { written } = await writeResults(GENERATED, folder, { write: ['atalanta'] });
    const content = folderContent(folder);
    expect(written).toEqual(['summary.json', 'faults.csv', 'patterns.txt', 'patterns.test']);
    expect(Object.keys(content).sort()).toEqual(written.toSorted());
    expect(JSON.parse(content['summary.json'])).toEqual(GENERATED.summary);
    expect(holdsGeneratedTests(folder)).toBe(true);
  });

  it("removes its own stale pattern files, but not the user's", async () => {
    const folder = scratchFolder();
    await writeResults(GENERATED, folder, { write: ['atalanta'] });
    await writeResults(GENERATED, folder);
    expect(folderContent(folder)).not.toHaveProperty(['patterns.test']);
    writeFileSync(join(folder, 'patterns.test'), '* mine');
    await writeResults(GENERATED, folder);
    expect(folderContent(folder)['patterns.test']).toBe('* mine');
  });

  it("writes the curve, and removes it once it is stale, but not the user's", async () => {
    const folder = scratchFolder();
    await writeResults({ ...graded('00'), curve: [{ patterns: 1, detected: 2, coverage: 50 }] }, folder);
    expect(folderContent(folder)['curve.csv']).toBe('patterns,detected,coverage\n1,2,50.00\n');
    await writeResults(GENERATED, folder);
    expect(folderContent(folder)).not.toHaveProperty(['curve.csv']);
    writeFileSync(join(folder, 'curve.csv'), 'x,y');
    await writeResults(GENERATED, folder);
    expect(folderContent(folder)['curve.csv']).toBe('x,y');
  });

  it('never lets a graded result replace generated patterns', async () => {
    const folder = scratchFolder();
    await writeResults(GENERATED, folder);
    const before = folderContent(folder)['patterns.txt'];
    expect((await writeResults(graded('00'), folder)).kept).toEqual(['patterns.txt']);
    await writeResults({ ...graded('00'), patterns: undefined }, folder);
    expect(folderContent(folder)['patterns.txt']).toBe(before);
  });

  it('replaces earlier graded patterns, unless they are the ones that it graded', async () => {
    const folder = scratchFolder();
    await writeResults(graded('00'), folder);
    await writeResults(graded('01'), folder);
    await writeResults(graded('10', `${folder}/./patterns.txt`), folder);
    expect(folderContent(folder)['patterns.txt']).toMatch(/\n01 00\n$/);
    expect(holdsGeneratedTests(folder)).toBe(false);
  });

  it('refuses when the graded file has the name of a result', async () => {
    const folder = scratchFolder();
    writeFileSync(join(folder, 'faults.csv'), '00');
    await expect(writeResults(graded('00', join(folder, 'faults.csv')), folder)).rejects.toThrow('would overwrite');
    expect(folderContent(folder)).toEqual({ 'faults.csv': '00' });
  });

  it('rejects an unknown output before it writes anything', async () => {
    const folder = scratchFolder();
    await expect(writeResults(GENERATED, folder, { write: ['atlanta' as never] })).rejects.toThrow('mean "atalanta"');
    expect(folderContent(folder)).toEqual({});
  });
});

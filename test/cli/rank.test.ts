// These run dist/cli.cjs, which `npm test` builds first.
import { spawnSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, describe, expect, it } from 'vitest';
import { exampleCircuit, folderContent, ROOT, scratchFolder } from '../support/files.js';

const CLI = join(ROOT, 'dist', 'cli.cjs');
const ALU = exampleCircuit('alu8');
const MUX = exampleCircuit('consensus_mux');

let cwd: string;
beforeEach(() => {
  cwd = scratchFolder();
});

function dchain(...args: string[]) {
  return spawnSync(process.execPath, [CLI, ...args], { cwd, encoding: 'utf8' });
}

function written(folder: string): Record<string, string> {
  return folderContent(join(cwd, folder));
}

function rows(text: string): string[] {
  return text.split('\n').filter((line) => line !== '' && !line.startsWith('#'));
}

describe('dchain rank', () => {
  it('writes a list on which atpg gives the same verdicts', () => {
    const { status, stdout, stderr } = dchain('rank', ALU, '--top', '300', '--random', '64', '-o', 'hard', '--json');
    expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
    const files = written('hard');
    expect(Object.keys(files).sort()).toEqual(['bridges.txt', 'faults.csv', 'summary.json']);
    expect(stdout).toBe(files['summary.json']);
    expect(JSON.parse(stdout)).toMatchObject({ model: 'bridge', faults: { total: 300 }, ranking: { selected: 300 } });
    expect(files['bridges.txt']).toMatch(/^(#.*\n)+(\S+ \S+ dom[01] # difficulty \d+\.\d\d, (un)?testable.*\n){300}$/);

    expect(dchain('atpg', ALU, '--model', 'bridge', '--faults', 'hard/bridges.txt', '-o', 'tests').status).toBe(0);
    const verdicts = (csv: string): string[][] => rows(csv).map((row) => row.split(',').slice(0, 3));
    expect(verdicts(written('tests')['faults.csv'])).toEqual(verdicts(files['faults.csv']));
  });

  it('ranks a given list, and passes its weights on', () => {
    writeFileSync(join(cwd, 'list.txt'), 'a b and 0.25\nselect both dom0 1e-9\n');
    const { status, stdout } = dchain('rank', MUX, '--faults', 'list.txt', '--top', '1');
    expect(status).toBe(0);
    expect(stdout).toMatch(/not propagatable +1\n.*total +2\n.*selected +1\n/s);
    const files = written('results/consensus_mux');
    expect(rows(files['bridges.txt'])).toEqual([expect.stringMatching(/^select both dom0 1e-9 # .*unpropagatable/)]);
    expect(files['faults.csv']).toMatch(
      /,rank,weight,class\na b and,detected,.*,2,0.25,DT\nselect both dom0,untestable,.*,1,1e-9,UR\n$/,
    );
  });

  it('grades with the patterns of atpg, and leaves its results alone', () => {
    dchain('atpg', ALU);
    const before = written('results/alu8');
    const { status, stderr } = dchain('rank', ALU, '--top', '10', '--patterns', 'results/alu8/patterns.txt');
    expect(status).toBe(0);
    expect(stderr).toContain(join('results', 'alu8', 'rank'));
    expect(written('results/alu8')).toEqual(before);
    const patternsIn = (files: Record<string, string>): number => JSON.parse(files['summary.json']).patterns;
    expect(patternsIn(written('results/alu8/rank'))).toBe(patternsIn(before));
  });

  it("never replaces the list that it reads, nor unasked a user's own", () => {
    const folder = 'results/consensus_mux';
    mkdirSync(join(cwd, folder), { recursive: true });
    writeFileSync(join(cwd, folder, 'bridges.txt'), 'a b\n');
    expect(dchain('rank', MUX, '--top', '3').status).toBe(0);
    const { status, stderr } = dchain('rank', MUX, '--faults', `${folder}/bridges.txt`, '-o', folder);
    expect({ status, stderr }).toEqual({ status: 2, stderr: expect.stringContaining('would overwrite') });
    expect(written(folder)).toEqual({ 'bridges.txt': 'a b\n' });
  });

  it('exits 2 with nothing to do, or on a bad line', () => {
    expect(dchain('rank', MUX)).toMatchObject({ status: 2, stderr: expect.stringContaining('--top N') });
    writeFileSync(join(cwd, 'list.txt'), 'a b\nselct a\n');
    const { status, stderr } = dchain('rank', MUX, '--faults', 'list.txt');
    expect({ status, stderr }).toEqual({ status: 2, stderr: expect.stringMatching(/list\.txt:2.*"select"/) });
  });
});

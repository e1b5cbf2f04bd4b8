// These run dist/cli.cjs, which `npm test` builds first.
import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, describe, expect, it } from 'vitest';
import { Random } from '../../../src/base/util/random.js';
import { readState } from '../../../src/run/checkpoint/format.js';
import { folderContent, ROOT, scratchFolder } from '../../support/files.js';
import { ALU, CLI, dchain } from './support.js';

const RUN = ['atpg', ALU, '-o', 'out'];
const EAGER = [...RUN, '--checkpoint-interval', '0'];
const RESULTS = ['faults.csv', 'patterns.txt', 'summary.json'];
const WRITING = 'writeFileSync,fsyncSync,linkSync,renameSync,unlinkSync';

let cwd: string;
beforeEach(() => {
  cwd = scratchFolder();
});

const content = () => folderContent(join(cwd, 'out'));

function plainResults() {
  expect(dchain(cwd, RUN).status).toBe(0);
  return content();
}

function expectToFinish(plain: Record<string, string>) {
  const { status, stderr } = dchain(cwd, [...RUN, '--resume']);
  expect(status, stderr).toBe(0);
  expect(Object.keys(content()).sort()).toEqual(RESULTS);
  expect(content()['faults.csv']).toBe(plain['faults.csv']);
  return stderr;
}

describe('dchain atpg', () => {
  it.each(['SIGINT', 'SIGTERM'])('writes what is known and a checkpoint on %s', (signal) => {
    const plain = plainResults();
    const { status, stderr } = dchain(cwd, EAGER, { mishap: `${signal}:renameSync:3` });
    expect(status).toBe(130);
    expect(stderr).toContain('add --resume');
    const { interrupted, patterns, faults } = JSON.parse(folderContent(join(cwd, 'out', 'unfinished'))['summary.json']);
    expect(content()).toMatchObject(plain);
    expect(interrupted).toBe(true);
    expect(faults.undetected).toBeGreaterThan(0);
    expect(expectToFinish(plain)).toContain(`resumed with ${patterns} patterns`);
  });

  it('survives SIGKILL at seeded moments within its writing', () => {
    const plain = plainResults();
    const random = new Random(1);
    let saved = 0;
    for (let round = 0; round < 6; round++) {
      const killed = dchain(cwd, [...EAGER, '--resume'], { mishap: `SIGKILL:${WRITING}:${12 + random.below(10)}` });
      expect(killed.signal).toBe('SIGKILL');
      expect(content()).toMatchObject(plain);
      const { patterns } = readState(join(cwd, 'out', 'checkpoint.dchain'), '');
      expect(patterns.length).toBeGreaterThan(saved);
      saved = patterns.length;
    }
    expect(expectToFinish(plain)).toContain(`resumed with ${saved} patterns`);
  });

  it('keeps every file whole, and the checkpoint, if it is killed while results are replaced', () => {
    const plain = plainResults();
    dchain(cwd, EAGER, { mishap: 'SIGINT:renameSync:3' });
    for (let moment = 1; moment <= 7; moment += 2) {
      expect(dchain(cwd, [...RUN, '--resume'], { mishap: `SIGKILL:linkSync,renameSync:${moment}` }).signal).toBe(
        'SIGKILL',
      );
      expect(readdirSync(join(cwd, 'out'))).toEqual(expect.arrayContaining([...RESULTS, 'checkpoint.dchain']));
    }
    expectToFinish(plain);
  });

  it('reports a limit on file size, and leaves earlier results and the checkpoint as they were', () => {
    dchain(cwd, EAGER, { mishap: 'SIGINT:renameSync:3' });
    const before = content();
    const limited = ['-c', 'ulimit -f 1; exec "$@"', 'sh', process.execPath, CLI, ...EAGER, '--resume'];
    const { status, stderr } = spawnSync('sh', limited, { cwd, encoding: 'utf8' });
    expect(status).toBe(2);
    expect(stderr).toMatch(
      /^warning: .*checkpoint.dchain: cannot write: .*\nerror: .*larger than the system allows\n$/,
    );
    expect(content()).toEqual(before);
  });

  it.each([
    ['ENOSPC:fsyncSync:2', 'the disk is full'],
    ['EDQUOT:renameSync:3', 'the disk quota is used up'],
    ['EACCES:accessSync:1', 'permission denied'],
  ])('changes nothing on %s', (mishap, reason) => {
    dchain(cwd, EAGER, { mishap: 'SIGINT:renameSync:3' });
    const before = content();
    const { status, stderr } = dchain(cwd, [...RUN, '--resume'], { mishap });
    expect(status).toBe(2);
    expect(stderr).toContain(`cannot write: ${reason}`);
    expect(content()).toEqual(before);
  });

  it('replaces results where the file system has no links', () => {
    const plain = plainResults();
    expect(dchain(cwd, RUN, { mishap: 'EPERM:linkSync:1' }).status).toBe(0);
    expect(content()).toEqual(plain);
  });

  it('says when there is nothing to resume, and when a checkpoint is passed over', () => {
    expect(dchain(cwd, [...RUN, '--resume']).stderr).toContain('had no checkpoint');
    dchain(cwd, EAGER, { mishap: 'SIGINT:renameSync:3' });
    expect(dchain(cwd, RUN).stderr).toContain('this run replaces the checkpoint');
    expect(existsSync(join(cwd, 'out', 'checkpoint.dchain'))).toBe(false);
  });
});

// These files were written by the first release with format 1. Never write them anew.
describe('stored files of format 1', () => {
  beforeEach(() => {
    cpSync(join(ROOT, 'test', 'run', 'checkpoint', 'format-1'), cwd, { recursive: true });
    expect(dchain(cwd, ['atpg', 'vote.bench', '-o', 'plain']).status).toBe(0);
  });
  const verdicts = (folder: string) => folderContent(join(cwd, folder))['faults.csv'];

  it('resume', () => {
    expect(dchain(cwd, ['atpg', 'vote.bench', '--resume', '-o', 'stopped']).stderr).toMatch(/resumed with [1-9]/);
    expect(verdicts('stopped')).toBe(verdicts('plain'));
  });

  it('merge', () => {
    expect(dchain(cwd, ['merge', '.', '-o', 'merged']).stderr).toBe('');
    expect(verdicts('merged')).toBe(verdicts('plain'));
  });
});

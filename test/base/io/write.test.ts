import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../../src/base/io/errors.js';
import { checkWritable, type OutputFile, writeFileSet } from '../../../src/base/io/write.js';
import { folderContent, scratchFile, scratchFolder } from '../../support/files.js';

function file(name: string, ...pieces: string[]): OutputFile {
  return { name, pieces };
}

/** Fails as a full disk does, after enough text that some of it has been written. */
function* fillsTheDisk(): Generator<string> {
  yield 'x'.repeat(200_000);
  throw Object.assign(new Error('ENOSPC'), { code: 'ENOSPC', syscall: 'write' });
}

describe('writeFileSet', () => {
  it('makes folders and writes files longer than a chunk', () => {
    const folder = join(scratchFolder(), 'a', 'b');
    const pieces = Array.from({ length: 30_000 }, (_, index) => `é${index}\n`);
    writeFileSet(folder, [{ name: 'long', pieces }, file('empty')]);
    expect(folderContent(folder)).toEqual({ long: pieces.join(''), empty: '' });
  });

  it('replaces and removes only what it is told to', () => {
    const folder = scratchFolder();
    writeFileSet(folder, [file('a', 'old'), file('stale', 'old'), file('other', 'old')]);
    writeFileSet(folder, [file('a', 'new')], ['stale', 'absent']);
    expect(folderContent(folder)).toEqual({ a: 'new', other: 'old' });
  });

  it('leaves earlier results whole when the disk fills', () => {
    const folder = scratchFolder();
    writeFileSet(folder, [file('a', 'old'), file('b', 'old')]);
    const attempt = () => writeFileSet(folder, [file('a', 'new'), { name: 'b', pieces: fillsTheDisk() }]);
    expect(attempt).toThrow(new InputError('cannot write: the disk is full', { file: join(folder, 'b') }));
    expect(folderContent(folder)).toEqual({ a: 'old', b: 'old' });
  });

  it('puts files back when a later one cannot be replaced', () => {
    const folder = scratchFolder();
    writeFileSet(folder, [file('a', 'old'), file('stale', 'old')]);
    mkdirSync(join(folder, 'b'));
    expect(() => writeFileSet(folder, [file('a', 'new'), file('b', 'new')], ['stale'])).toThrow(/b: .*is a folder/);
    expect(folderContent(folder)).toEqual({ a: 'old', stale: 'old' });
  });

  it('leaves no new folder behind after a failure', () => {
    const folder = scratchFolder();
    expect(() => writeFileSet(join(folder, 'a', 'b'), [{ name: 'c', pieces: fillsTheDisk() }])).toThrow(InputError);
    expect(readdirSync(folder)).toEqual([]);
  });

  it('reports a file that stands where a folder should', () => {
    expect(() => writeFileSet(join(scratchFile('taken', ''), 'out'), [file('a')])).toThrow(/cannot write: .*is a file/);
  });
});

describe('checkWritable', () => {
  it('passes a folder that can be made, without making it, and fails one under a file', () => {
    const folder = scratchFolder();
    checkWritable(join(folder, 'a', 'b'));
    expect(readdirSync(folder)).toEqual([]);
    writeFileSync(join(folder, 'a'), '');
    expect(() => checkWritable(join(folder, 'a', 'b'))).toThrow(/is a file, not a folder/);
  });
});

import { readdirSync, unlinkSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished, vi } from 'vitest';
import { FileSet, writeFileSet } from '../../../src/base/io/write.js';
import { hiddenName } from '../../../src/base/io/writer.js';
import { folderContent, scratchFolder } from '../../support/files.js';

// This process's id, which says nothing about the other host.
const FOREIGN = `other-host_1.${process.pid}.abc`;

it.each([-60, 60, -4.8])("outlasts another host's lock that is stamped %d s from now, and spares its files", (age) => {
  const folder = scratchFolder();
  const [lock, waiting] = [hiddenName(FOREIGN, 'lock'), hiddenName(FOREIGN, '0.new')];
  for (const name of [lock, waiting]) writeFileSync(join(folder, name), '');
  const stamp = Date.now() / 1000 + age;
  utimesSync(join(folder, lock), stamp, stamp);
  writeFileSet(folder, [{ name: 'a', pieces: ['new'] }]);
  expect(folderContent(folder)).toEqual({ a: 'new', [waiting]: '' });
});

it('changes nothing once its lock was taken while it stood still', () => {
  const folder = scratchFolder();
  const set = new FileSet(folder);
  set.add([{ name: 'a', pieces: ['late'] }]);
  onTestFinished(() => void vi.useRealTimers());
  function standStill() {
    for (const name of readdirSync(folder)) if (name.endsWith('.lock')) unlinkSync(join(folder, name));
    writeFileSet(folder, [{ name: 'a', pieces: ['other'] }]);
    vi.setSystemTime(Date.now() + 60_000);
    return {};
  }
  expect(() => set.commit(standStill)).toThrow('another run took this folder');
  expect(folderContent(folder).a).toBe('other');
});

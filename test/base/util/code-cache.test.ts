import { join } from 'node:path';
import { expect, it } from 'vitest';
import { packCodeCache, readCodeCache } from '../../../src/base/util/code-cache.js';
import { scratchFile, scratchFolder } from '../../support/files.js';

const [SOURCE, CACHE] = [Buffer.from('answer(42)'), Buffer.from('compiled code')];
const PACKED = packCodeCache(SOURCE, CACHE);

function read(content: Buffer, source = SOURCE) {
  return readCodeCache(scratchFile('cache', content), source);
}

it('gives the cache back to the Node and the source that made it', () => {
  expect(read(PACKED)).toEqual(CACHE);
});

it('refuses a cache of another source of the same length, or of another Node', () => {
  expect(read(PACKED, Buffer.from('answer(43)'))).toBeUndefined();
  const foreign = PACKED.toString().replace(`"node":"${process.versions.node}"`, '"node":"20.99.0"');
  expect(read(Buffer.from(foreign))).toBeUndefined();
});

it('refuses a cache that is cut short or changed anywhere', () => {
  for (let at = PACKED.length - 2 * CACHE.length - SOURCE.length - 3; at < PACKED.length; at++) {
    expect(read(PACKED.subarray(0, at))).toBeUndefined();
    expect(read(Buffer.from(PACKED).fill(0, at, at + 1))).toBeUndefined();
  }
});

it('does without a cache that cannot be read', () => {
  expect(readCodeCache(scratchFolder(), SOURCE)).toBeUndefined();
  expect(readCodeCache(join(scratchFolder(), 'absent'), SOURCE)).toBeUndefined();
});

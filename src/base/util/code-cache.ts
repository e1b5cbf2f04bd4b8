// The file that holds V8's code cache of the program. V8 checks little more than its own version and the length of
// the source, and crashes on a cache that is damaged or comes from another build of Node. So the file holds all that
// the cache is valid for, and the cache twice: comparing is far quicker than loading a hash function.
import { readFileSync, statSync } from 'node:fs';

export function packCodeCache(source: Buffer, cache: Buffer): Buffer {
  return Buffer.concat([thisNode(), source, cache, cache]);
}

/** Nothing unless the file is whole, and this Node made it from this source. */
export function readCodeCache(file: string, source: Buffer): Buffer | undefined {
  try {
    let rest = readFileSync(file);
    for (const expected of [thisNode(), source]) {
      if (!expected.equals(rest.subarray(0, expected.length))) return undefined;
      rest = rest.subarray(expected.length);
    }
    const cache = rest.subarray(0, rest.length >> 1);
    return cache.length > 0 && cache.equals(rest.subarray(cache.length)) ? cache : undefined;
  } catch {
    return undefined;
  }
}

/** Two builds of one version may differ in their start-up snapshots, which a cache refers to. Then their sizes do too. */
function thisNode(): Buffer {
  const { versions, platform, arch, execPath } = process;
  return Buffer.from(`${JSON.stringify([versions, platform, arch, statSync(execPath).size])}\n`);
}

import type { Hash } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';

export function newHash(): Hash {
  // Loaded on demand, as it would show in the time of a run that never saves.
  const crypto: typeof import('node:crypto') = createRequire(import.meta.url)('node:crypto');
  return crypto.createHash('sha256');
}

export function digestOfArrays(arrays: readonly (Uint8Array | Int32Array)[]): string {
  const hash = newHash();
  for (const array of arrays) hash.update(`${array.length}:`).update(array);
  return hash.digest('hex');
}

/** Nothing for a file that cannot be read again, such as a pipe, or that was changed after `readAt`. */
export function digestOfFile(path: string, readAt = Number.POSITIVE_INFINITY): string | undefined {
  try {
    const entry = statSync(path);
    // A time in the future comes from another machine's clock, not from an edit.
    const isEdited = entry.mtimeMs >= readAt + 1 && entry.mtimeMs < Date.now() + 1;
    return entry.isFile() && !isEdited ? newHash().update(readFileSync(path)).digest('hex') : undefined;
  } catch {
    return undefined;
  }
}

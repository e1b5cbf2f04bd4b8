// The files that a run read, which nothing that it writes may replace or remove.
import { resolve } from 'node:path';
import { InputError } from './errors.js';
import { isSameFile } from './inspect.js';

export const WOULD_OVERWRITE = 'the results would overwrite this input: choose another output folder';

let noted: Set<string> | undefined;

/** Every reader goes through `readBytes`, which calls this. */
export function noteRead(file: string): void {
  noted?.add(resolve(file));
}

/** Runs a synchronous reader, and gives the absolute paths of all that it read, however deeply included. */
export function withSources<Value>(read: () => Value): [Value, string[]] {
  const [outer, own] = [noted, new Set<string>()];
  noted = own;
  try {
    return [read(), [...own]];
  } finally {
    noted = outer;
    for (const file of own) outer?.add(file);
  }
}

export function isSource(path: string, sources: readonly (string | undefined)[]): boolean {
  return sources.some((source) => source !== undefined && isSameFile(path, source));
}

export function refuseSource(path: string, sources: readonly (string | undefined)[], problem = WOULD_OVERWRITE): void {
  if (isSource(path, sources)) throw new InputError(problem, { file: path });
}

// Looks at files that an earlier run may have left, without failing if they are absent or unreadable.
import { closeSync, openSync, readSync, statSync } from 'node:fs';

const OPENING_BYTES = 128;

/** The first bytes of a regular file as text; empty for anything else. */
export function fileOpening(path: string): string {
  try {
    if (!statSync(path).isFile()) return '';
    const descriptor = openSync(path, 'r');
    const bytes = Buffer.alloc(OPENING_BYTES);
    const length = readSync(descriptor, bytes);
    closeSync(descriptor);
    return bytes.toString('utf8', 0, length);
  } catch {
    return '';
  }
}

/** Sees through links and other spellings of a path. */
export function isSameFile(first: string, second: string): boolean {
  try {
    const [one, other] = [first, second].map((path) => statSync(path, { bigint: true }));
    return one.dev === other.dev && one.ino === other.ino;
  } catch {
    return false;
  }
}

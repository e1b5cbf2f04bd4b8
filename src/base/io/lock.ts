// Keeps other writers out of a folder for the moment that it takes to look at it and rename files.
// Each contender makes a file under a name of its own, and has the lock if it then sees no other. So removing a dead
// writer's file can never take the lock from a living one, as it could if all shared one name.
import { closeSync, fstatSync, lstatSync, openSync, readdirSync, unlinkSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from './errors.js';
import { tryTo } from './try-to.js';
import { hiddenName, parseHiddenName } from './writer.js';

/** A holder that is silent for this long is taken for dead, since nobody can ask after a process on another host. */
const STALE_MS = 5000;
const RENEWAL_MS = 500;
const LONGEST_PAUSE_MS = 200;

export class FolderLock {
  private readonly path: string;
  private readonly descriptor: number;
  private renewedAt = Date.now();

  /** Waits for the lock. The folder must exist. */
  constructor(
    private readonly folder: string,
    private readonly writer: string,
  ) {
    this.path = join(folder, hiddenName(writer, 'lock'));
    for (let pause = 4; ; pause = Math.min(2 * pause, LONGEST_PAUSE_MS)) {
      this.descriptor = openSync(this.path, 'w');
      let isFree = false;
      try {
        isFree = !this.hasRival();
      } finally {
        if (!isFree) this.release();
      }
      if (isFree) return;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause * Math.random());
    }
  }

  /** False if this process stood still for so long that another took over. */
  isHeld(): boolean {
    if (Math.abs(Date.now() - this.renewedAt) < RENEWAL_MS) return true;
    // A write is stamped by the file server's clock, as `utimes` would not be.
    tryTo(() => writeSync(this.descriptor, '.', 0));
    // Opening asks the server, where `stat` may answer from a cache.
    if (!tryTo(() => closeSync(openSync(this.path, 'r')))) return false;
    this.renewedAt = Date.now();
    return true;
  }

  /** To be called before each change. */
  renew(): void {
    if (this.isHeld()) return;
    throw new InputError('cannot write: another run took this folder while this one stood still', {
      file: this.folder,
    });
  }

  release(): void {
    tryTo(() => closeSync(this.descriptor));
    tryTo(() => unlinkSync(this.path));
  }

  private hasRival(): boolean {
    // Both times are the file server's, so the hosts' clocks need not agree.
    const now = fstatSync(this.descriptor).mtimeMs;
    return readdirSync(this.folder).some((name) => {
      const other = name.endsWith('.lock') ? parseHiddenName(name) : undefined;
      if (!other || other.writer === this.writer) return false;
      const path = join(this.folder, name);
      const entry = lstatSync(path, { throwIfNoEntry: false });
      if (!entry) return false;
      if (!other.isOrphan && Math.abs(now - entry.mtimeMs) < STALE_MS) return true;
      tryTo(() => unlinkSync(path));
      return false;
    });
  }
}

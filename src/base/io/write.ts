// Writing is synchronous, so that a signal handler cannot run between two files of a set.
import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  fsyncSync,
  linkSync,
  lstatSync,
  mkdirSync,
  openSync,
  readdirSync,
  renameSync,
  rmdirSync,
  statSync,
  unlinkSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { InputError } from './errors.js';
import { FolderLock } from './lock.js';
import { systemReason } from './system-error.js';
import { tryTo } from './try-to.js';
import { hiddenName, newWriter, parseHiddenName } from './writer.js';

export interface OutputFile {
  /** From the output folder. It may lead through a folder within that. */
  readonly name: string;
  /** The content in pieces of any size, so that a large file is never in memory whole. */
  readonly pieces: Iterable<string>;
}

/** What a commit does, by names from the output folder. */
export interface Changes {
  /** The name that a file gets, or nothing to leave it out. Default: its own. */
  readonly place?: (name: string) => string | undefined;
  /** Files to take out. A folder within the output folder goes with its last file. */
  readonly obsolete?: readonly string[];
}

const CHUNK_LENGTH = 1 << 16;
/** Proofs wait under hidden names for as long as their run lasts. */
const ABANDONED_MS = 14 * 24 * 3600 * 1000;

/**
 * Files that go into a folder together or not at all: each is written under a hidden name before anything is
 * replaced, and a failure at any point undoes the steps before it. A process that is killed leaves each file old or new.
 */
export class FileSet {
  private readonly writer = newWriter();
  private readonly staged: { name: string; path: string }[] = [];
  private readonly prepared = new Set<string>();
  private readonly setAside: string[] = [];
  private readonly made: string[] = [];
  private readonly undoSteps: (() => void)[] = [];
  private hiddenCount = 0;
  private lock: FolderLock | undefined;
  /** The path that an error is about. */
  private current: string;
  /** True once it is committed or discarded. */
  isClosed = false;

  constructor(readonly folder: string) {
    this.current = folder;
  }

  get names(): string[] {
    return this.staged.map(({ name }) => name);
  }

  /** With `sync`, the content survives a power cut. */
  add(files: readonly OutputFile[], { sync = false } = {}): void {
    this.attempt(() => {
      for (const { name, pieces } of files) {
        const target = join(this.folder, name);
        this.prepare(dirname(target));
        this.current = target;
        const path = this.hiddenBeside(target, 'new');
        this.undoSteps.push(() => unlinkSync(path));
        writeInChunks(path, pieces, sync);
        this.staged.push({ name, path });
      }
    });
  }

  /**
   * No other set is committed to the folder from the call of `decide` to the end, so what that sees stays true.
   * The file that was added first is replaced last, unless `last` names another, and obsolete ones go after it.
   */
  commit(decide: () => Changes = () => ({}), { sync = false, last = this.staged[0]?.name } = {}): void {
    this.attempt(() => {
      this.prepare(this.folder);
      this.current = this.folder;
      const lock = new FolderLock(this.folder, this.writer);
      this.lock = lock;
      const { place = (name: string) => name, obsolete = [] } = decide();
      const placed = new Set<string>();
      const order = this.staged.toReversed().sort((a, b) => Number(a.name === last) - Number(b.name === last));
      for (const { name, path } of order) {
        const target = place(name);
        lock.renew();
        if (target === undefined) this.setAside.push(path);
        else this.replace(path, join(this.folder, target));
        if (target !== undefined) placed.add(target);
      }
      if (sync) for (const folder of this.prepared) syncFolder(folder);
      for (const name of obsolete.filter((each) => !placed.has(each))) {
        lock.renew();
        this.remove(join(this.folder, name));
      }
      this.undoSteps.length = this.made.length = 0;
      for (const path of this.setAside) {
        lock.isHeld();
        tryTo(() => unlinkSync(path));
      }
      const inner = new Set([...obsolete, ...this.names].flatMap(foldersOn));
      for (const name of [...inner].sort().reverse()) tryTo(() => rmdirSync(join(this.folder, name)));
    });
    this.discard();
  }

  /** Takes back all that is not committed. */
  discard(): void {
    // What another run has written since it took the lock must stay.
    for (const step of this.undoSteps.splice(0).reverse()) if (this.lock?.isHeld() !== false) tryTo(step);
    this.lock?.release();
    this.lock = undefined;
    for (const path of this.made.splice(0).reverse()) tryTo(() => rmdirSync(path));
    this.isClosed = true;
  }

  private attempt(steps: () => void): void {
    try {
      steps();
    } catch (error) {
      this.discard();
      throw error instanceof InputError ? error : cannotWrite(this.current, systemReason(error));
    }
  }

  private prepare(folder: string): void {
    if (this.prepared.has(folder)) return;
    this.prepared.add(folder);
    this.current = folder;
    for (const missing of missingFolders(folder)) if (makeFolder(missing)) this.made.push(missing);
    removeLeftovers(folder);
  }

  private hiddenBeside(path: string, role: 'new' | 'old'): string {
    return join(dirname(path), hiddenName(this.writer, `${this.hiddenCount++}.${role}`));
  }

  private replace(staged: string, path: string): void {
    this.prepare(dirname(path));
    this.current = path;
    const old = this.hiddenBeside(path, 'old');
    // A second link keeps the old file in place until the new one takes over. Not every file system has links.
    if (holdsReplaceableFile(path) && tryTo(() => linkSync(path, old))) {
      this.setAside.push(old);
      this.undoSteps.push(() => unlinkSync(old));
      renameSync(staged, path);
      this.undoSteps.push(() => renameSync(old, path));
      return;
    }
    this.remove(path);
    this.move(staged, path);
  }

  private remove(path: string): void {
    this.current = path;
    if (!holdsReplaceableFile(path)) return;
    const old = this.hiddenBeside(path, 'old');
    this.move(path, old);
    this.setAside.push(old);
  }

  private move(from: string, to: string): void {
    renameSync(from, to);
    this.undoSteps.push(() => renameSync(to, from));
  }
}

/** Puts `files` into a folder and takes `obsolete` ones out, as one `FileSet`. */
export function writeFileSet(
  folder: string,
  files: readonly OutputFile[],
  obsolete: readonly string[] = [],
  { sync = false } = {},
): void {
  const set = new FileSet(folder);
  set.add(files, { sync });
  set.commit(() => ({ obsolete }), { sync });
}

/** One file, as safely as a set. */
export function writeFile(path: string, pieces: OutputFile['pieces']): void {
  writeFileSet(dirname(path), [{ name: basename(path), pieces }]);
}

/** Fails now, and changes nothing, if results could not be written to the folder after a long run. */
export function checkWritable(folder: string): void {
  const [outermost] = missingFolders(folder);
  const existing = outermost === undefined ? folder : dirname(outermost);
  try {
    if (statSync(existing).isDirectory()) accessSync(existing, constants.W_OK | constants.X_OK);
    else throw cannotWrite(folder, `"${existing}" is a file, not a folder`);
  } catch (error) {
    throw error instanceof InputError ? error : cannotWrite(folder, systemReason(error));
  }
}

/** Removes the temporary files of processes that were killed while they wrote to this folder. */
export function removeLeftovers(folder: string): void {
  tryTo(() => {
    for (const name of readdirSync(folder)) {
      const path = join(folder, name);
      if (name.startsWith('.')) tryTo(() => isLeftover(path) && unlinkSync(path));
    }
  });
}

function isLeftover(path: string): boolean {
  const hidden = parseHiddenName(basename(path));
  // A link or a move sets ctime, and leaves an old file's mtime.
  return hidden !== undefined && (hidden.isOrphan || Date.now() - lstatSync(path).ctimeMs > ABANDONED_MS);
}

function foldersOn(name: string): string[] {
  const folder = dirname(name);
  return folder === dirname(folder) ? [] : [folder, ...foldersOn(folder)];
}

/** Some systems cannot open or sync a folder, and have no need to. */
function syncFolder(folder: string): void {
  tryTo(() => {
    const descriptor = openSync(folder, 'r');
    tryTo(() => fsyncSync(descriptor));
    closeSync(descriptor);
  });
}

/** The folders on the way to this one that do not exist yet, outermost first. */
function missingFolders(folder: string): string[] {
  const missing: string[] = [];
  for (let path = folder; !existsSync(path) && path !== dirname(path); path = dirname(path)) missing.unshift(path);
  return missing;
}

/** False if it is there already: runs side by side race to make the parent that they share. */
function makeFolder(path: string): boolean {
  try {
    mkdirSync(path);
    return true;
  } catch (error) {
    if (existsSync(path)) return false;
    throw error;
  }
}

function writeInChunks(path: string, pieces: Iterable<string>, sync: boolean): void {
  const descriptor = openSync(path, 'w');
  try {
    let chunk = '';
    for (const piece of pieces) {
      chunk += piece;
      if (chunk.length < CHUNK_LENGTH) continue;
      writeFileSync(descriptor, chunk);
      chunk = '';
    }
    writeFileSync(descriptor, chunk);
    if (sync) fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** A folder or a device of that name is the user's own, and must not be swapped for a file. */
function holdsReplaceableFile(path: string): boolean {
  const entry = lstatSync(path, { throwIfNoEntry: false });
  if (entry && !entry.isFile() && !entry.isSymbolicLink()) {
    throw cannotWrite(path, entry.isDirectory() ? 'it is a folder, not a file' : 'it is not a regular file');
  }
  return entry !== undefined;
}

function cannotWrite(file: string, reason: string): InputError {
  return new InputError(`cannot write: ${reason}`, { file });
}

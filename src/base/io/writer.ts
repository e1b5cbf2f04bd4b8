// Tells the hidden files of one writer from another's, also on a file system that several hosts share.
import { readlinkSync } from 'node:fs';
import { hostname } from 'node:os';
import { tryTo } from './try-to.js';

export interface HiddenFile {
  readonly writer: string;
  /** Whether its process is known to have ended. That can be known only on its own host. */
  readonly isOrphan: boolean;
}

const HIDDEN_NAME = /^\.dchain\.(([\w-]+)\.(\d+)\.\w+)\.(?:lock|\d+\.new|\d+\.old)$/;

/** A name that no other writer has, in this process or any other. */
export function newWriter(): string {
  return `${processSpace()}.${process.pid}.${Math.floor(Math.random() * 2 ** 40).toString(36)}`;
}

export function hiddenName(writer: string, role: 'lock' | `${number}.${'new' | 'old'}`): string {
  return `.dchain.${writer}.${role}`;
}

export function parseHiddenName(name: string): HiddenFile | undefined {
  const [, writer, space, id] = HIDDEN_NAME.exec(name) ?? [];
  if (writer === undefined) return undefined;
  return { writer, isOrphan: space === processSpace() && !isRunning(Number(id)) };
}

function isRunning(id: number): boolean {
  try {
    return process.kill(id, 0);
  } catch (error) {
    // Another user's process may not be signalled.
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

let space: string | undefined;

/** Where a process id means something. Containers may share their host's name, and not its processes. */
function processSpace(): string {
  if (space !== undefined) return space;
  let namespace = '';
  tryTo(() => {
    namespace = readlinkSync('/proc/self/ns/pid').replace(/\D/g, '');
  });
  space = `${hostname().slice(0, 64).replace(/\W/g, '-')}_${namespace}`;
  return space;
}

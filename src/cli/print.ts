// Writes straight to the descriptors, since setting up Node's streams costs a twentieth of a small run.
import { fstatSync, writeSync } from 'node:fs';
import { InputError } from '../index.js';
import type { PrintFlags } from './options.js';
import { isTerminal } from './signals.js';

const [STANDARD_OUTPUT, STANDARD_ERROR] = [1, 2];
/** A name in a user's file must not command the terminal. They are spelled out as JSON does it. */
const CONTROLS = /[^\t\n -~\xa0-\u2027\u202f-\u2065\u206a-\uffff]/g;
const PAUSE_MILLISECONDS = 2;

export function print(text: string): void {
  try {
    write(STANDARD_OUTPUT, text);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    // A reader such as `head` may leave early, and a terminal may close; that is no failure of ours.
    const isReaderGone = code === 'EPIPE' || (code === 'EIO' && isTerminal(STANDARD_OUTPUT));
    if (!isReaderGone) throw new InputError(`cannot write to standard output: ${message}`);
  }
}

export function printError(text: string): void {
  try {
    write(STANDARD_ERROR, text);
  } catch {
    // With standard error gone there is nowhere left to complain, and the results still matter.
  }
}

/** Prints a command's outcome: as JSON, as text for people, or not at all. */
export function printResult({ json, quiet }: PrintFlags, data: object, text: () => string): void {
  if (json) print(`${JSON.stringify(data, null, 2)}\n`);
  else if (!quiet) print(text());
}

export function note({ quiet }: PrintFlags, text: string): void {
  if (!quiet) printError(`note: ${text}\n`);
}

export function warn(text: string): void {
  printError(`warning: ${text}\n`);
}

/** Shortens a list that `summary.json` has in full. */
/** Standard error, if it is a terminal that can show a progress bar. */
export function terminal(): NodeJS.WriteStream | undefined {
  if (!fstatSync(STANDARD_ERROR).isCharacterDevice() || process.env.TERM === 'dumb') return undefined;
  return process.stderr.isTTY ? process.stderr.on('error', () => {}) : undefined;
}

function write(descriptor: number, text: string): void {
  const bytes = Buffer.from(text.replace(CONTROLS, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`));
  for (let done = 0; done < bytes.length; ) {
    try {
      done += writeSync(descriptor, bytes, done);
    } catch (error) {
      // A full pipe that was opened not to block.
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, PAUSE_MILLISECONDS);
    }
  }
}

const warned = new Set<string>();

/** A command may read one file several times. */
export function onWarning(message: string): void {
  if (!warned.has(message)) warn(message);
  warned.add(message);
}

import { constants, isUtf8 } from 'node:buffer';
import { closeSync, fstatSync, openSync, readFileSync, readSync } from 'node:fs';
import { createRequire } from 'node:module';
import { InputError } from './errors.js';
import { normalizeText } from './lines.js';
import { noteRead } from './sources.js';
import { systemReason } from './system-error.js';

/** The most that Node reads at once. */
const MAX_BYTES = 2 ** 31 - 1;
/** The most that a string holds. */
export const MAX_TEXT_BYTES: number = constants.MAX_STRING_LENGTH;
/** Bytes looked at to recognise UTF-16 that has no byte-order mark. */
const SNIFFED_BYTES = 256;
const PIECE_BYTES = 2 ** 16;
const DOS_END_OF_FILE = 0x1a;
/** By their first bytes, in hexadecimal. */
const CONTAINERS: readonly (readonly [RegExp, string])[] = [
  [/^(504b0304|d0cf11e0)/, "this is a spreadsheet's workbook or a zip archive: save it as CSV, or unpack it"],
  [/^(fd377a58|28b52ffd|425a683)/, 'this is compressed, but not with gzip: unpack it'],
];

/** The text of a user's file, however it was compressed or encoded, with every line ended by `\n`. */
export function readText(file: string): string {
  return decodeText(readBytes(file, MAX_TEXT_BYTES), file);
}

/** The same for bytes that are already read. */
export function decodeText(bytes: Buffer, file: string): string {
  if (bytes.length > MAX_TEXT_BYTES) throw tooLarge(MAX_TEXT_BYTES, file);
  return normalizeText(decodeNarrow(textBytes(bytes, file)));
}

/** Text as UTF-8 or Latin-1 with no mark at either end, for a reader that has no use for most of it as a string. */
export function textBytes(bytes: Buffer, file: string): Buffer {
  const narrow = withoutUtf16(bytes, file);
  if (narrow.includes(0)) throw notText(narrow, file);
  const start = narrow[0] === 0xef && narrow[1] === 0xbb && narrow[2] === 0xbf ? 3 : 0;
  return narrow.subarray(start, narrow.at(-1) === DOS_END_OF_FILE ? -1 : undefined);
}

function notText(bytes: Buffer, file: string): InputError {
  const opening = bytes.toString('hex', 0, 4);
  const container = CONTAINERS.find(([start]) => start.test(opening));
  if (container) return new InputError(container[1], { file });
  let line = 1;
  for (let at = 0; bytes[at] !== 0; at++) if (bytes[at] === 0x0a) line++;
  return new InputError('this line holds a zero byte: this is a damaged or binary file, not text', { file, line });
}

/** Bytes that are not UTF-8 are taken as Latin-1, run by run, so that such a comment changes no name. */
export function decodeNarrow(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  return bytes.toString('latin1').replace(/[\x80-\xff]{2,}/g, (run) => {
    const own = Buffer.from(run, 'latin1');
    return isUtf8(own) ? own.toString() : run;
  });
}

/** The content of a user's file. Gzip is recognised by its first bytes, whatever the file is called. */
export function readBytes(file: string, limit = MAX_BYTES): Buffer {
  if (file === '') throw new InputError('the name of an input file is empty');
  let bytes: Buffer | undefined;
  try {
    bytes = readUpTo(file, limit);
  } catch (error) {
    throw new InputError(`cannot read: ${systemReason(error)}`, { file });
  }
  noteRead(file);
  if (!bytes) throw tooLarge(limit, file);
  return bytes[0] === 0x1f && bytes[1] === 0x8b ? gunzip(bytes, limit, file) : bytes;
}

/** Nothing for a longer file. A pipe or a device has no size, and may never end. */
function readUpTo(file: string, limit: number): Buffer | undefined {
  const descriptor = openSync(file, 'r');
  try {
    const entry = fstatSync(descriptor);
    if (entry.isFile()) return entry.size > limit ? undefined : readFileSync(descriptor);
    const pieces: Buffer[] = [];
    const piece = Buffer.allocUnsafe(PIECE_BYTES);
    for (let total = 0; total <= limit; ) {
      const length = readSync(descriptor, piece);
      if (length === 0) return Buffer.concat(pieces);
      pieces.push(Buffer.from(piece.subarray(0, length)));
      total += length;
    }
    return undefined;
  } finally {
    closeSync(descriptor);
  }
}

function gunzip(bytes: Buffer, limit: number, file: string): Buffer {
  // Loaded on demand: zlib brings all of Node's streams with it, which shows in the start-up time.
  const zlib: typeof import('node:zlib') = createRequire(import.meta.url)('node:zlib');
  try {
    // Pieces of the default size nearly double the time for a large file.
    const chunkSize = Math.max(zlib.constants.Z_DEFAULT_CHUNK, Math.min(bytes.length, 2 ** 22));
    return zlib.gunzipSync(bytes, { maxOutputLength: limit, chunkSize });
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === 'ERR_BUFFER_TOO_LARGE') throw tooLarge(limit, file);
    throw new InputError(`the gzip data is damaged or cut short (${message})`, { file });
  }
}

function tooLarge(limit: number, file: string): InputError {
  return new InputError(`the file holds more than the limit of ${Math.round(limit / 2 ** 20)} MB`, { file });
}

function withoutUtf16(bytes: Buffer, file: string): Buffer {
  const order = utf16ByteOrder(bytes);
  if (order === undefined) return bytes;
  if (bytes.length > MAX_TEXT_BYTES) throw tooLarge(MAX_TEXT_BYTES, file);
  return Buffer.from((order === 'little' ? bytes : Buffer.from(bytes).swap16()).toString('utf16le'));
}

/** Goes by the byte-order mark, or else by the zero that UTF-16 puts beside each ASCII character. */
function utf16ByteOrder(bytes: Buffer): 'little' | 'big' | undefined {
  if (bytes.length % 2 !== 0) return undefined;
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'little';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'big';
  const sniffed = Math.min(bytes.length, SNIFFED_BYTES);
  const zeros = [0, 0];
  for (let at = 0; at < sniffed; at++) if (bytes[at] === 0) zeros[at & 1]++;
  if (zeros[1] > sniffed / 4) return 'little';
  return zeros[0] > sniffed / 4 ? 'big' : undefined;
}

import { printable } from './lines.js';

const LONGEST_LINE = 1500;
const KEPT_AT_EACH_END = 200;

/** Where in a user's file something went wrong. Lines count from 1. */
export interface SourceLocation {
  readonly file: string;
  readonly line?: number;
}

/** Bad input or usage: something the user can mend, as opposed to a defect in dchain. */
export class InputError extends Error {
  override readonly name = 'InputError';
  readonly file: string | undefined;
  readonly line: number | undefined;

  constructor(problem: string, where?: SourceLocation) {
    const place = where && (where.line === undefined ? where.file : `${where.file}:${where.line}`);
    // Spelling out can make a line six times as long.
    const lines = problem
      .split('\n')
      .map((line) => abridged(printable(abridged(line))))
      .join('\n');
    super(place ? `${printable(place)}: ${lines}` : lines);
    this.file = where?.file;
    this.line = where?.line;
  }
}

/** A name from a damaged file may be megabytes long. The cause stands before or after it. */
function abridged(line: string): string {
  return line.length > LONGEST_LINE ? `${line.slice(0, KEPT_AT_EACH_END)}...${line.slice(-KEPT_AT_EACH_END)}` : line;
}

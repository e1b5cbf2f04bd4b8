import { InputError } from '../../../base/io/errors.js';
import { IntList } from '../../../base/util/arrays.js';
import { Symbols } from './symbols.js';

/** A value that holds from one position in the tokens up to the next change. */
export class Setting<T> {
  private readonly starts = new IntList();
  private readonly values: T[] = [];

  constructor(initial: T) {
    this.set(0, initial);
  }

  set(position: number, value: T): void {
    this.starts.push(position);
    this.values.push(value);
  }

  at(position: number): T {
    return this.values[lastAtMost(this.starts, position)];
  }
}

/** The tokens of all files, after directives and macros. A position in them stands for a file and a line. */
export class Tokens {
  readonly symbols = new Symbols();
  readonly list: IntList;
  readonly file = new Setting('');
  readonly defaultNetType = new Setting('wire');
  readonly isCellDefine = new Setting(false);
  /** The positions that follow the attribute `top`. */
  readonly markedAsTop = new Set<number>();
  private readonly lineStarts = new IntList();
  private readonly lines = new IntList();
  private lastLine = 0;

  constructor(capacity: number) {
    this.list = new IntList(capacity);
  }

  push(token: number, line: number): void {
    if (line !== this.lastLine) {
      this.lastLine = line;
      this.lineStarts.push(this.list.length);
      this.lines.push(line);
    }
    this.list.push(token);
  }

  line(position: number): number {
    return this.lines.items[lastAtMost(this.lineStarts, position)];
  }

  /** As `file:line`. */
  place(position: number): string {
    return `${this.file.at(position)}:${this.line(position)}`;
  }

  error(problem: string, position: number): InputError {
    return new InputError(problem, { file: this.file.at(position), line: this.line(position) });
  }
}

/** The index of the last item of a sorted list that is at most `value`. */
export function lastAtMost({ items, length }: IntList, value: number): number {
  let low = 0;
  for (let high = length - 1; low < high; ) {
    const middle = (low + high + 1) >> 1;
    if (items[middle] <= value) low = middle;
    else high = middle - 1;
  }
  return low;
}

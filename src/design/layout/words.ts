// LEF and DEF share one syntax: words between blanks, statements that end in a semicolon, and `#` comments.
import { InputError, type SourceLocation } from '../../base/io/errors.js';
import { excerpt } from '../../base/io/lines.js';

/** A place to come back to. */
export interface Mark {
  readonly offset: number;
  readonly line: number;
}

const NEWLINE = 10;
const SPACE = 32;
const QUOTE = 34;
const HASH = 35;
const SEMICOLON = 59;
const BACKSLASH = 92;
const NO_BREAK_SPACE = 160;
const BASE_SHAPES = 2_000_000;
const SHAPES_PER_CHARACTER = 20;

export class Words {
  /** The word that `take` gives next; empty at the end of the file. */
  next = '';
  /** The line of the word last taken. */
  line = 1;
  private start = 0;
  private end = 0;
  private nextLine = 1;
  private shapeCount = 0;

  constructor(
    private readonly text: string,
    readonly file: string,
  ) {
    this.advance();
  }

  get where(): SourceLocation {
    return { file: this.file, line: this.line };
  }

  mark(): Mark {
    return { offset: this.start, line: this.nextLine };
  }

  seek({ offset, line }: Mark): void {
    this.end = offset;
    this.line = this.nextLine = line;
    this.advance();
  }

  take(): string {
    const word = this.next;
    if (word === '') throw this.error('the file ends in the middle of a statement or section');
    this.line = this.nextLine;
    this.advance();
    return word;
  }

  /** Keywords may be in either case. */
  keyword(): string {
    return this.take().toUpperCase();
  }

  sees(keyword: string): boolean {
    return this.next === keyword || (this.next.length === keyword.length && this.next.toUpperCase() === keyword);
  }

  accept(keyword: string): boolean {
    if (!this.sees(keyword)) return false;
    this.take();
    return true;
  }

  expect(keyword: string): void {
    if (!this.accept(keyword)) throw this.error(`expected "${keyword}", not ${excerpt(this.take())}`);
  }

  name(): string {
    const word = this.take();
    if (word === ';' || word === '(' || word === ')') throw this.error(`expected a name, not "${word}"`);
    return word;
  }

  seesNumber(): boolean {
    return this.next !== '' && Number.isFinite(Number(this.next));
  }

  number(): number {
    const word = this.take();
    const value = Number(word);
    if (!Number.isFinite(value)) throw this.error(`expected a number, not ${excerpt(word)}`);
    return value;
  }

  count(most: number): number {
    const value = this.number();
    if (Number.isInteger(value) && value >= 1 && value <= most) return value;
    throw this.error(`expected a count from 1 to ${most}, not ${value}`);
  }

  /** Repeats, arrays of cuts and slanted wires let a few words ask for any number of shapes. Call it before making them. */
  countShapes(count: number): void {
    const most = BASE_SHAPES + SHAPES_PER_CHARACTER * this.text.length;
    this.shapeCount += count;
    if (!(this.shapeCount <= most))
      throw this.error(
        `this makes more than the limit of ${most.toLocaleString('en-US')} shapes for a file of this size`,
      );
  }

  skipStatement(): void {
    while (this.take() !== ';');
  }

  /** Up to and including `END name`. */
  skipSection(name: string): void {
    const where = this.where;
    while (this.next !== '') if (this.keyword() === 'END' && this.accept(name.toUpperCase())) return;
    throw new InputError(`there is no "END ${name}" for this`, where);
  }

  error(problem: string): InputError {
    return new InputError(problem, this.where);
  }

  private advance(): void {
    const { text } = this;
    let at = this.end;
    for (; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === NEWLINE) this.nextLine++;
      else if (code === HASH) while (at + 1 < text.length && text.charCodeAt(at + 1) !== NEWLINE) at++;
      else if (code > SPACE && code !== NO_BREAK_SPACE) break;
    }
    this.start = at;
    this.end = text.charCodeAt(at) === QUOTE ? this.endOfString(at) : this.endOfWord(at);
    this.next = text.slice(at, this.end);
  }

  private endOfString(start: number): number {
    const { text, nextLine } = this;
    for (let at = start + 1; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === QUOTE) return at + 1;
      if (code === NEWLINE) this.nextLine++;
      else if (code === BACKSLASH && text.charCodeAt(at + 1) === QUOTE) at++;
    }
    throw new InputError('this string is never closed', { file: this.file, line: nextLine });
  }

  /** The formats ask for a blank before a semicolon, but files in use leave it out. */
  private endOfWord(start: number): number {
    const { text } = this;
    let at = start;
    for (let code = text.charCodeAt(at); code > SPACE && code !== NO_BREAK_SPACE; ) code = text.charCodeAt(++at);
    const hasSemicolon = at - start > 1 && text.charCodeAt(at - 1) === SEMICOLON;
    return hasSemicolon && text.charCodeAt(at - 2) !== BACKSLASH ? at - 1 : at;
  }
}

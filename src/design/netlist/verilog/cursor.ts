import type { InputError } from '../../../base/io/errors.js';
import { excerpt } from '../../../base/io/lines.js';
import { LIMITS, overLimit } from './limits.js';
import { END_OF_FILE, isName, wordOf } from './symbols.js';
import type { Tokens } from './tokens.js';
import { Weakness } from './weak.js';

/** What all modules of one design share while they are read. */
export class Reading {
  /** Running totals, which are held against the limits. */
  readonly spent = { statementBits: 0, totalBits: 0, repeatedTokens: 0, netNames: 0, instances: 0, pins: 0 };
  private readonly warned = new Set<string>();

  constructor(
    readonly tokens: Tokens,
    /** The command that would turn these files into a netlist. */
    readonly synthesisCommand: string,
    readonly warn: (message: string) => void,
  ) {}

  /** A netlist repeats itself, so only the first warning on each topic is given. */
  warnOnce(topic: string, message: string, position: number): void {
    if (this.warned.has(topic)) return;
    this.warned.add(topic);
    this.warn(`${this.tokens.place(position)}: ${message}`);
  }
}

/** A place in the tokens of a module. No step leads past `endmodule`, since nothing accepts that word. */
export class Cursor {
  position = 0;
  token = END_OF_FILE;
  word = '';
  private depth = 0;
  private readonly items: Int32Array;

  constructor(
    readonly reading: Reading,
    position: number,
  ) {
    this.items = reading.tokens.list.items;
    this.moveTo(position);
  }

  get spelling(): string {
    return this.spell(this.token);
  }

  spell(token: number): string {
    return this.reading.tokens.symbols.spelling(token);
  }

  moveTo(position: number): void {
    this.position = position;
    this.token = this.items[position];
    this.word = wordOf(this.token);
  }

  advance(): void {
    this.moveTo(this.position + 1);
  }

  peek(ahead = 1): string {
    return wordOf(this.items[this.position + ahead]);
  }

  is(word: string): boolean {
    return this.word === word;
  }

  accept(word: string): boolean {
    if (this.word !== word) return false;
    this.advance();
    return true;
  }

  expect(word: string, expected?: string): void {
    if (!this.accept(word)) throw this.unexpected(expected ?? `"${word}"`);
  }

  /** Takes a name, and returns its token. */
  name(expected: string): number {
    const { token } = this;
    if (!isName(token)) throw this.unexpected(expected);
    this.advance();
    return token;
  }

  /** Moves to the next comma, semicolon or closing bracket that is outside all brackets. */
  skipExpression(): void {
    for (let depth = 0; this.word !== 'endmodule'; this.advance()) {
      const { word } = this;
      if (word === '(' || word === '[' || word === '{') depth++;
      else if (word === ')' || word === ']' || word === '}') depth--;
      if (depth < 0 || word === ';' || (word === ',' && depth === 0)) return;
    }
  }

  skipParentheses(): void {
    this.expect('(');
    do this.skipExpression();
    while (this.accept(','));
    this.expect(')');
  }

  skipPast(word: string): void {
    while (this.word !== word && this.word !== 'endmodule') this.advance();
    this.expect(word);
  }

  skipDelay(): void {
    if (!this.accept('#')) return;
    if (this.word === '(') this.skipParentheses();
    else if (/^<\w+>$/.test(this.word)) {
      const isNumber = this.word !== '<name>';
      this.advance();
      if (isNumber && /^[munpf]?s$/.test(this.spelling) && this.peek() !== '=') this.advance();
    } else throw this.unexpected('a delay');
  }

  /** Takes a drive strength, if one is there. A pull counts as weak. */
  strength(): Weakness | undefined {
    const first = this.word === '(' ? this.spell(this.items[this.position + 1]) : '';
    if (!/^(?:(?:supply|strong|pull|weak|highz)[01]|small|medium|large)$/.test(first)) return undefined;
    // These are no keywords here, so that a net may have such a name.
    if (!/[01]$/.test(first) && this.peek(2) !== ')') return undefined;
    const start = this.position;
    this.skipParentheses();
    let weakness = Weakness.None;
    for (let position = start; position < this.position; position++) {
      const word = this.spell(this.items[position]);
      if (word.startsWith('highz'))
        throw this.error('a "highz" strength is not supported: write an open drain with bufif0 or bufif1', position);
      if (/^(?:pull|weak)[01]$/.test(word)) weakness |= word.endsWith('0') ? Weakness.Low : Weakness.High;
    }
    return weakness;
  }

  /** Runs a step of the parser that may come back to itself. */
  nested<T>(step: () => T): T {
    if (this.depth >= LIMITS.nesting) throw this.error(overLimit('the nesting', LIMITS.nesting, 'levels'));
    this.depth++;
    try {
      return step();
    } finally {
      this.depth--;
    }
  }

  startStatement(): void {
    this.reading.spent.statementBits = 0;
  }

  /** To be called before that many bits are made. */
  spendBits(count: number): void {
    const { spent } = this.reading;
    spent.statementBits += count;
    spent.totalBits += count;
    if (spent.statementBits > LIMITS.statementBits) {
      throw this.error(overLimit('this statement', LIMITS.statementBits, 'bits'));
    }
    if (spent.totalBits > LIMITS.totalBits) {
      throw this.error(overLimit('the sum of all expressions', LIMITS.totalBits, 'bits'));
    }
  }

  checkWidth(width: number, what: string): void {
    if (width > LIMITS.width) throw this.error(overLimit(what, LIMITS.width, 'bits'));
  }

  error(problem: string, position = this.position): InputError {
    return this.reading.tokens.error(problem, position);
  }

  unexpected(expected: string): InputError {
    return unexpectedToken(this.reading.tokens, this.position, expected);
  }

  behavioural(what: string, position = this.position): InputError {
    const advice = `synthesize it first: ${this.reading.synthesisCommand}`;
    return this.error(`${what} is behavioural code, and dchain reads netlists; ${advice}`, position);
  }
}

export function unexpectedToken(tokens: Tokens, position: number, expected: string): InputError {
  const token = tokens.list.items[position];
  const spelling = tokens.symbols.spelling(token);
  if (wordOf(token) === '<macro>') return tokens.error(`macro ${excerpt(spelling)} is not defined`, position);
  const found = token === END_OF_FILE ? 'the end of the file' : excerpt(spelling);
  // The commonest cause is a blank left out after an escaped name, which then swallows the punctuation.
  const swallower = [1, 2, 3]
    .map((back) => tokens.list.items[Math.max(position - back, 0)])
    .find((earlier) => isName(earlier) && /[,;)]$/.test(tokens.symbols.spelling(earlier)));
  const hint = swallower
    ? `; the escaped name ${excerpt(tokens.symbols.spelling(swallower))} ends only at a blank`
    : '';
  return tokens.error(`syntax error: expected ${expected}, found ${found}${hint}`, position);
}

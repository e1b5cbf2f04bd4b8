// Nearly all of a Liberty file is timing and power data. This passes over it by counting braces, and builds the rest.
import { InputError } from '../../../base/io/errors.js';
import { excerpt } from '../../../base/io/lines.js';
import { decodeNarrow } from '../../../base/io/read.js';

/** `kind (names) { ... }`, with only the attributes and groups that bear on logic or on the choice of a cell. */
export interface Group {
  readonly kind: string;
  readonly names: readonly string[];
  readonly attributes: Map<string, string>;
  readonly groups: Group[];
  /** Points at the group's first line. */
  error(problem: string): InputError;
  /** A cell is empty until this is called, which gives it whole. */
  parsed(): Group;
}

const STORAGE_GROUPS = ['ff', 'latch', 'ff_bank', 'latch_bank', 'statetable', 'memory'];
const PIN_GROUPS = ['pin', 'bus', 'bundle'];

/** By the kind of the enclosing group. No kind can hold itself, which bounds the parser's recursion. */
const KEPT_GROUPS: ReadonlyMap<string, readonly string[]> = new Map([
  ['file', ['library']],
  ['library', ['cell', 'type']],
  ['cell', [...PIN_GROUPS, ...STORAGE_GROUPS, 'pg_pin', 'type', 'test_cell']],
  ['test_cell', PIN_GROUPS],
  ['bus', ['pin']],
  ['bundle', ['pin']],
]);

const KEPT_ATTRIBUTES: ReadonlySet<string> = new Set([
  ...['direction', 'function', 'state_function', 'three_state', 'x_function', 'driver_type', 'pg_type'],
  ...['next_state', 'clocked_on', 'clocked_on_also', 'data_in', 'enable', 'enable_also', 'clear', 'preset'],
  ...['clear_preset_var1', 'clear_preset_var2'],
  ...['table', 'internal_node', 'input_map', 'signal_type', 'nextstate_type'],
  ...['bus_type', 'members', 'bit_from', 'bit_to', 'bit_width', 'downto'],
  ...['clock_gating_integrated_cell', 'contention_condition', 'pad_cell', 'scan_start_pin'],
  ...['switch_cell_type', 'switch_function'],
  ...['area', 'dont_use', 'is_level_shifter', 'is_isolation_cell', 'always_on'],
]);

/** By hash. Most statements are dropped, and this saves making a string of their first word. */
const KEYWORDS: ReadonlyMap<number, string> = new Map(
  [...KEPT_ATTRIBUTES, ...[...KEPT_GROUPS.values()].flat(), 'define', 'include_file'].map((word) => [
    Buffer.from(word).reduce(nextHash, 0),
    word,
  ]),
);

function nextHash(hash: number, byte: number): number {
  return (hash * 31 + byte) & 0xffffff;
}

/** Bytes in a name, or in a value that is kept. */
const MAX_TEXT = 2 ** 20;

const NEWLINE = 0x0a;
const RETURN = 0x0d;
const SPACE = 0x20;
const QUOTE = 0x22;
const OPEN = 0x28;
const CLOSE = 0x29;
const STAR = 0x2a;
const SLASH = 0x2f;
const COLON = 0x3a;
const SEMICOLON = 0x3b;
const EQUALS = 0x3d;
const BACKSLASH = 0x5c;
const OPEN_BRACE = 0x7b;
const CLOSE_BRACE = 0x7d;
const END = -1;
const UNCLOSED_QUOTE = 'syntax error: a quote is not closed, here or above';

function byteSet(characters: string): Uint8Array {
  const set = new Uint8Array(256);
  for (const character of characters) set[character.charCodeAt(0)] = 1;
  return set;
}

const IN_WORD = byteSet('abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_.-');
const STOPS_IN_LIST = byteSet('"/(){};');
const ENDS_TERM = byteSet('"/\\{}; \t\r\n');
const OPERATORS = byteSet('+|*&^-/');
/** Enough to see whether a statement starts. */
const LOOKAHEAD = 256;
const STARTS_ATTRIBUTE = /^[a-z_][\w.-]*\s*(?::(?!\/\/)|=(?!=))/i;
const STARTS_GROUP = /^[a-z_][\w.-]*\s*\([^()]*\)\s*\{/i;
/** Without a quote or a comma in it, this could be the product of a name and a bracket. */
const STARTS_LIST = /^[a-z_][\w.-]*\s*\([^()]*[",]/i;

/** Gives the text and the name of the file that an `include_file` statement names. */
export type Includer = (name: string) => { bytes: Buffer; file: string };

/** The file as a group that holds its libraries. */
export function parseGroups(bytes: Buffer, file: string, include: Includer): Group {
  const parse = (defersCells: boolean): Group => {
    const parser = new Parser(bytes, file, defersCells, include);
    const root = new ParsedGroup('file', [], parser, 0);
    parser.readFile(root);
    return root;
  };
  try {
    return parse(true);
  } catch (error) {
    // A stray brace or quote shows far from its cell, unless the cells are read too.
    if (error instanceof InputError) return parse(false);
    throw error;
  }
}

class ParsedGroup implements Group {
  readonly attributes = new Map<string, string>();
  readonly groups: Group[] = [];

  constructor(
    readonly kind: string,
    readonly names: readonly string[],
    private readonly parser: Parser,
    private readonly start: number,
    private readonly deferredBody = END,
  ) {}

  error(problem: string): InputError {
    return this.parser.error(problem, this.start);
  }

  parsed(): Group {
    const { kind, names, parser, start, deferredBody } = this;
    if (deferredBody === END) return this;
    const whole = new ParsedGroup(kind, names, parser, start);
    parser.readBody(whole, start, deferredBody);
    return whole;
  }
}

class Parser {
  private at = 0;
  private readonly words: DataView;

  constructor(
    private readonly bytes: Buffer,
    private readonly file: string,
    private readonly defersCells: boolean,
    private readonly include?: Includer,
  ) {
    this.words = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  readBody(group: Group, start: number, body: number): void {
    this.at = body;
    if (this.readStatements(group) === END) throw this.unclosed(start);
  }

  readFile(group: Group): void {
    if (this.readStatements(group) !== END) throw this.error('syntax error: this "}" closes nothing');
  }

  /** Returns what ended them: a closing brace or the end of the file. */
  private readStatements(group: Group): number {
    for (;;) {
      const code = this.peek();
      if (code === CLOSE_BRACE || code === END) return code;
      if (code === SEMICOLON) this.at++;
      else this.readStatement(group);
    }
  }

  private readStatement(parent: Group): void {
    const start = this.at;
    const word = this.readKeyword();
    const isEmpty = this.at === start;
    if (parent.kind === 'file' && word !== 'library' && word !== 'define' && !isAssignment(this.peek())) {
      this.at = start;
      throw this.unexpected(parent.groups.length > 0 ? 'nothing after the library\'s last "}"' : '"library (name) {"');
    }
    if (isEmpty) throw this.unexpected('an attribute or a group');
    const opener = this.peek();
    if (!isAssignment(opener) && opener !== OPEN) throw this.unexpected(`":" or "(" after ${this.wordAt(start)}`);
    this.at++;
    this.peek();
    const from = this.at;
    if (opener !== OPEN) {
      const isKept = KEPT_ATTRIBUTES.has(word);
      // What "=" sets is a variable, and no attribute.
      if (isKept && opener === EQUALS) throw this.error(`syntax error: expected ":" after "${word}", found "="`, start);
      const terms = this.readValue(start);
      if (!isKept) return;
      this.checkLength(from, terms.at(-1)?.[1] ?? from);
      parent.attributes.set(word, unquoted(terms.map(([first, end]) => this.text(first, end)).join(' ')));
      return;
    }
    this.skipList(start);
    const to = this.at++;
    if (this.peek() === OPEN_BRACE) this.readGroup(parent, word, start, from, to);
    else if (word === 'include_file') this.readIncluded(parent, unquoted(this.text(from, to)), start);
    else if (KEPT_ATTRIBUTES.has(word)) parent.attributes.set(word, splitList(this.text(from, to)).join(' '));
  }

  /** The group's names lie between `from` and `to`. */
  private readGroup(parent: Group, kind: string, start: number, from: number, to: number): void {
    this.at++;
    if (kind !== '' && KEPT_GROUPS.get(parent.kind)?.includes(kind)) {
      const isDeferred = kind === 'cell' && this.defersCells;
      const group = new ParsedGroup(kind, splitList(this.text(from, to)), this, start, isDeferred ? this.at : END);
      parent.groups.push(group);
      if (!isDeferred) this.readBody(group, start, this.at);
      else if (!this.skipGroup()) throw this.unclosed(start);
    } else if (kind === 'cell' || kind === 'library') {
      throw parent.error(`syntax error: this ${parent.kind} lacks a "}" before line ${this.lineOf(start)}`);
    } else if (!this.skipGroup()) {
      throw this.unclosed(start);
    }
    this.at++;
  }

  private readIncluded(parent: Group, name: string, start: number): void {
    if (!this.include) throw this.error('an included file cannot include another', start);
    let included: ReturnType<Includer>;
    try {
      included = this.include(name);
    } catch (error) {
      throw error instanceof InputError ? this.error(`include_file: ${error.message}`, start) : error;
    }
    new Parser(included.bytes, included.file, this.defersCells).readFile(parent);
  }

  /** Stops at the group's closing brace, if it has one. */
  private skipGroup(): boolean {
    const { bytes, words } = this;
    let quote = END;
    for (let depth = 1, { at } = this; ; at++) {
      at = nextMark(words, at);
      if (at >= bytes.length) break;
      const code = bytes[at];
      if (code === QUOTE) {
        quote = quote === END ? at : END;
      } else if (quote !== END) {
        if (code === BACKSLASH) at++;
      } else if (code === OPEN_BRACE) {
        depth++;
      } else if (code === CLOSE_BRACE && --depth === 0) {
        this.at = at;
        return true;
      } else if (code === SLASH) {
        this.at = at;
        if (this.skipComment()) at = this.at - 1;
      }
    }
    if (quote !== END) throw this.error(UNCLOSED_QUOTE, quote);
    return false;
  }

  /** Stops at the closing parenthesis. */
  private skipList(start: number): void {
    for (let depth = 1; ; this.at++) {
      const code = this.seek(STOPS_IN_LIST);
      if (code === OPEN) {
        depth++;
      } else if (code === SLASH) {
        if (this.skipComment()) this.at--;
      } else if (code !== CLOSE) {
        throw this.error('syntax error: a "(" is not closed', start);
      } else if (--depth === 0) {
        return;
      }
    }
  }

  /**
   * The semicolon is optional, so a value also ends where a statement starts, and at the end of a line unless an
   * operator or a bracket carries it on. Returns the spans of its terms, between which are blanks and comments.
   */
  private readValue(start: number): [number, number][] {
    const { bytes } = this;
    const terms: [number, number][] = [];
    let depth = 0;
    for (let end = this.at; ; end = this.at) {
      const code = this.peek();
      const from = this.at;
      if (code === SEMICOLON || code === CLOSE_BRACE || code === END) return terms;
      if (code === OPEN_BRACE) throw this.unexpected(`";" after the value of ${this.wordAt(start)}`);
      if (terms.length > 0 && !this.continuesValue(end, depth)) return terms;
      this.skipTerm();
      if (from === end && terms.length > 0) terms[terms.length - 1][1] = this.at;
      else terms.push([from, this.at]);
      if (code === QUOTE) continue;
      for (let at = from; at < this.at; at++) depth += Number(bytes[at] === OPEN) - Number(bytes[at] === CLOSE);
    }
  }

  /** Whether what is next belongs to the value that has got as far as `end`. */
  private continuesValue(end: number, depth: number): boolean {
    const { bytes, at } = this;
    const ahead = bytes.toString('latin1', at, at + LOOKAHEAD);
    if (STARTS_ATTRIBUTE.test(ahead) || STARTS_GROUP.test(ahead) || STARTS_LIST.test(ahead)) return false;
    if (depth > 0 || OPERATORS[bytes[end - 1]] === 1 || OPERATORS[bytes[at]] === 1) return true;
    return !/[\r\n]/.test(bytes.toString('latin1', end, at).replace(/\\\s*/g, ''));
  }

  /** Moves past a string, or a run of other visible bytes. */
  private skipTerm(): void {
    const { bytes, at: start } = this;
    let at = start + 1;
    if (bytes[start] === QUOTE) at = this.closingQuote(start) + 1;
    else while (at < bytes.length && ENDS_TERM[bytes[at]] === 0) at++;
    this.at = at;
  }

  private closingQuote(start: number): number {
    const { bytes } = this;
    let at = start + 1;
    while (at < bytes.length && bytes[at] !== QUOTE) at += bytes[at] === BACKSLASH ? 2 : 1;
    if (at >= bytes.length) throw this.error(UNCLOSED_QUOTE, start);
    return at;
  }

  /** Moves to the next of these bytes that is outside a string. The set holds the quote. */
  private seek(stops: Uint8Array): number {
    const { bytes } = this;
    const { length } = bytes;
    for (let at = this.at; at < length; at++) {
      if (stops[bytes[at]] === 0) continue;
      if (bytes[at] !== QUOTE) {
        this.at = at;
        return bytes[at];
      }
      at = this.closingQuote(at);
    }
    this.at = length;
    return END;
  }

  /** Moves past blanks, continuations and comments, and returns the byte there. */
  private peek(): number {
    const { bytes } = this;
    const { length } = bytes;
    for (;;) {
      let { at } = this;
      while (at < length && (bytes[at] <= SPACE || bytes[at] === BACKSLASH)) at++;
      this.at = at;
      if (at === length) return END;
      // Joining files leaves byte-order marks between them.
      if (bytes[at] === 0xef && bytes[at + 1] === 0xbb && bytes[at + 2] === 0xbf) this.at += 3;
      else if (bytes[at] !== SLASH || !this.skipComment()) return bytes[at];
    }
  }

  private skipComment(): boolean {
    const { bytes, at } = this;
    if (bytes[at + 1] === SLASH) {
      this.at = this.lineEnd(at);
    } else if (bytes[at + 1] === STAR) {
      const end = bytes.indexOf('*/', at + 2);
      if (end < 0) throw this.error('syntax error: a comment is not closed');
      this.at = end + 2;
    }
    return this.at > at;
  }

  /** Moves past a word, and returns it if it has a meaning here. */
  private readKeyword(): string {
    const { bytes, at: start } = this;
    let hash = 0;
    let end = start;
    while (end < bytes.length && IN_WORD[bytes[end]] === 1) hash = nextHash(hash, bytes[end++]);
    this.at = end;
    const keyword = KEYWORDS.get(hash);
    if (keyword?.length !== end - start) return '';
    for (let at = start; at < end; at++) if (bytes[at] !== keyword.charCodeAt(at - start)) return '';
    return keyword;
  }

  private wordAt(start: number): string {
    return excerpt(this.bytes.toString('latin1', start, start + 100).split(/[^\w.-]/)[0]);
  }

  private checkLength(from: number, to: number): void {
    if (to - from > MAX_TEXT) throw this.error(`a name or value is longer than the limit of ${MAX_TEXT} bytes`, from);
  }

  private text(from: number, to: number): string {
    this.checkLength(from, to);
    const text = this.bytes.toString('latin1', from, to);
    if (!/[\\\x80-\xff]/.test(text)) return text.trim();
    return decodeNarrow(this.bytes.subarray(from, to))
      .replace(/\\[ \t]*(\r*\n|\r)/g, '')
      .trim();
  }

  private lineEnd(from: number): number {
    const { bytes } = this;
    let end = from;
    while (end < bytes.length && bytes[end] !== NEWLINE && bytes[end] !== RETURN) end++;
    return end;
  }

  /** Lines are counted only for a message. */
  private lineOf(offset: number): number {
    const { bytes } = this;
    const lineBreak = bytes.includes(NEWLINE) ? NEWLINE : RETURN;
    let line = 1;
    for (let at = 0; at < offset; at++) if (bytes[at] === lineBreak) line++;
    return line;
  }

  private unclosed(start: number): InputError {
    return this.error(`syntax error: the file ends before the "}" of this ${this.wordAt(start)} group`, start);
  }

  private unexpected(expected: string): InputError {
    const rest = decodeNarrow(this.bytes.subarray(this.at, Math.min(this.lineEnd(this.at), this.at + MAX_TEXT)));
    return this.error(`syntax error: expected ${expected}, found ${rest ? excerpt(rest) : 'the end of the file'}`);
  }

  error(problem: string, offset = this.at): InputError {
    return new InputError(problem, { file: this.file, line: this.lineOf(offset) });
  }
}

function isAssignment(code: number): boolean {
  return code === COLON || code === EQUALS;
}

/** Passes over bytes, four at a time, up to one that may be a quote, a slash, a backslash or a brace. */
function nextMark(words: DataView, from: number): number {
  const last = words.byteLength - 4;
  let at = from;
  for (; at <= last; at += 4) {
    // Adding 0x7f sets the top bit of each seven-bit byte that is not zero; adding 5, of those from "{" up.
    const word = words.getInt32(at, true) & 0x7f7f7f7f;
    const others =
      ((word ^ 0x22222222) + 0x7f7f7f7f) & ((word ^ 0x2f2f2f2f) + 0x7f7f7f7f) & ((word ^ 0x5c5c5c5c) + 0x7f7f7f7f);
    const marks = (~others | (word + 0x05050505)) & 0x80808080;
    if (marks !== 0) return at + ((31 - Math.clz32(marks & -marks)) >> 3);
  }
  return at;
}

/** Takes the quotes off a value that is one string. */
function unquoted(text: string): string {
  const body = text.slice(1, -1);
  if (/^"\w+"$/.test(text)) return body;
  const isOneString = text.startsWith('"') && text.endsWith('"') && !/(?<!\\)"/.test(body);
  return isOneString ? body.replaceAll('\\"', '"').trim() : text;
}

/** The items between parentheses, without quotes and escapes. */
function splitList(text: string): string[] {
  if (/^"\w+"$/.test(text)) return [text.slice(1, -1)];
  const tokens = text.match(/"[^"]*"|\/\*.*?(?:\*\/|$)|\/\/[^\r\n]*|(?:[^\s,"/]|\/(?![/*]))+/gs) ?? [];
  return tokens.filter((token) => !/^\/[/*]/.test(token)).map((token) => token.replace(/["\\]/g, '').trim());
}

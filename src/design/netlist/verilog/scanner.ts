import { Directives } from './directives.js';
import { LIMITS, overLimit } from './limits.js';
import { Source } from './source.js';
import { END_OF_FILE, fixedToken, hashStep, OPERATORS, TokenKind } from './symbols.js';
import { Tokens } from './tokens.js';

export interface VerilogSource {
  readonly text: string;
  readonly file: string;
}

const NEWLINE = 0x0a;
const SPACE = 0x20;
const OPEN = 0x28;
const STAR = 0x2a;
const BACKSLASH = 0x5c;
const FIRST_NON_ASCII = 0x80;
/** A generous guess, so that the list of tokens seldom has to grow. Pages that stay unused cost nothing. */
const CHARACTERS_PER_TOKEN = 2;
const LONGEST_OPERATOR = 3;

const NUMBER = /\d[\d_]*(?:\.\d[\d_]*)?(?:[eE][-+]?\d+)?/y;
const BASED = /'(?:[sS]?(?:[bB]\s*[\dxXzZ?_]+|[oOhH]\s*[\w?]+|[dD]\s*(?:[\d_]+|[xXzZ?]_*))|[01xXzZ])/y;
const SYSTEM_NAME = /\$[\w$]*/y;
const STAR_ALONE = /\(\*\s*\)/y;
const TOP_ATTRIBUTE = /\(\*\s*top\s*(?:=\s*(?:\d+'[bdh])?0*1\s*)?\*\)/y;

function characterClass(pattern: RegExp): Uint8Array {
  return Uint8Array.from({ length: FIRST_NON_ASCII }, (_, code) => Number(pattern.test(String.fromCharCode(code))));
}

const STARTS_NAME = characterClass(/[A-Za-z_]/);
const IN_NAME = characterClass(/[\w$]/);
const IS_DIGIT = characterClass(/\d/);
const CONTINUES_NUMBER = characterClass(/[_.eE]/);
const OPERATOR_TOKENS = new Map([...OPERATORS].map((operator) => [operator, fixedToken(operator)]));
/** By character: the tokens that are complete whatever follows. */
const PUNCTUATION = new Int32Array(FIRST_NON_ASCII);
for (const mark of '()[]{},;:.#@?') PUNCTUATION[mark.charCodeAt(0)] = fixedToken(mark);

/** Turns files into tokens, without comments and attributes. Each file ends with a token of its own. */
export function scanSources(sources: readonly VerilogSource[]): Tokens {
  const characters = sources.reduce((sum, { text }) => sum + text.length, 0);
  const scanner = new Scanner(new Tokens(Math.ceil(characters / CHARACTERS_PER_TOKEN) + 1));
  for (const source of sources) scanner.scanFile(source);
  return scanner.tokens;
}

class Scanner {
  private readonly directives: Directives;

  constructor(readonly tokens: Tokens) {
    this.directives = new Directives(tokens, (source) => this.scan(source));
  }

  scanFile({ text, file }: VerilogSource): void {
    const { tokens } = this;
    const source = new Source(text, file);
    tokens.file.set(tokens.list.length, file);
    this.scan(source);
    this.directives.checkClosed();
    tokens.push(END_OF_FILE, text.endsWith('\n') ? source.line - 1 : source.line);
  }

  private scan(source: Source): void {
    while (source.at < source.text.length) {
      this.scanCommon(source);
      if (source.at < source.text.length) this.scanRare(source);
    }
  }

  /** Goes on as long as it meets what netlists are mostly made of: names, punctuation and indices. */
  private scanCommon(source: Source): void {
    const { tokens } = this;
    const { symbols } = tokens;
    const { isActive } = this.directives;
    const { text } = source;
    let { at, line } = source;
    while (at < text.length) {
      const code = text.charCodeAt(at);
      let end = at + 1;
      if (code <= SPACE) {
        if (code === NEWLINE) line++;
      } else if (code >= FIRST_NON_ASCII) break;
      else if (PUNCTUATION[code] !== 0) {
        if (code === OPEN && text.charCodeAt(end) === STAR) break;
        if (isActive) tokens.push(PUNCTUATION[code], line);
      } else if (STARTS_NAME[code]) {
        let sum = hashStep(0, code);
        for (; end < text.length; end++) {
          const next = text.charCodeAt(end);
          if (next >= FIRST_NON_ASCII || !IN_NAME[next]) break;
          sum = hashStep(sum, next);
        }
        if (end - at > LIMITS.nameLength) throw nameTooLong(source, line);
        if (isActive) tokens.push(symbols.internWord(text, at, end, sum), line);
      } else if (code === BACKSLASH) {
        while (end < text.length && !isBlank(text.charCodeAt(end))) end++;
        if (end === at + 1) break;
        if (end - at > LIMITS.nameLength) throw nameTooLong(source, line);
        if (isActive) tokens.push(symbols.intern(text, at + 1, end, TokenKind.Name), line);
      } else if (IS_DIGIT[code]) {
        while (isIn(IS_DIGIT, text, end)) end++;
        if (isIn(CONTINUES_NUMBER, text, end)) break;
        if (isActive) tokens.push(symbols.intern(text, at, end, TokenKind.Decimal), line);
      } else break;
      at = end;
    }
    source.at = at;
    source.line = line;
  }

  private scanRare(source: Source): void {
    const { text, at, line } = source;
    const first = text[at];
    let kind = TokenKind.Other;
    if (first === '/' && source.skipComment()) return;
    if (first === '`') {
      source.at++;
      this.directives.read(source);
      return;
    }
    if (first === '(' && !matchesAt(STAR_ALONE, text, at)) {
      if (matchesAt(TOP_ATTRIBUTE, text, at)) this.tokens.markedAsTop.add(this.tokens.list.length);
      source.skipAttribute();
      return;
    }
    if (this.scanOperator(source)) return;
    if (first === '"') source.skipString();
    else if (first === "'" && source.take(BASED)) kind = TokenKind.Based;
    else if (source.take(SYSTEM_NAME)) kind = TokenKind.System;
    else if (source.take(NUMBER)) kind = /[.eE]/.test(text.slice(at, source.at)) ? TokenKind.Other : TokenKind.Decimal;
    else if (isBlank(text.charCodeAt(source.at++))) return;
    if (this.directives.isActive) this.tokens.push(this.tokens.symbols.intern(text, at, source.at, kind), line);
  }

  private scanOperator(source: Source): boolean {
    const { text, at } = source;
    const longest = text.charCodeAt(at + 1) > SPACE ? Math.min(LONGEST_OPERATOR, text.length - at) : 1;
    for (let length = longest; length > 0; length--) {
      const token = OPERATOR_TOKENS.get(text.slice(at, at + length));
      if (token === undefined) continue;
      if (this.directives.isActive) this.tokens.push(token, source.line);
      source.at += length;
      return true;
    }
    return false;
  }
}

function nameTooLong(source: Source, line: number): Error {
  return source.error(overLimit('this name', LIMITS.nameLength, 'characters'), line);
}

function isIn(characters: Uint8Array, text: string, at: number): boolean {
  if (at >= text.length) return false;
  const code = text.charCodeAt(at);
  return code < FIRST_NON_ASCII && characters[code] !== 0;
}

/** Also the no-break spaces and byte-order marks that pasting and joining files leave behind. */
function isBlank(code: number): boolean {
  return code <= SPACE || (code >= FIRST_NON_ASCII && /\s/.test(String.fromCharCode(code)));
}

function matchesAt(pattern: RegExp, text: string, at: number): boolean {
  pattern.lastIndex = at;
  return pattern.test(text);
}

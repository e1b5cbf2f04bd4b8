// STIL's one shape of statement: words, then perhaps `= value`, then `;` or a block of more statements.
import { InputError, type SourceLocation } from '../../../base/io/errors.js';
import { excerpt } from '../../../base/io/lines.js';

export interface Statement extends SourceLocation {
  readonly line: number;
  /** As written, with their quotes. An index such as `[0..7]` is part of the word before it. */
  readonly words: readonly string[];
  readonly label?: string;
  /** What follows `=`, without comments. */
  readonly value?: string;
  readonly block?: readonly Statement[];
  /** Its own text, from its label to its end. */
  readonly source: string;
}

const MAX_DEPTH = 64;
const BLANKS = /\s*/y;
const WORD = /(?:"[^"\n]*"|[\w.]+)(?:\[[\d\s.]*\])?|[^\s"']/y;
const VALUE_MARK = /[;{}"'/]|\bAnn\s*\{\*/g;
const EXPRESSION_MARK = /['"/]/g;
const ANNOTATION = /Ann\s*\{\*/y;

export function parseStatements(text: string, file: string): Statement[] {
  return new Parser(text, file).block(0);
}

/** Whether the first thing after any comments is the `STIL` statement. */
export function startsAsStil(text: string): boolean {
  let at = 0;
  for (let end = 0; end >= 0; end = commentEnd(text, at)) at = end + (matchAt(BLANKS, text, end)?.length ?? 0);
  return matchAt(/STIL\s/y, text, at) !== undefined;
}

export function unquoted(word: string): string {
  return word.startsWith('"') ? word.replaceAll('"', '') : word;
}

export function blockOf(statement: Statement): readonly Statement[] {
  if (statement.block) return statement.block;
  throw new InputError(`${describe(statement)} needs a block in braces`, statement);
}

/** The name after the keyword. */
export function operandOf(statement: Statement): string {
  if (statement.words.length === 2) return unquoted(statement.words[1]);
  throw new InputError(
    `expected one name after ${excerpt(statement.words[0])}, found ${describe(statement)}`,
    statement,
  );
}

export function unsupported(statement: Statement, place: string): InputError {
  return new InputError(`cannot interpret ${describe(statement)} ${place}`, statement);
}

function describe({ words }: Pick<Statement, 'words'>): string {
  return excerpt(words.map(unquoted).join(' '));
}

function matchAt(pattern: RegExp, text: string, at: number): string | undefined {
  pattern.lastIndex = at;
  return pattern.exec(text)?.[0];
}

/** The end of the comment or annotation that starts here; -1 if none does, and -2 if it never ends. */
function commentEnd(text: string, at: number): number {
  if (text.startsWith('//', at)) return text.indexOf('\n', at) + 1 || text.length;
  const opening = text.startsWith('/*', at) ? '/*' : text[at] === 'A' && matchAt(ANNOTATION, text, at);
  if (!opening) return -1;
  const end = text.indexOf(opening === '/*' ? '*/' : '*}', at + opening.length);
  return end < 0 ? -2 : end + 2;
}

class Parser {
  private at = 0;
  private line = 1;
  private nextNewline: number;

  constructor(
    private readonly text: string,
    private readonly file: string,
  ) {
    this.nextNewline = text.indexOf('\n');
  }

  block(depth: number, opened?: SourceLocation): Statement[] {
    if (depth > MAX_DEPTH) throw new InputError(`blocks are nested more than ${MAX_DEPTH} deep`, opened);
    const statements: Statement[] = [];
    for (let next = this.peek(); next !== undefined && next !== '}'; next = this.peek()) {
      const statement = this.statement(depth);
      if (statement) statements.push(statement);
    }
    const isClosed = this.text[this.at++] === '}';
    if (opened && !isClosed) throw new InputError('the file ends inside this block', opened);
    if (!opened && isClosed) throw new InputError('this "}" closes nothing', this.here());
    return statements;
  }

  /** Nothing for a lone semicolon, or a label before the end of a block. */
  private statement(depth: number): Statement | undefined {
    let where = this.here();
    const start = this.at;
    const words: string[] = [];
    let label: string | undefined;
    let value: string | undefined;
    for (let next = this.peek(); next !== ';' && next !== '{'; next = this.peek()) {
      if (label !== undefined && words.length === 0) {
        if (next === undefined || next === '}') return undefined;
        where = this.here();
      }
      if (next === undefined || next === '}') throw new InputError(`expected ";" after ${describe({ words })}`, where);
      if (next === ':' && words.length === 1) {
        this.at++;
        label = words.pop();
      } else if (next === '=' && words.length > 0) value = this.value();
      else words.push(next === "'" ? this.expression() : this.word());
    }
    const block = this.text[this.at++] === '{' ? this.block(depth + 1, where) : undefined;
    if (block && words.length === 0) throw new InputError('this block has no keyword or name', where);
    const source = this.text.slice(start, this.at);
    return words.length === 0 ? undefined : { file: where.file, line: where.line, words, label, value, block, source };
  }

  private word(): string {
    const word = matchAt(WORD, this.text, this.at);
    if (word === undefined) throw new InputError('this string does not end on its line', this.here());
    this.at += word.length;
    return word;
  }

  private value(): string {
    this.at++;
    return this.textUpTo(VALUE_MARK, ';{}').trim();
  }

  private expression(): string {
    const where = this.here();
    this.at++;
    const inner = this.textUpTo(EXPRESSION_MARK, "'");
    if (this.text[this.at++] !== "'") throw new InputError('this expression has no closing quote', where);
    return `'${inner}'`;
  }

  /** Stops at one of `ends` that is not in quotes or a comment, or at the end of the file. */
  private textUpTo(marks: RegExp, ends: string): string {
    const { text } = this;
    let taken = '';
    for (;;) {
      marks.lastIndex = this.at;
      const mark = marks.exec(text)?.index ?? text.length;
      taken += text.slice(this.at, mark);
      this.at = mark;
      if (mark === text.length || ends.includes(text[mark])) return taken;
      if (this.skipComment()) taken += ' ';
      else taken += text[mark] === "'" ? this.expression() : this.word();
    }
  }

  private peek(): string | undefined {
    do this.at += matchAt(BLANKS, this.text, this.at)?.length ?? 0;
    while (this.skipComment());
    return this.text[this.at];
  }

  private skipComment(): boolean {
    const end = commentEnd(this.text, this.at);
    if (end === -2) throw new InputError('this comment or annotation is never closed', this.here());
    if (end >= 0) this.at = end;
    return end >= 0;
  }

  private here(): { file: string; line: number } {
    for (; this.nextNewline >= 0 && this.nextNewline < this.at; this.line++)
      this.nextNewline = this.text.indexOf('\n', this.nextNewline + 1);
    return { file: this.file, line: this.line };
  }
}

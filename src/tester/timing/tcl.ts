// The syntax of Tcl, as far as constraint files use it. Nothing here runs a command.

import { InputError } from '../../base/io/errors.js';

export interface Command {
  readonly words: readonly Word[];
  readonly line: number;
}

/** The parts that are joined to give a word: text, variables, and commands in brackets. */
export type Word = readonly (string | { readonly variable: string } | { readonly commands: readonly Command[] })[];

const MAX_DEPTH = 64;
const VARIABLE = /\$(?:\{([^}]*)\}|((?:::)?\w+(?:::\w+)*(?:\([^)]*\))?))/y;
/** Timing tools let a bus index stand unquoted. */
const INDEX = /\[(?:-?\d+(?::\d+)?|\*)\]/y;

export function parseTcl(text: string, file: string): Command[] {
  return new Parser(text, file).script(0);
}

/** The members of a list. A backslash stays, since it may belong to a name. */
export function splitList(text: string): string[] {
  return text.match(/[^\s{}"]+/g) ?? [];
}

class Parser {
  private at = 0;
  private line = 1;

  constructor(
    private readonly text: string,
    private readonly file: string,
  ) {}

  script(depth: number): Command[] {
    const { text } = this;
    const opened = this.line;
    if (depth > MAX_DEPTH) throw this.error(`brackets are nested more than ${MAX_DEPTH} deep`, opened);
    const commands: Command[] = [];
    let words: Word[] = [];
    for (let next = text[this.at]; next !== undefined; next = text[this.at]) {
      if (next === ']' && depth > 0) {
        this.at++;
        return commands;
      }
      if (next === '\n' || next === ';') words = [];
      if (/[\s;]/.test(next)) this.take();
      else if (this.isContinued()) this.take(2);
      else if (next === '#' && words.length === 0) {
        while (this.at < text.length && text[this.at] !== '\n') this.take(this.isContinued() ? 2 : 1);
      } else {
        if (words.length === 0) commands.push({ words, line: this.line });
        words.push(next === '{' ? [this.braced()] : this.word(depth));
      }
    }
    if (depth > 0) throw this.error('this "[" is never closed', opened);
    return commands;
  }

  private braced(): string {
    const [start, opened] = [this.at + 1, this.line];
    let level = 0;
    do {
      if (this.at >= this.text.length) throw this.error('this "{" is never closed', opened);
      const piece = this.take(this.text[this.at] === '\\' ? 2 : 1);
      level += Number(piece === '{') - Number(piece === '}');
    } while (level > 0);
    return this.text.slice(start, this.at - 1).replaceAll('\\\n', ' ');
  }

  private word(depth: number): Word {
    const { text } = this;
    const [isQuoted, opened] = [text[this.at] === '"', this.line];
    const parts: Word[number][] = [];
    let plain = '';
    if (isQuoted) this.at++;
    for (;;) {
      const next = text[this.at];
      if (next === undefined && isQuoted) throw this.error('this quote is never closed', opened);
      const isEnd = next === undefined || /[\s;]/.test(next) || (next === ']' && depth > 0) || this.isContinued();
      if (isQuoted ? next === '"' : isEnd) break;
      const [index, variable] = [next === '[' && this.match(INDEX), next === '$' && this.match(VARIABLE)];
      if (index) plain += index[0];
      else if (variable || next === '[') {
        if (!variable) this.at++;
        parts.push(plain, variable ? { variable: variable[1] ?? variable[2] } : { commands: this.script(depth + 1) });
        plain = '';
      } else plain += next === '\\' ? this.take(2).slice(1) : this.take();
    }
    if (isQuoted) this.at++;
    return [...parts, plain].filter((part) => part !== '');
  }

  private match(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text);
    this.at += found?.[0].length ?? 0;
    return found;
  }

  private isContinued(): boolean {
    return this.text.startsWith('\\\n', this.at);
  }

  private take(count = 1): string {
    const piece = this.text.slice(this.at, this.at + count);
    this.at += count;
    this.line += Number(piece.endsWith('\n'));
    return piece;
  }

  private error(problem: string, line: number): InputError {
    return new InputError(problem, { file: this.file, line });
  }
}

import { InputError } from '../../base/io/errors.js';
import { excerpt } from '../../base/io/lines.js';

const NUMBER = '[+-]?(?:\\d+\\.?\\d*|\\.\\d+)(?:[eE][+-]?\\d+)?';
const VALUE = new RegExp(`^(?:(${NUMBER})|${NUMBER}:(${NUMBER}):${NUMBER})$`);

/** The words of a SPEF file. Line ends mean nothing in it, and a backslash escapes the next character. */
export class SpefTokens {
  /** The next word; empty at the end. */
  word = '';
  /** The line of that word. */
  line = 1;
  private readonly pattern = /\n|\/\/.*|\/\*[\s\S]*?(?:\*\/|$)|"(?:\\.|[^"\\\n])*"|(?:\\\S|(?!\/\/)\S)+/g;

  constructor(
    private readonly text: string,
    readonly file: string,
  ) {
    this.take();
  }

  take(): string {
    const { word: taken, line } = this;
    for (let match = this.pattern.exec(this.text); match; match = this.pattern.exec(this.text)) {
      const [found] = match;
      if (found === '\n') this.line++;
      else if (found.startsWith('/*')) this.line += found.split('\n').length - 1;
      else if (!found.startsWith('//')) {
        this.word = found;
        return taken;
      }
    }
    this.pattern.lastIndex = this.text.length;
    this.word = '';
    this.line = line;
    return taken;
  }

  /** Whether a section's entries go on: the next word is no keyword, and the file has not ended. */
  get isAtEntry(): boolean {
    return this.word !== '' && !/^\*[A-Za-z]/.test(this.word);
  }

  get isAtValue(): boolean {
    return VALUE.test(this.word);
  }

  entry(what: string): string {
    if (!this.isAtEntry) throw this.expected(what);
    return this.take();
  }

  /** A number, or the typical one of `min:typ:max`. */
  value(what: string): number {
    const [, single, typical] = VALUE.exec(this.word) ?? [];
    const value = Number(single ?? typical);
    if (!Number.isFinite(value)) throw this.expected(what);
    this.take();
    return value;
  }

  expected(what: string): InputError {
    return this.error(`expected ${what}, found ${this.word === '' ? 'the end of the file' : excerpt(this.word)}`);
  }

  error(problem: string, line = this.line): InputError {
    return new InputError(problem, { file: this.file, line });
  }
}

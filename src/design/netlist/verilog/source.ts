import { InputError } from '../../../base/io/errors.js';

const NEWLINE = 0x0a;
const QUOTE = 0x22;
const BACKSLASH = 0x5c;

/** A place in the text of a file or of a macro, with the ways over text that yields no token. */
export class Source {
  at = 0;

  /** A macro's text holds no newline, so it stays on the line where it is used. */
  constructor(
    readonly text: string,
    readonly file: string,
    public line = 1,
  ) {}

  /** Moves past a match of a sticky pattern, if there is one here. */
  take(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    if (!pattern.test(this.text)) return undefined;
    const start = this.at;
    this.moveTo(pattern.lastIndex);
    return this.text.slice(start, this.at);
  }

  /** Stops before the newline that ends a line comment. */
  skipComment(): boolean {
    const { text, at } = this;
    if (text.startsWith('//', at)) {
      const end = text.indexOf('\n', at);
      this.at = end < 0 ? text.length : end;
      return true;
    }
    if (!text.startsWith('/*', at)) return false;
    const end = text.indexOf('*/', at + 2);
    if (end < 0) throw this.error('this comment is never closed by "*/"');
    this.moveTo(end + 2);
    return true;
  }

  /** From the opening quote. A string that is not closed ends with its line. */
  skipString(): void {
    const { text } = this;
    let end = this.at + 1;
    for (; end < text.length; end++) {
      const code = text.charCodeAt(end);
      if (code === QUOTE || code === NEWLINE) break;
      if (code === BACKSLASH) end++;
    }
    this.moveTo(Math.min(text.charCodeAt(end) === QUOTE ? end + 1 : end, text.length));
  }

  /** From the opening `(*`. */
  skipAttribute(): void {
    const { text, line } = this;
    for (this.at += 2; this.at < text.length; ) {
      const code = text.charCodeAt(this.at);
      if (code === QUOTE) this.skipString();
      else if (code === 0x2a && text.charCodeAt(this.at + 1) === 0x29) {
        this.at += 2;
        return;
      } else this.moveTo(this.at + 1);
    }
    throw this.error('this attribute is never closed by "*)"', line);
  }

  moveTo(end: number): void {
    for (let { at } = this; at < end; at++) if (this.text.charCodeAt(at) === NEWLINE) this.line++;
    this.at = end;
  }

  error(problem: string, line = this.line): InputError {
    return new InputError(problem, { file: this.file, line });
  }
}

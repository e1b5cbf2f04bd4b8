/** A line that holds something, without the space around it. */
export interface Line {
  readonly text: string;
  /** Counted from 1. */
  readonly line: number;
}

const EXCERPT_LENGTH = 40;

/** Evens out what editors differ in: line ends, a byte-order mark, and the end-of-file character of DOS. */
export function normalizeText(text: string): string {
  const body = text.slice(text.startsWith('\ufeff') ? 1 : 0, text.endsWith('\x1a') ? -1 : undefined);
  const even = body.includes('\r') ? body.replace(/\r\r\n|\r\n?/g, '\n') : body;
  // Files that are joined end to end keep their marks.
  return even.includes('\ufeff') ? even.replaceAll('\n\ufeff', '\n') : even;
}

/** The lines of normalized text that are not blank. */
export function* filledLines(text: string): Generator<Line> {
  for (let start = 0, line = 1; start < text.length; line++) {
    const newline = text.indexOf('\n', start);
    const end = newline < 0 ? text.length : newline;
    const content = text.slice(start, end).trim();
    if (content !== '') yield { text: content, line };
    start = end + 1;
  }
}

/** The same without `#` comments. A `#` inside a word is part of that word. */
export function* contentLines(text: string): Generator<Line> {
  for (const filled of filledLines(text)) {
    const comment = filled.text.includes('#') ? filled.text.search(/(^|\s)#/) : -1;
    if (comment < 0) yield filled;
    else if (comment > 0) yield { text: filled.text.slice(0, comment).trimEnd(), line: filled.line };
  }
}

/** A piece of a user's file in quotes, short enough for a message and with invisible characters spelled out. */
export function excerpt(text: string): string {
  const shown = text.length > EXCERPT_LENGTH ? `${text.slice(0, EXCERPT_LENGTH)}...` : text;
  return `"${shown.replace(/(?! )[\p{Cc}\p{Cf}\p{Z}]/gu, spelledOut)}"`;
}

/** Text that stays on its line and cannot command a terminal: controls and changes of direction are spelled out. */
export function printable(text: string): string {
  // biome-ignore lint/suspicious/noControlCharactersInRegex: these are what it looks for
  return text.replace(/[\0-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]/g, spelledOut);
}

function spelledOut(char: string): string {
  return `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`;
}

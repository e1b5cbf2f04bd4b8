/** How a LEF or DEF file writes bus bits and hierarchy. */
export class Spelling {
  private bus = '[]';
  private divider = '/';

  /** Takes the quoted value of BUSBITCHARS or DIVIDERCHAR. */
  set(keyword: string, quoted: string): void {
    const marks = quoted.replaceAll('"', '');
    if (keyword === 'BUSBITCHARS' && marks.length === 2) this.bus = marks;
    else if (keyword === 'DIVIDERCHAR' && marks.length === 1) this.divider = marks;
  }

  /** The name as the Verilog reader spells it: `a[3]`, `top/u1`, and no escapes. */
  plain(written: string): string {
    const { bus, divider } = this;
    if (bus === '[]' && divider === '/' && !written.includes('\\')) return written;
    let name = '';
    for (let at = 0; at < written.length; at++) {
      const char = written[at];
      if (char === '\\' && at + 1 < written.length) name += written[++at];
      else name += char === bus[0] ? '[' : char === bus[1] ? ']' : char === divider ? '/' : char;
    }
    return name;
  }
}

/** Whether a name, as it is written, holds a wildcard that is not escaped. */
export function isPattern(written: string): boolean {
  return /[*%]/.test(written.replace(/\\./g, ''));
}

/** `*` stands for any run of characters, and `%` for one. */
export function matchesPattern(pattern: string, name: string): boolean {
  let next = 0;
  let afterStar = -1;
  let starEnd = 0;
  for (let at = 0; at < name.length; ) {
    if (pattern[next] === '*') {
      afterStar = ++next;
      starEnd = at;
    } else if (pattern[next] === '%' || pattern[next] === name[at]) {
      next++;
      at++;
    } else if (afterStar < 0) return false;
    else {
      next = afterStar;
      at = ++starEnd;
    }
  }
  return /^\**$/.test(pattern.slice(next));
}

/** What follows DIRECTION. */
export function directionOf(keyword: string): 'input' | 'output' | 'inout' {
  return keyword === 'INPUT' ? 'input' : keyword === 'OUTPUT' ? 'output' : 'inout';
}

/** The level that the word after USE stands for. */
export function supplyOf(keyword: string): 0 | 1 | undefined {
  return keyword === 'POWER' ? 1 : keyword === 'GROUND' ? 0 : undefined;
}

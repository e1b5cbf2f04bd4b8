import { excerpt } from '../../base/io/lines.js';
import type { SpefTokens } from './spef-tokens.js';

const UNITS: Readonly<Record<string, number>> = { F: 1, UF: 1e-6, NF: 1e-9, PF: 1e-12, FF: 1e-15, AF: 1e-18 };
export const NET_KEYWORDS: readonly string[] = ['*D_NET', '*R_NET', '*D_PNET', '*R_PNET'];

/** All that comes before a SPEF file's first net: how it writes names and capacitances. */
export class SpefHeader {
  design = '';
  /** In farads. */
  unit = 0;
  /** Between an instance and its pin, or a net and one of its nodes. */
  delimiter = ':';
  /** Power and ground nets, as the file spells them. */
  readonly supplies = new Set<string>();
  /** Their lines, by their names. */
  readonly ports = new Map<string, number>();
  private divider = '/';
  private busDelimiters = '[]';
  private readonly nameMap = new Map<string, { name: string; line: number; isUsed: boolean }>();

  constructor(private readonly tokens: SpefTokens) {
    if (tokens.word.toUpperCase() !== '*SPEF') throw tokens.expected('a SPEF file, which starts with *SPEF');
    while (tokens.word !== '' && !NET_KEYWORDS.includes(tokens.word.toUpperCase())) this.readStatement();
    if (tokens.word === '') throw tokens.error('the file has no *D_NET or *R_NET');
    if (this.unit === 0) throw tokens.error('there is no *C_UNIT before the first net');
  }

  /** Takes a name, with each index of the name map spelled out. Escapes stay. */
  takeName(what: string): string {
    const { tokens } = this;
    const { line } = tokens;
    return tokens.entry(what).replace(/\\.|\*\d+/g, (index) => {
      if (index[0] !== '*') return index;
      const entry = this.nameMap.get(index);
      if (!entry) throw tokens.error(`${excerpt(index)} is not in the *NAME_MAP`, line);
      entry.isUsed = true;
      return entry.name;
    });
  }

  /** The entry of the name map that follows a name's, if nothing has referred to it. */
  unusedAfter(name: string): { name: string; line: number } | undefined {
    let isNext = false;
    for (const entry of this.nameMap.values()) {
      if (isNext) return entry.isUsed ? undefined : entry;
      isNext = entry.name === name;
    }
    return undefined;
  }

  /** A name as netlists have it: no escapes, `/` between levels, and `[3]` for a bit. */
  plainName(spelled: string): string {
    const [open, close] = this.busDelimiters;
    let name = '';
    for (let at = 0; at < spelled.length; at++) {
      const char = spelled[at];
      const bit = char === open ? /^\d+/.exec(spelled.slice(at + 1))?.[0] : undefined;
      if (char === '\\') name += spelled[++at] ?? '';
      else if (bit !== undefined && spelled[at + bit.length + 1] === close) {
        name += `[${bit}]`;
        at += bit.length + 1;
      } else name += char === this.divider ? '/' : char;
    }
    return name;
  }

  private readStatement(): void {
    const { tokens } = this;
    const keyword = tokens.take().toUpperCase();
    if (keyword === '*DESIGN') this.design = tokens.entry("the design's name").replace(/^"|"$/g, '');
    else if (keyword === '*DIVIDER') this.divider = this.character(/^[./:|]$/, 'one of . / : |');
    else if (keyword === '*DELIMITER') this.delimiter = this.character(/^[./:|]$/, 'one of . / : |');
    else if (keyword === '*BUS_DELIMITER') {
      this.busDelimiters = this.character(/^[[{(<:.][\]})>]?$/, 'bus delimiters, such as []');
      if (/^[\]})>]$/.test(tokens.word)) this.busDelimiters += tokens.take();
    } else if (keyword === '*C_UNIT') {
      if (!(Number(tokens.word) > 0)) throw tokens.expected('a positive number of units');
      const scale = tokens.value('a number of units');
      if (!Object.hasOwn(UNITS, tokens.word.toUpperCase())) throw tokens.expected('a unit of capacitance, PF or FF');
      this.unit = scale * UNITS[tokens.take().toUpperCase()];
    } else if (keyword === '*NAME_MAP') {
      while (tokens.isAtEntry) {
        if (!/^\*\d+$/.test(tokens.word)) throw tokens.expected('an index, such as *12');
        const { line } = tokens;
        this.nameMap.set(tokens.take(), { name: tokens.entry('a name'), line, isUsed: false });
      }
    } else if (keyword === '*POWER_NETS' || keyword === '*GROUND_NETS') {
      while (tokens.isAtEntry) this.supplies.add(this.takeName('a net'));
    } else if (keyword === '*PORTS') this.readPorts();
    else while (tokens.isAtEntry) tokens.take();
  }

  private readPorts(): void {
    const { tokens } = this;
    for (;;) {
      const { line, word } = tokens;
      if (/^\*[CLSD]$/i.test(word)) {
        tokens.take();
        if (word.toUpperCase() === '*D') tokens.entry('a cell');
        else while (tokens.isAtValue) tokens.take();
      } else if (tokens.isAtEntry) {
        this.ports.set(this.takeName('a port'), line);
        if (/^[IOB]$/i.test(tokens.word)) tokens.take();
      } else return;
    }
  }

  private character(form: RegExp, what: string): string {
    if (!form.test(this.tokens.word)) throw this.tokens.expected(what);
    return this.tokens.take();
  }
}

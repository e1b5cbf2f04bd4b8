// Tessent's ASCII pattern files: statements that end in `;`, in sections that open with `=` and close with `end`.

import { InputError } from '../../base/io/errors.js';
import { excerpt } from '../../base/io/lines.js';
import { suggestion } from '../../base/util/nearest-name.js';
import type { Protocol, ProtocolChain } from '../protocol/protocol.js';
import type { PatternRow } from './columns.js';
import { flipped } from './schedule.js';

const TOKEN = /\/\/.*|"[^"]*"|[=;]|[^\s"=;,]+|\n/g;
/** After one of these, `=` opens a section. */
const SECTION = /^(setup|chain_test|scan_test|functional_test|scan_cells|apply|scan_group|scan_chain|procedure|clock)$/;

interface Statement {
  /** Keywords are in lower case, and strings have lost their quotes. */
  readonly words: readonly string[];
  readonly where: { readonly file: string; readonly line: number };
}

export function isTessent(text: string): boolean {
  return /^\s*(ASCII_PATTERN_FILE_VERSION|SETUP)\s*=/im.test(text.slice(0, 1 << 16));
}

export function parseTessent(
  text: string,
  file: string,
  protocol: Protocol,
): { rows: PatternRow[]; chainTest: string[] } {
  const reader = new Reader(protocol);
  for (const statement of statementsOf(text, file)) reader.add(statement);
  reader.close();
  if (reader.rows.length === 0) throw new InputError('the file holds no patterns', { file, line: 1 });
  return { rows: reader.rows, chainTest: reader.flushed.map((values) => [...values].sort().join('')) };
}

function* statementsOf(text: string, file: string): Generator<Statement> {
  let [words, line, start] = [[] as string[], 1, 1];
  for (const [token] of text.matchAll(TOKEN)) {
    if (token === ';' || (token === '=' && SECTION.test(words[0]))) {
      if (words.length > 0) yield { words, where: { file, line: start } };
      words = [];
    } else if (token !== '\n' && token !== '=' && !token.startsWith('//')) {
      if (words.length === 0) start = line;
      words.push(token.startsWith('"') ? token.slice(1, -1).replace(/\s/g, '') : token.toLowerCase());
    }
    if (token.includes('\n')) line += token.split('\n').length - 1;
  }
  if (words.length > 0) throw new InputError(`expected ";" after ${excerpt(words.join(' '))}`, { file, line: start });
}

interface Draft {
  readonly line: number;
  readonly loaded: string[];
  readonly captured: string[];
  readonly cycles: { inputs: string[]; pulses: string[]; outputs: string[] }[];
  /** By chain: what went in. */
  readonly shifted: string[];
  /** Whether a force or a measure belongs to the last cycle. */
  isOpen: boolean;
  isUnloading: boolean;
}

class Reader {
  readonly rows: PatternRow[] = [];
  readonly flushed: Set<string>[];
  private readonly buses = new Map<string, readonly number[]>();
  private readonly chains = new Map<string, ProtocolChain>();
  private section = '';
  private chainName = '';
  private draft: Draft | undefined;
  /** Clocks that pulse at one time share a cycle. */
  private pulseTime: string | undefined;

  constructor(private readonly protocol: Protocol) {
    this.flushed = protocol.chains.map(() => new Set());
  }

  add(statement: Statement): void {
    const { protocol } = this;
    const { words, where } = statement;
    const [keyword, name] = words;
    if (/^(setup|\w+_test|scan_cells)$/.test(keyword)) {
      this.close();
      this.section = keyword;
    } else if (this.section === 'setup' && keyword === 'declare') {
      const ports = words[1] === 'input' ? protocol.inputs : protocol.outputs;
      this.buses.set(
        `${words[1]} ${words[3]}`,
        words.slice(4).map((port) => this.find(port, ports, statement)),
      );
    } else if (this.section === 'setup' && keyword === 'scan_chain') this.chainName = name;
    else if (this.section === 'setup' && keyword === 'scan_in') {
      const input = this.find(name, protocol.inputs, statement);
      const chain = protocol.chains.find((it) => it.input === input);
      if (!chain) throw new InputError(`no scan chain of the design starts at ${excerpt(name)}`, where);
      this.chains.set(this.chainName, chain);
    } else if (!this.section.endsWith('_test') || keyword === 'end') return;
    else if (keyword === 'pattern') {
      this.close();
      const unknown = (): string[] => protocol.cells.map(() => 'X');
      const state = { loaded: unknown(), captured: unknown(), shifted: [], cycles: [] };
      this.draft = { line: where.line, ...state, isOpen: false, isUnloading: false };
    } else if (this.draft) this.addEvent(this.draft, statement);
    else throw new InputError(`expected "pattern" before ${excerpt(keyword)}`, where);
  }

  close(): void {
    const { draft } = this;
    this.draft = undefined;
    if (!draft || this.section === 'chain_test' || draft.cycles.length === 0) return;
    // Outputs that are read after the last pulse are left uncompared.
    const last = draft.cycles.findLastIndex(({ pulses }) => pulses.includes('1'));
    const cycles = draft.cycles.slice(0, last < 0 ? undefined : last + 1);
    this.rows.push({
      line: draft.line,
      parts: {
        loaded: draft.loaded.join(''),
        cycles: cycles.map(({ inputs, pulses }) => ({ inputs: inputs.join(''), pulses: pulses.join('') })),
        shiftedIn: '',
      },
      response: [...cycles[cycles.length - 1].outputs, ...draft.captured].join(''),
    });
  }

  private addEvent(draft: Draft, statement: Statement): void {
    const { protocol } = this;
    const { words, where } = statement;
    const [keyword, name] = words;
    const bits = words
      .slice(2)
      .filter((_, at, all) => keyword === 'chain' || at < Math.max(1, all.length - 1))
      .join('');
    if (keyword === 'apply') {
      draft.isUnloading = /unload/i.test(name);
      if (!draft.isUnloading && draft.cycles.length > 0)
        throw new InputError('a pattern with a second load cannot be graded', where);
      return;
    }
    if (keyword === 'chain') {
      this.addChain(draft, name, bits, statement);
      return;
    }
    if (!['force', 'measure', 'pulse'].includes(keyword))
      throw new InputError(`cannot interpret ${excerpt(keyword)} in a pattern`, where);
    const before = draft.cycles.at(-1);
    const joins =
      keyword === 'pulse' && before !== undefined && before.pulses.includes('1') && this.pulseTime === words[2];
    if (!draft.isOpen && !joins) {
      const inputs = before ? [...before.inputs] : protocol.inputs.map(() => 'X');
      draft.cycles.push({ inputs, pulses: protocol.pulsed.map(() => '0'), outputs: protocol.outputs.map(() => 'X') });
    }
    const cycle = draft.cycles[draft.cycles.length - 1];
    draft.isOpen = keyword !== 'pulse';
    this.pulseTime = keyword === 'pulse' ? words[2] : undefined;
    if (keyword === 'pulse') {
      const input = this.find(name, protocol.inputs, statement);
      const at = protocol.pulsed.findIndex((it) => it.input === input);
      if (at < 0) throw new InputError(`${excerpt(name)} pulses, but is no clock or reset of a scan chain`, where);
      cycle.pulses[at] = '1';
      return;
    }
    const ports = this.buses.get(`${keyword === 'force' ? 'input' : 'output'} ${name}`);
    if (!ports) throw new InputError(`no bus ${excerpt(name)} is declared for "${keyword}"`, where);
    const values = checked(bits, ports.length, statement);
    for (const [at, port] of ports.entries()) (keyword === 'force' ? cycle.inputs : cycle.outputs)[port] = values[at];
  }

  /** The first bit belongs to the cell nearest the scan output. */
  private addChain(draft: Draft, name: string, bits: string, statement: Statement): void {
    const chain = this.chains.get(name);
    if (!chain) throw new InputError(`no scan chain ${excerpt(name)} is declared`, statement.where);
    const values = checked(bits, chain.stages.length, statement);
    const index = this.protocol.chains.indexOf(chain);
    if (!draft.isUnloading) draft.shifted[index] = values;
    for (const [at, { cell, isInverted }] of chain.stages.toReversed().entries()) {
      if (!draft.isUnloading) draft.loaded[cell] = flipped(values[at], isInverted);
      else draft.captured[cell] = flipped(values[at], isInverted !== chain.isInverted);
      if (!draft.isUnloading || this.section !== 'chain_test' || values[at] === 'X') continue;
      if (flipped(draft.shifted[index]?.[at] ?? 'X', chain.isInverted) !== values[at])
        throw new InputError(`bit ${at + 1} of this chain test is not what the design's chain gives`, statement.where);
      this.flushed[index].add(values[at]);
    }
  }

  private find(written: string, ports: readonly string[], { where }: Statement): number {
    const name = written.replace(/^\/\\?/, '');
    if (ports.includes(name)) return ports.indexOf(name);
    throw new InputError(`the circuit has no such port ${excerpt(name)}${suggestion(name, ports)}`, where);
  }
}

function checked(bits: string, width: number, { where }: Statement): string {
  if (bits.length !== width || /[^01XZ]/i.test(bits))
    throw new InputError(`expected ${width} bits (0, 1, X or Z), found ${excerpt(bits)}`, where);
  return bits.replace(/[xz]/gi, 'X');
}

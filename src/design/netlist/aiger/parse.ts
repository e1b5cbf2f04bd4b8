import { InputError } from '../../../base/io/errors.js';
import { excerpt } from '../../../base/io/lines.js';
import { decodeNarrow, decodeText } from '../../../base/io/read.js';
import { IntList } from '../../../base/util/arrays.js';
import type { InitialValue } from '../design.js';

/** An input, a latch or an output. */
export interface Row {
  readonly literal: number;
  readonly line: number;
  /** As the symbol table would refer to it, such as `i3`. */
  readonly position: string;
  symbol?: string;
}

interface Latch {
  readonly next: number;
  readonly initial: InitialValue;
}

/** A graph in which every variable that is used has one definition. */
export interface AigerFile {
  readonly inputs: readonly Row[];
  readonly latches: readonly (Row & Latch)[];
  readonly outputs: readonly Row[];
  /** Four numbers a gate: its literal, those of its inputs, and its line. */
  readonly ands: IntList;
}

/** Inputs, latches, outputs and gates together. */
const MAX_NODES = 4_000_000;
/** Binary inputs take no bytes, so only the rest of the file can vouch for their number. */
const MAX_UNUSED_INPUTS = 250_000;
const MAX_VARIABLE = 2 ** 30 - 1;
const MAX_LINE = 2 ** 20;
const NEWLINE = 0x0a;
const RETURN = 0x0d;
const COMMENT = 0x63;
const DOS_END_OF_FILE = 0x1a;

export function parseAiger(content: Uint8Array, file: string): AigerFile {
  const bytes = Buffer.from(content.buffer, content.byteOffset, content.length);
  const magic = bytes.toString('latin1', 0, 3);
  const isPlain = magic === 'aig' || magic === 'aag';
  return new Parser(isPlain ? bytes : Buffer.from(decodeText(bytes, file)), file, magic === 'aig').parse();
}

class Parser {
  private at = 0;
  private line = 0;
  private largestLiteral = 0;
  /** The line of each variable's definition. The binary form needs none, as it defines all in order. */
  private readonly definedOn = new Map<number, number>();

  constructor(
    private readonly bytes: Buffer,
    private readonly file: string,
    private readonly isBinary: boolean,
  ) {}

  parse(): AigerFile {
    const [inputCount, latchCount, outputCount, andCount, badCount] = this.readHeader();
    const inputs = this.rows('i', inputCount, (index) => ({
      literal: this.isBinary ? 2 * (index + 1) : this.define(this.readLiterals('an input', 1)[0]),
    }));
    const latches = this.rows('l', latchCount, (index) => this.readLatch(2 * (inputCount + index + 1)));
    const outputs = this.rows('o', outputCount, () => ({ literal: this.readLiterals('an output', 1)[0] }));
    const bad = this.rows('b', badCount, () => ({ literal: this.readLiterals('a bad-state property', 1)[0] }));
    const ands = this.isBinary ? this.readPackedAnds(inputCount + latchCount + 1, andCount) : this.readAnds(andCount);
    this.readSymbols({ i: inputs, l: latches, o: outputs, b: bad });
    const graph = { inputs, latches, outputs: [...outputs, ...bad], ands };
    if (!this.isBinary) this.checkDefined(graph);
    return graph;
  }

  /** Returns the counts from I to B, once the size of the file has shown them possible. */
  private readHeader(): number[] {
    const text = this.readLine() ?? '';
    if (!/^a[ai]g(\s+\d+){5,9}$/.test(text)) {
      throw this.error(`expected an AIGER header, "aag M I L O A" or "aig M I L O A", found ${excerpt(text)}`);
    }
    if (text.startsWith('aig') && (!this.isBinary || this.bytes.subarray(0, this.at).includes(RETURN))) {
      throw this.error('this binary AIGER file was saved as text, which damages it');
    }
    const [variables, inputs, latches, outputs, ands, bad = 0, ...refused] = text.split(/\s+/).slice(1).map(Number);
    const kind = ['invariant constraints', 'justice properties', 'fairness constraints'].find((_, at) => refused[at]);
    if (kind) throw this.error(`the header declares ${kind}, which have no meaning in test generation`);
    const defined = inputs + latches + ands;
    if (this.isBinary ? variables !== defined : variables < defined) {
      throw this.error(`the header has M = ${variables}, but I + L + A = ${defined}`);
    }
    const rows = (this.isBinary ? 0 : inputs) + latches + outputs + bad + ands;
    if (2 * rows - 1 > this.bytes.length - this.at) {
      throw this.error('the header declares more than the file holds: it is wrong, or the file is cut short');
    }
    if (defined + outputs + bad > MAX_NODES) throw this.error(`the graph exceeds the limit of ${MAX_NODES} nodes`);
    if (variables > MAX_VARIABLE) throw this.error(`M exceeds the limit of ${MAX_VARIABLE}`);
    if (inputs - 2 * rows > MAX_UNUSED_INPUTS) {
      throw this.error(`the header declares more than the limit of ${MAX_UNUSED_INPUTS} inputs that nothing can read`);
    }
    this.largestLiteral = 2 * variables + 1;
    return [inputs, latches, outputs, ands, bad];
  }

  private rows<T extends { literal: number }>(letter: string, count: number, read: (index: number) => T): (T & Row)[] {
    return Array.from({ length: count }, (_, index) =>
      Object.assign(read(index), { line: this.line, position: `${letter}${index}` }),
    );
  }

  private readLatch(implied: number): Latch & { literal: number } {
    const [literal, next, reset = 0] = this.isBinary
      ? [implied, ...this.readLiterals('a latch', 1, 2)]
      : this.readLiterals('a latch', 2, 3);
    if (reset > 1 && reset !== literal) throw this.error(`a latch resets to 0, 1 or its own literal, not ${reset}`);
    const initial = reset === 0 || reset === 1 ? reset : undefined;
    return { literal: this.isBinary ? literal : this.define(literal), next, initial };
  }

  private readAnds(count: number): IntList {
    const ands = new IntList(4 * count + 1);
    for (let index = 0; index < count; index++) {
      const [output, left, right] = this.readLiterals('an AND gate', 3);
      for (const item of [this.define(output), left, right, this.line]) ands.push(item);
    }
    return ands;
  }

  private readPackedAnds(firstVariable: number, count: number): IntList {
    const ands = new IntList(4 * count + 1);
    const start = this.at;
    this.line++;
    for (let index = 0; index < count; index++) {
      const output = 2 * (firstVariable + index);
      const left = output - this.readDelta();
      const right = left - this.readDelta();
      if (!(right >= 0 && left < output)) {
        const cause = this.at > this.bytes.length ? 'the file ends in' : 'the data is damaged at';
        throw this.error(`${cause} AND gate ${index + 1} of ${count}`);
      }
      for (const item of [output, left, right, this.line]) ands.push(item);
    }
    this.line--;
    for (let at = start; at < this.at; at++) if (this.bytes[at] === NEWLINE) this.line++;
    return ands;
  }

  /** Seven bits a byte, lowest first. Infinite if it is cut short or too long. */
  private readDelta(): number {
    let delta = 0;
    for (let weight = 1; weight < 2 ** 35; weight *= 128) {
      if (this.at++ >= this.bytes.length) break;
      const byte = this.bytes[this.at - 1];
      delta += (byte & 0x7f) * weight;
      if (byte < 0x80) return delta;
    }
    return Infinity;
  }

  /** Stops at the comments, which in ABC's files are binary. */
  private readSymbols(tables: Readonly<Record<string, Row[]>>): void {
    while (this.at < this.bytes.length && this.bytes[this.at] !== COMMENT && this.bytes[this.at] !== DOS_END_OF_FILE) {
      const text = this.readLine();
      if (!text) continue;
      const match = /^([ilob])(\d+)(?:\s(.*))?$/s.exec(text);
      if (!match)
        throw this.error(`expected a symbol or "c" after all that the header declares, found ${excerpt(text)}`);
      const [, letter, index, symbol] = match;
      const row = tables[letter][Number(index)];
      if (!row) throw this.error(`there is no ${excerpt(letter + index)} to name`);
      if (row.symbol !== undefined) throw this.error(`${row.position} is named twice`);
      row.symbol = symbol?.trim();
    }
  }

  private checkDefined({ latches, outputs, ands }: AigerFile): void {
    const check = (literal: number, line: number): void => {
      if (literal < 2 || this.definedOn.has(literal >> 1)) return;
      throw this.error(`literal ${literal} is undriven: no input, latch or AND gate defines it`, line);
    };
    for (const { next, line } of latches) check(next, line);
    for (const { literal, line } of outputs) check(literal, line);
    for (let at = 0; at < ands.length; at += 4)
      for (const pin of [1, 2]) check(ands.items[at + pin], ands.items[at + 3]);
  }

  private define(literal: number): number {
    if (literal < 2 || literal & 1) throw this.error(`only an even literal from 2 up can be defined, not ${literal}`);
    const earlier = this.definedOn.get(literal >> 1);
    if (earlier !== undefined) throw this.error(`literal ${literal} is defined twice: here and on line ${earlier}`);
    this.definedOn.set(literal >> 1, this.line);
    return literal;
  }

  private readLiterals(what: string, least: number, most = least): number[] {
    let text = this.readLine();
    while (text === '') text = this.readLine();
    if (text === undefined) throw this.error(`expected ${what}, but the file ends`);
    const literals = text.split(/\s+/).map(Number);
    if (/[^\d\s]/.test(text) || literals.length < least || literals.length > most) {
      const count = least === most ? least : `${least} or ${most}`;
      throw this.error(`expected ${what}, as ${count} number${most > 1 ? 's' : ''}, found ${excerpt(text)}`);
    }
    if (literals.some((literal) => literal > this.largestLiteral)) {
      throw this.error(`the header allows literals up to ${this.largestLiteral}, not ${excerpt(text)}`);
    }
    return literals;
  }

  private readLine(): string | undefined {
    const { bytes, at: start } = this;
    if (start >= bytes.length) return undefined;
    this.line++;
    let end = start;
    let highBits = 0;
    while (end < bytes.length && bytes[end] !== NEWLINE && bytes[end] !== RETURN) highBits |= bytes[end++];
    if (end - start > MAX_LINE) throw this.error(`the line is longer than the limit of ${MAX_LINE} bytes`);
    this.at = end + (bytes[end] === RETURN && bytes[end + 1] === NEWLINE ? 2 : 1);
    if (end === bytes.length && bytes[end - 1] === DOS_END_OF_FILE) end--;
    return (highBits < 0x80 ? bytes.toString('latin1', start, end) : decodeNarrow(bytes.subarray(start, end))).trim();
  }

  private error(problem: string, line = Math.max(1, this.line)): InputError {
    return new InputError(problem, { file: this.file, line });
  }
}

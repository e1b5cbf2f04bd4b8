import { InputError } from '../../base/io/errors.js';
import { excerpt } from '../../base/io/lines.js';
import { suggestion } from '../../base/util/nearest-name.js';
import { MAX_LUT_INPUTS, withLuts } from './bench-lut.js';
import { CellKind, type Design } from './design.js';
import { DesignBuilder } from './design-builder.js';
import type { Table } from './truth-table.js';

const CELL_KINDS: ReadonlyMap<string, CellKind> = new Map([
  ['AND', CellKind.And],
  ['NAND', CellKind.Nand],
  ['OR', CellKind.Or],
  ['NOR', CellKind.Nor],
  ['XOR', CellKind.Xor],
  ['XNOR', CellKind.Xnor],
  ['NOT', CellKind.Not],
  ['INV', CellKind.Not],
  ['BUF', CellKind.Buf],
  ['BUFF', CellKind.Buf],
  ['DFF', CellKind.FlipFlop],
  ['GND', CellKind.Const0],
  ['VDD', CellKind.Const1],
]);

const NEWLINE = 0x0a;
const SPACE = 0x20;
const HASH = 0x23;
const OPEN = 0x28;
const CLOSE = 0x29;
const COMMA = 0x2c;
const EQUALS = 0x3d;
const FIRST_NON_ASCII = 0x80;

/** Reads the ISCAS format: `INPUT(a)`, `OUTPUT(z)` and `z = NAND(a, b)`, one a line and in any order. */
export function readBench(text: string, name: string, file: string): Design {
  const builder = new DesignBuilder(name, file);
  const scanner = new BenchScanner(text.endsWith('\n') ? text : `${text}\n`, file, builder);
  scanner.readStatements();
  // ABC reads these two names as constants without a definition.
  builder.tieIfUndriven('gnd', CellKind.Const0);
  builder.tieIfUndriven('vdd', CellKind.Const1);
  const design = builder.finish();
  return scanner.luts.size > 0 ? withLuts(design, scanner.luts) : design;
}

/** The text ends with a newline, which stops every loop over characters without a test for the end. */
class BenchScanner {
  /** By the net that it drives. */
  readonly luts = new Map<number, Table>();
  private at = 0;
  private line = 1;

  constructor(
    private readonly text: string,
    private readonly file: string,
    private readonly builder: DesignBuilder,
  ) {}

  readStatements(): void {
    for (; this.at < this.text.length; this.at++, this.line++) {
      if (this.peek() === NEWLINE) continue;
      const word = this.readWord('INPUT, OUTPUT or a net name');
      if (this.accept(EQUALS)) this.readCell(word);
      else this.readPort(word);
      if (this.peek() !== NEWLINE) throw this.unexpected('the end of the line');
    }
  }

  private readPort(word: string): void {
    const keyword = word.toUpperCase();
    if (keyword !== 'INPUT' && keyword !== 'OUTPUT') {
      if (this.peek() !== OPEN) throw this.unexpected(`"=" after ${excerpt(word)}`);
      throw this.error(`syntax error: expected INPUT(net), OUTPUT(net) or net = GATE(...), found ${excerpt(word)}`);
    }
    if (!this.accept(OPEN)) throw this.unexpected(`"(" after ${word}`);
    const name = this.readWord('a net name');
    if (!this.accept(CLOSE)) throw this.unexpected(`")" after ${excerpt(name)}`);
    const net = this.builder.net(name, this.line);
    if (keyword === 'INPUT') this.builder.addInput(net, this.line);
    else this.builder.addOutput(net);
  }

  private readCell(name: string): void {
    const { line } = this;
    const output = this.builder.net(name, line);
    const type = this.readWord('a gate type');
    const kind = CELL_KINDS.get(type) ?? CELL_KINDS.get(type.toUpperCase());
    if (kind === undefined) {
      if (type.toUpperCase() === 'LUT') this.readLut(name, output);
      else if (type.toUpperCase() === 'DFFRSE') this.readAbcFlipFlop(name, output);
      else throw this.error(`unknown gate ${excerpt(type)} for net "${name}"${gateHint(type)}`);
      return;
    }
    const isConstant = kind === CellKind.Const0 || kind === CellKind.Const1;
    const hasList = this.accept(OPEN);
    if (!hasList && !isConstant) throw this.unexpected(`"(" after ${type} for net "${name}"`);
    const pins = hasList ? this.readPins(name) : 0;
    const isUnary = kind === CellKind.Not || kind === CellKind.Buf || kind === CellKind.FlipFlop;
    if (isConstant ? pins !== 0 : isUnary ? pins !== 1 : pins === 0) {
      const wanted = isConstant ? 'no inputs' : isUnary ? 'one input' : 'at least one input';
      throw this.error(`${type} for net "${name}" takes ${wanted}, not ${pins}`, line);
    }
    this.builder.addCell(kind, output, line);
  }

  /** `LUT 0x8 (a, b)`. The first input is the lowest bit of an index into the table. */
  private readLut(name: string, output: number): void {
    const { line } = this;
    const digits = this.readWord('a truth table');
    if (!/^0x[\da-f]+$/i.test(digits))
      throw this.error(`the LUT for net "${name}" needs a truth table such as 0x8, not ${excerpt(digits)}`);
    const pins = this.accept(OPEN) ? this.readPins(name) : 0;
    if (pins > MAX_LUT_INPUTS)
      throw this.error(`the LUT for net "${name}" has ${pins} inputs, and the limit is ${MAX_LUT_INPUTS}`, line);
    const table = BigInt(digits);
    if (table >> BigInt(2 ** pins) !== 0n)
      throw this.error(`the table ${excerpt(digits)} for net "${name}" is too long for ${pins} inputs`, line);
    this.luts.set(output, table);
    this.builder.addCell(pins > 0 ? CellKind.And : CellKind.Const0, output, line);
  }

  /** ABC ties the four control inputs to gnd, and gives them no other meaning. */
  private readAbcFlipFlop(name: string, output: number): void {
    if (!this.accept(OPEN)) throw this.unexpected(`"(" after DFFRSE for net "${name}"`);
    this.builder.addPin(this.builder.net(this.readWord('a net name'), this.line));
    while (this.accept(COMMA)) {
      const control = this.readWord('gnd');
      if (control !== 'gnd')
        throw this.error(`DFFRSE for net "${name}" is read only with gnd on its controls, not ${excerpt(control)}`);
    }
    if (!this.accept(CLOSE)) throw this.unexpected(`"," or ")" in the inputs of "${name}"`);
    this.builder.addCell(CellKind.FlipFlop, output, this.line);
  }

  /** Reads up to the closing parenthesis. A list may go on in the next line after a comma. */
  private readPins(output: string): number {
    if (this.accept(CLOSE)) return 0;
    for (let pins = 1; ; pins++) {
      this.builder.addPin(this.builder.net(this.readWord('a net name'), this.line));
      if (this.accept(CLOSE)) return pins;
      if (!this.accept(COMMA)) throw this.unexpected(`"," or ")" in the inputs of "${output}"`);
      if (this.peek() === NEWLINE && this.at + 1 < this.text.length) {
        this.at++;
        this.line++;
      }
    }
  }

  /** Moves past blanks and a comment, and returns the character there. */
  private peek(): number {
    const { text } = this;
    let code = text.charCodeAt(this.at);
    while (code === SPACE || ((code < SPACE || code >= FIRST_NON_ASCII) && code !== NEWLINE && isBlank(code))) {
      code = text.charCodeAt(++this.at);
    }
    if (code !== HASH) return code;
    this.at = text.indexOf('\n', this.at);
    return NEWLINE;
  }

  private accept(code: number): boolean {
    if (this.peek() !== code) return false;
    this.at++;
    return true;
  }

  private readWord(expected: string): string {
    const { text } = this;
    let code = this.peek();
    const start = this.at;
    let end = start;
    while (code >= FIRST_NON_ASCII ? !isBlank(code) : IN_NAME[code]) code = text.charCodeAt(++end);
    if (end === start) throw this.unexpected(expected);
    this.at = end;
    return text.slice(start, end);
  }

  private unexpected(expected: string): InputError {
    const { text, at } = this;
    const end = text.indexOf('\n', at);
    if (at < end) return this.error(`syntax error: expected ${expected}, found ${excerpt(text.slice(at, end))}`);
    const statement = text.slice(text.lastIndexOf('\n', at - 1) + 1, end).trim();
    return this.error(`syntax error: expected ${expected}, but the line ends: ${excerpt(statement)}`);
  }

  private error(problem: string, line = this.line): InputError {
    return new InputError(problem, { file: this.file, line });
  }
}

/** By ASCII code: a name is any run of visible characters that the syntax has no use for. */
const IN_NAME = new Uint8Array(FIRST_NON_ASCII).fill(1, SPACE + 1, FIRST_NON_ASCII - 1);
for (const code of [HASH, OPEN, CLOSE, COMMA, EQUALS]) IN_NAME[code] = 0;

/** Tabs, and the no-break spaces and byte-order marks that pasting and joining files leave behind. */
function isBlank(code: number): boolean {
  return /\s/.test(String.fromCharCode(code));
}

function gateHint(type: string): string {
  const gates = [...CELL_KINDS.keys(), 'LUT', 'DFFRSE'];
  return suggestion(type, gates) || `; the gates are ${gates.join(', ')}`;
}

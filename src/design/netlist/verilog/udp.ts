// User-defined primitives: tables that the models of a cell library are built from.
import { excerpt } from '../../../base/io/lines.js';
import type { CellPin, CellType } from '../cell-type.js';
import { named } from '../logic.js';
import {
  MAX_TABLE_INPUTS,
  MAX_TABLE_ROWS,
  meaningOfTable,
  partialLogic,
  type Row,
  type TableMeaning,
} from '../state-table.js';
import { namesRead } from '../storage.js';
import { Space } from '../truth-table.js';
import type { Reading } from './cursor.js';
import { overLimit } from './limits.js';
import type { Module } from './outline.js';
import { isName, wordOf } from './symbols.js';

/** For each input: `0`, `1` or `x` where it never changes, and `-` where it carries a signal. */
export type FixedInputs = string;

export interface PrimitiveCell {
  /** Its output comes first. */
  readonly type: CellType;
  /** The inputs of the primitive that are its other pins. */
  readonly inputs: readonly number[];
}

interface TableRow {
  /** One for each input, and last one for the state. An edge is two symbols. */
  readonly entries: readonly string[];
  readonly result: Row['result'];
}

/** The values that each symbol matches, and the changes between 0 and 1 in each edge. */
const LEVELS: Readonly<Record<string, string>> = { 0: '0', 1: '1', x: 'x', b: '01', '?': '01x' };
const EDGES: Readonly<Record<string, string>> = { r: '01', p: '01', f: '10', n: '10', '*': '??' };
const RESULTS: Readonly<Record<string, Row['result']>> = { 0: 0, 1: 1, x: 'unknown', '-': 'hold' };
const ENTRY = /\([01xb?]{2}\)|[01xb?rpfn*]/g;
const ROW = /^((?:\([01xb?]{2}\)|[01xb?rpfn*]){1,99}):(?:([01xb?]):)?([01x-])$/;

export class Primitive {
  readonly name: string;
  readonly output: string;
  readonly inputs: readonly string[];
  private readonly rows: TableRow[] = [];
  private readonly cells = new Map<FixedInputs, PrimitiveCell>();
  private isSequential = false;
  private initial: 0 | 1 | undefined;

  constructor(
    private readonly reading: Reading,
    private readonly module: Module,
  ) {
    const { tokens } = reading;
    const items = tokens.list.items.subarray(module.start, module.end);
    const words = Array.from(items, (token) => tokens.symbols.spelling(token));
    const headerEnd = items.findIndex((token) => wordOf(token) === ';');
    const ports = words.filter((_, at) => at > 1 && at < headerEnd && isName(items[at]));
    const table = words.indexOf('table', headerEnd);
    this.name = module.name;
    [this.output, ...this.inputs] = ports;
    if (ports.length < 2 || new Set(ports).size < ports.length)
      throw this.error('needs an output and inputs of different names');
    if (table < 0 || words.at(-1) !== 'endtable') throw this.error('needs its rows between "table" and "endtable"');
    const initial = /=(?:1'b)?([01])[,;)]/i.exec(words.slice(0, table).join(''))?.[1];
    if (initial) this.initial = initial === '1' ? 1 : 0;
    for (let start = table + 1; start < words.length - 1; ) {
      const semicolon = words.indexOf(';', start);
      const end = semicolon < 0 ? words.length - 1 : semicolon;
      this.addRow(words.slice(start, end), module.start + start);
      start = end + 1;
    }
  }

  cell(fixed: FixedInputs): PrimitiveCell {
    const cell = this.cells.get(fixed) ?? this.makeCell(fixed);
    this.cells.set(fixed, cell);
    return cell;
  }

  private addRow(words: readonly string[], position: number): void {
    const { rows, inputs } = this;
    const [, levels = '', state, result] = ROW.exec(words.join('').toLowerCase()) ?? [];
    const entries = (levels.match(ENTRY) ?? []).map((entry) => EDGES[entry] ?? entry.replace(/[()]/g, ''));
    if (rows.length === 0) this.isSequential = words.join('').split(':').length > 2;
    const edges = entries.filter((entry) => entry.length > 1).length;
    const isRightKind = this.isSequential ? state !== undefined && edges <= 1 : !state && edges === 0 && result !== '-';
    if (entries.length !== inputs.length || !isRightKind) {
      const shape = this.isSequential ? 'with at most one edge, ":", the state' : 'with no edge';
      const wanted = `${inputs.length} inputs ${shape}, ":" and the output`;
      throw this.error(`has the row ${excerpt(words.join(' '))}, but its table takes ${wanted}`, position);
    }
    if (rows.length === MAX_TABLE_ROWS)
      throw this.error(overLimit('has a table that', MAX_TABLE_ROWS, 'rows'), position);
    rows.push({ entries: [...entries, state ?? '?'], result: RESULTS[result] });
  }

  private makeCell(fixed: FixedInputs): PrimitiveCell {
    const { name, output, initial } = this;
    const free = [...this.inputs.keys()].filter((input) => fixed[input] === '-');
    if (free.length > MAX_TABLE_INPUTS) throw this.error(`has more than the limit of ${MAX_TABLE_INPUTS} inputs`);
    // A row of levels outranks one with an edge.
    const hasEdge = ({ entries }: TableRow): number => Number(entries.some((entry) => entry.length > 1));
    const ordered = this.rows.toSorted((first, second) => hasEdge(first) - hasEdge(second));
    const meaning = this.meaning(
      free.map((input) => this.inputs[input]),
      ordered.flatMap((row) => masked(row, fixed, free) ?? []),
    );
    const storage =
      'storage' in meaning ? [{ ...meaning.storage, ...(initial !== undefined && { initial }) }] : undefined;
    const logic = 'logic' in meaning ? meaning.logic : named(meaning.storage.state);
    const pin: CellPin = { name: output, direction: 'output', logic };
    const read = new Set(namesRead([pin], storage));
    const inputs = free.filter((input) => !this.isSequential || read.has(this.inputs[input]));
    const pins = inputs.map((input): CellPin => ({ name: this.inputs[input], direction: 'input' }));
    return { type: { name, pins: [pin, ...pins], ...(storage && { storage }) }, inputs };
  }

  private meaning(names: readonly string[], rows: readonly Row[]): TableMeaning {
    if (!this.isSequential) {
      const space = Space.over(names) as Space;
      const resultAt = (point: number): Row['result'] =>
        rows.find(({ care, levels }) => (point & care) === levels)?.result ?? 'unknown';
      const [ones, unknown] = [1, 'unknown'].map((result) => space.where((point) => resultAt(point) === result));
      return { logic: partialLogic(space, ones, unknown) };
    }
    let state = 'IQ';
    while (state === this.output || names.includes(state)) state += '_';
    const meaning = meaningOfTable(names, state, rows);
    if (!meaning) throw this.error('changes its state on several edges, so it is no latch or flip-flop with one clock');
    if ('gaps' in meaning && meaning.gaps.length > 0) {
      const message = `the table of "${this.name}" lacks a value for some change of ${meaning.gaps.join(', ')}`;
      this.reading.warnOnce(`gaps ${this.name}`, `${message}, so the state is taken to stay`, this.module.start);
    }
    return meaning;
  }

  private error(problem: string, position = this.module.start): Error {
    return this.reading.tokens.error(`the primitive "${this.name}" ${problem}`, position);
  }
}

/** Undefined for a row that applies only to an x, or to a change of a fixed input. */
function masked({ entries, result }: TableRow, fixed: FixedInputs, free: readonly number[]): Row | undefined {
  if ([...fixed].some((value, input) => value !== '-' && !LEVELS[entries[input]]?.includes(value))) return undefined;
  let [care, levels, rises, falls] = [0, 0, -1, -1];
  for (const [at, column] of [...free, fixed.length].entries()) {
    const [entry, bit] = [entries[column], 1 << at];
    if (entry === 'x') return undefined;
    if (entry === '0' || entry === '1') care |= bit;
    if (entry === '1') levels |= bit;
    if (entry.length === 1) continue;
    const goes = (from: string, to: string): number =>
      LEVELS[entry[0]].includes(from) && LEVELS[entry[1]].includes(to) ? bit : 0;
    [rises, falls] = [goes('0', '1'), goes('1', '0')];
  }
  return { care, levels, rises, falls, result };
}

import { excerpt } from '../../../base/io/lines.js';
import type { Storage } from '../cell-type.js';
import { type Logic, named, substitute } from '../logic.js';
import { MAX_TABLE_INPUTS, MAX_TABLE_ROWS, meaningOfTable, type Row } from '../state-table.js';
import { rewritten } from '../storage.js';
import { Unmodelled } from './limits.js';
import { wordsOf } from './pins.js';
import type { Group } from './syntax.js';

const OPPOSITES: ReadonlyMap<string, string> = new Map(Object.entries({ L: 'H', H: 'L', N: 'N', X: 'X', '-': '-' }));
const RESULTS: ReadonlyMap<string, Row['result']> = new Map(
  Object.entries({ L: 0, H: 1, N: 'hold', X: 'unknown' } as const),
);
const MAX_NODES = 64;
const STATE = 'state';

/** A `statetable` group. A column is the place of an input, or after the inputs that of a node's present value. */
export class Statetable {
  readonly inputs: readonly string[];
  readonly nodes: readonly string[];
  /** By node: the first one that it is the complement of, or else itself. Only such a node is a bit of state. */
  readonly bitOf: readonly number[];
  /** The inputs that some row leaves without a next state, which is then taken to stay. */
  readonly gaps = new Set<string>();
  private readonly rows: string[][];
  private readonly behaviours = new Map<number, Storage>();

  constructor({ names, attributes }: Group) {
    this.inputs = wordsOf({ names: names.slice(0, 1) });
    this.nodes = wordsOf({ names: names.slice(1) });
    const texts = (attributes.get('table') ?? '').split(',').filter((text) => text.trim() !== '');
    if (this.nodes.length === 0 || texts.length === 0) throw new Unmodelled('its statetable has no node or no row');
    if (this.nodes.length > MAX_NODES || texts.length > MAX_TABLE_ROWS)
      throw new Unmodelled(`its statetable has more than ${MAX_NODES} nodes or ${MAX_TABLE_ROWS} rows`);
    this.rows = texts.flatMap((text) => this.halves(text));
    const isComplement = (one: number, other: number): boolean =>
      this.rows.every((row) => OPPOSITES.get(this.next(row, one)) === this.next(row, other));
    const bitOf: number[] = [];
    for (const node of this.nodes.keys()) {
      const first = bitOf.findIndex((bit, earlier) => bit === earlier && isComplement(earlier, node));
      bitOf.push(first < 0 ? node : first);
    }
    this.bitOf = bitOf;
  }

  /** The bit that a node stores, under the name `state`. `read` gives what is on a column. */
  storage(node: number, state: string, read: (column: number) => Logic): Storage {
    const behaviour = this.behaviours.get(node) ?? this.behaviour(node);
    this.behaviours.set(node, behaviour);
    const placed = (logic: Logic): Logic =>
      substitute(logic, (name) => (name === STATE ? named(state) : read(Number(name))));
    return { ...rewritten(behaviour, placed), state, invertedState: `${state}'` };
  }

  /** A row with L/H or H/L stands for two. */
  private halves(text: string): string[][] {
    const entries = text.match(/[^\s:]+/g) ?? [];
    const columns = this.inputs.length + this.nodes.length;
    const fits = (entry: string, at: number): boolean =>
      /^([LH-]|L\/H|H\/L)$/.test(entry) ||
      (at < this.inputs.length ? /^~?[RF]$/.test(entry) : at >= columns && RESULTS.has(entry));
    if (entries.length !== columns + this.nodes.length || !entries.every(fits))
      throw new Unmodelled(`the row ${excerpt(text.trim())} does not fit its statetable`);
    return text.includes('/')
      ? [0, 1].map((half) => entries.map((entry) => entry.split('/')[half] ?? entry))
      : [entries];
  }

  private next(row: readonly string[], node: number): string {
    return row[this.inputs.length + this.nodes.length + node];
  }

  /** Its names are the numbers of columns. */
  private behaviour(node: number): Storage {
    const { inputs, nodes, bitOf } = this;
    const rows = this.rows.filter((row) => this.next(row, node) !== '-');
    const sourceOf = (column: number): number =>
      column < inputs.length ? column : inputs.length + bitOf[column - inputs.length];
    const tested = [...[...inputs, ...nodes].keys()].filter((column) => rows.some((row) => row[column] !== '-'));
    const own = inputs.length + node;
    const others = [...new Set(tested.map(sourceOf))].filter((column) => column !== own);
    if (others.length > MAX_TABLE_INPUTS)
      throw new Unmodelled(`a node of its statetable has more than ${MAX_TABLE_INPUTS} inputs`);
    const masked = rows.flatMap((row): Row[] => {
      let [high, low, rises, falls] = [0, 0, -1, -1];
      for (const column of tested) {
        const bit = 1 << [...others, own].indexOf(sourceOf(column));
        const entry = sourceOf(column) === column ? row[column] : OPPOSITES.get(row[column]);
        if (entry === 'H') high |= bit;
        else if (entry === 'L') low |= bit;
        else if (entry === 'R') [rises, falls] = [rises & bit, 0];
        else if (entry === 'F') [rises, falls] = [0, falls & bit];
        else if (entry === '~R') rises &= ~bit;
        else if (entry === '~F') falls &= ~bit;
      }
      const result = RESULTS.get(this.next(row, node)) ?? 'unknown';
      return high & low ? [] : [{ care: high | low, levels: high, rises, falls, result }];
    });
    const meaning = meaningOfTable(others.map(String), STATE, masked);
    if (!meaning || !('storage' in meaning))
      throw new Unmodelled(
        `the node ${excerpt(nodes[node])} of its statetable is no latch or flip-flop with one clock`,
      );
    for (const column of meaning.gaps) this.gaps.add([...inputs, ...nodes][Number(column)]);
    return meaning.storage;
  }
}

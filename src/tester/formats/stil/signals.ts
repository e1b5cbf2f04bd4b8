// The Signals and SignalGroups blocks, and the expressions that refer to them.
import { InputError, type SourceLocation } from '../../../base/io/errors.js';
import { excerpt } from '../../../base/io/lines.js';
import { suggestion } from '../../../base/util/nearest-name.js';
import type { Budget } from './budget.js';
import { blockOf, type Statement, unquoted, unsupported } from './syntax.js';

export interface Signal {
  readonly name: string;
  readonly type: string;
  readonly where: SourceLocation;
  /** Short scan data is padded in front for an input, and behind for an output. */
  isScanIn: boolean;
  /** What it is driven to where a procedure does not say: `0`, `1` or `X`. */
  readonly defaultLevel: string;
}

const TYPES = ['In', 'Out', 'InOut', 'Supply', 'Pseudo'];
const DEFAULT_LEVELS: ReadonlyMap<string, string> = new Map([
  ['D', '0'],
  ['ForceDown', '0'],
  ['U', '1'],
  ['ForceUp', '1'],
]);
const TERM = /(?:"[^"]*"|\w+)(?:\[[\d\s.]*\])?|\S/g;
const RANGE = /^(.*)\[\s*(\d+)\s*\.\.\s*(\d+)\s*\]$/;
const MAX_RANGE = 1 << 16;
const MAX_NESTING = 64;

/** Signals are known by their index in `list`. */
export class Signals {
  readonly list: Signal[] = [];
  private readonly byName = new Map<string, readonly number[]>();
  private readonly resolved = new Map<string, readonly number[]>();
  /** Signals and groups whose data is hexadecimal or decimal by default. */
  private readonly encoded = new Set<string>();

  constructor(private readonly budget: Budget) {}

  declare(block: Statement): void {
    for (const statement of blockOf(block)) {
      const [word, type, ...rest] = statement.words;
      if (!TYPES.includes(type) || rest.length > 0) throw unsupported(statement, 'as a signal and its type');
      const defaultLevel = DEFAULT_LEVELS.get(attribute(statement, 'DefaultState')?.words[1] ?? '') ?? 'X';
      const members = this.namesIn(word, statement).map((name) => {
        const signal = this.list.push({ name, type, where: statement, isScanIn: type === 'In', defaultLevel }) - 1;
        this.define(name, [signal], statement);
        return signal;
      });
      // A bus's bare name stands for all of it.
      const bus = RANGE.exec(word)?.[1];
      if (bus !== undefined && !this.byName.has(unquoted(bus))) this.define(unquoted(bus), members, statement);
    }
  }

  group(block: Statement): void {
    for (const statement of blockOf(block)) {
      const { words, value } = statement;
      if (words.length !== 1 || value === undefined) throw unsupported(statement, 'as a signal group');
      this.define(unquoted(words[0]), this.resolve(value, statement), statement);
    }
  }

  /** A name, or names in single quotes that `+` joins and `-` takes out. */
  resolve(reference: string, where: SourceLocation): readonly number[] {
    let members = this.resolved.get(reference);
    if (!members) {
      const terms = (reference.replace(/^'|'$/g, '').match(TERM) ?? []).reverse();
      members = terms.length === 0 ? [] : this.sum(terms, where, 0);
      if (terms.length > 0) throw new InputError(`expected "+" or "-" before ${excerpt(terms.at(-1) ?? '')}`, where);
      this.resolved.set(reference, members);
    }
    return members;
  }

  isEncoded(reference: string): boolean {
    return this.encoded.size > 0 && this.encoded.has(unquoted(reference));
  }

  private define(name: string, members: readonly number[], statement: Statement): void {
    if (this.byName.has(name)) throw new InputError(`signal or group ${excerpt(name)} is defined twice`, statement);
    this.byName.set(name, members);
    if (attribute(statement, 'Base')) this.encoded.add(name);
    if (attribute(statement, 'ScanIn')) for (const signal of members) this.list[signal].isScanIn = true;
  }

  /** Takes its terms off the end of the list. */
  private sum(terms: string[], where: SourceLocation, depth: number): number[] {
    const members = new Set<number>();
    for (let sign: string | undefined = '+'; sign; sign = /^[+-]$/.test(terms.at(-1) ?? '') ? terms.pop() : undefined) {
      const operand = this.operand(terms, where, depth);
      this.budget.spend(operand.length, where);
      for (const signal of operand) {
        if (sign === '-') members.delete(signal);
        else if (members.size === members.add(signal).size)
          throw new InputError(`signal ${excerpt(this.list[signal].name)} is in this group twice`, where);
      }
    }
    return [...members];
  }

  private operand(terms: string[], where: SourceLocation, depth: number): readonly number[] {
    const term = terms.pop() ?? '';
    if (term === '(') {
      if (depth >= MAX_NESTING) throw new InputError(`brackets are nested more than ${MAX_NESTING} deep`, where);
      const members = this.sum(terms, where, depth + 1);
      if (terms.pop() !== ')') throw new InputError('a "(" is not closed', where);
      return members;
    }
    return this.namesIn(term, where).flatMap((name) => {
      const members = this.byName.get(name);
      if (members) return members;
      throw new InputError(
        `there is no signal or group ${excerpt(name)}${suggestion(name, this.byName.keys())}`,
        where,
      );
    });
  }

  private namesIn(word: string, where: SourceLocation): string[] {
    const range = RANGE.exec(word);
    if (!range) return [unquoted(word)];
    const [left, right] = [Number(range[2]), Number(range[3])];
    const length = Math.abs(left - right) + 1;
    if (!(length <= MAX_RANGE)) throw new InputError(`${excerpt(word)} has more than ${MAX_RANGE} signals`, where);
    this.budget.spend(length * (word.length + 100), where);
    return Array.from({ length }, (_, at) => `${unquoted(range[1])}[${left + Math.sign(right - left) * at}]`);
  }
}

function attribute({ block = [] }: Statement, keyword: string): Statement | undefined {
  return block.find(({ words }) => words[0] === keyword);
}

// Timing expressions, and the variables that Spec blocks give them under the choices of the PatternExec.
import { InputError, type SourceLocation } from '../../../base/io/errors.js';
import { excerpt } from '../../../base/io/lines.js';
import { suggestion } from '../../../base/util/nearest-name.js';
import type { Budget } from './budget.js';
import { blockOf, operandOf, type Statement, unquoted, unsupported } from './syntax.js';

/** What an event's time may refer to. */
export interface Events {
  /** The times of those before it in its waveform. */
  readonly earlier: readonly number[];
  readonly labelled: ReadonlyMap<string, number>;
}

/** The categories and selectors of one PatternExec. */
interface Choice {
  readonly categories: readonly string[];
  readonly selectors: readonly Statement[];
  readonly values: Map<string, number | undefined>;
}

const NO_EVENTS: Events = { earlier: [], labelled: new Map() };
const CORNERS = ['Min', 'Typ', 'Max', 'Meas'];
const MAX_DEPTH = 64;
const TOKEN = /(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?(?:\s*[a-zA-Z]\w*)?|(?:"[^"]*"|\w+)(?:\.\w+)?|@\d*|[<>=!]=|\S/g;
const NUMBER = /^((?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)\s*(?:([afpnumkMG]?)(?:s|Hz))?$/;
/** Each is a thousand times the one before, and the blank stands for no prefix. */
const PREFIXES = 'afpnum kMG';

type Operators = Readonly<Record<string, (left: number, right: number) => number>>;

/** From the loosest. */
const LEVELS: readonly Operators[] = [
  { '==': (a, b) => Number(a === b), '!=': (a, b) => Number(a !== b) },
  {
    '<': (a, b) => Number(a < b),
    '>': (a, b) => Number(a > b),
    '<=': (a, b) => Number(a <= b),
    '>=': (a, b) => Number(a >= b),
  },
  { '+': (a, b) => sum(a, b), '-': (a, b) => sum(a, -b) },
  { '*': (a, b) => a * b, '/': (a, b) => a / b },
];

export class Times {
  /** By name, then by category. */
  private readonly variables = new Map<string, Map<string, Statement>>();
  private readonly choices: Choice[];

  /** `blocks` are the file's Spec and Selector blocks. */
  constructor(
    blocks: readonly Statement[],
    executions: readonly Statement[],
    private readonly budget: Budget,
  ) {
    const having = (keyword: string, list: readonly Statement[]): Statement[] =>
      list.filter(({ words }) => words[0] === keyword);
    for (const part of having('Spec', blocks).flatMap(blockOf)) this.define(part);
    const selectors = new Map(having('Selector', blocks).map((block) => [operandOf(block), block]));
    const categories = new Set([...this.variables.values()].flatMap((values) => [...values.keys()]));
    for (const part of having('Category', having('Spec', blocks).flatMap(blockOf))) categories.add(operandOf(part));
    const chosen = (keyword: string, known: Pick<Set<string>, 'has'>, settings: readonly Statement[]): string[] =>
      having(keyword, settings).map((setting) => {
        if (known.has(operandOf(setting))) return operandOf(setting);
        throw new InputError(`there is no ${keyword} ${excerpt(operandOf(setting))}`, setting);
      });
    // Without variables the choices cannot matter.
    const lists = executions.length > 0 && this.variables.size > 0 ? executions.map(blockOf) : [[]];
    this.choices = lists.map((settings) => ({
      categories: chosen('Category', categories, settings),
      selectors: chosen('Selector', selectors, settings).flatMap((name) => blockOf(selectors.get(name) as Statement)),
      values: new Map(),
    }));
  }

  /** Of an expression in single quotes. */
  seconds(text: string, where: SourceLocation, events = NO_EVENTS): number {
    const [time, ...others] = this.choices.map((choice) => this.evaluate(text, where, choice, events, 0));
    if (!(time >= 0 && Number.isFinite(time)))
      throw new InputError(`the time ${text} is negative or has no value`, where);
    if (others.some((other) => other !== time))
      throw new InputError(`the PatternExec blocks give the time ${text} different values: keep one of them`, where);
    return time;
  }

  /** A Category lists its variables, and a Variable its categories. */
  private define(part: Statement): void {
    const isCategory = part.words[0] === 'Category';
    if (!isCategory && part.words[0] !== 'Variable') throw unsupported(part, 'in Spec');
    for (const entry of blockOf(part)) {
      const names = [operandOf(part), unquoted(entry.words[0])];
      const [category, variable] = isCategory ? names : names.reverse();
      const values = this.variables.get(variable) ?? new Map<string, Statement>();
      if (values.has(category))
        throw new InputError(`${excerpt(variable)} is defined twice in the category ${excerpt(category)}`, entry);
      this.variables.set(variable, values.set(category, entry));
    }
  }

  private evaluate(text: string, where: SourceLocation, choice: Choice, events: Events, depth: number): number {
    this.budget.spend(text.length, where);
    const read = (name: string, nesting: number): number => {
      if (name[0] !== '@') return events.labelled.get(unquoted(name)) ?? this.variable(name, where, choice, nesting);
      const time = name === '@' ? (events.earlier.at(-1) ?? 0) : events.earlier[Number(name.slice(1)) - 1];
      if (time === undefined) throw new InputError(`${excerpt(name)} is no earlier event of this waveform`, where);
      return time;
    };
    return new Expression(text, where, read).value(depth);
  }

  private variable(reference: string, where: SourceLocation, choice: Choice, depth: number): number {
    const { values, categories, selectors } = choice;
    const known = values.get(reference);
    if (known !== undefined) return known;
    const [, quoted, suffix] = /^(.*?)(?:\.(Min|Typ|Max|Meas))?$/s.exec(reference) as RegExpExecArray;
    const name = unquoted(quoted);
    if (values.has(reference)) throw new InputError(`the variable ${excerpt(name)} depends on itself`, where);
    const all = this.variables.get(name);
    if (!all) throw new InputError(`no Spec defines ${excerpt(name)}${suggestion(name, this.variables.keys())}`, where);
    const entries =
      categories.length > 0 ? categories.flatMap((category) => all.get(category) ?? []) : [...all.values()];
    if (entries.length === 0)
      throw new InputError(`${excerpt(name)} is in no Category that the PatternExec chooses`, where);
    const corner = suffix ?? selectors.find(({ words }) => unquoted(words[0]) === name)?.words[1] ?? 'Typ';
    values.set(reference, undefined);
    const [value, ...others] = entries.map((entry) =>
      this.evaluate(textOf(entry, corner), entry, choice, NO_EVENTS, depth),
    );
    if (others.some((other) => other !== value))
      throw new InputError(`${excerpt(name)} has several values: choose one Category for it in the PatternExec`, where);
    values.set(reference, value);
    return value;
  }
}

/** A plain value is the typical one. */
function textOf(entry: Statement, corner: string): string {
  const given = entry.block?.find(({ words }) => words[0] === corner && CORNERS.includes(corner));
  const text = given?.words[1] ?? (corner === 'Typ' ? entry.value : undefined);
  if (text !== undefined) return text;
  const hint = corner === 'Typ' ? ': choose another with a Selector' : '';
  throw new InputError(`${excerpt(unquoted(entry.words[0]))} has no ${corner} value${hint}`, entry);
}

/** So that one time is the same number in any unit, and by any arithmetic. */
function rounded(value: number): number {
  return Number(value.toPrecision(12));
}

function sum(first: number, second: number): number {
  const total = first + second;
  return Math.abs(total) < Math.abs(first) * 1e-11 ? 0 : total;
}

class Expression {
  /** The next one is last. */
  private readonly tokens: string[];

  constructor(
    private readonly text: string,
    private readonly where: SourceLocation,
    private readonly read: (name: string, depth: number) => number,
  ) {
    this.tokens = (text.replace(/^'|'$/g, '').match(TOKEN) ?? []).reverse();
  }

  value(depth: number): number {
    const value = this.conditional(depth);
    if (this.tokens.length > 0) throw this.unexpected('an operator');
    return rounded(value);
  }

  private conditional(depth: number): number {
    if (depth > MAX_DEPTH)
      throw new InputError(`brackets or variables are nested more than ${MAX_DEPTH} deep`, this.where);
    const condition = this.binary(0, depth + 1);
    if (!this.accept('?')) return condition;
    const whenTrue = this.conditional(depth + 1);
    this.expect(':');
    const whenFalse = this.conditional(depth + 1);
    return condition ? whenTrue : whenFalse;
  }

  private binary(level: number, depth: number): number {
    if (level === LEVELS.length) return this.operand(depth);
    let value = this.binary(level + 1, depth);
    while (Object.hasOwn(LEVELS[level], this.tokens.at(-1) ?? '')) {
      const operate = LEVELS[level][this.tokens.pop() as string];
      const right = this.binary(level + 1, depth);
      value = level < 2 ? operate(rounded(value), rounded(right)) : operate(value, right);
    }
    return value;
  }

  private operand(depth: number): number {
    let sign = 1;
    for (let isMinus = this.accept('-'); isMinus || this.accept('+'); isMinus = this.accept('-'))
      if (isMinus) sign = -sign;
    if (this.accept('(')) {
      const value = this.conditional(depth);
      this.expect(')');
      return sign * value;
    }
    const token = this.tokens.at(-1) ?? '';
    const [, digits, prefix] = NUMBER.exec(token) ?? [];
    if (digits === undefined && !/^[a-z_"@]/i.test(token)) throw this.unexpected('a time such as 40ns, or a variable');
    this.tokens.pop();
    if (digits !== undefined)
      return sign * Number(digits) * 1000 ** (PREFIXES.indexOf(prefix || ' ') - PREFIXES.indexOf(' '));
    if ((token !== 'min' && token !== 'max') || !this.accept('(')) return sign * this.read(token, depth);
    let value = this.conditional(depth);
    while (this.accept(',')) value = Math[token](value, this.conditional(depth));
    this.expect(')');
    return sign * value;
  }

  private accept(token: string): boolean {
    return this.tokens.at(-1) === token && this.tokens.pop() !== undefined;
  }

  private expect(token: string): void {
    if (!this.accept(token)) throw this.unexpected(`"${token}"`);
  }

  private unexpected(expected: string): InputError {
    const found = this.tokens.length > 0 ? excerpt(this.tokens[this.tokens.length - 1]) : 'its end';
    return new InputError(`expected ${expected} in ${excerpt(this.text)}, found ${found}`, this.where);
  }
}

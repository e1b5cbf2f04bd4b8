// Collects a file's top-level blocks. Named domains are merged, so a name may be defined only once.
import { dirname, isAbsolute, join } from 'node:path';
import { InputError, type SourceLocation } from '../../../base/io/errors.js';
import { excerpt } from '../../../base/io/lines.js';
import { readText } from '../../../base/io/read.js';
import type { StilTemplate } from '../../protocol/pattern-set.js';
import { Budget } from './budget.js';
import { Signals } from './signals.js';
import { blockOf, operandOf, parseStatements, type Statement, unquoted, unsupported } from './syntax.js';
import { Times } from './times.js';
import { readTiming, type WaveformTable } from './waveforms.js';

/** Gives the text and the path of a file that the one at `from` includes. */
export type Includer = (name: string, from: SourceLocation) => { readonly text: string; readonly file: string };

/** Blocks that say nothing about logic values. */
const IGNORED = new Set('STIL Header Environment UserFunctions Variables Pragma DCLevels DCSets DCSequence'.split(' '));
const DOMAIN_CHOICES = new Set('SignalGroups MacroDefs Procedures ScanStructures Variables Termination'.split(' '));
const NOT_KEPT = new Set('STIL Header Include Pattern PatternBurst PatternExec'.split(' '));
const MAX_INCLUDES = 256;
const MAX_BURST_DEPTH = 64;

/** Takes a name from the including file's folder. */
export function readIncluded(name: string, from: SourceLocation): ReturnType<Includer> {
  const file = isAbsolute(name) ? name : join(dirname(from.file), name);
  try {
    return { text: readText(file), file };
  } catch (error) {
    throw error instanceof InputError ? new InputError(`cannot include ${error.message}`, from) : error;
  }
}

export class Definitions {
  readonly budget = new Budget();
  readonly signals = new Signals(this.budget);
  readonly tables = new Map<string, WaveformTable>();
  readonly procedures = new Map<string, Statement>();
  readonly macros = new Map<string, Statement>();
  readonly scanChains: Statement[] = [];
  readonly userKeywords = new Set<string>();
  /** Pattern and PatternBurst blocks share a name space. */
  private readonly runnable = new Map<string, Statement>();
  private readonly executions: Statement[] = [];
  /** Timing, Spec and Selector blocks, which wait for the PatternExec that chooses among them. */
  private readonly timingBlocks: Statement[] = [];
  private readonly all: Statement[] = [];
  private includes = 0;

  constructor(
    text: string,
    readonly file: string,
    private readonly include?: Includer,
  ) {
    this.read(text, file);
    this.readTables();
  }

  /** The Pattern blocks in the order that they run: that of the bursts, or of the file if it has no PatternExec. */
  patterns(): Statement[] {
    if (this.executions.length === 0) return [...this.runnable.values()].filter(({ words }) => words[0] === 'Pattern');
    const bursts = this.executions.flatMap(blockOf).filter(({ words }) => words[0] === 'PatternBurst');
    return bursts.flatMap((burst) => this.expand(operandOf(burst), burst, 0));
  }

  /** All but the patterns, as text. */
  template(prologue: readonly string[]): StilTemplate {
    const having = (keyword: string): Statement[] => this.all.filter(({ words }) => words[0] === keyword);
    const choices = (keyword: string, but: string): string[] => [
      ...new Set(
        having(keyword).flatMap((it) => blockOf(it).flatMap((part) => (part.words[0] === but ? [] : part.source))),
      ),
    ];
    return {
      file: this.file,
      version:
        having('STIL')[0]
          ?.source.replace(/\/\/.*/g, '')
          .replace(/\s+/g, ' ') ?? 'STIL 1.0;',
      blocks: this.all.flatMap(({ words, source }) => (NOT_KEPT.has(words[0]) ? [] : source)),
      burst: choices('PatternBurst', 'PatList'),
      execution: choices('PatternExec', 'PatternBurst'),
      prologue,
    };
  }

  private read(text: string, file: string): void {
    this.budget.allowFor(text);
    for (const statement of parseStatements(text, file)) this.add(statement);
  }

  private add(statement: Statement): void {
    const [keyword, ...operands] = statement.words;
    this.all.push(statement);
    switch (keyword) {
      case 'Signals':
        this.signals.declare(statement);
        break;
      case 'SignalGroups':
        this.signals.group(statement);
        break;
      case 'Timing':
      case 'Spec':
      case 'Selector':
        this.timingBlocks.push(statement);
        break;
      case 'ScanStructures':
        for (const part of blockOf(statement)) if (part.words[0] === 'ScanChain') this.scanChains.push(part);
        break;
      case 'Procedures':
      case 'MacroDefs':
        for (const part of blockOf(statement)) {
          if (part.words.length !== 1) throw unsupported(part, `in ${keyword}`);
          define(keyword === 'Procedures' ? this.procedures : this.macros, unquoted(part.words[0]), part);
        }
        break;
      case 'Pattern':
      case 'PatternBurst':
        define(this.runnable, operandOf(statement), statement);
        break;
      case 'PatternExec':
        this.executions.push(statement);
        break;
      case 'UserKeywords':
        for (const word of operands) this.userKeywords.add(word);
        break;
      case 'Include':
        this.readIncluded(statement);
        break;
      default:
        if (!IGNORED.has(keyword) && !this.userKeywords.has(keyword)) throw unsupported(statement, 'as a STIL block');
    }
  }

  private readTables(): void {
    const { timingBlocks, executions, budget } = this;
    const times = new Times(timingBlocks, executions, budget);
    const isTiming = ({ words }: Statement): boolean => words[0] === 'Timing';
    const chosen = executions.flatMap(blockOf).filter(isTiming).map(operandOf);
    for (const timing of timingBlocks.filter(isTiming)) {
      if (chosen.length === 0 || timing.words.length === 1 || chosen.includes(operandOf(timing)))
        readTiming(timing, this.signals, this.tables, times, budget);
    }
  }

  private readIncluded(statement: Statement): void {
    if (!this.include || statement.words.length < 2) throw unsupported(statement, 'here');
    if (++this.includes > MAX_INCLUDES)
      throw new InputError(`files include each other without end, or more than ${MAX_INCLUDES} times`, statement);
    const { text, file } = this.include(unquoted(statement.words[1]), statement);
    this.read(text, file);
  }

  private expand(name: string, where: SourceLocation, depth: number): Statement[] {
    const target = this.runnable.get(name);
    if (!target) throw new InputError(`there is no Pattern or PatternBurst ${excerpt(name)}`, where);
    if (depth > MAX_BURST_DEPTH)
      throw new InputError(
        `burst ${excerpt(name)} contains itself, or bursts nest more than ${MAX_BURST_DEPTH} deep`,
        where,
      );
    this.budget.spend(100 + blockOf(target).length, where);
    if (target.words[0] === 'Pattern') return [target];
    const lists = blockOf(target).filter(({ words }) => words[0] === 'PatList');
    const entries = lists.flatMap(blockOf);
    for (const setting of [...blockOf(target), ...entries.flatMap(({ block = [] }) => block)]) {
      const [keyword] = setting.words;
      if (keyword !== 'PatList' && !DOMAIN_CHOICES.has(keyword) && !this.userKeywords.has(keyword))
        throw unsupported(setting, 'in a burst');
    }
    return entries.flatMap((entry) => {
      if (entry.words.length !== 1) throw unsupported(entry, 'in PatList');
      return this.expand(unquoted(entry.words[0]), entry, depth + 1);
    });
  }
}

function define(defined: Map<string, Statement>, name: string, statement: Statement): void {
  if (defined.has(name)) throw new InputError(`${excerpt(name)} is defined twice`, statement);
  blockOf(statement);
  defined.set(name, statement);
}

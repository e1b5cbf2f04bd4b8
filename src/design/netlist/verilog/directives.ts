import { statSync } from 'node:fs';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { InputError } from '../../../base/io/errors.js';
import { excerpt } from '../../../base/io/lines.js';
import { readText } from '../../../base/io/read.js';
import { LIMITS, overLimit } from './limits.js';
import { Source } from './source.js';
import { NET_TYPES, TokenKind, wordSet } from './symbols.js';
import type { Tokens } from './tokens.js';

const NAME = /[A-Za-z_][\w$]*/y;
const BLANKS = /[^\S\n]*/y;
const SPACE = /\s*/y;
const FILE_NAME = /"[^"\n]+"/y;
const TIME_SCALE = /[\d.]+[^\S\n]*[a-z]+[^\S\n]*\/[^\S\n]*[\d.]+[^\S\n]*[a-z]+/y;
const FORMALS = /\([^()]*\)/y;
const PLAIN_PIECE = /\\\S+|[^"\\/\n()[\]{},]+/y;
const REPLACEABLE = /``|"[^"]*"|\\\S+|[`']?[\w$]+/g;

/** These say nothing about logic, and their arguments end with the line. */
const IGNORED_WITH_LINE = wordSet(`line pragma begin_keywords unconnected_drive default_decay_time
  default_trireg_strength uselib`);
const IGNORED = wordSet(`end_keywords nounconnected_drive delay_mode_distributed delay_mode_path delay_mode_unit
  delay_mode_zero suppress_faults nosuppress_faults enable_portfaults disable_portfaults accelerate noaccelerate
  expand_vectornets noexpand_vectornets autoexpand_vectornets remove_gatenames noremove_gatenames remove_netnames
  noremove_netnames protect endprotect`);
const CONDITIONALS = wordSet('ifdef ifndef elsif else endif');

/** What a step costs beyond its text, so that the limit bounds time as well. */
const MACRO_COST = 32;
const WORD_COST = 8;
const INCLUDE_COST = 4096;

interface Macro {
  readonly formals?: readonly string[];
  readonly body: string;
}

interface Conditional {
  readonly source: Source;
  readonly line: number;
  /** No later branch can be taken. */
  isSettled: boolean;
  isTaken: boolean;
  hasElse: boolean;
}

/** Compiler directives and macros. What one file defines holds in those after it. */
export class Directives {
  /** False inside a branch of `ifdef` that is not taken. */
  isActive = true;
  private readonly macros = new Map<string, Macro>();
  private readonly conditionals: Conditional[] = [];
  private readonly includedTexts = new Map<string, string>();
  private depth = 0;
  private expanded = 0;

  constructor(
    private readonly tokens: Tokens,
    private readonly scan: (source: Source) => void,
  ) {}

  /** From just after the backtick. */
  read(source: Source): void {
    const name = source.take(NAME) ?? '';
    if (CONDITIONALS.has(name)) this.branch(name, source);
    else if (this.isActive) this.obey(name, source);
    else if (name === 'define') restOfLine(source);
  }

  checkClosed(): void {
    const open = this.conditionals.at(-1);
    if (open) throw open.source.error('this `ifdef is never closed by `endif', open.line);
  }

  private obey(name: string, source: Source): void {
    const { tokens } = this;
    const position = tokens.list.length;
    const macro = this.macros.get(name);
    if (name === 'define') this.define(source);
    else if (name === 'undef') this.macros.delete(argument(name, source));
    else if (name === 'include') this.include(source);
    else if (name === 'celldefine' || name === 'endcelldefine') tokens.isCellDefine.set(position, name[0] === 'c');
    else if (name === 'resetall') tokens.defaultNetType.set(position, 'wire');
    else if (name === 'default_nettype') {
      const type = argument(name, source);
      if (type !== 'none' && !NET_TYPES.has(type)) throw source.error(`${excerpt(type)} is not a net type`);
      tokens.defaultNetType.set(position, type);
    } else if (name === 'timescale') {
      source.take(BLANKS);
      if (!source.take(TIME_SCALE)) restOfLine(source);
    } else if (name === 'protected' || IGNORED_WITH_LINE.has(name)) {
      if (name === 'protected' || restOfLine(source).includes('begin_protected')) {
        throw source.error('this text is encrypted, and cannot be read');
      }
    } else if (macro) this.expand(name, macro, source);
    else if (!IGNORED.has(name)) {
      // Not an error yet: it may be a delay, or lie in a module that is never used.
      tokens.push(tokens.symbols.intern(`\`${name}`, 0, name.length + 1, TokenKind.UndefinedMacro), source.line);
    }
  }

  private branch(name: string, source: Source): void {
    const { conditionals } = this;
    if (name === 'ifdef' || name === 'ifndef') {
      conditionals.push({ source, line: source.line, isSettled: !this.isActive, isTaken: false, hasElse: false });
    }
    const open = conditionals.at(-1);
    if (!open) throw source.error(`\`${name} has no \`ifdef before it`);
    if (name === 'endif') conditionals.pop();
    else {
      if (open.hasElse) throw source.error(`\`${name} comes after the \`else of the \`ifdef on line ${open.line}`);
      open.hasElse = name === 'else';
      const holds = open.hasElse || this.macros.has(argument(name, source)) !== (name === 'ifndef');
      open.isTaken = holds && !open.isSettled;
      open.isSettled ||= holds;
    }
    this.isActive = conditionals.at(-1)?.isTaken ?? true;
  }

  private define(source: Source): void {
    const name = argument('define', source);
    const list = source.take(FORMALS)?.slice(1, -1);
    const formals = list?.split(',').map((formal) => formal.trim());
    this.macros.set(name, { formals, body: restOfLine(source) });
  }

  private expand(name: string, { formals, body }: Macro, source: Source): void {
    const { line } = source;
    let text = body;
    this.charge(body.length + MACRO_COST, source);
    if (formals) {
      const actuals = readActuals(name, source, () => this.charge(WORD_COST, source));
      if (actuals.length !== formals.length) {
        throw source.error(`macro \`${name} takes ${formals.length} arguments, not ${actuals.length}`, line);
      }
      const replacements = new Map(formals.map((formal, at) => [formal, actuals[at]])).set('``', '');
      text = body.replace(REPLACEABLE, (word) => {
        const replacement = replacements.get(word) ?? word;
        this.charge(replacement.length + WORD_COST, source);
        return replacement;
      });
    }
    this.enter(new Source(text, source.file, line), source, `macro \`${name} uses itself, or its nesting`);
  }

  private include(source: Source): void {
    source.take(BLANKS);
    const name = source.take(FILE_NAME)?.slice(1, -1);
    if (name === undefined) throw source.error('`include needs a file name in double quotes');
    const beside = isAbsolute(name) ? name : join(dirname(source.file), name);
    const file = [beside, name].find(isFile);
    if (file === undefined) throw source.error(`cannot include ${excerpt(name)}: there is no file ${beside}`);
    const known = this.includedTexts.get(resolve(file));
    const text = known ?? readIncluded(file, source);
    this.includedTexts.set(resolve(file), text);
    if (known !== undefined) this.charge(text.length + INCLUDE_COST, source);
    const { tokens } = this;
    tokens.file.set(tokens.list.length, file);
    this.enter(new Source(text, file), source, `${excerpt(name)} includes itself, or its nesting`);
    tokens.file.set(tokens.list.length, source.file);
  }

  private enter(inner: Source, outer: Source, what: string): void {
    if (++this.depth > LIMITS.expansionDepth) throw outer.error(overLimit(what, LIMITS.expansionDepth, 'levels'));
    this.scan(inner);
    this.depth--;
  }

  private charge(characters: number, source: Source): void {
    this.expanded += characters;
    if (this.expanded <= LIMITS.expandedText) return;
    throw source.error(overLimit('the text from macros and repeated includes', LIMITS.expandedText, 'characters'));
  }
}

function argument(directive: string, source: Source): string {
  source.take(SPACE);
  const name = source.take(NAME);
  if (name === undefined) throw source.error(`\`${directive} needs a name`);
  return name;
}

/** Without comments. A backslash at the end of a line continues it. */
function restOfLine(source: Source): string {
  const { text } = source;
  let rest = '';
  while (source.at < text.length && text[source.at] !== '\n') {
    if (text.startsWith('\\\n', source.at)) {
      source.moveTo(source.at + 2);
      rest += ' ';
    } else rest += nextPiece(source);
  }
  return rest;
}

/** The arguments of a macro, which commas inside brackets and strings do not divide. */
function readActuals(macro: string, source: Source, onPiece: () => void): string[] {
  const { text, line } = source;
  source.take(SPACE);
  if (text[source.at++] !== '(') throw source.error(`macro \`${macro} needs its arguments in parentheses`, line);
  const actuals = [''];
  for (let depth = 0; source.at < text.length; ) {
    const piece = nextPiece(source);
    onPiece();
    // An escaped name needs the blank that ends it.
    if (piece === ')' && depth === 0) return actuals.map((actual) => (actual.includes('\\') ? actual : actual.trim()));
    if (piece === '(' || piece === '[' || piece === '{') depth++;
    else if (piece === ')' || piece === ']' || piece === '}') depth--;
    if (piece === ',' && depth === 0) actuals.push('');
    else actuals[actuals.length - 1] += piece;
  }
  throw source.error(`the arguments of macro \`${macro} are never closed by ")"`, line);
}

/** A string, an escaped name, a bracket or a run of other text. A comment or a newline comes as a blank. */
function nextPiece(source: Source): string {
  const { text, at } = source;
  if (source.skipComment()) return ' ';
  if (text[at] === '"') source.skipString();
  else if (!source.take(PLAIN_PIECE)) source.moveTo(at + 1);
  return text.slice(at, source.at).replaceAll('\n', ' ');
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

function readIncluded(file: string, source: Source): string {
  try {
    return readText(file);
  } catch (error) {
    throw error instanceof InputError ? source.error(`cannot include ${error.message}`) : error;
  }
}

import { excerpt } from '../../../base/io/lines.js';
import { unexpectedToken } from './cursor.js';
import { isSupplyName } from './supply-names.js';
import {
  ALWAYS,
  BEHAVIOURAL,
  DIRECTIONS,
  fixedToken,
  GATES,
  indexOf,
  isName,
  NET_TYPES,
  SWITCHES,
  wordOf,
} from './symbols.js';
import type { Tokens } from './tokens.js';

/** What one look over a module's tokens tells. Only modules that are used get parsed, so the rest may hold anything. */
export interface Module {
  readonly name: string;
  /** The positions of `module` and `endmodule`. */
  readonly start: number;
  readonly end: number;
  readonly hasPorts: boolean;
  /** The names of the cells and modules that it instantiates. */
  readonly uses: ReadonlySet<string>;
  /** How many gates, assignments and processes it has. A kind of user-defined primitive counts as one. */
  readonly statements: number;
  readonly hasPrimitive?: boolean;
  /** It has what only the model of a cell has: `celldefine, a specify block or a trireg. */
  readonly isCellModel: boolean;
  /** Another module of this name, with another body. */
  rival?: Module;
}

export interface Outline {
  readonly modules: ReadonlyMap<string, Module>;
  readonly primitives: ReadonlyMap<string, Module>;
}

export function isEmpty({ uses, statements }: Module): boolean {
  return uses.size === 0 && statements === 0;
}

export function outline(tokens: Tokens): Outline {
  const { items, length } = tokens.list;
  const modules = new Map<string, Module>();
  const primitives = new Map<string, Module>();
  for (let position = 0; position < length; position++) {
    const word = wordOf(items[position]);
    if (word === '<end>' || word === ';') continue;
    if (word !== 'module' && word !== 'macromodule' && word !== 'primitive') {
      throw unexpectedToken(tokens, position, '"module"');
    }
    if (!isName(items[position + 1])) throw unexpectedToken(tokens, position + 1, `the name of the ${word}`);
    const module = survey(tokens, position, word === 'primitive' ? 'endprimitive' : 'endmodule');
    const known = word === 'primitive' ? primitives : modules;
    const earlier = known.get(module.name);
    const hasBody = (it: Module): boolean => word === 'primitive' || !isEmpty(it);
    if (!earlier || (!hasBody(earlier) && hasBody(module))) known.set(module.name, module);
    else if (hasBody(module) && !haveSameTokens(items, earlier, module)) earlier.rival ??= module;
    position = module.end;
    if (wordOf(items[position + 1]) === ':' && isName(items[position + 2])) position += 2;
  }
  for (const module of primitives.size > 0 ? modules.values() : []) {
    const uses = new Set([...module.uses].filter((name) => modules.has(name) || !primitives.has(name)));
    const statements = module.statements + module.uses.size - uses.size;
    if (uses.size < module.uses.size) modules.set(module.name, { ...module, uses, statements, hasPrimitive: true });
  }
  return { modules, primitives };
}

/** Whether a module or any below it instantiates a user-defined primitive. */
export function reachesPrimitive(top: Module, { modules }: Outline, isReplaced: (name: string) => boolean): boolean {
  const reached = new Set([top]);
  for (const { hasPrimitive, uses } of reached) {
    if (hasPrimitive) return true;
    for (const name of uses) if (!isReplaced(name)) reached.add(modules.get(name) ?? top);
  }
  return false;
}

enum Role {
  None,
  Statement,
  Direction,
  Net,
  Parameter,
  Equals,
  Boundary,
}

function roleOf(word: string): Role {
  if (word === 'assign' || [GATES, SWITCHES, ALWAYS].some((set) => set.has(word))) return Role.Statement;
  if (word === 'initial' || word === 'generate') return Role.Statement;
  if (DIRECTIONS.has(word)) return Role.Direction;
  if (NET_TYPES.has(word)) return Role.Net;
  if (word.includes('param') || word === 'specify' || BEHAVIOURAL.has(word)) return Role.Parameter;
  if (word === '=') return Role.Equals;
  return /^(?:<end>|(?:macro|end)?module|(?:end)?primitive)$/.test(word) ? Role.Boundary : Role.None;
}

const STATEMENT_ENDS = [';', 'endspecify'].map(fixedToken);

/** By the index of a fixed token, as they are met. */
const ROLES: Role[] = [];

function survey(tokens: Tokens, start: number, closer: string): Module {
  const { symbols } = tokens;
  const { items } = tokens.list;
  const name = symbols.spelling(items[start + 1]);
  const used = new Set<number>();
  let statements = 0;
  let hasPorts = false;
  let isCellModel = tokens.isCellDefine.at(start);
  let declaresNets = false;
  let isInSpecify = false;
  let end = start + 2;
  for (; ; end++) {
    const token = items[end];
    if (isName(token)) {
      const next = wordOf(items[end + 1]);
      // An instance of a primitive need have no name.
      const isUnnamed = next === '(' && STATEMENT_ENDS.includes(items[end - 1]);
      if (!isInSpecify && (next === '<name>' || next === '#' || isUnnamed)) used.add(token);
      continue;
    }
    const word = wordOf(token);
    if (word.length > 3 && word[0] === '<' && word !== '<end>') continue;
    if (word === 'specify' || word === 'endspecify') isInSpecify = word === 'specify';
    ROLES[indexOf(token)] ??= roleOf(word);
    const role = ROLES[indexOf(token)];
    if (role === Role.None) continue;
    if (role === Role.Boundary) break;
    if (role === Role.Statement || (role === Role.Equals && declaresNets)) statements++;
    if (role !== Role.Equals) declaresNets = role === Role.Net && word !== 'reg';
    hasPorts ||= role === Role.Direction;
    isCellModel ||= word === 'specify' || word === 'trireg';
    const isTied = role === Role.Net && /[01]$/.test(word);
    if (isTied && !isSupplyName(symbols.spelling(items[end + 1]))) statements++;
  }
  if (wordOf(items[end]) !== closer) throw tokens.error(`${excerpt(name)} is never closed by "${closer}"`, start);
  const uses = new Set([...used].map((token) => symbols.spelling(token)));
  // SystemVerilog's type is no keyword here, since Verilog netlists may use it as a name.
  uses.delete('logic');
  return { name, start, end, hasPorts, uses, statements, isCellModel };
}

function haveSameTokens(items: Int32Array, one: Module, other: Module): boolean {
  if (one.end - one.start !== other.end - other.start) return false;
  return items.subarray(one.start, one.end).every((token, at) => token === items[other.start + at]);
}

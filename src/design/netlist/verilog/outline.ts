import { excerpt } from '../../../base/io/lines.js';
import { unexpectedToken } from './cursor.js';
import { isSupplyName } from './supply-names.js';
import { ALWAYS, BEHAVIOURAL, DIRECTIONS, GATES, indexOf, isName, NET_TYPES, SWITCHES, wordOf } from './symbols.js';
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
  /** How many gates, assignments and processes it has. */
  readonly statements: number;
  /** It has what only the model of a cell has: `celldefine, a specify block or a trireg. */
  readonly isCellModel: boolean;
  /** Another module of this name, with another body. */
  rival?: Module;
}

export interface Outline {
  readonly modules: ReadonlyMap<string, Module>;
  /** The names of user-defined primitives. */
  readonly primitives: ReadonlySet<string>;
}

export function isEmpty({ uses, statements }: Module): boolean {
  return uses.size === 0 && statements === 0;
}

export function outline(tokens: Tokens): Outline {
  const { items, length } = tokens.list;
  const modules = new Map<string, Module>();
  const primitives = new Set<string>();
  for (let position = 0; position < length; position++) {
    const word = wordOf(items[position]);
    if (word === '<end>' || word === ';') continue;
    if (word !== 'module' && word !== 'macromodule' && word !== 'primitive') {
      throw unexpectedToken(tokens, position, '"module"');
    }
    if (!isName(items[position + 1])) throw unexpectedToken(tokens, position + 1, `the name of the ${word}`);
    const module = survey(tokens, position, word === 'primitive' ? 'endprimitive' : 'endmodule');
    const earlier = modules.get(module.name);
    if (word === 'primitive') primitives.add(module.name);
    else if (!earlier || (isEmpty(earlier) && !isEmpty(module))) modules.set(module.name, module);
    else if (!isEmpty(module) && !haveSameTokens(items, earlier, module)) earlier.rival ??= module;
    position = module.end;
    if (wordOf(items[position + 1]) === ':' && isName(items[position + 2])) position += 2;
  }
  return { modules, primitives };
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
  let end = start + 2;
  for (; ; end++) {
    const token = items[end];
    if (isName(token)) {
      if (isName(items[end + 1]) || wordOf(items[end + 1]) === '#') used.add(token);
      continue;
    }
    const word = wordOf(token);
    if (word.length > 3 && word[0] === '<' && word !== '<end>') continue;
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

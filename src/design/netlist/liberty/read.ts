import { statSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import { InputError } from '../../../base/io/errors.js';
import { readBytes, textBytes } from '../../../base/io/read.js';
import type { CellType, Library } from '../cell-type.js';
import type { Logic } from '../logic.js';
import { busTypes, CellReader, type LibertyCell } from './cell.js';
import { LazyMap } from './lazy-map.js';
import { Allowance } from './limits.js';
import { type Includer, parseGroups } from './syntax.js';

/**
 * The cells of Liberty files. Of two with one name, the first counts.
 * A design uses few of them, so each is read when it is first asked for, which may throw an `InputError` too.
 */
export function readLiberty(...files: string[]): Library {
  return new LazyMap(files.flatMap((file) => cellsIn(readBytes(file), file)));
}

export function parseLiberty(bytes: Buffer, file: string): Library {
  return new LazyMap(cellsIn(bytes, file));
}

function cellsIn(bytes: Buffer, file: string): [string, () => CellType][] {
  const libraries = parseGroups(textBytes(bytes, file), file, includerFor(file)).groups;
  if (libraries.length === 0) throw new InputError('there is no Liberty library in the file', { file, line: 1 });
  const allowance = new Allowance();
  const expressions = new Map<string, Logic>();
  return libraries.flatMap((library) => {
    const types = busTypes(library);
    const cells = library.groups.filter(({ kind }) => kind === 'cell');
    return cells.map((cell): [string, () => CellType] => {
      const [name] = cell.names;
      if (!name || cell.names.length > 1) throw cell.error('a cell takes one name');
      return [name, () => new CellReader(cell.parsed(), types, allowance, expressions).read(name)];
    });
  });
}

/** Why a Liberty cell is a black box, for a warning about a netlist that uses it. */
export function blackBoxReason(type: CellType): string | undefined {
  return (type as LibertyCell).blackBoxReason;
}

/** What was assumed of a Liberty cell, for the same purpose. */
export function assumptionsAbout(type: CellType): readonly string[] {
  return (type as LibertyCell).assumptions ?? [];
}

/** Includes add up to no more than one file may hold. */
function includerFor(parent: string): Includer {
  let left = 2 ** 31;
  return (name) => {
    const file = isAbsolute(name) ? name : join(dirname(parent), name);
    if (!isRegularFile(file)) throw new InputError('there is no such file', { file });
    const bytes = textBytes(readBytes(file), file);
    left -= bytes.length;
    if (left < 0) throw new InputError('the included files hold more than the limit of 2048 MB');
    return { bytes, file };
  };
}

function isRegularFile(file: string): boolean {
  try {
    return statSync(file).isFile();
  } catch {
    return false;
  }
}

import { InputError } from '../../../base/io/errors.js';
import { excerpt } from '../../../base/io/lines.js';
import { suggestion } from '../../../base/util/nearest-name.js';
import { isEmpty, type Module } from './outline.js';
import type { Tokens } from './tokens.js';

type Modules = ReadonlyMap<string, Module>;

const MOST_LISTED = 20;

/** How much a module looks like a whole design. */
enum Standing {
  Empty,
  CellModel,
  Gates,
  Cells,
  Hierarchy,
}

export function namedTop(modules: Modules, name: string, tokens: Tokens): Module {
  const module = modules.get(name) ?? modules.get(name.replace(/^\\/, '').trim());
  if (module) return module;
  const hint = suggestion(name, modules.keys()) || `; the modules are ${listed([...modules.values()])}`;
  throw new InputError(`there is no module ${excerpt(name)}${hint}`, { file: tokens.file.at(0) });
}

/** Finds the module that no other uses. `isReplaced` tells those that stand for a library cell or a black box. */
export function findTop(
  modules: Modules,
  isReplaced: (name: string) => boolean,
  tokens: Tokens,
  warn: (message: string) => void,
): Module {
  const all = [...modules.values()];
  // A module without ports is a test bench, and what it instantiates is the design.
  const designs = preferring(
    preferring(all, ({ name }) => !isReplaced(name)),
    ({ hasPorts }) => hasPorts,
  );
  const used = new Set<string>();
  for (const { name, uses, hasPorts } of all) {
    if (hasPorts) for (const inner of uses) if (inner !== name) used.add(inner);
  }
  const unused = designs.filter(({ name }) => !used.has(name));
  if (unused.length === 0) {
    const problem = 'every module is instantiated by another, so the hierarchy is recursive or has no top';
    throw tokens.error(`${problem}; choose one with --top NAME`, designs[0].start);
  }
  const roots = preferring(unused, ({ start }) => tokens.markedAsTop.has(start));
  const inner = new Map(designs.map((module) => [module.name, module]));
  const ranked = roots
    .map((module) => ({ module, standing: standingOf(module, inner) }))
    .sort((one, other) => other.standing - one.standing);
  const [best, ...rest] = ranked;
  const rivals = rest.filter(({ standing }) => standing >= Math.min(best.standing, Standing.Gates));
  const size = rivals.length > 0 ? sizeOf(best.module, inner) : 0;
  if (rivals.some(({ module, standing }) => standing === best.standing || module.end - module.start > size)) {
    const candidates = listed([best, ...rivals].map(({ module }) => module));
    throw tokens.error(
      `several modules could be the top: ${candidates}; choose one with --top NAME`,
      best.module.start,
    );
  }
  const passedOver = rest.map(({ module }) => module).filter((module) => !isEmpty(module) && !module.isCellModel);
  if (passedOver.length > 0) {
    warn(`the top module is taken to be "${best.module.name}", not ${listed(passedOver)}; --top NAME chooses another`);
  }
  return best.module;
}

function preferring(modules: Module[], isPreferred: (module: Module) => boolean): Module[] {
  const preferred = modules.filter(isPreferred);
  return preferred.length > 0 ? preferred : modules;
}

function standingOf(module: Module, modules: Modules): Standing {
  if (isEmpty(module)) return Standing.Empty;
  if (module.isCellModel) return Standing.CellModel;
  if (module.uses.size === 0) return module.statements > 1 ? Standing.Gates : Standing.CellModel;
  return [...module.uses].some((name) => modules.has(name)) ? Standing.Hierarchy : Standing.Cells;
}

/** The tokens of a module and of all below it. */
function sizeOf(top: Module, modules: Modules): number {
  const reached = new Set([top]);
  let size = 0;
  for (const { start, end, uses } of reached) {
    size += end - start;
    for (const name of uses) reached.add(modules.get(name) ?? top);
  }
  return size;
}

function listed(modules: readonly Module[]): string {
  const names = modules.slice(0, MOST_LISTED).map(({ name }) => `"${name}"`);
  return names.join(', ') + (modules.length > MOST_LISTED ? ` and ${modules.length - MOST_LISTED} more` : '');
}

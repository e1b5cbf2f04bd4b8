import type { Body } from './body.js';
import type { Catalog } from './catalog.js';
import { asModelCell, type ModelCell } from './cell-model.js';
import type { Reading } from './cursor.js';
import { Declarations } from './declarations.js';
import { asStorageCell, replaceDynamicFlipFlop } from './flip-flop-module.js';
import { LIMITS, overLimit } from './limits.js';
import type { Module } from './outline.js';
import { Registers } from './register.js';
import { supplyOf } from './socket.js';
import { Statements } from './statements.js';

/** What a module amounts to when it is flat. */
interface Size {
  instances: number;
  pins: number;
  netNames: number;
  nameCharacters: number;
  /** Instances of modules. Each holds its path. */
  scopes: number;
  hierarchyDepth: number;
}

export interface ReadModule {
  readonly body: Body;
  /** Present where its instances are cells. */
  readonly cell?: ModelCell;
  readonly size: Size;
}

export type Hierarchy = ReadonlyMap<Declarations, ReadModule>;

const UNITS = {
  instances: 'instances',
  pins: 'pins',
  netNames: 'nets',
  nameCharacters: 'characters in names',
  hierarchyDepth: 'levels of hierarchy',
} as const;

/** The memory of a step in a scope's path, and of a scope, in the units that they are charged in. */
const PATH_STEP_CHARACTERS = 8;
const SCOPE_INSTANCES = 2;

/** Reads every module below the top once, and knows the size of the whole before anything is copied. */
export function readHierarchy(
  reading: Reading,
  catalog: Catalog,
  top: Declarations,
  hasPrimitives: boolean,
): Hierarchy {
  const registers = new Registers();
  const done = new Map<Declarations, ReadModule>();
  const path: { module: ReadModule; next: number }[] = [];
  const open = new Set<Module>();
  const enter = (declarations: Declarations): void => {
    path.push({ module: readModule(reading, catalog, registers, declarations), next: 0 });
    open.add(declarations.module);
  };
  for (enter(top); path.length > 0; ) {
    const step = path[path.length - 1];
    const { body, size } = step.module;
    if (step.next === body.types.length) {
      const cell = body.declarations === top ? undefined : cellFor(body, done, hasPrimitives);
      done.set(body.declarations, { ...step.module, cell });
      open.delete(body.declarations.module);
      path.pop();
      continue;
    }
    const type = body.types[step.next];
    if (type instanceof Declarations) {
      const position = body.positions.items[step.next];
      if (open.has(type.module)) {
        const names = path.map(({ module }) => module.body.declarations.module.name);
        const cycle = [...names.slice(names.indexOf(type.module.name)), type.module.name].join(' > ');
        throw reading.tokens.error(`module "${type.module.name}" contains itself: ${cycle}`, position);
      }
      const inner = done.get(type);
      if (!inner) {
        enter(type);
        continue;
      }
      if (!inner.cell) addInstance(size, inner.size, body.names[step.next] ?? '');
      checkSize(reading, size, position);
    }
    step.next++;
  }
  return done;
}

function readModule(reading: Reading, catalog: Catalog, registers: Registers, declarations: Declarations): ReadModule {
  const body = new Statements(reading, declarations, catalog, registers).read();
  const { nets, module } = declarations;
  const charged = nets.signals.find(({ type }) => type === 'trireg');
  if (charged && !replaceDynamicFlipFlop(body, registers)) {
    const problem = `the trireg "${charged.name}" stores charge, which is not supported`;
    throw reading.tokens.error(
      `${problem}; give "${module.name}" with --lib FILE or --black-box NAME`,
      charged.position,
    );
  }
  const size: Size = {
    instances: body.types.length,
    pins: body.pinNets.length,
    netNames: nets.count,
    nameCharacters: nets.nameCharacters,
    scopes: 1,
    hierarchyDepth: 0,
  };
  checkSize(reading, size, module.start);
  return { body, size };
}

/** A design of plain gates keeps the faults on those gates, even where its modules are marked as cells. */
function cellFor(body: Body, done: Hierarchy, hasPrimitives: boolean): ModelCell | undefined {
  const { module, ports } = body.declarations;
  const isPowered = module.uses.size === 0 && module.statements === 1 && ports.some((it) => supplyOf(it) !== undefined);
  const isModel = module.hasPrimitive || (module.isCellModel && hasPrimitives) || isPowered;
  const model = isModel ? asModelCell(body, (inner) => (done.get(inner) as ReadModule).body) : undefined;
  const type = model ? undefined : asStorageCell(body);
  return type ? { type, slots: [...type.pins.keys()] } : model;
}

function addInstance(size: Size, inner: Size, name: string): void {
  size.instances += inner.instances + SCOPE_INSTANCES;
  size.pins += inner.pins;
  size.netNames += inner.netNames;
  size.nameCharacters +=
    inner.nameCharacters + inner.netNames * (name.length + 1) + inner.scopes * PATH_STEP_CHARACTERS;
  size.scopes += inner.scopes;
  size.hierarchyDepth = Math.max(size.hierarchyDepth, inner.hierarchyDepth + 1);
}

function checkSize({ tokens }: Reading, size: Size, position: number): void {
  for (const key of Object.keys(UNITS) as (keyof typeof UNITS)[]) {
    if (size[key] > LIMITS[key]) throw tokens.error(overLimit('the design', LIMITS[key], UNITS[key]), position);
  }
}

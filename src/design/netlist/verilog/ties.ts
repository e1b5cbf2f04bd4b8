// Supplies and pull resistors. What they mean depends on all else that is on their net, in any module.
import { InputError } from '../../../base/io/errors.js';
import type { CellType } from '../cell-type.js';
import { constant } from '../logic.js';
import { bitNames, type Port } from '../netlist.js';
import { Mark, PULL, SUPPLY } from './body.js';
import { enablesOf } from './enables.js';
import type { Flat, FlatInstance, Marked } from './flat.js';
import { TIE_0, TIE_1 } from './primitives.js';
import { isSupplyName, startsAsSupply, supplyLevel } from './supply-names.js';
import { type Usage, usagesOf } from './usage.js';

/** A net that is a supply and no signal. */
interface Rail {
  readonly usage: Usage;
  readonly level: 0 | 1 | undefined;
  readonly place: Marked | undefined;
  /** Whether signal pins or outputs read it, and so see a constant. */
  readonly isSeen: boolean;
}

export function settleTies(flat: Flat, warn: (message: string) => void): void {
  const namedNets = flat.ports.filter(isNamedAsSupply).flatMap(({ nets }) => nets);
  const added: FlatInstance[] = [];
  const rails = new Map<number, Rail>();
  for (const [net, usage] of usagesOf(flat, [...flat.marked.keys(), ...namedNets])) {
    const marked = flat.marked.get(net);
    if (marked && (marked.marks & ~PULL) === 0) {
      added.push(...pullFor(net, marked, usage));
      continue;
    }
    const { drivers, ports } = usage;
    const isDeclared = ((marked?.marks ?? 0) & SUPPLY) !== 0;
    const isSeen = usage.isRead || ports.some(({ direction }) => direction === 'output');
    const place = marked ?? (isSeen ? markedByName(flat, usage) : undefined);
    const level = place && levelOf(place);
    if (drivers.every(({ instance }) => instance.type === TIE_0 || instance.type === TIE_1)) {
      if (!isSeen || (level !== undefined && (drivers.length === 0 || isDeclared)))
        rails.set(net, { usage, level, place, isSeen });
    } else if (marked && isDeclared) {
      // A declared supply is then one driver too many, which is for the caller to judge.
      added.push(tie(net, level as 0 | 1, marked));
    }
  }
  for (const port of flat.ports.filter(({ direction }) => direction !== 'output')) {
    for (const [bit, name] of port.nets.some((net) => rails.has(net)) ? bitNames(port).entries() : []) {
      const rail = rails.get(port.nets[bit]);
      if (rail) flat.supplies.push({ name, port: port.name, level: rail.level });
    }
  }
  leaveToTheTester(rails, flat.ports);
  const removed = new Set<FlatInstance | Port>();
  for (const [net, { usage, level, place, isSeen }] of rails) {
    const sources = usage.ports.filter(({ direction }) => direction !== 'output');
    if (!isSeen || !place || level === undefined) flat.dropped.add(net);
    else {
      added.push(tie(net, level, place));
      const name = sources.length > 0 ? bitNames(sources[0])[sources[0].nets.indexOf(net)] : place.name;
      const why = flat.marked.has(net) ? 'feeds power pins' : 'is an inout with the name of a supply';
      if (!(place.marks & SUPPLY))
        warn(`${place.file}:${place.line}: "${name}" ${why}, so it is taken as the constant ${level}`);
    }
    for (const port of sources) removed.add(port);
    for (const { instance } of usage.drivers) removed.add(instance);
  }
  if (removed.size + added.length === 0) return;
  flat.ports = flat.ports.filter((port) => !removed.has(port));
  flat.instances = flat.instances.filter((instance) => !removed.has(instance)).concat(added);
}

function isNamedAsSupply({ name, direction }: Port): boolean {
  return direction === 'inout' ? startsAsSupply(name) : direction === 'input' && isSupplyName(name);
}

/** A signal would be an input, so an inout that is only read is what its name says. */
function markedByName({ file, copies: [{ scope }] }: Flat, { ports, mayBeDriven }: Usage): Marked | undefined {
  const port = ports.find(({ direction, name }) => direction === 'inout' && isSupplyName(name));
  if (!port || mayBeDriven) return undefined;
  const marks = supplyLevel(port.name) ? Mark.Power : Mark.Ground;
  return { name: port.name, scope, file, line: port.line, marks };
}

/** A bus that also carries signals stays whole, so its supplies remain inputs, which the patterns hold. */
function leaveToTheTester(rails: Map<number, Rail>, ports: readonly Port[]): void {
  const buses = ports.filter(({ direction, range }) => direction !== 'output' && range);
  for (let count = -1; count !== rails.size; ) {
    count = rails.size;
    for (const { nets } of buses) if (!nets.every((net) => rails.has(net))) for (const net of nets) rails.delete(net);
  }
}

/** A declared supply has its level. Another net has that of its power pins, if they agree. */
function levelOf(marked: Marked): 0 | 1 | undefined {
  const { marks, name } = marked;
  if ((marks & SUPPLY) === SUPPLY) throw new InputError(`net "${name}" is both supply0 and supply1`, marked);
  const deciding = marks & SUPPLY || marks & (Mark.Ground | Mark.Power);
  if (deciding === Mark.Supply0 || deciding === Mark.Ground) return 0;
  return deciding === Mark.Supply1 || deciding === Mark.Power ? 1 : undefined;
}

/**
 * A pull is a three-state driver that is on while all others are off, so it reads their enables. There is none where
 * something else always drives, or where that cannot be told: the net then floats to unknown, which claims nothing.
 */
function pullFor(net: number, marked: Marked, { drivers, ports, mayBeDriven }: Usage): FlatInstance[] {
  const isOpen = mayBeDriven || ports.some(({ direction }) => direction !== 'output');
  if (isOpen || marked.marks === PULL) return [];
  const level = marked.marks === Mark.Pull1 ? 1 : 0;
  if (drivers.length === 0) return [tie(net, level, marked)];
  const enables = enablesOf(drivers);
  if (!enables) return [];
  const type: CellType = {
    name: level ? 'pullup' : 'pulldown',
    pins: [{ name: 'Y', direction: 'output', logic: constant(level), floatsWhen: enables.isAnyOn }, ...enables.pins],
  };
  return [{ ...placeOf(marked), type, nets: [net, ...enables.nets] }];
}

function tie(net: number, level: 0 | 1, marked: Marked): FlatInstance {
  return { ...placeOf(marked), type: level ? TIE_1 : TIE_0, nets: [net] };
}

function placeOf({ scope, file, line }: Marked): Pick<FlatInstance, 'scope' | 'file' | 'line'> {
  return { scope, file, line };
}

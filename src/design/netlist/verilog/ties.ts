// Supplies and pull resistors. What they mean depends on all else that is on their net, in any module.
import { InputError } from '../../../base/io/errors.js';
import type { CellType } from '../cell-type.js';
import { constant } from '../logic.js';
import type { Port } from '../netlist.js';
import { Mark, PULL, SUPPLY } from './body.js';
import { type Driver, enablesOf } from './enables.js';
import type { Flat, FlatInstance, Marked } from './flat.js';
import { TIE_0, TIE_1 } from './primitives.js';
import { isSupplyName } from './supply-names.js';

/** What is on a net. */
interface Usage {
  readonly drivers: Driver[];
  readonly ports: Port[];
  isRead: boolean;
  /** It is on a pin of a black box that may be an output. */
  mayBeDriven: boolean;
}

export function settleTies(flat: Flat, warn: (message: string) => void): void {
  const supplyPorts = flat.ports.filter((port) => canBeSupply(port) && isSupplyName(port.name));
  const usages = usagesOf(flat, [...flat.marked.keys(), ...supplyPorts.map(({ nets }) => nets[0])]);
  const removed = new Set<FlatInstance | Port>();
  const added: FlatInstance[] = [];
  for (const [net, usage] of usages) {
    const marked = flat.marked.get(net);
    if (marked && (marked.marks & ~PULL) === 0) {
      added.push(...pullFor(net, marked, usage));
      continue;
    }
    const { drivers, ports } = usage;
    const sources = ports.filter(({ direction }) => direction !== 'output');
    const isTiedOnly = drivers.every(({ instance }) => instance.type === TIE_0 || instance.type === TIE_1);
    const isDeclared = ((marked?.marks ?? 0) & SUPPLY) !== 0;
    const level = marked && levelOf(marked);
    const ties = marked && level !== undefined ? [tie(net, level, marked)] : [];
    if (!isTiedOnly || !sources.every(canBeSupply)) {
      // A declared supply is then one driver too many, which is for the caller to judge.
      if (isDeclared) added.push(...ties);
      continue;
    }
    if (!usage.isRead && sources.length === ports.length) flat.dropped.add(net);
    else if (!marked || level === undefined || (drivers.length > 0 && !isDeclared)) continue;
    else {
      added.push(...ties);
      const why = 'feeds power pins, so it is taken as the constant';
      if (!isDeclared) warn(`${marked.file}:${marked.line}: "${sources[0]?.name ?? marked.name}" ${why} ${level}`);
    }
    for (const port of sources) removed.add(port);
    for (const { instance } of drivers) removed.add(instance);
  }
  if (removed.size + added.length === 0) return;
  flat.ports = flat.ports.filter((port) => !removed.has(port));
  flat.instances = flat.instances.filter((instance) => !removed.has(instance)).concat(added);
}

function canBeSupply({ direction, range }: Port): boolean {
  return direction !== 'output' && !range;
}

function usagesOf({ instances, ports, rootOf }: Flat, nets: readonly number[]): Map<number, Usage> {
  const usages = new Map<number, Usage>();
  if (nets.length === 0) return usages;
  const isWanted = new Uint8Array(rootOf.length);
  for (const net of nets) {
    isWanted[net] = 1;
    usages.set(net, { drivers: [], ports: [], isRead: false, mayBeDriven: false });
  }
  for (const instance of instances) {
    for (const [at, net] of instance.nets.entries()) {
      const usage = isWanted[net] ? usages.get(net) : undefined;
      if (!usage) continue;
      const pin = instance.type.pins[at];
      if (pin.direction === 'output') usage.drivers.push({ instance, pin });
      else usage.isRead = true;
      usage.mayBeDriven ||= pin.direction === undefined;
    }
  }
  for (const port of ports) for (const net of port.nets) usages.get(net)?.ports.push(port);
  return usages;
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

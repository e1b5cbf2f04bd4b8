// `assign t = s` drives t and never s. Making one net of the two is the same thing, unless t has another driver whose
// value would then reach s. Drivers may be in any module, so this is settled after flattening.
import type { CellType } from '../cell-type.js';
import { named, not, UNKNOWN } from '../logic.js';
import { UNCONNECTED } from '../netlist.js';
import { PULL, SUPPLY } from './body.js';
import type { Reading } from './cursor.js';
import { type Driver, enablesOf } from './enables.js';
import type { Copy, FlatInstance } from './flat.js';
import type { JoinedNets } from './joined-nets.js';
import { BUF } from './primitives.js';
import { isWeak } from './weak.js';

/** Only ports have joined nets so far. The first copy is the top module. */
interface Wiring {
  readonly copies: readonly Copy[];
  readonly instances: FlatInstance[];
  readonly joined: JoinedNets;
}

/** One whose target has another driver. */
interface Assignment {
  readonly copy: Copy;
  readonly position: number;
  readonly target: number;
  readonly source: number;
}

/** What is on a net at either end of such an assignment. */
interface End {
  readonly drivers: Driver[];
  readonly outgoing: Assignment[];
  marks: number;
  /** The direction of a port of the top that can drive it. */
  port?: 'input' | 'inout';
  isRead: boolean;
  /** It is on a pin of a black box that may be an output. */
  mayBeDriven?: boolean;
  /** How many assignments to it are not settled. */
  waiting: number;
}

export function settleAssignments(wiring: Wiring, reading: Reading): void {
  const contested = joinSoleDrivers(wiring);
  if (contested.length === 0) return;
  const { instances, joined } = wiring;
  const ends = endsOf(wiring, contested);
  const ready = [...ends.values()].filter(({ waiting }) => waiting === 0);
  const joins: Assignment[] = [];
  for (const from of ready) {
    for (const assignment of from.outgoing) {
      const to = ends.get(joined.find(assignment.target)) as End;
      const link = linkFor(assignment, from, to, reading);
      if (link === 'join') {
        joins.push(assignment);
        absorb(to, from);
      } else if (link) {
        instances.push(link);
        to.drivers.push({ instance: link, pin: link.type.pins[0] });
      }
      if (--to.waiting === 0) ready.push(to);
    }
  }
  const looped = contested.find(({ target }) => ends.get(joined.find(target))?.waiting);
  if (looped) {
    const problem = `net "${nameOf(looped.copy, looped.target)}" has several drivers, and a loop of assignments feeds it`;
    throw reading.tokens.error(problem, looped.position);
  }
  for (const { target, source } of joins) joined.join(target, source);
}

/** Returns the other assignments, but for those whose two sides are one net by then or are assigned both ways. */
function joinSoleDrivers(wiring: Wiring): Assignment[] {
  const { copies, joined } = wiring;
  if (copies.every(({ body }) => body.merges.length === 0)) return [];
  const driverCounts = new Int32Array(joined.count);
  const count = (net: number): void => void driverCounts[joined.find(net)]++;
  visitNets(wiring, {
    pin: (net, instance, pin) => instance.type.pins[pin].direction === 'output' && count(net),
    port: (net, direction) => direction !== 'output' && count(net),
    marks: (net, marks) => marks & (SUPPLY | PULL) && count(net),
  });
  visitAssignments(copies, count);
  // Counts are by the roots from before any assignment is joined.
  const rootOf = joined.roots().slice();
  const contested: Assignment[] = [];
  visitAssignments(copies, (target, source, copy, position) => {
    if (driverCounts[rootOf[target]] === 1) joined.join(target, source);
    else contested.push({ copy, position, target, source });
  });
  const key = (from: number, to: number): string => `${joined.find(from)} ${joined.find(to)}`;
  const pairs = new Set(contested.map(({ source, target }) => key(source, target)));
  const mutual = contested.filter(({ source, target }) => pairs.has(key(target, source)));
  for (const { source, target } of mutual) joined.join(target, source);
  return contested.filter(({ source, target }) => joined.find(source) !== joined.find(target));
}

/** By root. */
function endsOf(wiring: Wiring, contested: readonly Assignment[]): Map<number, End> {
  const { joined } = wiring;
  const ends = new Map<number, End>();
  function endAt(net: number): End {
    const end = ends.get(joined.find(net)) ?? { drivers: [], outgoing: [], marks: 0, isRead: false, waiting: 0 };
    ends.set(joined.find(net), end);
    return end;
  }
  for (const assignment of contested) {
    endAt(assignment.source).outgoing.push(assignment);
    endAt(assignment.target).waiting++;
  }
  visitNets(wiring, {
    pin(net, instance, at) {
      const [end, pin] = [ends.get(joined.find(net)), instance.type.pins[at]];
      if (end && pin.isReadBack) end.isRead = true;
      if (pin.direction === 'output') end?.drivers.push({ instance, pin });
      else if (end && pin.direction === 'input') end.isRead = true;
      else if (end) end.mayBeDriven = true;
    },
    port(net, direction) {
      const end = ends.get(joined.find(net));
      if (end && direction !== 'input') end.isRead = true;
      if (end && direction !== 'output' && end.port !== 'input') end.port = direction;
    },
    marks(net, marks) {
      const end = ends.get(joined.find(net));
      if (end) end.marks |= marks;
    },
  });
  return ends;
}

/** What takes the assignment's place: one net for both sides, a cell that drives the target, or nothing. */
function linkFor(assignment: Assignment, from: End, to: End, reading: Reading): 'join' | FlatInstance | undefined {
  const { copy, position, target, source } = assignment;
  const isSeen = from.isRead || from.outgoing.length > 1;
  // A supply is stronger than any assignment.
  if (to.marks & SUPPLY) return isSeen ? undefined : 'join';
  const isHeld = from.drivers.some(({ instance }) => isWeak(instance.type));
  const enables = enablesOf(from.drivers.filter(({ instance }) => !isWeak(instance.type)));
  if (!enables || from.port === 'input' || from.marks & SUPPLY) return 'join';
  const { tokens } = reading;
  const place = { scope: copy.scope, file: tokens.file.at(position), line: tokens.line(position) };
  // What a pull, a weak driver or the tester gives comes out of an assignment at full strength.
  if (isHeld || from.marks & PULL || (from.port && from.drivers.length === 0))
    return { ...place, type: BUF, nets: [target, source] };
  if (!isSeen) return 'join';
  const isUndriven = from.drivers.length === 0;
  if (isUndriven && from.mayBeDriven && (to.port === 'input' || !enablesOf(to.drivers))) return undefined;
  if (isUndriven && !from.mayBeDriven) {
    const [left, right] = [target, source].map((net) => nameOf(copy, net));
    const message = `nothing drives "${right}", so assigning it to "${left}" has no effect: are the two sides swapped?`;
    reading.warnOnce(`assignment ${position}`, message, position);
    return undefined;
  }
  const type: CellType = {
    name: 'assign',
    pins: [
      { name: 'Y', direction: 'output', logic: named('D'), floatsWhen: isUndriven ? UNKNOWN : not(enables.isAnyOn) },
      { name: 'D', direction: 'input' },
      ...enables.pins,
    ],
  };
  return { ...place, type, nets: [target, source, ...enables.nets] };
}

/** One driver that is always on stands for all. */
function absorb(to: End, from: End): void {
  const firm = from.drivers.find(({ pin }) => !pin.floatsWhen);
  for (const driver of firm ? [firm] : from.drivers) to.drivers.push(driver);
  to.marks |= from.marks;
  to.isRead ||= from.isRead;
  to.mayBeDriven ||= from.mayBeDriven;
  if (from.port === 'input') to.port = 'input';
}

interface Visitor {
  pin(net: number, instance: FlatInstance, pin: number): void;
  port(net: number, direction: 'input' | 'output' | 'inout'): void;
  marks(net: number, marks: number): void;
}

function visitNets({ copies, instances }: Wiring, visitor: Visitor): void {
  for (const instance of instances) {
    const { nets } = instance;
    for (let pin = 0; pin < nets.length; pin++) if (nets[pin] !== UNCONNECTED) visitor.pin(nets[pin], instance, pin);
  }
  for (const { nets, direction } of copies[0].body.declarations.ports)
    for (const net of nets) visitor.port(net, direction);
  for (const { body, firstNet } of copies) for (const [net, marks] of body.marks) visitor.marks(firstNet + net, marks);
}

function visitAssignments(
  copies: readonly Copy[],
  visit: (target: number, source: number, copy: Copy, position: number) => void,
): void {
  for (const copy of copies) {
    const { items, length } = copy.body.merges;
    for (let at = 0; at < length; at += 3)
      visit(copy.firstNet + items[at], copy.firstNet + items[at + 1], copy, items[at + 2]);
  }
}

function nameOf({ body, prefix, firstNet }: Copy, net: number): string {
  return prefix + body.nets.nameOf(net - firstNet);
}

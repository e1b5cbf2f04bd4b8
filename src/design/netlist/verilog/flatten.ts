import type { CellType } from '../cell-type.js';
import { type Port, type PowerConnection, UNCONNECTED } from '../netlist.js';
import { settleAssignments } from './assignments.js';
import { isKnown, isNet, ONE } from './bits.js';
import { type Body, type LocalPower, Mark, SUPPLY } from './body.js';
import type { Reading } from './cursor.js';
import { Declarations } from './declarations.js';
import type { Copy, Flat, FlatInstance, Marked } from './flat.js';
import type { Hierarchy, ReadModule } from './hierarchy.js';
import { JoinedNets } from './joined-nets.js';
import { portName, rangeFor } from './socket.js';
import type { Tokens } from './tokens.js';

export function flatten(hierarchy: Hierarchy, top: Declarations, reading: Reading): Flat {
  const { tokens } = reading;
  const moduleOf = (declarations: Declarations): ReadModule => hierarchy.get(declarations) as ReadModule;
  const joined = new JoinedNets(moduleOf(top).size.netNames);
  const copies: Copy[] = [];
  const instances: FlatInstance[] = [];
  const path: { copy: Copy; names: readonly (string | undefined)[]; next: number }[] = [];
  const namesByBody = new Map<Body, readonly (string | undefined)[]>();
  const powered: [place: number, copy: Copy, power: LocalPower][] = [];
  let netCount = 0;
  const enter = (body: Body, scopePath: readonly string[], prefix: string): Copy => {
    const copy = {
      body,
      scope: { module: body.declarations.module.name, path: scopePath },
      prefix,
      firstNet: netCount,
    };
    netCount += body.nets.count;
    const names = namesByBody.get(body) ?? distinctNames(body);
    namesByBody.set(body, names);
    copies.push(copy);
    path.push({ copy, names, next: 0 });
    return copy;
  };
  for (enter(moduleOf(top).body, [], ''); path.length > 0; ) {
    const step = path[path.length - 1];
    const { body, scope, prefix, firstNet } = step.copy;
    if (step.next === body.types.length) {
      path.pop();
      continue;
    }
    const cell = step.next++;
    const name = step.names[cell];
    const start = body.pinStart.items[cell];
    const nets = new Array<number>(body.pinStart.items[cell + 1] - start);
    for (let pin = 0; pin < nets.length; pin++) {
      const net = body.pinNets.items[start + pin];
      nets[pin] = net === UNCONNECTED ? net : firstNet + net;
    }
    const target = body.types[cell];
    const model = target instanceof Declarations ? moduleOf(target).cell : undefined;
    const type: CellType | undefined = target instanceof Declarations ? model?.type : target;
    if (type) {
      const position = body.positions.items[cell];
      let instance: FlatInstance = {
        name,
        scope,
        type,
        nets: model ? model.slots.map((slot) => nets[slot]) : nets,
        file: tokens.file.at(position),
        line: tokens.line(position),
      };
      if (body.arrayMembers.has(cell)) instance = { ...instance, isArrayMember: true };
      const power = body.power.get(cell);
      if (power) powered.push([instances.length, step.copy, power]);
      const initial = body.initialOf(cell);
      instances.push(initial === undefined ? instance : { ...instance, initial });
    } else if (target instanceof Declarations) {
      const inner = enter(moduleOf(target).body, scope.path.concat(name ?? ''), `${prefix}${name}/`);
      let slot = 0;
      for (const port of target.ports) {
        for (const net of port.nets)
          if (nets[slot++] !== UNCONNECTED) joined.join(nets[slot - 1], inner.firstNet + net);
      }
    }
  }
  const connected = powered.map(([place, ...rest]) => [instances[place], ...rest] as const);
  settleAssignments({ copies, instances, joined }, reading);
  const rootOf = joined.roots();
  const marked = markedNets(copies, rootOf, tokens);
  const powerOf = powerNamer(copies, rootOf, marked);
  for (const [instance, copy, power] of connected) Object.assign(instance, { power: powerOf(copy, power) });
  for (const { nets } of instances) renumber(nets, rootOf);
  const ports = portsOf(top, rootOf, tokens);
  const file = tokens.file.at(top.module.start);
  return {
    file,
    copies,
    rootOf,
    marked,
    instances,
    physical: copies.flatMap((copy) =>
      copy.body.physical.map(({ cell, name, power }) => ({
        ...{ name, scope: copy.scope, type: { name: cell, pins: [] }, nets: [], file, line: 1 },
        power: powerOf(copy, power),
      })),
    ),
    ports,
    supplies: [],
    dropped: new Set(),
  };
}

/** Nearly all cells have the same connections, and share one list. */
function powerNamer(
  copies: readonly Copy[],
  rootOf: Int32Array,
  marked: ReadonlyMap<number, Marked>,
): (copy: Copy, power: LocalPower) => readonly PowerConnection[] {
  const lists = new Map<string, readonly PowerConnection[]>();
  function netOf(root: number): PowerConnection['net'] {
    const declared = (marked.get(root)?.marks ?? 0) & SUPPLY;
    if (declared) return declared === Mark.Supply1 ? 1 : 0;
    const { prefix, body, firstNet } = copies.findLast((it) => it.firstNet <= root) as Copy;
    return prefix + body.nets.nameOf(root - firstNet);
  }
  return ({ firstNet }, power) => {
    const known = power.filter(([, bit]) => isKnown(bit) || isNet(bit));
    const roots = known.map(([, bit]) => (bit === ONE ? -1 : isNet(bit) ? rootOf[firstNet + bit] : -2));
    const key = `${known.map(([pin]) => pin)} ${roots}`;
    if (!lists.has(key))
      lists.set(
        key,
        known.map(([pin], at) => ({ pin, net: roots[at] >= 0 ? netOf(roots[at]) : roots[at] === -1 ? 1 : 0 })),
      );
    return lists.get(key) as readonly PowerConnection[];
  };
}

export function renumber(nets: number[], numbers: Int32Array): void {
  for (let pin = 0; pin < nets.length; pin++) if (nets[pin] !== UNCONNECTED) nets[pin] = numbers[nets[pin]];
}

function portsOf({ ports }: Declarations, rootOf: Int32Array, tokens: Tokens): Port[] {
  return ports.flatMap((port, at) => {
    const { direction, signal, position } = port;
    if (port.nets.length === 0 || port.isRepeat) return [];
    const range = signal ? signal.range : rangeFor(port.nets.length);
    const nets = port.nets.map((net) => rootOf[net]).reverse();
    return { name: portName(port, at), direction, ...(range && { range }), nets, line: tokens.line(position) };
  });
}

function markedNets(copies: readonly Copy[], rootOf: Int32Array, tokens: Tokens): Map<number, Marked> {
  const marked = new Map<number, Marked>();
  for (const { body, scope, prefix, firstNet } of copies) {
    for (const [net, marks] of body.marks) {
      const known = marked.get(rootOf[firstNet + net]);
      if (known) known.marks |= marks;
      else {
        const { position } = body.nets.signalOf(net);
        const [file, line] = [tokens.file.at(position), tokens.line(position)];
        marked.set(rootOf[firstNet + net], { name: prefix + body.nets.nameOf(net), scope, file, line, marks });
      }
    }
  }
  return marked;
}

/** An escaped name keeps its backslash if it is spelled like a member of an array, or like a path into a module. */
function distinctNames({ names, types, arrayMembers }: Body): readonly (string | undefined)[] {
  const modules = new Set(names.filter((_, cell) => types[cell] instanceof Declarations));
  if (modules.size === 0 && arrayMembers.size === 0) return names;
  const members = new Set([...arrayMembers].map((cell) => names[cell]));
  const isAmbiguous = (name: string, cell: number): boolean => {
    if (members.has(name) && !arrayMembers.has(cell)) return true;
    for (let at = name.indexOf('/'); at >= 0; at = name.indexOf('/', at + 1)) {
      if (modules.has(name.slice(0, at))) return true;
    }
    return false;
  };
  return names.map((name, cell) => (name !== undefined && isAmbiguous(name, cell) ? `\\${name}` : name));
}

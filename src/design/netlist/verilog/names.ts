import { bitNames, type Netlist, type Port } from '../netlist.js';
import type { Copy, Flat } from './flat.js';
import { renumber } from './flatten.js';
import { bitName, INNER, type Signal, widthOf } from './nets.js';

const DROPPED = -1;

/** Escaped names alone can hold the marks of a bus bit and of hierarchy. */
const LOOKS_COMPOSED = /[[/]/;

/**
 * Numbers the nets densely and names them. Where two are spelled alike, ports come first, then plain names, then
 * escaped ones, then those that the reader made.
 */
export function nameNets(flat: Flat): Pick<Netlist, 'netNames' | 'netByName' | 'ports' | 'instances'> {
  const { copies, rootOf, dropped, instances } = flat;
  const numbers = new Int32Array(rootOf.length);
  let count = 0;
  for (let net = 0; net < rootOf.length; net++) {
    if (rootOf[net] !== net) numbers[net] = numbers[rootOf[net]];
    else numbers[net] = dropped.size > 0 && dropped.has(net) ? DROPPED : count++;
  }
  for (const { nets } of instances) renumber(nets, numbers);
  const table = new NameTable(count);
  const ports = namePorts(flat.ports, numbers, table);
  const portSignals = new Set(copies[0].body.declarations.ports.map(({ signal }) => signal));
  const keptPorts = new Set(flat.ports.map(({ name }) => name));
  const nameSignal = ({ prefix, firstNet }: Copy, signal: Signal, isEscaped: boolean): void => {
    for (let offset = widthOf(signal.range) - 1; offset >= 0; offset--) {
      const net = firstNet + signal.firstNet + offset;
      const isRoot = rootOf[net] === net;
      if (numbers[net] === DROPPED || (signal.type === INNER && !isRoot)) continue;
      const name = table.add(prefix + bitName(signal, offset), numbers[net], isEscaped);
      if (isRoot) table.netNames[numbers[net]] ??= name;
    }
  };
  const escaped: [Copy, Signal][] = [];
  const inner: [Copy, Signal][] = [];
  for (const copy of copies) {
    for (const signal of copy.body.nets.signals) {
      if (signal.direction && copy === copies[0] && portSignals.has(signal) && keptPorts.has(signal.name)) continue;
      if (signal.type === INNER) inner.push([copy, signal]);
      else if (LOOKS_COMPOSED.test(signal.name)) escaped.push([copy, signal]);
      else nameSignal(copy, signal, false);
    }
  }
  for (const [copy, signal] of escaped) nameSignal(copy, signal, true);
  for (const [copy, signal] of inner) nameSignal(copy, signal, false);
  return { netNames: table.netNames, netByName: table.netByName, ports, instances };
}

function namePorts(given: readonly Port[], numbers: Int32Array, table: NameTable): Port[] {
  const ports = given.map((port) => ({ ...port, nets: port.nets.map((net) => numbers[net]) }));
  // Buses go first, since only a scalar can change its name without changing others.
  for (const port of [...ports.filter(({ range }) => range), ...ports.filter(({ range }) => !range)]) {
    while (bitNames(port).some((name) => table.netByName.has(name))) port.name = `\\${port.name}`;
    for (const [at, name] of bitNames(port).entries()) table.netByName.set(name, port.nets[at]);
  }
  for (const direction of ['input', 'inout', 'output']) {
    for (const port of ports.filter((each) => each.direction === direction)) {
      for (const [at, name] of bitNames(port).entries()) table.netNames[port.nets[at]] ??= name;
    }
  }
  return ports;
}

class NameTable {
  readonly netNames: string[];
  readonly netByName = new Map<string, number>();
  private readonly clashes = new Map<string, number>();

  constructor(count: number) {
    this.netNames = new Array(count);
  }

  /** If another net has this name, an escaped one gets its backslash back, and any other gets a number. */
  add(wanted: string, net: number, isEscaped: boolean): string {
    const { netByName, clashes } = this;
    let name = wanted;
    for (let owner = netByName.get(name); owner !== undefined && owner !== net; owner = netByName.get(name)) {
      const count = (clashes.get(wanted) ?? 0) + 1;
      clashes.set(wanted, count);
      name = isEscaped && count === 1 ? `\\${wanted}` : `${wanted}$${count}`;
    }
    netByName.set(name, net);
    return name;
  }
}

import { IntList } from '../../../base/util/arrays.js';
import { type Instance, type Netlist, type Port, type Scope, UNCONNECTED } from '../netlist.js';
import type { Model } from './model.js';

/** Writes out a linked model, with every model that it uses. */
export function flatten(top: Model, file: string): Netlist {
  return new Flattening(top, file).run();
}

/** Each name of a net is a wire, and the top model's come first. Ports and `.conn` join wires into nets. */
class Flattening {
  private readonly wireNames: string[] = [];
  private readonly parent = new IntList();
  /** For each level of the hierarchy, the first wire of each scope there and the one after its last. */
  private readonly levels: [number, number][][] = [];
  private readonly instances: (Instance & { nets: number[] })[] = [];
  private readonly netNames: string[] = [];
  private readonly netByName = new Map<string, number>();

  constructor(
    private readonly top: Model,
    private readonly file: string,
  ) {}

  run(): Netlist {
    const { top, file, instances, netNames, netByName } = this;
    this.expand(top, { module: top.name, path: [] }, '');
    const netOf = this.nameNets();
    const isDriven = new Uint8Array(netNames.length);
    for (const { nets, type } of instances) {
      for (let pin = 0; pin < nets.length; pin++) {
        if (nets[pin] === UNCONNECTED) continue;
        nets[pin] = netOf[nets[pin]];
        if (type.pins[pin].direction === 'output') isDriven[nets[pin]] = 1;
      }
    }
    // Some writers call the model after its file.
    const name = top.name.replace(/(?<=.)\.blif$/i, '');
    return { name, file, netNames, netByName, ports: this.ports(netOf, isDriven), instances };
  }

  /** Returns the model's first wire. Linking has bounded the depth. */
  private expand(model: Model, scope: Scope, prefix: string): number {
    const { file, wireNames } = this;
    const first = wireNames.length;
    for (const name of model.netNames) this.parent.push(wireNames.push(prefix + name) - 1);
    this.levels[scope.path.length] ??= [];
    this.levels[scope.path.length].push([first, wireNames.length]);
    for (const [one, other] of model.joined) this.join(first + one, first + other);
    for (const part of model.parts) {
      if ('type' in part) {
        const { name, type, line, initial } = part;
        const nets = part.nets.map((net) => (net === UNCONNECTED ? net : first + net));
        this.instances.push({ name, scope, type, nets, file, line, ...(initial !== undefined && { initial }) });
      } else if ('model' in part) {
        const inner = { module: part.model.name, path: [...scope.path, part.name] };
        const innerFirst = this.expand(part.model, inner, `${prefix}${part.name}/`);
        for (const [port, net] of part.outerNet) this.join(innerFirst + port, first + net);
      }
    }
    return first;
  }

  /** Returns the net of each wire. Wires that reach no pin and no port have none. */
  private nameNets(): Int32Array {
    const { top, wireNames, netNames, netByName } = this;
    const isUsed = new Uint8Array(wireNames.length);
    const portWires = [...top.inputs.keys(), ...top.clocks.keys(), ...top.outputs.keys()];
    for (const wire of portWires) isUsed[this.root(wire)] = 1;
    for (const { nets } of this.instances)
      for (const wire of nets) if (wire !== UNCONNECTED) isUsed[this.root(wire)] = 1;
    const netOfRoot = new Int32Array(wireNames.length).fill(UNCONNECTED);
    const netOf = netOfRoot.slice();
    const nameWire = (wire: number): void => {
      const root = this.root(wire);
      if (!isUsed[root] || netOf[wire] !== UNCONNECTED) return;
      let name = wireNames[wire];
      // A name that has a slash of its own can equal one that the hierarchy makes.
      while (netByName.has(name) && netByName.get(name) !== netOfRoot[root]) name += `_${wire}`;
      if (netOfRoot[root] === UNCONNECTED) netOfRoot[root] = netNames.push(name) - 1;
      netOf[wire] = netOfRoot[root];
      netByName.set(name, netOf[wire]);
    };
    for (const wire of portWires) nameWire(wire);
    for (const [first, end] of this.levels.flat()) for (let wire = first; wire < end; wire++) nameWire(wire);
    return netOf;
  }

  private ports(netOf: Int32Array, isDriven: Uint8Array): Port[] {
    const { inputs, clocks, outputs, netNames } = this.top;
    const port = (wire: number, direction: Port['direction'], line: number): Port => ({
      name: netNames[wire],
      direction,
      nets: [netOf[wire]],
      line,
    });
    // Yosys lists an inout port on both sides. Without a driver inside, it is an input that is also an output.
    const isInout = (wire: number): boolean => inputs.has(wire) && outputs.has(wire) && isDriven[netOf[wire]] === 1;
    const isOutsideClock = (wire: number): boolean => !inputs.has(wire) && !isDriven[netOf[wire]];
    return [
      ...[...inputs].map(([wire, line]) => port(wire, isInout(wire) ? 'inout' : 'input', line)),
      ...[...clocks].filter(([wire]) => isOutsideClock(wire)).map(([wire, line]) => port(wire, 'input', line)),
      ...[...outputs].filter(([wire]) => !isInout(wire)).map(([wire, line]) => port(wire, 'output', line)),
    ];
  }

  private join(one: number, other: number): void {
    this.parent.items[this.root(one)] = this.root(other);
  }

  private root(wire: number): number {
    const parent = this.parent.items;
    let at = wire;
    while (parent[at] !== at) {
      parent[at] = parent[parent[at]];
      at = parent[at];
    }
    return at;
  }
}

// A netlist of cells that can be changed. What is not changed keeps its name, its module and its power pins.

import { freeName } from '../../../base/util/free-name.js';
import { instanceName } from '../cell-layer.js';
import type { CellType } from '../cell-type.js';
import type { Instance, Netlist, Port, PowerConnection } from '../netlist.js';

export interface EditedInstance extends Instance {
  type: CellType;
  nets: number[];
  power?: readonly PowerConnection[];
}

export interface Pin {
  readonly instance: EditedInstance;
  readonly pin: number;
}

/** Where a new cell goes, and what it is named after. It takes its power from `beside`. */
export interface Place {
  readonly beside: Instance;
  readonly name: string;
}

export class NetlistEditor {
  readonly netNames: string[];
  readonly ports: Port[];
  readonly instances: EditedInstance[];
  /** The cells that were not there before. */
  readonly added: EditedInstance[] = [];
  private readonly netByName: Map<string, number>;
  /** The names of nets and of instances, which share one space in a module. */
  private readonly taken: Set<string>;
  private readonly pins: Pin[][];
  private readonly removed = new Set<Instance>();

  constructor(readonly original: Netlist) {
    this.netNames = [...original.netNames];
    this.netByName = new Map(original.netByName);
    this.ports = [...original.ports];
    this.instances = original.instances.map((instance) => ({ ...instance, nets: [...instance.nets] }));
    const cells = [...original.instances, ...(original.physical ?? [])];
    this.taken = new Set([
      ...original.netByName.keys(),
      ...[...original.ports, ...(original.supplies ?? [])].map(({ name }) => name),
      ...cells.flatMap((it) => [instanceName(original, it), it.scope.path.join('/')]),
    ]);
    this.pins = this.netNames.map(() => []);
    for (const instance of this.instances) this.list(instance);
  }

  get netlist(): Netlist {
    const { original, netNames, netByName, ports, removed } = this;
    return { ...original, netNames, netByName, ports, instances: this.instances.filter((it) => !removed.has(it)) };
  }

  nameOf(instance: Instance): string {
    return instanceName({ ...this.original, netNames: this.netNames }, instance);
  }

  isTaken(name: string): boolean {
    return this.taken.has(name);
  }

  drivers(net: number): Pin[] {
    return this.on(net).filter(({ instance, pin }) => instance.type.pins[pin].direction === 'output');
  }

  sinks(net: number): Pin[] {
    return this.on(net).filter(({ instance, pin }) => instance.type.pins[pin].direction !== 'output');
  }

  /** Beside a cell, and named after it. */
  at(beside: Instance, role: string): Place {
    return { beside, name: `${(beside.name ?? 'dft').replace(/\W+/g, '_').replace(/_$/, '')}_${role}` };
  }

  addNet({ beside, name }: Place): number {
    return this.namedNet(prefixOf(beside) + this.freeName(beside, `${name}_net`));
  }

  /** An output shows `net`, and an input gets a new one. Returns the port's net. */
  addPort(name: string, net?: number): number {
    const own = net ?? this.namedNet(name);
    this.taken.add(name);
    this.ports.push({ name, direction: net === undefined ? 'input' : 'output', nets: [own], line: 1 });
    return own;
  }

  /** Frees a name for a port. */
  renameNet(name: string): void {
    const net = this.netByName.get(name) as number;
    this.netByName.delete(name);
    if (this.netNames[net] !== name) return;
    this.netNames[net] = freeName(name.replace(/\W+/g, '_'), (it) => this.taken.has(it));
    this.netByName.set(this.netNames[net], net);
  }

  addCell(type: CellType, nets: number[], { beside, name }: Place): EditedInstance {
    const { scope, file, line } = beside;
    const own = { scope, file, line, type, nets, power: poweredLike(type, beside) };
    const instance = { ...own, name: this.freeName(beside, name) };
    this.instances.push(instance);
    this.added.push(instance);
    this.list(instance);
    return instance;
  }

  /** Keeps the instance's name. */
  replace(instance: EditedInstance, type: CellType, nets: number[]): void {
    const power = poweredLike(type, instance);
    Object.assign(instance, { type, nets, power });
    this.list(instance);
  }

  remove(instance: EditedInstance): void {
    this.removed.add(instance);
  }

  connect({ instance, pin }: Pin, net: number): void {
    instance.nets[pin] = net;
    this.pins[net]?.push({ instance, pin });
  }

  /** The lists only grow, so what has since been moved is left out here. */
  private on(net: number): Pin[] {
    const seen = new Map<Instance, number[]>();
    return (this.pins[net] ?? []).filter(({ instance, pin }) => {
      const earlier = seen.get(instance) ?? [];
      seen.set(instance, [...earlier, pin]);
      return instance.nets[pin] === net && !earlier.includes(pin) && !this.removed.has(instance);
    });
  }

  private list(instance: EditedInstance): void {
    for (const [pin, net] of instance.nets.entries()) this.pins[net]?.push({ instance, pin });
  }

  private namedNet(name: string): number {
    this.pins.push([]);
    this.netByName.set(name, this.netNames.length);
    return this.netNames.push(name) - 1;
  }

  private freeName(beside: Instance, wanted: string): string {
    const prefix = prefixOf(beside);
    let name = wanted;
    for (let serial = 1; this.taken.has(prefix + name); serial++) name = `${wanted}_${serial}`;
    this.taken.add(prefix + name);
    return name;
  }
}

export function prefixOf({ scope }: Pick<Instance, 'scope'>): string {
  return scope.path.map((level) => `${level}/`).join('');
}

function poweredLike(
  { powerPins = [], powerLevels }: CellType,
  { power, type }: Instance,
): readonly PowerConnection[] | undefined {
  return (
    power &&
    powerPins.flatMap((pin) => {
      const level = powerLevels?.get(pin);
      const like =
        power.find((it) => it.pin === pin) ??
        power.find((it) => level !== undefined && type.powerLevels?.get(it.pin) === level);
      return like ? { pin, net: like.net } : [];
    })
  );
}

// Writes a netlist of cells as Verilog, with its hierarchy and power pins. Each instance of a module gets a module of its
// own, unless their texts are equal, and the ports of those are the nets that really cross into them.

import { InputError } from '../../../base/io/errors.js';
import { freeName } from '../../../base/util/free-name.js';
import { instanceName } from '../cell-layer.js';
import type { CellPin, CellType, Library } from '../cell-type.js';
import { netOn } from '../constants.js';
import { legalInVerilog, MOST_BITS_PER_NET, verilogName } from '../export/verilog-names.js';
import type { Logic } from '../logic.js';
import { bitNames, busBitOf, busesOf, type Instance, type Netlist, type Port, UNCONNECTED } from '../netlist.js';
import { positionalName } from '../verilog/socket.js';

interface Module {
  readonly name: string;
  readonly prefix: string;
  readonly parent?: Module;
  readonly children: Map<string, Module>;
  readonly cells: Instance[];
  /** By net: how many of its pins lie in here or below, and how many of those drive it, or may. */
  readonly uses: Map<number, { pins: number; drivers: number; open: number }>;
  /** By net: its names in this module. */
  readonly names: Map<number, string>;
}

type Kind = Port['direction'] | 'wire';

/** A bit of a bus that no net has. */
const GAP = -2;
const OPERATORS = { and: ' & ', or: ' | ', xor: ' ^ ' };

/** Throws unless every cell is one that the writer can name or spell out. */
export function checkMapped(netlist: Netlist, library: Library, purpose: string): void {
  const stray = unmappedCell(netlist, library);
  if (stray)
    throw new InputError(
      `${purpose} needs a netlist that is mapped to the cells of --lib, and "${instanceName(netlist, stray)}" is a ${stray.type.name}`,
      stray,
    );
}

export function unmappedCell({ instances }: Netlist, library: Library): Instance | undefined {
  return instances.find(
    (it) => !isCell(it, library) && (it.type.storage || it.type.isBlackBox || it.type.name.startsWith('$')),
  );
}

function isCell({ name, type }: Instance, library: Library): boolean {
  return name !== undefined && (library.has(type.name) || (type.isBlackBox === true && !type.powerOff));
}

export function formatCellNetlist(netlist: Netlist, library: Library): string {
  return new CellWriter(netlist, library).text();
}

class CellWriter {
  private readonly top: Module;
  private readonly netNames: string[];
  private readonly supplyNets = new Map<string, number>();
  private readonly ports: Port[];
  /** The nets that a constant in the text drives. Pins read the constant itself. */
  private readonly constants = new Map<number, string>();
  /** By the text of a module without its name: that name. */
  private readonly written = new Map<string, string>();
  private readonly texts: string[] = [];
  private readonly moduleNames: Set<string>;

  constructor(
    private readonly netlist: Netlist,
    private readonly library: Library,
  ) {
    this.netNames = [...netlist.netNames];
    this.moduleNames = new Set([netlist.name]);
    this.top = { name: netlist.name, prefix: '', children: new Map(), cells: [], uses: new Map(), names: new Map() };
    this.ports = [...netlist.ports, ...this.supplyPorts()];
    const isSupply = new Set(this.ports.slice(netlist.ports.length).flatMap(({ nets }) => nets));
    for (const instance of [...netlist.instances, ...(netlist.physical ?? [])]) {
      const { type, nets, power = [] } = instance;
      const { logic, floatsWhen } = type.pins[0] ?? {};
      if (!isCell(instance, library) && logic?.op === 'constant' && !floatsWhen) {
        if (!isSupply.has(nets[0])) this.constants.set(nets[0], `1'b${logic.value}`);
        continue;
      }
      const home = this.moduleOf(instance);
      home.cells.push(instance);
      for (const [pin, net] of nets.entries()) this.use(home, net, type.pins[pin].direction);
      for (const { net } of power) if (typeof net === 'string') this.use(home, this.supplyNet(net), undefined);
    }
    for (const { nets, direction } of this.ports)
      for (const net of nets) this.use(this.top, net, direction === 'output' ? 'input' : 'output');
    this.findNames();
  }

  text(): string {
    this.texts.push(`module ${spelled(this.top.name)}${this.body(this.top, this.ports).text}`);
    const boxes = new Set(this.netlist.instances.filter((it) => isCell(it, this.library)).map(({ type }) => type));
    const stubs = new Map(
      [...boxes]
        .filter(({ name, pins }) => !this.library.has(name) && pins.every((it) => it.direction))
        .map((it) => [it.name, stubOf(it)]),
    );
    return [...stubs.values(), ...this.texts].join('\n');
  }

  private supplyPorts(): Port[] {
    const supplies = (this.netlist.supplies ?? []).filter(({ name, port = name }) =>
      this.netlist.ports.every((it) => it.name !== port),
    );
    return [...busesOf(supplies)].map(([name, places]) => {
      const [left, right] = [places[0], places[places.length - 1]].map((at) => busBitOf(supplies[at].name)?.index);
      const range = left === undefined || right === undefined ? undefined : ([left, right] as const);
      return { name, direction: 'inout', range, nets: places.map((at) => this.supplyNet(supplies[at].name)), line: 1 };
    });
  }

  private supplyNet(name: string): number {
    if (!this.supplyNets.has(name))
      this.supplyNets.set(name, this.netlist.netByName.get(name) ?? this.netNames.push(name) - 1);
    return this.supplyNets.get(name) as number;
  }

  private moduleOf({ scope }: Instance): Module {
    let module = this.top;
    for (const level of scope.path) {
      const name = legalInVerilog(level.replace(/\W+/g, '_'));
      const fresh = {
        name,
        prefix: `${module.prefix}${level}/`,
        parent: module,
        children: new Map(),
        cells: [],
        uses: new Map(),
        names: new Map(),
      };
      if (!module.children.has(level)) module.children.set(level, fresh);
      module = module.children.get(level) as Module;
    }
    return scope.path.length > 0 ? Object.assign(module, { name: scope.module }) : module;
  }

  private use(home: Module, net: number, direction: CellPin['direction']): void {
    for (let module: Module | undefined = home; module && net !== UNCONNECTED; module = module.parent) {
      const use = module.uses.get(net) ?? { pins: 0, drivers: 0, open: 0 };
      module.uses.set(net, use);
      use.pins++;
      if (direction !== 'input') use[direction ? 'drivers' : 'open']++;
    }
  }

  /** A name belongs to the deepest module whose path it starts with. */
  private findNames(): void {
    for (const [name, net] of [...this.netNames.map((it, at) => [it, at] as const), ...this.netlist.netByName]) {
      let module = this.top;
      for (let end = name.indexOf('/'); end >= 0; end = name.indexOf('/', end + 1))
        module = module.children.get(name.slice(module.prefix.length, end)) ?? module;
      if (!module.names.has(net)) module.names.set(net, name.slice(module.prefix.length));
    }
  }

  private kindOf(module: Module, net: number): Kind {
    const [own, all] = [module, this.top].map(({ uses }) => uses.get(net) ?? { pins: 0, drivers: 0, open: 0 });
    if (own.pins === all.pins) return 'wire';
    if (own.open > 0 || (own.drivers > 0 && own.drivers < all.drivers)) return 'inout';
    return own.drivers > 0 ? 'output' : 'input';
  }

  /** All after the module's name. The top module has its `given` ports. */
  private body(module: Module, given?: readonly Port[]): { text: string; ports: readonly Port[] } {
    const references = new Map(this.constants);
    const assignments: string[] = [];
    const outputsLast = given?.toSorted(
      (first, second) => Number(first.direction === 'output') - Number(second.direction === 'output'),
    );
    for (const port of outputsLast ?? []) {
      for (const [bit, text] of bitNames({ ...port, name: spelled(port.name) }).entries()) {
        if (references.has(port.nets[bit])) assignments.push(`assign ${text} = ${references.get(port.nets[bit])};`);
        else references.set(port.nets[bit], text);
      }
    }
    const children = [...module.children].map(([name, child]) => ({ name, child, ...this.body(child) }));
    const nets = new Set([
      ...module.cells.flatMap(({ nets: own, power = [] }) => [
        ...own,
        ...power.flatMap(({ net }) => (typeof net === 'string' ? this.supplyNet(net) : [])),
      ]),
      ...children.flatMap(({ ports }) => ports.flatMap((port) => port.nets)),
    ]);
    const taken = [
      ...(given ?? []).flatMap((it) => [it.name, ...bitNames(it)]),
      ...module.cells.flatMap(({ name }) => name ?? []),
      ...module.children.keys(),
    ];
    const signals = this.signalsOf(
      module,
      [...nets].filter((net) => net !== UNCONNECTED && !references.has(net)),
      new Set(taken),
    );
    for (const signal of signals)
      for (const [bit, text] of bitNames({ ...signal, name: spelled(signal.name) }).entries())
        references.set(signal.nets[bit], text);
    const ports = given ?? signals.filter((it): it is Port => it.direction !== 'wire');
    const joined = (own: readonly number[]): string => {
      const texts = own.map((net) => references.get(net));
      return texts.length > 1 && texts.some(Boolean)
        ? `{${texts.map((it) => it ?? "1'bz").join(', ')}}`
        : (texts[0] ?? '');
    };
    const lines = [
      ...[...ports, ...signals.filter(({ direction }) => direction === 'wire')].map(declaration),
      ...module.cells.flatMap((cell) => this.statements(cell, joined)),
      ...children.map(({ name, child, text, ports: own }) =>
        instantiation(
          this.define(child.name, text),
          name,
          own.map((it) => [it.name, joined(it.nets)]),
        ),
      ),
      ...assignments,
    ];
    return {
      text: ` (${ports.map(({ name }) => spelled(name)).join(', ')});\n${lines.map((it) => `  ${it}\n`).join('')}endmodule\n`,
      ports,
    };
  }

  /** The nets as wires and ports, gathered into the buses that they came from where that fits. */
  private signalsOf(
    module: Module,
    nets: readonly number[],
    taken: Set<string>,
  ): (Omit<Port, 'direction'> & { direction: Kind })[] {
    const own = nets.filter((net) => module.names.has(net));
    const named = [...own, ...nets.filter((net) => !module.names.has(net))].map((net) => {
      const wanted = legalInVerilog(module.names.get(net) ?? this.netNames[net].replace(/\W+/g, '_').replace(/_$/, ''));
      const name = taken.has(wanted) ? freeName(wanted, (it) => taken.has(it)) : wanted;
      taken.add(name);
      return { name, net, direction: module.parent ? this.kindOf(module, net) : ('wire' as const) };
    });
    return [...busesOf(named)].flatMap(([name, places]) => {
      const indexOf = (it: { name: string }): number => busBitOf(it.name)?.index ?? Number.NaN;
      const bits = places.map((at) => named[at]).sort((first, second) => indexOf(second) - indexOf(first));
      const [{ direction }, high, low] = [bits[0], indexOf(bits[0]), indexOf(bits[bits.length - 1])];
      const width = high - low + 1;
      const fits = width === bits.length || (direction === 'wire' && width <= bits.length * MOST_BITS_PER_NET);
      if (!fits || taken.has(name) || bits.some((it) => it.direction !== direction))
        return bits.map((it) => ({ name: it.name, direction: it.direction, nets: [it.net], line: 1 }));
      const placed = new Array<number>(width).fill(GAP);
      for (const bit of bits) placed[high - indexOf(bit)] = bit.net;
      return { name, direction, range: [high, low] as const, nets: placed, line: 1 };
    });
  }

  private statements(cell: Instance, joined: (nets: readonly number[]) => string): string[] {
    const { name, type, nets, power = [] } = cell;
    if (name !== undefined && (isCell(cell, this.library) || type.pins.length === 0)) {
      const signals = [...busesOf(type.pins)].map(([bus, pins]): [string, string] => [
        bus,
        joined(pins.map((pin) => nets[pin])),
      ]);
      const supplies = power.map(({ pin, net }): [string, string] => [
        pin,
        typeof net === 'string' ? joined([this.supplyNet(net)]) : `1'b${net}`,
      ]);
      return [
        instantiation(type.name, name, [...signals.filter(([pin, text]) => text || isPositional(pin)), ...supplies]),
      ];
    }
    const spell = (logic: Logic): string => {
      if (logic.op === 'name') return joined([netOn(cell, logic.name)]) || "1'bx";
      if (logic.op === 'not') return `~${spell(logic.operand)}`;
      if ('operands' in logic) return `(${logic.operands.map(spell).join(OPERATORS[logic.op])})`;
      return `1'b${logic.op === 'constant' ? logic.value : 'x'}`;
    };
    return type.pins.flatMap(({ logic, floatsWhen }, pin) =>
      logic && nets[pin] !== UNCONNECTED
        ? `assign ${joined([nets[pin]])} = ${floatsWhen ? `${spell(floatsWhen)} ? 1'bz : ` : ''}${spell(logic)};`
        : [],
    );
  }

  /** Returns the name that the module gets. */
  private define(wanted: string, text: string): string {
    let name = this.written.get(wanted + text);
    if (name !== undefined) return name;
    name = wanted;
    for (let serial = 1; this.moduleNames.has(name) || this.library.has(name); serial++) name = `${wanted}_${serial}`;
    this.moduleNames.add(name);
    this.written.set(wanted + text, name);
    this.texts.push(`module ${spelled(name)}${text}`);
    return name;
  }
}

/** An escaped name has kept its backslash where it would clash without it. */
function spelled(name: string): string {
  return verilogName(legalInVerilog(name.replace(/^\\/, '')));
}

/** The pins of a cell that nothing describes are known by their places, if the netlist gave no names. */
function isPositional(pin: string): boolean {
  return pin === positionalName(Number(pin.replace(/\D/g, '')) - 1);
}

function instantiation(module: string, name: string, connections: readonly (readonly [string, string])[]): string {
  const list = connections.map(([pin, text]) => (isPositional(pin) ? text : `.${spelled(pin)}(${text})`));
  return `${spelled(module)} ${spelled(name)} (${list.join(', ')});`;
}

function declaration({ direction, range, name }: { direction: Kind; range?: Port['range']; name: string }): string {
  return `${direction} ${range ? `[${range.join(':')}] ` : ''}${spelled(name)};`;
}

function stubOf({ name, pins, powerPins = [] }: CellType): string {
  const ports = [...busesOf(pins)].map(([bus, places]) => {
    const [left, right] = [places[0], places[places.length - 1]].map((at) => busBitOf(pins[at].name)?.index);
    const range = left === undefined || right === undefined ? undefined : ([left, right] as const);
    return { name: bus, direction: pins[places[0]].direction as Kind, range };
  });
  const all = [...ports, ...powerPins.map((it) => ({ name: it, direction: 'inout' as const }))];
  return `(* blackbox *)\nmodule ${spelled(name)} (${all.map((it) => spelled(it.name)).join(', ')});\n${all.map((it) => `  ${declaration(it)}\n`).join('')}endmodule\n`;
}

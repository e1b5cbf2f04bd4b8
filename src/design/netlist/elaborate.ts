// Lowers a netlist of cells to primitives. Storage is cut at its state, and whatever else could matter to the chip
// (clocks, asynchronous pins, the inputs of black boxes) is probed, so that a fault with no test in the design
// is truly redundant.
import { IntList } from '../../base/util/arrays.js';
import { type Bus, instanceName, NO_NET, type Register, type TiedPin } from './cell-layer.js';
import type { CellType } from './cell-type.js';
import { CellKind, type Design } from './design.js';
import { DesignBuilder } from './design-builder.js';
import { Drive, findDrivers } from './drivers.js';
import type { Logic } from './logic.js';
import { bitNames, type Instance, type Netlist, UNCONNECTED } from './netlist.js';
import { Primitives } from './primitives.js';
import { activeLevel, type Recipe, recipeFor, shiftControl } from './recipe.js';

const PLAIN_KIND = { and: CellKind.And, or: CellKind.Or, xor: CellKind.Xor };
const INVERTED_KIND = { and: CellKind.Nand, or: CellKind.Nor, xor: CellKind.Xnor };

export function elaborate(netlist: Netlist): Design {
  return new Elaboration(netlist).run();
}

/** The instance in hand. */
interface Lowering {
  readonly index: number;
  readonly instance: Instance;
  readonly recipe: Recipe;
  /** By input pin: the net that the cell's logic reads. */
  readonly reads: number[];
  state: number;
}

class Elaboration {
  private readonly builder: DesignBuilder;
  private readonly gates: Primitives;
  private readonly drive: Uint8Array;
  private readonly isRead: Uint8Array;
  private readonly recipes = new Map<CellType, Recipe>();
  private readonly pinStart: Int32Array;
  private readonly pinPlace: Int32Array;
  private readonly probes = new IntList();
  private readonly registers: Register[] = [];
  private readonly threeState = new Map<number, { data: number; floats: number; line: number }[]>();
  private readonly tiedPins: TiedPin[] = [];
  private readonly floating: string[] = [];
  /** The nets on black box pins of unknown direction. */
  private readonly mayBeDriven: ReadonlySet<number>;

  constructor(private readonly netlist: Netlist) {
    const { name, file, netNames, instances } = netlist;
    this.builder = new DesignBuilder(name, file);
    this.gates = new Primitives(this.builder);
    this.drive = findDrivers(netlist);
    const boxes = instances.filter(({ type }) => type.isBlackBox);
    this.mayBeDriven = new Set(
      boxes.flatMap(({ type, nets }) => nets.filter((net, pin) => net !== UNCONNECTED && !type.pins[pin].direction)),
    );
    this.isRead = new Uint8Array(netNames.length);
    for (const net of netNames) this.builder.freshNet(net, 1);
    this.pinStart = new Int32Array(instances.length + 1);
    for (let at = 0; at < instances.length; at++)
      this.pinStart[at + 1] = this.pinStart[at] + instances[at].type.pins.length;
    this.pinPlace = new Int32Array(this.pinStart[instances.length]);
  }

  run(): Design {
    const { netlist, gates, pinStart, pinPlace, registers, tiedPins, floating } = this;
    const outputPlace = this.addPorts();
    for (const [index, instance] of netlist.instances.entries()) this.lower(instance, index);
    const buses = this.resolveBuses();
    this.driveTheRest();
    const design = this.builder.finish();
    const isInternal = new Uint8Array(design.netNames.length);
    for (const net of gates.internalNets.view()) isInternal[net] = 1;
    const layer = { netlist, isInternal, pinStart, pinPlace, outputPlace, registers, buses, tiedPins, floating };
    const initialState = registers.map(({ instance }) => netlist.instances[instance].initial);
    return { ...design, initialState, probes: this.probes.toArray(), layer };
  }

  private addPorts(): Int32Array {
    const { builder, gates, netlist } = this;
    const outputPlace = new IntList();
    for (const port of netlist.ports) {
      gates.begin(port.name, port.line);
      bitNames(port).forEach((name, bit) => {
        const net = port.nets[bit];
        const isOwnName = netlist.netNames[net] === name;
        if (port.direction === 'input' || (port.direction === 'inout' && this.drive[net] === Drive.Port && isOwnName)) {
          builder.addInput(net, port.line);
          return;
        }
        this.isRead[net] = 1;
        outputPlace.push(isOwnName ? -1 : gates.nextPlace);
        builder.addOutput(isOwnName ? net : gates.add(CellKind.Buf, [net], gates.netNamed(name)));
      });
    }
    return outputPlace.toArray();
  }

  private lower(instance: Instance, index: number): void {
    const { type, nets } = instance;
    const recipe = this.recipes.get(type) ?? recipeFor(type);
    this.recipes.set(type, recipe);
    this.gates.begin(instanceName(this.netlist, instance), instance.line);
    const cell: Lowering = { index, instance, recipe, reads: [], state: NO_NET };
    for (let pin = 0; pin < nets.length; pin++) if (!recipe.logic[pin]) cell.reads[pin] = this.connectInput(cell, pin);
    const isDirect = recipe.isStateDirect && nets[recipe.statePin] !== UNCONNECTED;
    if (type.storage) cell.state = isDirect ? nets[recipe.statePin] : this.gates.net(type.storage.state);
    recipe.logic.forEach((logic, pin) => {
      if (!logic) return;
      if (isDirect && pin === recipe.statePin) this.pinPlace[this.pinStart[index] + pin] = cell.state;
      else this.driveOutput(cell, pin, logic);
    });
    this.addRegister(cell);
    if (instance.name === undefined && nets.length === 1 && nets[0] !== UNCONNECTED)
      this.gates.internalNets.push(nets[0]);
  }

  private connectInput({ index, instance, recipe }: Lowering, pin: number): number {
    const { gates } = this;
    const { name } = instance.type.pins[pin];
    const value = recipe.inactive[pin];
    let net = instance.nets[pin];
    if (value !== undefined && (net === UNCONNECTED || this.drive[net] === Drive.None) && !this.mayBeDriven.has(net)) {
      this.tiedPins.push({ instance: index, pin: name, value });
      net = gates.add(value ? CellKind.Const1 : CellKind.Const0);
    } else if (net === UNCONNECTED) {
      if (!instance.type.isBlackBox) this.floating.push(`${instanceName(this.netlist, instance)}/${name}`);
      net = gates.add(CellKind.Unknown);
    } else this.isRead[net] = 1;
    if (!recipe.needsBuffer[pin]) return net;
    this.pinPlace[this.pinStart[index] + pin] = gates.nextPlace;
    const buffered = gates.add(CellKind.Buf, [net], gates.net(name));
    if (instance.type.isBlackBox || instance.type.isClockGate) this.probes.push(buffered);
    return buffered;
  }

  private driveOutput(cell: Lowering, pin: number, logic: Logic): void {
    const { name } = cell.instance.type.pins[pin];
    const floatsWhen = cell.recipe.floatsWhen[pin];
    const net = cell.instance.nets[pin];
    const data = this.emit(cell, logic, net === UNCONNECTED || floatsWhen ? this.gates.net(name) : net);
    this.pinPlace[this.pinStart[cell.index] + pin] = data;
    const floats = floatsWhen && this.emit(cell, floatsWhen);
    if (floats === undefined || net === UNCONNECTED) return;
    if (!this.threeState.has(net)) this.threeState.set(net, []);
    this.threeState.get(net)?.push({ data, floats, line: cell.instance.line });
  }

  private addRegister(cell: Lowering): void {
    const { instance, recipe, index, reads } = cell;
    const { storage } = instance.type;
    if (!storage || !recipe.next) return;
    const next = recipe.next.op === 'name' ? recipe.next : this.emit(cell, recipe.next, this.gates.net('next'));
    if (typeof next === 'number') this.gates.add(CellKind.FlipFlop, [next], cell.state);
    else this.addReading(cell, CellKind.FlipFlop, [next], cell.state);
    const [clock, clear, preset] = (['clock', 'clear', 'preset'] as const).map((role) => {
      const logic = storage[role];
      const net = logic ? this.emit(cell, logic, this.gates.net(role)) : NO_NET;
      if (logic) this.probes.push(net);
      return net;
    });
    const shifts = activeLevel(shiftControl(storage));
    const stateNet = instance.nets[recipe.statePin] ?? UNCONNECTED;
    this.registers.push({
      instance: index,
      isLatch: storage.kind === 'latch',
      name: this.netlist.netNames[stateNet] ?? `${instanceName(this.netlist, instance)}/${storage.state}`,
      clock,
      clear,
      preset,
      toZero: recipe.toZero ? this.emit(cell, recipe.toZero, this.gates.net('to0')) : clear,
      toOne: recipe.toOne ? this.emit(cell, recipe.toOne, this.gates.net('to1')) : preset,
      scanEnable: shifts ? reads[recipe.pinOf.get(shifts.pin) as number] * 2 + shifts.value : NO_NET,
    });
  }

  /** Always adds a primitive, so that what it returns is the expression's own net. */
  private emit(cell: Lowering, logic: Logic, output = NO_NET): number {
    if (logic.op === 'constant') return this.gates.add(logic.value ? CellKind.Const1 : CellKind.Const0, [], output);
    if (logic.op === 'unknown') return this.gates.add(CellKind.Unknown, [], output);
    if (logic.op === 'name') return this.addReading(cell, CellKind.Buf, [logic], output);
    if (logic.op !== 'not') return this.addReading(cell, PLAIN_KIND[logic.op], logic.operands, output);
    const { operand } = logic;
    if ('operands' in operand) return this.addReading(cell, INVERTED_KIND[operand.op], operand.operands, output);
    return this.addReading(cell, CellKind.Not, [operand], output);
  }

  /** Notes where the primitive reads a pin that has no buffer. */
  private addReading(cell: Lowering, kind: CellKind, operands: readonly Logic[], output: number): number {
    const { pinOf, needsBuffer } = cell.recipe;
    const pins = operands.map((operand) => (operand.op === 'name' ? pinOf.get(operand.name) : undefined));
    const inputs = operands.map((operand, at) => {
      const pin = pins[at];
      if (pin !== undefined) return cell.reads[pin];
      if (operand.op !== 'name') return this.emit(cell, operand);
      return operand.name === cell.instance.type.storage?.state
        ? cell.state
        : this.gates.add(CellKind.Not, [cell.state]);
    });
    pins.forEach((pin, at) => {
      if (pin !== undefined && !needsBuffer[pin])
        this.pinPlace[this.pinStart[cell.index] + pin] = this.gates.nextPlace + at;
    });
    return this.gates.add(kind, inputs, output);
  }

  private resolveBuses(): Bus[] {
    return [...this.threeState].flatMap(([net, drivers]) => {
      this.gates.begin(this.netlist.netNames[net], drivers[0].line);
      const clash = this.gates.resolve(drivers, net);
      return clash === NO_NET ? [] : { net, clash };
    });
  }

  private driveTheRest(): void {
    const { drive, gates, isRead, netlist } = this;
    for (let net = 0; net < drive.length; net++) {
      if (drive[net] !== Drive.None) continue;
      gates.add(isRead[net] ? CellKind.Unknown : CellKind.Const0, [], net);
      if (!isRead[net]) gates.internalNets.push(net);
      else if (!this.mayBeDriven.has(net)) this.floating.push(netlist.netNames[net]);
    }
  }
}

// Lowers a netlist of cells to primitives. Storage is cut at its state, and whatever else could matter to the chip
// (clocks, asynchronous pins, the inputs of black boxes) is probed, so that a fault with no test in the design
// is truly redundant.
import { IntList } from '../../base/util/arrays.js';
import { type Bus, instanceName, NO_NET, type Register, type ThreeStateOutput, type TiedPin } from './cell-layer.js';
import type { CellType } from './cell-type.js';
import { Constants } from './constants.js';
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
  /** By pin: the net that it is on, and the one that the cell's logic reads for it. */
  nets: readonly number[];
  readonly reads: number[];
  /** By bit. */
  readonly states: number[];
}

/** The three-state outputs on one net. */
interface SharedNet {
  readonly name: string;
  readonly line: number;
  readonly drivers: ThreeStateOutput[];
  /** Whether the first is tied on. */
  readonly isOn: boolean;
}

class Elaboration {
  private readonly builder: DesignBuilder;
  private readonly gates: Primitives;
  private readonly constants: Constants;
  private readonly drive: Uint8Array;
  private readonly isRead: Uint8Array;
  private readonly recipes = new Map<CellType, Recipe>();
  private readonly pinStart: Int32Array;
  private readonly pinPlace: Int32Array;
  private readonly probes = new IntList();
  private readonly registers: Register[] = [];
  private readonly threeState = new Map<number, SharedNet>();
  private readonly tiedPins: TiedPin[] = [];
  private readonly floating: string[] = [];
  /** The nets on black box pins of unknown direction. */
  private readonly mayBeDriven: ReadonlySet<number>;

  constructor(private readonly netlist: Netlist) {
    const { name, file, netNames, instances } = netlist;
    this.builder = new DesignBuilder(name, file);
    this.gates = new Primitives(this.builder);
    this.constants = new Constants(netlist);
    this.drive = findDrivers(netlist, this.constants);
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
    const drivers = [...this.threeState.values()].flatMap((shared) => shared.drivers);
    const layer = {
      netlist,
      isInternal,
      pinStart,
      pinPlace,
      outputPlace,
      registers,
      drivers,
      buses,
      tiedPins,
      floating,
    };
    const initialState = registers.map(({ instance, bit }) => {
      const { initial, type } = netlist.instances[instance];
      return initial ?? type.storage?.[bit].initial;
    });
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
    const cell: Lowering = { index, instance, recipe, nets, reads: [], states: [] };
    for (let pin = 0; pin < nets.length; pin++) {
      if (!recipe.logic[pin]) cell.reads[pin] = this.connectInput(cell, pin);
      else if (type.pins[pin].isReadBack) cell.reads[pin] = this.readBack(cell, pin);
    }
    for (const { storage, statePin, isStateDirect } of recipe.bits) {
      const isDirect = isStateDirect && nets[statePin] !== UNCONNECTED;
      cell.states.push(isDirect ? nets[statePin] : this.gates.net(storage.state));
    }
    recipe.logic.forEach((logic, pin) => {
      if (!logic) return;
      if (cell.states.includes(nets[pin]) && recipe.bits.some(({ statePin }) => statePin === pin))
        this.pinPlace[this.pinStart[index] + pin] = nets[pin];
      else this.driveOutput(cell, pin, logic);
    });
    for (let bit = 0; bit < recipe.bits.length; bit++) this.addRegister(cell, bit);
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
    if (recipe.isProbed[pin]) this.probes.push(buffered);
    return buffered;
  }

  /** A bidirectional pin that is left open still carries its own driver's value. */
  private readBack(cell: Lowering, pin: number): number {
    const { name } = cell.instance.type.pins[pin];
    if (cell.nets[pin] === UNCONNECTED) cell.nets = cell.nets.with(pin, this.gates.net(`${name}$open`));
    return this.gates.add(CellKind.Buf, [cell.nets[pin]], this.gates.net(`${name}$in`));
  }

  private driveOutput(cell: Lowering, pin: number, logic: Logic): void {
    const { instance, recipe, reads, index } = cell;
    const { name } = instance.type.pins[pin];
    const floatsWhen = recipe.floatsWhen[pin];
    const net = cell.nets[pin];
    const data = this.emit(cell, logic, net === UNCONNECTED || floatsWhen ? this.gates.net(name) : net);
    // The pad of an input only reads, so that is where a fault on its pin acts.
    this.pinPlace[this.pinStart[index] + pin] = this.drive[net] === Drive.Port ? (reads[pin] ?? data) : data;
    if (!floatsWhen) return;
    const floats = this.emit(cell, floatsWhen);
    if (net === UNCONNECTED) return;
    const shared = this.threeState.get(net) ?? {
      name: this.netlist.netNames[net] ?? `${instanceName(this.netlist, instance)}/${name}`,
      line: instance.line,
      drivers: [],
      isOn: this.constants.valueOf(floatsWhen, instance) === 0,
    };
    shared.drivers.push({ net, data, floats });
    this.threeState.set(net, shared);
  }

  private addRegister(cell: Lowering, bit: number): void {
    const { instance, recipe, index, reads } = cell;
    const { storage, next, toZero, toOne, statePin } = recipe.bits[bit];
    const state = cell.states[bit];
    const netFor = (role: string): number => this.gates.net(recipe.bits.length > 1 ? `${storage.state}.${role}` : role);
    if (next.op === 'name') this.addReading(cell, CellKind.FlipFlop, [next], state);
    else this.gates.add(CellKind.FlipFlop, [this.emit(cell, next, netFor('next'))], state);
    const [clock, clear, preset] = (['clock', 'clear', 'preset'] as const).map((role) => {
      const logic = storage[role];
      const net = logic ? this.emit(cell, logic, netFor(role)) : NO_NET;
      if (logic) this.probes.push(net);
      return net;
    });
    const shifts = activeLevel(shiftControl(storage));
    const stateNet = instance.nets[statePin] ?? UNCONNECTED;
    this.registers.push({
      instance: index,
      bit,
      isLatch: storage.kind === 'latch',
      name: this.netlist.netNames[stateNet] ?? `${instanceName(this.netlist, instance)}/${storage.state}`,
      clock,
      clear,
      preset,
      toZero: toZero ? this.emit(cell, toZero, netFor('to0')) : clear,
      toOne: toOne ? this.emit(cell, toOne, netFor('to1')) : preset,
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
    const { pinOf, needsBuffer, bitOf, bits } = cell.recipe;
    const pins = operands.map((operand) => (operand.op === 'name' ? pinOf.get(operand.name) : undefined));
    const inputs = operands.map((operand, at) => {
      const pin = pins[at];
      if (pin !== undefined) return cell.reads[pin];
      if (operand.op !== 'name') return this.emit(cell, operand);
      const bit = bitOf.get(operand.name) as number;
      return operand.name === bits[bit].storage.state
        ? cell.states[bit]
        : this.gates.add(CellKind.Not, [cell.states[bit]]);
    });
    pins.forEach((pin, at) => {
      if (pin !== undefined && !needsBuffer[pin])
        this.pinPlace[this.pinStart[cell.index] + pin] = this.gates.nextPlace + at;
    });
    return this.gates.add(kind, inputs, output);
  }

  private resolveBuses(): Bus[] {
    const buses: Bus[] = [];
    for (const [net, { name, line, drivers, isOn }] of this.threeState) {
      this.gates.begin(name, line);
      // A driver that a fault turns on would fight the tester.
      if (this.drive[net] === Drive.Port) for (const { floats } of drivers) this.probes.push(floats);
      else if (isOn && drivers.length === 1) this.gates.pass(drivers[0], net);
      else {
        const clash = this.gates.resolve(drivers, net);
        if (clash !== NO_NET) buses.push({ net, clash });
      }
    }
    return buses;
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

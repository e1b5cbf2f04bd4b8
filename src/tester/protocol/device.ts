// How a Verilog testbench gets at a design. Every name here is Verilog text.
import { InputError } from '../../base/io/errors.js';
import { pinSite } from '../../design/circuit/gate-graph.js';
import { type ScanView, withFixedState } from '../../design/circuit/scan-cut.js';
import { NO_SOURCE, onlyOpenPin } from '../../design/circuit/trace.js';
import { storageGates } from '../../design/clocking/registers.js';
import type { CellLayer, Register } from '../../design/netlist/cell-layer.js';
import type { Storage } from '../../design/netlist/cell-type.js';
import type { Design } from '../../design/netlist/design.js';
import {
  type PortBit,
  type VerilogInterface,
  verilogInterface,
  verilogName,
} from '../../design/netlist/export/write-verilog.js';
import { formatOfFile } from '../../design/netlist/formats.js';
import { type Logic, named, namesIn, not, substitute, UNKNOWN } from '../../design/netlist/logic.js';
import { bitNames, type Instance, type Netlist, UNCONNECTED } from '../../design/netlist/netlist.js';
import { namesRead, stateNames } from '../../design/netlist/storage.js';
import { CellPins } from '../../faults/lists/cell-pins.js';
import { proveLinks } from '../rules/links.js';
import type { ScanPlan } from '../rules/plan.js';

export interface Device extends Omit<VerilogInterface, 'flipFlops'> {
  /** Whether it is the netlist that dchain writes, because the user's is no Verilog or has no path to a flip-flop. */
  readonly isRewritten: boolean;
  /** The modules that it is made of. */
  readonly modules: ReadonlySet<string>;
  /** One for each scanned flip-flop where there are no chains, and otherwise none. */
  readonly flipFlops: readonly FlipFlopAccess[];
  /** The ports that power it, with the levels of their bits from left to right. */
  readonly supplies?: ReadonlyMap<string, readonly (0 | 1 | undefined)[]>;
  /** Open control pins, and the values that leave their cells alone. */
  readonly ties: readonly { readonly target: string; readonly value: 0 | 1 }[];
}

/** Names are paths from the top module down. In logic, the empty name stands for the state. */
export interface FlipFlopAccess {
  readonly outputs: readonly { readonly target: string; readonly logic: Logic; readonly floatsWhen?: Logic }[];
  readonly next: Logic;
}

const STATE = named('');
const INDEXED = /^(.*)\[(-?\d+)\]$/;

export function deviceOf({ design }: ScanView, plan: ScanPlan): Device {
  const { layer } = design;
  const forced = plan.chains.length > 0 ? [] : [...plan.isScanned.keys()].filter((cell) => plan.isScanned[cell]);
  if (layer && isVerilog(layer.netlist)) {
    const { netlist, registers, tiedPins } = layer;
    const reached = [...forced.map((flipFlop) => registers[flipFlop]), ...tiedPins];
    const flipFlops = forced.flatMap((flipFlop) => accessTo(netlist, registers[flipFlop]) ?? []);
    if (flipFlops.length === forced.length && reached.every(({ instance }) => hasPath(netlist.instances[instance])))
      return ownDevice(design, layer, flipFlops);
  }
  const { flipFlops, ...ports } = verilogInterface(design);
  return {
    ...ports,
    isRewritten: true,
    modules: new Set([ports.module]),
    flipFlops: forced.map((at) => ({
      outputs: [{ target: flipFlops[at].reg, logic: STATE }],
      next: named(flipFlops[at].data),
    })),
    ties: [],
  };
}

/** The pin through which a scan cell loads, and whether it then holds the complement. */
export interface ScanInput {
  readonly target: string;
  readonly isInverted: boolean;
}

/** By scan cell. Throws where a cell has no such pin that a testbench can name. */
export function scanInputsOf(view: ScanView, plan: ScanPlan): ScanInput[] {
  const { circuit, design } = view;
  const storage = storageGates(view);
  const pins = design.layer && isVerilog(design.layer.netlist) ? new CellPins(view, design.layer) : undefined;
  const { shifting, source } = proveLinks(withFixedState(view, plan.fixed), storage, plan.clocks, plan.shift);
  const refuse = (cause: string): never => {
    throw new InputError(`--testbench parallel cannot load this design, since ${cause}: use the serial one`);
  };
  if (plan.chains.some(({ stages }) => stages.some(({ flipFlop }) => flipFlop < 0)))
    refuse('a lock-up latch takes a shift of its own');
  if (plan.violations.some(({ rule }) => rule === 'shift-race')) refuse('a bit passes two flip-flops in one shift');
  return storage.flatMap(({ data, name }, cell) => {
    if (!plan.isScanned[cell]) return [];
    const index = design.layer?.registers[cell].instance ?? -1;
    const instance = pins?.netlist.instances[index];
    for (let gate = data; pins && instance && hasPath(instance) && source[gate] !== NO_SOURCE; ) {
      const pin = onlyOpenPin(circuit, shifting, gate);
      if (pin < 0) break;
      const own = instance.type.pins[pins.pinsOf(index).indexOf(pinSite(circuit, pin))];
      gate = circuit.fanin[pin];
      if (own)
        return {
          target: pinPath(pathOf(pins.netlist, index), own.name),
          isInverted: ((source[gate] ^ source[data]) & 1) === 1,
        };
    }
    return refuse(`"${name}" has no pin of its own to force`);
  });
}

/** A process has no name. Of a module's instance `u[3]`, the netlist does not say whether that name is escaped. */
function hasPath({ name, scope }: Instance): boolean {
  return name !== undefined && !scope.path.some((level) => INDEXED.test(level));
}

/** The cell types of BLIF are called after its keywords. */
function isVerilog({ file, instances }: Netlist): boolean {
  return formatOfFile(file) !== 'blif' && !instances.some(({ type }) => type.name.startsWith('.'));
}

function ownDevice(design: Design, { netlist, tiedPins }: CellLayer, flipFlops: readonly FlipFlopAccess[]): Device {
  const inputNames = new Set(Array.from(design.inputs, (net) => design.netNames[net]));
  const [inputs, outputs]: PortBit[][] = [[], []];
  const ports = netlist.ports.map(({ name, direction, range }) => {
    const port = sourceName(name);
    bitNames({ name, range }).forEach((bitName, at) => {
      const bit = range && range[0] + Math.sign(range[1] - range[0]) * at;
      (inputNames.has(bitName) ? inputs : outputs).push({ port, bit });
    });
    return { name: port, direction, range };
  });
  return {
    module: verilogName(netlist.name),
    ports,
    inputs,
    outputs,
    supplies: suppliesOf(netlist),
    isRewritten: false,
    modules: new Set([netlist.name, ...netlist.instances.flatMap(({ scope, type }) => [scope.module, type.name])]),
    flipFlops,
    ties: tiedPins.map(({ instance, pin, value }) => ({
      target: pinPath(pathOf(netlist, instance), pin),
      value,
    })),
  };
}

/** Those that need no level are left open. */
function suppliesOf({ supplies = [], ports }: Netlist): Device['supplies'] {
  const levels = new Map<string, (0 | 1 | undefined)[]>();
  for (const { port, level } of supplies) {
    if (port !== undefined && ports.every(({ name }) => name !== port))
      levels.set(sourceName(port), [...(levels.get(sourceName(port)) ?? []), level]);
  }
  return new Map([...levels].filter(([, bits]) => bits.some((level) => level !== undefined)));
}

/** By the cell's own pins, which every model of it has. Undefined where those do not tell its bits apart. */
function accessTo(netlist: Netlist, { instance, bit }: Register): FlipFlopAccess | undefined {
  const { type, nets } = netlist.instances[instance];
  const bits = type.storage as readonly Storage[];
  const path = pathOf(netlist, instance);
  const own = stateNames(bits[bit]);
  const others = new Set(bits.flatMap(stateNames).filter((name) => !own.includes(name)));
  const connected = type.pins.filter(({ logic }, pin) => logic && nets[pin] !== UNCONNECTED);
  const showing = connected.filter((pin) => namesRead([pin]).some((name) => own.includes(name)));
  const pinShowing = (state: string): string | undefined =>
    connected.find(({ logic, floatsWhen }) => !floatsWhen && logic?.op === 'name' && logic.name === state)?.name;
  // A bit of a model's `reg` cannot be forced.
  if (showing.some(({ name }) => INDEXED.test(name))) return undefined;
  if (namesRead(showing).some((name) => others.has(name))) return undefined;
  if (namesIn(bits[bit].next).some((name) => others.has(name) && !pinShowing(name))) return undefined;
  const overPins = (logic: Logic = UNKNOWN): Logic =>
    substitute(logic, (name) => {
      if (own.includes(name)) return name === own[0] ? STATE : not(STATE);
      return named(pinPath(path, pinShowing(name) ?? name));
    });
  const outputs = showing.map(({ name, logic, floatsWhen }) => ({
    target: pinPath(path, name),
    logic: overPins(logic),
    floatsWhen: floatsWhen && overPins(floatsWhen),
  }));
  return { outputs, next: overPins(bits[bit].next) };
}

/** A pin such as `Q[1]` is a bit of the model's bus. */
function pinPath(cell: string, pin: string): string {
  const bit = INDEXED.exec(pin);
  return `${cell}.${bit ? `${verilogName(bit[1])}[${bit[2]}]` : verilogName(pin)}`;
}

function pathOf({ instances }: Netlist, index: number): string {
  const { scope, name = '', isArrayMember } = instances[index];
  const member = isArrayMember && INDEXED.exec(name);
  const leaf = member ? `${verilogName(member[1])}[${member[2]}]` : sourceName(name);
  return [...scope.path.map(sourceName), leaf].join('.');
}

/** An escaped name has kept its backslash where it would clash without it. */
function sourceName(name: string): string {
  return verilogName(name.replace(/^\\/, ''));
}

// How a Verilog testbench gets at a design. Every name here is Verilog text.
import type { ScanView } from '../../design/circuit/scan-cut.js';
import type { CellLayer } from '../../design/netlist/cell-layer.js';
import type { Design } from '../../design/netlist/design.js';
import {
  type PortBit,
  type VerilogInterface,
  verilogInterface,
  verilogName,
} from '../../design/netlist/export/write-verilog.js';
import { formatOfFile } from '../../design/netlist/formats.js';
import { type Logic, named, not, substitute, UNKNOWN } from '../../design/netlist/logic.js';
import { bitNames, type Instance, type Netlist, UNCONNECTED } from '../../design/netlist/netlist.js';
import type { ScanPlan } from '../rules/plan.js';

export interface Device extends Omit<VerilogInterface, 'flipFlops'> {
  /** Whether it is the netlist that dchain writes, because the user's is no Verilog or has no path to a flip-flop. */
  readonly isRewritten: boolean;
  /** The modules that it is made of. */
  readonly modules: ReadonlySet<string>;
  /** One for each scanned flip-flop where there are no chains, and otherwise none. */
  readonly flipFlops: readonly FlipFlopAccess[];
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
    const storage = forced.map((flipFlop) => layer.registers[flipFlop].instance);
    const reached = [...storage, ...layer.tiedPins.map(({ instance }) => instance)];
    if (reached.every((instance) => hasPath(layer.netlist.instances[instance])))
      return ownDevice(design, layer, storage);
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

/** A process has no name. Of a module's instance `u[3]`, the netlist does not say whether that name is escaped. */
function hasPath({ name, scope }: Instance): boolean {
  return name !== undefined && !scope.path.some((level) => INDEXED.test(level));
}

/** The cell types of BLIF are called after its keywords. */
function isVerilog({ file, instances }: Netlist): boolean {
  return formatOfFile(file) !== 'blif' && !instances.some(({ type }) => type.name.startsWith('.'));
}

function ownDevice(design: Design, { netlist, tiedPins }: CellLayer, storage: readonly number[]): Device {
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
    isRewritten: false,
    modules: new Set([netlist.name, ...netlist.instances.flatMap(({ scope, type }) => [scope.module, type.name])]),
    flipFlops: storage.map((instance) => accessTo(netlist.instances[instance], pathOf(netlist, instance))),
    ties: tiedPins.map(({ instance, pin, value }) => ({
      target: `${pathOf(netlist, instance)}.${verilogName(pin)}`,
      value,
    })),
  };
}

/** By the cell's own pins, which every model of it has. */
function accessTo({ type: { pins, storage }, nets }: Instance, path: string): FlipFlopAccess {
  const overPins = (logic: Logic = UNKNOWN): Logic =>
    substitute(logic, (name) => {
      if (name === storage?.state) return STATE;
      return name === storage?.invertedState ? not(STATE) : named(`${path}.${verilogName(name)}`);
    });
  const outputs = pins
    .filter(({ direction, logic }, pin) => direction === 'output' && logic && nets[pin] !== UNCONNECTED)
    .map(({ name, logic, floatsWhen }) => ({
      target: `${path}.${verilogName(name)}`,
      logic: overPins(logic),
      floatsWhen: floatsWhen && overPins(floatsWhen),
    }));
  return { outputs, next: overPins(storage?.next) };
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

// A DEF as a netlist: its components, with the functions that a cell library gives them.
import { InputError } from '../../../base/io/errors.js';
import { suggestion } from '../../../base/util/nearest-name.js';
import type { CellType, Library } from '../../netlist/cell-type.js';
import { type Instance, type Netlist, type Port, UNCONNECTED } from '../../netlist/netlist.js';
import { BlackBoxNames } from '../../netlist/verilog/catalog.js';
import { TIE_0, TIE_1 } from '../../netlist/verilog/primitives.js';
import { isSupplyName } from '../../netlist/verilog/supply-names.js';
import { type Component, type Def, netOnPin } from './design.js';

export interface DefNetlistOptions {
  readonly library: Library;
  readonly top?: string;
  readonly blackBoxes?: readonly string[];
  readonly warn: (message: string) => void;
}

export function defNetlist(def: Def, options: DefNetlistOptions): Netlist {
  const { file } = def.words;
  if (options.top !== undefined && options.top !== def.name)
    throw new InputError(`the design is "${def.name}", not "${options.top}"`, { file });
  const scope = { module: def.name, path: [] };
  const instances: Instance[] = [];
  const netNames: string[] = [];
  const netByName = new Map<string, number>();
  // Only the nets that reach a signal pin or port are numbered.
  const numbers = new Int32Array(def.nets.length).fill(UNCONNECTED);
  const numberOf = (net: number | undefined): number => {
    if (net === undefined) return UNCONNECTED;
    if (numbers[net] !== UNCONNECTED) return numbers[net];
    const { name, supply, line } = def.nets[net];
    numbers[net] = netNames.push(name) - 1;
    netByName.set(name, numbers[net]);
    if (supply !== undefined) instances.push({ scope, type: supply ? TIE_1 : TIE_0, nets: [numbers[net]], file, line });
    return numbers[net];
  };

  for (const warning of def.warnings) options.warn(warning);
  const types = cellTypes(def, options);
  const driven = new Set<number>();
  for (const component of def.components) {
    const type = types.get(component.macro);
    if (!type || type.pins.length === 0) continue;
    checkPins(def, component, type);
    const nets = type.pins.map(({ name }) => numberOf(netOnPin(def, component, name)));
    for (const [pin, { direction }] of type.pins.entries()) if (direction === 'output') driven.add(nets[pin]);
    instances.push({ name: component.name, scope, type, nets, file, line: component.line });
  }
  const bits = def.ports
    .filter(({ net, direction }) => def.nets[net].supply === undefined || direction === 'output')
    .map(({ name, net, direction, line }): Port => {
      const own = numberOf(net);
      return { name, direction: direction ?? (driven.has(own) ? 'output' : 'input'), nets: [own], line };
    });
  if (instances.length + bits.length === 0) throw new InputError('the design has no cells and no pins', { file });
  for (const direction of ['output', 'inout', 'input']) {
    for (const { name, nets } of bits.filter((bit) => bit.direction === direction).reverse()) {
      netNames[nets[0]] = name;
      netByName.set(name, nets[0]);
    }
  }
  const supplies = def.ports
    .filter(({ net, direction }) => def.nets[net].supply !== undefined && direction !== 'output')
    .map(({ name, net }) => ({ name, level: def.nets[net].supply }));
  return { name: def.name, file, netNames, netByName, ports: gatherBuses(bits), supplies, instances };
}

function signalPins({ nets }: Def, pins: Component['pins'] = new Map()): string[] {
  return [...pins].flatMap(([pin, net]) => (nets[net].supply === undefined && !isSupplyName(pin) ? [pin] : []));
}

/** Fillers and taps are on no signal net, so the library need not know them. */
function cellTypes(def: Def, { library, blackBoxes = [], warn }: DefNetlistOptions): Map<string, CellType> {
  const boxNames = new BlackBoxNames(blackBoxes);
  const types = new Map<string, CellType>();
  const boxPins = new Map<string, Set<string>>();
  for (const component of def.components) {
    const { macro, name, line } = component;
    if (types.has(macro)) continue;
    const pins = signalPins(def, component.pins);
    if (boxNames.has(macro, library.has(macro))) {
      const known = library.get(macro)?.pins.map(({ name, direction }) => ({ name, direction }));
      if (known) types.set(macro, { name: macro, pins: known, isBlackBox: true });
      else
        boxPins.set(
          macro,
          new Set([...(boxPins.get(macro) ?? []), ...pins, ...signalPins(def, component.matchedPins)]),
        );
    } else if (library.has(macro)) types.set(macro, library.get(macro) as CellType);
    else if (pins.length > 0) {
      const hint = library.size === 0 ? '' : suggestion(macro, library.keys());
      const problem = `unknown cell "${macro}" of "${name}"${hint || ': give its library with --lib, or use --black-box'}`;
      throw new InputError(problem, { file: def.words.file, line });
    }
  }
  for (const [name, pins] of boxPins)
    types.set(name, { name, pins: [...pins].map((pin) => ({ name: pin })), isBlackBox: true });
  for (const pattern of boxNames.neverMatched()) warn(`no cell matches the black box "${pattern}"`);
  return types;
}

function checkPins(def: Def, component: Component, { name, pins, powerPins }: CellType): void {
  for (const pin of signalPins(def, component.pins)) {
    if (pins.some((known) => known.name === pin) || powerPins?.includes(pin)) continue;
    const { line } = def.nets[netOnPin(def, component, pin) as number];
    throw new InputError(`cell "${name}" of "${component.name}" has no pin "${pin}"`, { file: def.words.file, line });
  }
}

/** Bits `a[0]` to `a[7]` of one direction become `a[7:0]`, in the place of the first. */
function gatherBuses(bits: readonly Port[]): Port[] {
  const groups = new Map<string, { bit: Port; index: number }[]>();
  for (const bit of bits) {
    const [, name = bit.name, index] = /^(.+)\[(0|[1-9]\d*)\]$/.exec(bit.name) ?? [];
    const member = { bit, index: Number(index) };
    if (!groups.get(name)?.push(member)) groups.set(name, [member]);
  }
  return [...groups].flatMap(([name, members]): Port[] => {
    const falling = members.toSorted((first, second) => second.index - first.index);
    const [{ bit: first, index: left }] = falling;
    if (!falling.every(({ bit, index }, at) => index === left - at && bit.direction === first.direction))
      return members.map(({ bit }) => bit);
    return [{ ...first, name, range: [left, left - members.length + 1], nets: falling.map(({ bit }) => bit.nets[0]) }];
  });
}

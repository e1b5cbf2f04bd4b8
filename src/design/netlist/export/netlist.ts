import { NO_NET } from '../cell-layer.js';
import type { CellPin, CellType } from '../cell-type.js';
import { CellKind } from '../design.js';
import { type Logic, named, not } from '../logic.js';
import type { Instance, Netlist } from '../netlist.js';
import { BUF, BUFIF0, BUFIF1, type GateKind, gateType, NOT, TIE_0, TIE_1, TIE_X } from '../verilog/primitives.js';
import { type Control, type Controls, inputsOf, NetFlag, type Schematic } from './schematic.js';

const FIXED_TYPES: Readonly<Partial<Record<CellKind, CellType>>> = {
  [CellKind.Buf]: BUF,
  [CellKind.Not]: NOT,
  [CellKind.Const0]: TIE_0,
  [CellKind.Const1]: TIE_1,
  [CellKind.Unknown]: TIE_X,
};

/** The netlist that a reader would find in the schematic's Verilog. */
export function netlistOf({ design, flags, ports, registers, drivers, parts }: Schematic): Netlist {
  const { name, file, cellKind, cellOutput } = design;
  const original = Int32Array.from(design.netNames.keys());
  cellOutput.forEach((net, cell) => {
    if (flags[net] & NetFlag.Alias && cellKind[cell] === CellKind.Buf) [original[net]] = inputsOf(design, cell);
  });
  const netNames: string[] = [];
  const numbers = original.map((source, net) => (source === net ? netNames.push(design.netNames[net]) - 1 : NO_NET));
  const netFor = (net: number): number => numbers[original[net]];

  const scope = { module: name, path: [] };
  const instances: Instance[] = [];
  function add(type: CellType, nets: readonly number[], more?: Pick<Instance, 'name' | 'initial'>): void {
    instances.push({ ...more, scope, type, nets: nets.map(netFor), file, line: 1 });
  }
  const storageTypes = new Map<string, CellType>();
  for (let cell = 0, flipFlop = 0; cell < cellKind.length; cell++) {
    const kind: CellKind = cellKind[cell];
    const nets = [cellOutput[cell], ...inputsOf(design, cell)];
    if (original[nets[0]] !== nets[0] || (kind === CellKind.Unknown && flags[nets[0]] & NetFlag.Open)) continue;
    if (kind !== CellKind.FlipFlop) {
      add(FIXED_TYPES[kind] ?? gateType(CellKind[kind].toLowerCase() as GateKind, nets.length - 1), nets);
      continue;
    }
    const controls = registers[flipFlop++];
    const pins = [controls.clock, controls.clear, controls.preset];
    const shape = `${controls.isLatch} ${pins.map((control) => (control === NO_NET ? '' : control & 1))}`;
    const type = storageTypes.get(shape) ?? storageType(controls);
    storageTypes.set(shape, type);
    add(type, [...nets, ...pins.flatMap((control) => (control === NO_NET ? [] : control >> 1))], {
      initial: controls.initial,
    });
  }
  for (const { net, data, enable } of drivers) add(enable & 1 ? BUFIF0 : BUFIF1, [net, data, enable >> 1]);
  for (const part of parts) add(part.type, part.nets, { name: part.name });
  return {
    name,
    file,
    netNames,
    netByName: new Map(design.netNames.map((netName, net) => [netName, netFor(net)])),
    ports: ports.map(({ isInput, ...port }) => ({ ...port, nets: port.nets.map(netFor), line: 1 })),
    instances,
  };
}

/** Its pins are Q, D, and those of C, R and S that it has. */
function storageType({ isLatch, clock, clear, preset }: Controls): CellType {
  const pins: CellPin[] = [
    { name: 'Q', direction: 'output', logic: named('IQ') },
    { name: 'D', direction: 'input' },
  ];
  function pinFor(name: string, control: Control): Logic | undefined {
    if (control === NO_NET) return undefined;
    pins.push({ name, direction: 'input' });
    return control & 1 ? not(named(name)) : named(name);
  }
  const controls = { clock: pinFor('C', clock), clear: pinFor('R', clear), preset: pinFor('S', preset) };
  const kind = isLatch ? 'latch' : 'flip-flop';
  return { name: isLatch ? 'latch' : 'dff', pins, storage: [{ kind, state: 'IQ', next: named('D'), ...controls }] };
}

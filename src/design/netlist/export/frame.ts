// Lets code that knows only plain netlists change the logic of a design of cells.
import { NO_NET } from '../cell-layer.js';
import { CellKind, type Design } from '../design.js';
import { DesignBuilder } from '../design-builder.js';
import { elaborate } from '../elaborate.js';
import { FileNames } from './names.js';
import { netlistOf } from './netlist.js';
import { type Control, cellsOfKind, flipFlopsOf, inputsOf, NetFlag, type Schematic } from './schematic.js';
import { tidy } from './tidy.js';

/**
 * A schematic's logic as a plain design: its unknown sources and then its `fixed` cells' outputs are further inputs,
 * and its probes further outputs. Fixed cells must read only inputs, flip-flops and each other.
 */
export function logicOf({ design }: Schematic, fixed: readonly number[] = []): Design {
  const builder = new DesignBuilder(design.name, design.file);
  for (const name of design.netNames) builder.net(name, 1);
  const cut = new Set([...cellsOfKind(design, CellKind.Unknown), ...fixed]);
  for (const net of design.inputs) builder.addInput(net, 1);
  for (const cell of cut) builder.addInput(design.cellOutput[cell], 1);
  for (const net of [...design.outputs, ...(design.probes ?? [])]) builder.addOutput(net);
  design.cellOutput.forEach((net, cell) => {
    if (cut.has(cell)) return;
    for (const input of inputsOf(design, cell)) builder.addPin(input);
    builder.addCell(design.cellKind[cell], net, design.cellLine[cell]);
  });
  return builder.finish();
}

/** The schematic around other logic, which has the inputs, outputs and flip-flops of `logicOf` in the same order. */
export function withLogic(schematic: Schematic, logic: Design, fixed: readonly number[] = []): Design {
  const { design } = schematic;
  const cut = [...cellsOfKind(design, CellKind.Unknown), ...fixed];
  const states = (of: Design): number[] => flipFlopsOf(of).map((cell) => of.cellOutput[cell]);
  const sourceFor = paired(
    [...design.inputs, ...cut.map((cell) => design.cellOutput[cell]), ...states(design)],
    [...logic.inputs, ...states(logic)],
  );
  const outputs = logic.outputs.subarray(0, design.outputs.length);
  const probes = logic.outputs.subarray(outputs.length);
  const probeFor = paired(design.probes ?? [], probes);

  const builder = new DesignBuilder(design.name, design.file);
  const names = withPortNames(design, logic);
  for (const name of names) builder.net(name, 1);
  for (const net of design.inputs) builder.addInput(sourceFor(net), 1);
  for (const net of outputs) builder.addOutput(net);
  for (const cell of cut) {
    for (const net of inputsOf(design, cell)) builder.addPin(sourceFor(net));
    builder.addCell(design.cellKind[cell], sourceFor(design.cellOutput[cell]), 1);
  }
  logic.cellOutput.forEach((net, cell) => {
    for (const input of inputsOf(logic, cell)) builder.addPin(input);
    builder.addCell(logic.cellKind[cell], net, 1);
  });

  const flags = Uint8Array.from(logic.netNames, (name) => schematic.flags[design.netByName.get(name) ?? NO_NET] ?? 0);
  const controlFor = (control: Control): Control =>
    control === NO_NET ? NO_NET : probeFor(control >> 1) * 2 + (control & 1);
  let nextOutput = 0;
  const changed: Schematic = {
    design: { ...builder.finish(), probes },
    flags,
    ports: schematic.ports.map((port) => {
      const nets = port.nets.map((net, bit) => (port.isInput[bit] ? sourceFor(net) : outputs[nextOutput++]));
      return { ...port, name: port.range ? port.name : names[nets[0]], nets };
    }),
    registers: schematic.registers.map(({ clock, clear, preset, ...rest }) => {
      return { ...rest, clock: controlFor(clock), clear: controlFor(clear), preset: controlFor(preset) };
    }),
    drivers: schematic.drivers.map(({ net, data, enable }) => {
      return { net: sourceFor(net), data: probeFor(data), enable: controlFor(enable) };
    }),
    parts: schematic.parts.map((part) => {
      const nets = part.nets.map((net) => (schematic.flags[net] & NetFlag.Open ? sourceFor(net) : probeFor(net)));
      return { ...part, nets };
    }),
  };
  return elaborate(netlistOf(tidy(changed)));
}

function paired(keys: Iterable<number>, values: ArrayLike<number>): (key: number) => number {
  const pairs = new Map(Array.from(keys, (key, at) => [key, values[at]]));
  return (key) => pairs.get(key) as number;
}

/**
 * By net of the logic. Where an output has left the flip-flop or the bus whose name it had, the port keeps the name,
 * since what instantiates the module goes by that.
 */
function withPortNames(design: Design, logic: Design): string[] {
  const names = [...logic.netNames];
  const fresh = new FileNames(logic, (name) => name);
  const primaryInputs = new Set(design.inputs);
  design.outputs.forEach((net, at) => {
    const name = design.netNames[net];
    const holder = logic.netByName.get(name) ?? NO_NET;
    if (holder === logic.outputs[at] || primaryInputs.has(net) || names[holder] !== name) return;
    names[holder] = fresh.fresh(`${name}_good`);
    names[logic.outputs[at]] = name;
  });
  return names;
}

import { CellKind, type Design } from '../../design/netlist/design.js';
import { DesignBuilder } from '../../design/netlist/design-builder.js';

/** A gate of a netlist in the making, or one of its inputs or flip-flops. */
export interface Signal {
  /** Absent for an input or a flip-flop. */
  readonly kind?: CellKind;
  readonly inputs: readonly Signal[];
  /** What its name is made from, if it gets none of the design's. */
  readonly hint: string;
}

/**
 * A design with the ports and flip-flops of another and new logic between them. `nets` gives by net the signal that
 * takes its name, and `observed` what the outputs and then the flip-flops read. Other signals are kept where needed.
 * Unknown sources become further inputs.
 */
export function rewire(
  design: Design,
  nets: readonly Signal[],
  sources: ReadonlyMap<number, Signal>,
  observed: readonly Signal[],
): Design {
  const { netNames } = design;
  const names = new Map<Signal, string>();
  const owners = new Map<string, Signal>();
  function claim(signal: Signal, name: string): void {
    if (names.has(signal) || owners.has(name)) return;
    names.set(signal, name);
    owners.set(name, signal);
  }
  function freshName(hint: string): string {
    let name = hint;
    for (let copy = 2; owners.has(name) || design.netByName.has(name); copy++) name = `${hint}${copy}`;
    return name;
  }

  for (const [net, signal] of sources) claim(signal, netNames[net]);
  const ports = Array.from(design.outputs, (net, at) => {
    const name = netNames[net];
    const signal = observed[at];
    if (owners.get(name) === signal) return signal;
    const port: Signal = names.has(signal) ? { kind: CellKind.Buf, inputs: [signal], hint: name } : signal;
    claim(port, owners.has(name) ? freshName(`${name}_faulty`) : name);
    return port;
  });
  nets.forEach((signal, net) => {
    claim(signal, netNames[net]);
  });

  const builder = new DesignBuilder(design.name, design.file);
  const used = new Set<Signal>();
  function netOf(signal: Signal): number {
    const name = names.get(signal) ?? freshName(signal.hint);
    claim(signal, name);
    used.add(signal);
    return builder.net(name, 1);
  }
  const written = new Set<Signal>();
  function write(signal: Signal): void {
    if (signal.kind === undefined || written.has(signal)) return;
    written.add(signal);
    for (const input of signal.inputs) builder.addPin(netOf(input));
    builder.addCell(signal.kind, netOf(signal), 1);
  }
  const unknowns = design.cellOutput.filter((_, cell) => design.cellKind[cell] === CellKind.Unknown);
  for (const net of [...design.inputs, ...unknowns]) builder.addInput(builder.net(netNames[net], 1), 1);
  for (const port of ports) builder.addOutput(netOf(port));
  let nextObserved = ports.length;
  design.cellOutput.forEach((net, cell) => {
    if (design.cellKind[cell] !== CellKind.FlipFlop) write(nets[net]);
    else {
      builder.addPin(netOf(observed[nextObserved++]));
      builder.addCell(CellKind.FlipFlop, builder.net(netNames[net], 1), 1);
    }
  });
  for (const signal of used) write(signal);
  return { ...builder.finish(), initialState: design.initialState };
}

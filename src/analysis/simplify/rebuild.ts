import { cellKindOf } from '../../design/circuit/cell-kind.js';
import { faninCount } from '../../design/circuit/gate-graph.js';
import type { ScanView } from '../../design/circuit/scan-cut.js';
import { CellKind, type Design } from '../../design/netlist/design.js';
import { DesignBuilder } from '../../design/netlist/design-builder.js';
import type { PrunedCircuit } from './pruned-circuit.js';

/** What is left of a design: all its ports and flip-flops, and the gates that are still read, in declared order. */
export function rebuild(view: ScanView, pruned: PrunedCircuit): Design {
  const { design, circuit, netGate, gateNet } = view;
  const source = bypassNewBuffers(pruned);
  const builder = new DesignBuilder(design.name, design.file);
  const kept = (net: number): number => builder.net(design.netNames[net], 1);
  for (const net of design.inputs) builder.addInput(kept(net), 1);
  for (const net of design.outputs) builder.addOutput(kept(net));
  design.cellOutput.forEach((net, cell) => {
    const gate = netGate[net];
    let kind: CellKind = design.cellKind[cell];
    if (kind === CellKind.FlipFlop) builder.addPin(kept(design.cellInputs[design.cellInputStart[cell]]));
    else if (!pruned.isRead(gate) || source[gate] !== gate) return;
    else {
      const pins = pruned.pins(gate);
      for (const pin of pins) builder.addPin(kept(gateNet[source[circuit.fanin[pin]]]));
      if (pins.length < faninCount(circuit, gate)) kind = cellKindOf(pruned.kind[gate], pins.length);
    }
    builder.addCell(kind, kept(net), design.cellLine[cell]);
  });
  return { ...builder.finish(), initialState: design.initialState };
}

/** By gate: the one that its readers read. The user's own buffers stay, as do those that give an output its name. */
function bypassNewBuffers(pruned: PrunedCircuit): Int32Array {
  const { circuit } = pruned;
  const source = new Int32Array(circuit.gateCount);
  for (let gate = 0; gate < circuit.gateCount; gate++) {
    const pins = pruned.pins(gate);
    const isNewBuffer = faninCount(circuit, gate) > 1 && cellKindOf(pruned.kind[gate], pins.length) === CellKind.Buf;
    const isBypassed = isNewBuffer && !pruned.readers(gate).some((reader) => pruned.isOutput(reader));
    source[gate] = isBypassed ? source[circuit.fanin[pins[0]]] : gate;
  }
  return source;
}

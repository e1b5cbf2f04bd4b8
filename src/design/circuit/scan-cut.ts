import { InputError } from '../../base/io/errors.js';
import { bucketIndices, IntList } from '../../base/util/arrays.js';
import { CellKind, type Design } from '../netlist/design.js';
import { GateGraphBuilder } from './builder.js';
import { GateFlag, type GateGraph } from './gate-graph.js';

/**
 * A design with its flip-flops cut as full scan, and the way back from gates to the user's nets. Its unknown sources
 * are further inputs and its probes further outputs, so a fault that has no test here is redundant.
 */
export interface ScanView {
  readonly design: Design;
  readonly circuit: GateGraph;
  /** The flip-flop cells, in declared order. They follow the primary inputs and outputs in a pattern. */
  readonly flipFlops: Int32Array;
  readonly netGate: Int32Array;
  /** The net that a gate drives; for an output gate, the net that it observes. */
  readonly gateNet: Int32Array;
}

const GATE_KIND: Record<number, number> = {
  [CellKind.Buf]: 0,
  [CellKind.Not]: GateFlag.InvertOutput,
  [CellKind.And]: 0,
  [CellKind.Nand]: GateFlag.InvertOutput,
  [CellKind.Or]: GateFlag.InvertInputs | GateFlag.InvertOutput,
  [CellKind.Nor]: GateFlag.InvertInputs,
  [CellKind.Xor]: GateFlag.Parity,
  [CellKind.Xnor]: GateFlag.Parity | GateFlag.InvertOutput,
  [CellKind.Const0]: GateFlag.InvertOutput,
  [CellKind.Const1]: 0,
};

const UNPLACED = -1;
const ON_PATH = -2;
const LOOP_NAMES_SHOWN = 8;

/** Orders the gates depth first from the outputs, which keeps a cone's gates close together in memory. */
export function cutScan(design: Design): ScanView {
  const { cellKind, cellOutput, cellInputStart, cellInputs } = design;
  const netCount = design.netNames.length;
  const driver = new Int32Array(netCount);
  const flipFlopList = new IntList();
  const unknownNets = new IntList();
  for (let cell = 0; cell < cellKind.length; cell++) {
    driver[cellOutput[cell]] = cell;
    if (cellKind[cell] === CellKind.FlipFlop) flipFlopList.push(cell);
    else if (cellKind[cell] === CellKind.Unknown) unknownNets.push(cellOutput[cell]);
  }
  const flipFlops = flipFlopList.toArray();
  const inputNets = concatenate(
    design.inputs,
    flipFlops.map((cell) => cellOutput[cell]),
    unknownNets.view(),
  );
  const outputNets = concatenate(
    design.outputs,
    flipFlops.map((cell) => cellInputs[cellInputStart[cell]]),
    design.probes ?? new Int32Array(0),
  );

  const builder = new GateGraphBuilder(inputNets.length);
  const netGate = new Int32Array(netCount).fill(UNPLACED);
  const gateNet = new Int32Array(netCount + outputNets.length);
  const outputs = new Int32Array(outputNets.length);
  const observers = bucketIndices(outputNets, netCount);

  function record(net: number, gate: number): void {
    netGate[net] = gate;
    gateNet[gate] = net;
    for (let at = observers.start[net]; at < observers.start[net + 1]; at++) {
      builder.addPin(gate);
      const output = builder.addGate(GateFlag.Output);
      outputs[observers.items[at]] = output;
      gateNet[output] = net;
    }
  }

  const path = new IntList();
  const nextInput = cellInputStart.slice();
  function place(root: number): void {
    if (netGate[root] !== UNPLACED) return;
    netGate[root] = ON_PATH;
    path.push(root);
    while (path.length > 0) {
      const cell = driver[path.items[path.length - 1]];
      if (nextInput[cell] === cellInputStart[cell + 1]) {
        for (let at = cellInputStart[cell]; at < cellInputStart[cell + 1]; at++)
          builder.addPin(netGate[cellInputs[at]]);
        record(path.pop(), builder.addGate(GATE_KIND[cellKind[cell]]));
        continue;
      }
      const net = cellInputs[nextInput[cell]++];
      if (netGate[net] === ON_PATH) throw loopError(design, path.view(), net, driver[net]);
      if (netGate[net] === UNPLACED) {
        netGate[net] = ON_PATH;
        path.push(net);
      }
    }
  }

  for (let input = 0; input < inputNets.length; input++) record(inputNets[input], input);
  for (let output = 0; output < outputNets.length; output++) place(outputNets[output]);
  for (let net = 0; net < netCount; net++) place(net);
  const circuit = builder.finish(outputs);
  design.layer?.isInternal.forEach((isInternal, net) => {
    if (isInternal) circuit.kind[netGate[net]] |= GateFlag.Internal;
  });
  return { design, circuit, flipFlops, netGate, gateNet };
}

/** The names of a pattern's input bits. */
export function inputNames(view: ScanView): string[] {
  const { inputs, netNames, layer } = view.design;
  const nets = view.gateNet.subarray(0, view.circuit.inputCount);
  return Array.from(nets, (net, input) => layer?.registers[input - inputs.length]?.name ?? netNames[net]);
}

/** The names of a response's bits. A net that several outputs observe is named once for each. */
export function outputNames(view: ScanView): string[] {
  return Array.from(view.circuit.outputs, (gate) => view.design.netNames[view.gateNet[gate]]);
}

function concatenate(...parts: Int32Array[]): Int32Array {
  const all = new Int32Array(parts.reduce((length, part) => length + part.length, 0));
  let end = 0;
  for (const part of parts) {
    all.set(part, end);
    end += part.length;
  }
  return all;
}

function loopError(design: Design, path: Int32Array, net: number, cell: number): InputError {
  const members = path.slice(path.indexOf(net)).reverse();
  const visible = members.filter((member) => !design.layer?.isInternal[member]);
  const loop = [visible.at(-1) ?? net, ...visible];
  const names = loop.slice(0, LOOP_NAMES_SHOWN).map((member) => design.netNames[member]);
  if (loop.length > LOOP_NAMES_SHOWN) names.push(`... (${loop.length - 1} nets)`);
  return new InputError(`combinational loop through net "${design.netNames[loop[0]]}": ${names.join(' -> ')}`, {
    file: design.file,
    line: design.cellLine[cell],
  });
}

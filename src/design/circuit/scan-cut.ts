import { InputError } from '../../base/io/errors.js';
import { bucketIndices, IntList } from '../../base/util/arrays.js';
import { CellKind, type Design } from '../netlist/design.js';
import { GateGraphBuilder } from './builder.js';
import { Bit, GateFlag, type GateGraph } from './gate-graph.js';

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
  /** Each combinational loop is cut at a pin. That reads one more input, and its net gets one more output. */
  readonly loops: readonly LoopCut[];
}

export interface LoopCut {
  readonly input: number;
  readonly net: number;
  /** The user's nets around the loop, from that one on. */
  readonly names: readonly string[];
  readonly line: number;
}

/** By index into `cellInputs`. */
type Cuts = ReadonlyMap<number, Omit<LoopCut, 'input'>>;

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
  const cuts = new Map<number, Omit<LoopCut, 'input'>>();
  const view = buildView(design, new Map(), cuts);
  // The inputs come first, so the loops must be known ahead.
  return cuts.size === 0 ? view : buildView(design, cuts, new Map());
}

/** The view with some of its state taken as constant. */
export function withFixedState(view: ScanView, fixedInputs: Uint8Array | undefined): ScanView {
  return fixedInputs ? { ...view, circuit: { ...view.circuit, fixedInputs } } : view;
}

/** Whether a set-up has made an input of the view constant. */
export function isFixed({ circuit }: ScanView, input: number): boolean {
  return circuit.fixedInputs !== undefined && circuit.fixedInputs[input] !== Bit.Unknown;
}

/** For what needs the gates in one order. */
export function refuseLoops({ design, loops: [loop] }: ScanView, what: string): void {
  if (loop)
    throw new InputError(`${what} cannot work on the combinational loop ${describeLoop(loop)}`, {
      file: design.file,
      line: loop.line,
    });
}

export function describeLoop({ names }: LoopCut): string {
  const shown = [...names, names[0]].slice(0, LOOP_NAMES_SHOWN);
  return `${shown.join(' -> ')}${names.length >= LOOP_NAMES_SHOWN ? ` -> ... (${names.length} nets)` : ''}`;
}

function buildView(design: Design, cuts: Cuts, found: Map<number, Omit<LoopCut, 'input'>>): ScanView {
  const cutNets = Int32Array.from(cuts.values(), ({ net }) => net);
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
    cutNets,
  );
  const outputNets = concatenate(
    design.outputs,
    flipFlops.map((cell) => cellInputs[cellInputStart[cell]]),
    design.probes ?? new Int32Array(0),
    cutNets,
  );
  const firstCut = inputNets.length - cuts.size;
  const cutInput = new Map(Array.from(cuts.keys(), (pin, at) => [pin, firstCut + at]));

  const builder = new GateGraphBuilder(inputNets.length);
  const netGate = new Int32Array(netCount).fill(UNPLACED);
  const gateNet = new Int32Array(netCount + outputNets.length + cuts.size);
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
          builder.addPin(cutInput.get(at) ?? Math.max(0, netGate[cellInputs[at]]));
        record(path.pop(), builder.addGate(GATE_KIND[cellKind[cell]]));
        continue;
      }
      const pin = nextInput[cell]++;
      const net = cellInputs[pin];
      if (netGate[net] === ON_PATH && !cuts.has(pin)) found.set(pin, loopAt(design, path.view(), net, driver[net]));
      if (netGate[net] === UNPLACED) {
        netGate[net] = ON_PATH;
        path.push(net);
      }
    }
  }

  for (let input = 0; input < firstCut; input++) record(inputNets[input], input);
  gateNet.set(cutNets, firstCut);
  for (let output = 0; output < outputNets.length; output++) place(outputNets[output]);
  for (let net = 0; net < netCount; net++) place(net);
  const circuit = builder.finish(outputs);
  design.layer?.isInternal.forEach((isInternal, net) => {
    if (isInternal) circuit.kind[netGate[net]] |= GateFlag.Internal;
  });
  for (const input of cutInput.values()) circuit.kind[input] |= GateFlag.Internal;
  const loops = Array.from(cuts.values(), (cut, at) => ({ ...cut, input: firstCut + at }));
  return { design, circuit, flipFlops, netGate, gateNet, loops };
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

function loopAt(design: Design, path: Int32Array, net: number, cell: number): Omit<LoopCut, 'input'> {
  const visible = [...path.subarray(path.lastIndexOf(net))]
    .reverse()
    .filter((member) => !design.layer?.isInternal[member]);
  const names = [visible.at(-1) ?? net, ...visible.slice(0, -1)].map((member) => design.netNames[member]);
  return { net, names, line: design.cellLine[cell] };
}

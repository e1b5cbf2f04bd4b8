import { GateFlag, type GateGraph } from '../design/circuit/gate-graph.js';

/**
 * The circuit as the kernel wants it: two-input AND and XOR nodes, with inversions on the edges. Wide gates become
 * balanced trees and most buffers and inverters vanish, so an event has a small fixed cost.
 * A literal is `node * 2`, plus 1 if negated. Node 0 is constant 1, and the inputs follow it.
 */
export interface Network {
  readonly nodeCount: number;
  /** `NodeField`s for each node, and for one more that ends the last node's sinks. */
  readonly nodes: Int32Array;
  /** The literal that carries each gate's value. */
  readonly gateLiteral: Int32Array;
  /** For each site, `node * 4 + Line`. The sites along a chain of buffers and inverters share a line. */
  readonly siteLine: Int32Array;
}

export enum NodeField {
  Left,
  Right,
  Flags,
  SinkStart,
  Count,
}

export enum NodeFlag {
  Parity = 1,
  /** The tester sees it. It has no sinks. */
  Observed = 2,
  /** A guarded case reads it, so events must reach it even if it leads to no output. */
  Guarded = 4,
  /** It keeps its fault-free value, so it is no sink of its operand. */
  Mirror = 8,
}

export enum Line {
  Left,
  Right,
  Output,
}

export const TRUE_LITERAL = 0;
const NO_PIN = -1;
const UNRESOLVED = -1;

export function buildNetwork(circuit: GateGraph): Network {
  const { gateCount, inputCount, kind, faninStart, fanin, fanoutStart, fanoutPin } = circuit;
  const nodes = new Int32Array((gateCount + fanin.length + 2) * NodeField.Count);
  const gateLiteral = new Int32Array(gateCount);
  const siteLine = new Int32Array(gateCount + fanin.length).fill(UNRESOLVED);
  const operands = new Int32Array(2 * fanin.length + 3);
  let nodeCount = inputCount + 1;

  /** Joins a gate's pins in pairs, first in first out, and returns the last node. */
  function addTree(gate: number): number {
    const firstPin = faninStart[gate];
    const pinCount = faninStart[gate + 1] - firstPin;
    const sign = (kind[gate] & GateFlag.InvertInputs) >> 1;
    const isParity = (kind[gate] & GateFlag.Parity) !== 0;
    let end = 0;
    for (; end < pinCount; end++) operands[end] = gateLiteral[fanin[firstPin + end]] ^ sign;
    while (end < 2) operands[end++] = isParity ? TRUE_LITERAL ^ 1 : TRUE_LITERAL;
    for (let next = 0; next + 1 < end; next += 2) {
      const node = nodeCount++;
      nodes[node * NodeField.Count + NodeField.Left] = operands[next];
      nodes[node * NodeField.Count + NodeField.Right] = operands[next + 1];
      nodes[node * NodeField.Count + NodeField.Flags] = isParity ? NodeFlag.Parity : 0;
      if (next < pinCount) siteLine[gateCount + firstPin + next] = node * 4 + Line.Left;
      if (next + 1 < pinCount) siteLine[gateCount + firstPin + next + 1] = node * 4 + Line.Right;
      operands[end++] = node * 2;
    }
    return nodeCount - 1;
  }

  for (let gate = 0; gate < gateCount; gate++) {
    const pin = faninStart[gate + 1] - faninStart[gate] === 1 ? faninStart[gate] : NO_PIN;
    const driver = pin === NO_PIN ? gate : fanin[pin];
    const joinsDriver = siteLine[driver] !== UNRESOLVED && fanoutStart[driver + 1] - fanoutStart[driver] === 1;
    const joinsSink = fanoutStart[gate + 1] - fanoutStart[gate] === 1;
    const outputSign = kind[gate] & GateFlag.InvertOutput;
    const isMirror = (kind[gate] & GateFlag.Mirror) !== 0;
    if (pin !== NO_PIN && !isMirror && (joinsDriver || joinsSink)) {
      gateLiteral[gate] = gateLiteral[driver] ^ outputSign ^ ((kind[gate] & GateFlag.InvertInputs) >> 1);
      if (joinsDriver) siteLine[gate] = siteLine[gateCount + pin] = siteLine[driver];
    } else {
      const node = gate < inputCount ? gate + 1 : addTree(gate);
      gateLiteral[gate] = node * 2 + outputSign;
      siteLine[gate] = node * 4 + Line.Output;
      if (isMirror) nodes[node * NodeField.Count + NodeField.Flags] = NodeFlag.Mirror;
    }
    if (kind[gate] & GateFlag.Output) {
      nodes[(gateLiteral[gate] >> 1) * NodeField.Count + NodeField.Flags] |= NodeFlag.Observed;
    }
  }
  for (let gate = gateCount - 1; gate >= 0; gate--) {
    if (siteLine[gate] !== UNRESOLVED) continue;
    siteLine[gate] = siteLine[gateCount + faninStart[gate]] = siteLine[gateCount + fanoutPin[fanoutStart[gate]]];
  }
  return { nodeCount, nodes: nodes.slice(0, (nodeCount + 1) * NodeField.Count), gateLiteral, siteLine };
}

/** The literal that a line carries. */
export function lineLiteral(network: Network, line: number): number {
  const node = line >> 2;
  return (line & 3) === Line.Output ? node * 2 : network.nodes[node * NodeField.Count + (line & 3)];
}

/** The literal that must be 1 for a change on a line to change its node. */
export function sideLiteral(network: Network, line: number): number {
  const fields = (line >> 2) * NodeField.Count;
  if ((line & 3) === Line.Output || network.nodes[fields + NodeField.Flags] & NodeFlag.Parity) return TRUE_LITERAL;
  return network.nodes[fields + ((line & 3) ^ 1)];
}

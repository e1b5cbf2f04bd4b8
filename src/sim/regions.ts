import { IntList } from '../base/util/arrays.js';
import { Line, type Network, NodeField, NodeFlag, sideLiteral } from './network.js';

/** A network's fanout, and its fanout-free regions. Each region ends in a stem: a node without exactly one sink. */
export interface Regions {
  /** Indexed by `NodeField.SinkStart`. Nodes that lead to no output are left out, so they cost no events. */
  readonly sinks: Int32Array;
  /** `RegionField`s for each node. */
  readonly members: Int32Array;
  /** The stems' nodes, in topological order. The first is the constant node. */
  readonly stems: Int32Array;
}

export enum RegionField {
  /** The only sink; for a stem, the constant node. */
  Parent,
  /** The literal that must be 1 for a change to pass through the parent. */
  Side,
  /** An index into `stems`. */
  Stem,
  Count,
}

/** Also fills in the network's `NodeField.SinkStart`. */
export function findRegions(network: Network): Regions {
  const { nodeCount, nodes } = network;
  const sinkCount = countLiveSinks(network);
  const members = new Int32Array(nodeCount * RegionField.Count);
  const stems = new IntList();
  let sinkTotal = 0;
  for (let node = 0; node < nodeCount; node++) {
    sinkTotal += sinkCount[node];
    // The end of the list for now: filling it from the back leaves its start.
    nodes[node * NodeField.Count + NodeField.SinkStart] = sinkTotal;
    if (sinkCount[node] === 1) continue;
    members[node * RegionField.Count + RegionField.Stem] = stems.length;
    stems.push(node);
  }
  nodes[nodeCount * NodeField.Count + NodeField.SinkStart] = sinkTotal;

  const sinks = new Int32Array(sinkTotal);
  for (let node = nodeCount - 1; node > 0; node--) {
    if (!isLive(network, sinkCount, node)) continue;
    for (let line = Line.Left; line <= Line.Right; line++) {
      const driver = nodes[node * NodeField.Count + line] >> 1;
      if (driver === 0) continue;
      sinks[--nodes[driver * NodeField.Count + NodeField.SinkStart]] = node;
      if (sinkCount[driver] > 1) continue;
      const member = driver * RegionField.Count;
      members[member + RegionField.Parent] = node;
      members[member + RegionField.Side] = sideLiteral(network, node * 4 + line);
      members[member + RegionField.Stem] = members[node * RegionField.Count + RegionField.Stem];
    }
  }
  return { sinks, members, stems: stems.toArray() };
}

function countLiveSinks(network: Network): Int32Array {
  const { nodeCount, nodes } = network;
  const sinkCount = new Int32Array(nodeCount);
  for (let node = nodeCount - 1; node > 0; node--) {
    if (!isLive(network, sinkCount, node)) continue;
    sinkCount[nodes[node * NodeField.Count + NodeField.Left] >> 1]++;
    sinkCount[nodes[node * NodeField.Count + NodeField.Right] >> 1]++;
  }
  sinkCount[0] = 0;
  return sinkCount;
}

function isLive(network: Network, sinkCount: Int32Array, node: number): boolean {
  const flags = network.nodes[node * NodeField.Count + NodeField.Flags];
  if (flags & NodeFlag.Mirror) return false;
  return sinkCount[node] > 0 || (flags & (NodeFlag.Observed | NodeFlag.Guarded)) !== 0;
}

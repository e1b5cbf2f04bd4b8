import type { GateGraph } from '../../../design/circuit/gate-graph.js';

const SIGNATURE_BITS = 32;

/**
 * Says whether one gate lies in another's fanout, in memory that is linear in the circuit.
 * Depths and signatures rule out most pairs at once, and keep the search for the rest narrow.
 */
export class Reachability {
  private readonly depth: Int32Array;
  /** A bit for each group of inputs that a gate depends on. Along a path, bits are only gained. */
  private readonly inputGroups: Int32Array;
  /** A bit for each group of outputs that a gate feeds. Along a path, bits are only lost. */
  private readonly outputGroups: Int32Array;
  private readonly forest: Forest;
  private readonly lastSearch: Float64Array;
  private readonly stack: Int32Array;
  private search = 0;

  constructor(private readonly circuit: GateGraph) {
    const { gateCount, inputCount, outputs, fanin, pinGate } = circuit;
    const depth = new Int32Array(gateCount);
    const inputGroups = new Int32Array(gateCount);
    const outputGroups = new Int32Array(gateCount);
    for (let input = 0; input < inputCount; input++) inputGroups[input] = groupBit(input, inputCount);
    for (let at = 0; at < outputs.length; at++) outputGroups[outputs[at]] = groupBit(at, outputs.length);
    for (let pin = 0; pin < fanin.length; pin++) {
      depth[pinGate[pin]] = Math.max(depth[pinGate[pin]], depth[fanin[pin]] + 1);
      inputGroups[pinGate[pin]] |= inputGroups[fanin[pin]];
    }
    for (let pin = fanin.length - 1; pin >= 0; pin--) outputGroups[fanin[pin]] |= outputGroups[pinGate[pin]];
    this.depth = depth;
    this.inputGroups = inputGroups;
    this.outputGroups = outputGroups;
    this.forest = deepestPaths(circuit, depth);
    this.lastSearch = new Float64Array(gateCount);
    this.stack = new Int32Array(gateCount);
  }

  /** Whether a path of at least one pin leads from one gate to the other. */
  reaches(from: number, to: number): boolean {
    if (!this.mayReach(from, to)) return false;
    const { fanoutStart, fanoutPin, pinGate } = this.circuit;
    const { stack, lastSearch } = this;
    const { place, size } = this.forest;
    const search = ++this.search;
    stack[0] = from;
    for (let height = 1; height > 0; ) {
      const gate = stack[--height];
      if (place[gate] < place[to] && place[to] < place[gate] + size[gate]) return true;
      for (let at = fanoutStart[gate]; at < fanoutStart[gate + 1]; at++) {
        const sink = pinGate[fanoutPin[at]];
        if (sink === to) return true;
        if (sink > to) break;
        if (lastSearch[sink] === search) continue;
        lastSearch[sink] = search;
        if (this.mayReach(sink, to)) stack[height++] = sink;
      }
    }
    return false;
  }

  /** Whether a bridge between the two closes a loop. */
  isFeedback(a: number, b: number): boolean {
    return this.reaches(Math.min(a, b), Math.max(a, b));
  }

  private mayReach(from: number, to: number): boolean {
    const { depth, inputGroups, outputGroups } = this;
    if (from >= to || depth[from] >= depth[to]) return false;
    return ((inputGroups[from] & ~inputGroups[to]) | (outputGroups[to] & ~outputGroups[from])) === 0;
  }
}

/** Trees of pins. The gates below one, which it reaches, have the `size - 1` places after its own. */
interface Forest {
  readonly place: Int32Array;
  readonly size: Int32Array;
}

/** Hangs each gate under its deepest input, so that a long path need not be walked. */
function deepestPaths({ gateCount, fanin, pinGate }: GateGraph, depth: Int32Array): Forest {
  const parent = new Int32Array(gateCount).fill(-1);
  for (let pin = 0; pin < fanin.length; pin++)
    if (depth[fanin[pin]] + 1 === depth[pinGate[pin]]) parent[pinGate[pin]] = fanin[pin];
  const size = new Int32Array(gateCount).fill(1);
  for (let gate = gateCount - 1; gate >= 0; gate--) if (parent[gate] >= 0) size[parent[gate]] += size[gate];
  const place = new Int32Array(gateCount);
  // By parent, from -1: the first place below it that is free.
  const free = new Int32Array(gateCount + 1);
  for (let gate = 0; gate < gateCount; gate++) {
    place[gate] = free[parent[gate] + 1];
    free[parent[gate] + 1] += size[gate];
    free[gate + 1] = place[gate] + 1;
  }
  return { place, size };
}

function groupBit(index: number, count: number): number {
  return 1 << Math.floor((index * SIGNATURE_BITS) / count);
}

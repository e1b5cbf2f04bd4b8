// The yardstick for the SIMD kernel: the same algorithm on the same tables, in TypeScript on 32-bit words.
// It handles what the benchmark needs, which is binary values and faults with one site and no conditions.

import type { GateGraph } from '../src/design/circuit/gate-graph.js';
import type { FaultList } from '../src/faults/lists/fault-list.js';
import { CaseField, translateCases } from '../src/sim/cases.js';
import { buildNetwork, NodeField, NodeFlag } from '../src/sim/network.js';
import { findRegions, RegionField } from '../src/sim/regions.js';
import { fillRandom } from '../src/sim/stimuli.js';

// Constants, since an enum of another module is a property look-up at run time, which would slow the yardstick.
const { Left: LEFT, Right: RIGHT, Flags: FLAGS, SinkStart: SINK_START, Count: NODE_SIZE } = NodeField;
const { Parity: PARITY, Observed: OBSERVED } = NodeFlag;
const { Parent: PARENT, Side: REGION_SIDE, Stem: STEM, Count: REGION_SIZE } = RegionField;
const { Node: NODE, Excitation: EXCITATION, Side: SIDE, Origin: ORIGIN, Count: CASE_SIZE } = CaseField;

/** For each fault, how many of `count` random vectors detect it. */
export function gradePlainly(circuit: GateGraph, faults: FaultList, count: number, seed: number): Int32Array {
  const simulator = new PlainSimulator(circuit, faults);
  for (let first = 0; first < count; first += 32) {
    fillRandom(simulator.inputs, 1, first, seed);
    simulator.simulateBlock(Math.min(32, count - first));
  }
  return simulator.detections;
}

class PlainSimulator {
  readonly inputs: Int32Array;
  readonly detections: Int32Array;
  private readonly nodes: Int32Array;
  private readonly members: Int32Array;
  private readonly sinks: Int32Array;
  private readonly stems: Int32Array;
  private readonly cases: Int32Array;
  private readonly values: Int32Array;
  private readonly sensitivities: Int32Array;
  private readonly caseLanes: Int32Array;
  private readonly stemLanes: Int32Array;
  private readonly handedLanes: Int32Array;
  private readonly handedStems: Int32Array;
  private readonly trailNodes: Int32Array;
  private readonly trailValues: Int32Array;
  private readonly queueWords: Int32Array;
  private readonly queueSummary: Int32Array;

  constructor(circuit: GateGraph, faults: FaultList) {
    const network = buildNetwork(circuit);
    const regions = findRegions(network);
    const { cases, conditions, forces } = translateCases(circuit, faults, network, regions);
    if (conditions.length > 0 || forces.length > 0 || cases.length !== (faults.faultCount + 1) * CASE_SIZE) {
      throw new Error('the plain simulator takes stuck-at faults only');
    }
    const { nodeCount } = network;
    this.nodes = network.nodes;
    this.members = regions.members;
    this.sinks = regions.sinks;
    this.stems = regions.stems;
    this.cases = cases;
    this.values = new Int32Array(nodeCount).fill(-1);
    this.inputs = this.values.subarray(1, 1 + circuit.inputCount);
    this.detections = new Int32Array(faults.faultCount);
    this.sensitivities = new Int32Array(nodeCount);
    this.caseLanes = new Int32Array(faults.faultCount);
    this.stemLanes = new Int32Array(this.stems.length);
    this.handedLanes = new Int32Array(this.stems.length);
    this.handedStems = new Int32Array(this.stems.length);
    this.trailNodes = new Int32Array(nodeCount);
    this.trailValues = new Int32Array(nodeCount);
    this.queueWords = new Int32Array((nodeCount >> 5) + 1);
    this.queueSummary = new Int32Array((nodeCount >> 10) + 1);
  }

  simulateBlock(laneCount: number): void {
    this.simulateGood();
    this.traceRegions(laneCount);
    this.requestLanes();
    this.observeStems();
    this.countDetections();
  }

  private simulateGood(): void {
    const { nodes, values } = this;
    for (let node = this.inputs.length + 1; node < values.length; node++) values[node] = evaluate(nodes, values, node);
  }

  private traceRegions(laneCount: number): void {
    const { members, values, sensitivities } = this;
    sensitivities[0] = -1 >>> (32 - laneCount);
    for (let node = values.length - 1; node > 0; node--) {
      const side = literalValue(values, members[node * REGION_SIZE + REGION_SIDE]);
      sensitivities[node] = sensitivities[members[node * REGION_SIZE + PARENT]] & side;
    }
  }

  private requestLanes(): void {
    const { cases, values, sensitivities, caseLanes, stemLanes } = this;
    stemLanes.fill(0);
    for (let fault = 0, at = 0; fault < caseLanes.length; fault++, at += CASE_SIZE) {
      const flipped = literalValue(values, cases[at + EXCITATION]) & literalValue(values, cases[at + SIDE]);
      const lanes = flipped & sensitivities[cases[at + NODE]];
      caseLanes[fault] = lanes;
      stemLanes[cases[at + ORIGIN]] |= lanes;
    }
  }

  private observeStems(): void {
    const { nodes, stems, stemLanes, handedLanes, handedStems } = this;
    handedLanes.fill(0);
    for (let stem = 1; stem < stems.length; stem++) {
      if (stemLanes[stem] !== 0 && !(nodes[stems[stem] * NODE_SIZE + FLAGS] & OBSERVED)) this.simulateStem(stem);
    }
    for (let stem = stems.length - 1; stem > 0; stem--) {
      stemLanes[stem] |= handedLanes[stem] & stemLanes[handedStems[stem]];
    }
  }

  private simulateStem(stem: number): void {
    const { nodes, values, trailNodes, trailValues, stemLanes } = this;
    const wanted = stemLanes[stem];
    let active = wanted;
    let node = this.stems[stem];
    let trailLength = 1;
    trailNodes[0] = node;
    trailValues[0] = values[node];
    values[node] ^= active;
    let pending = this.scheduleSinks(node);
    while (pending > 0 && active !== 0) {
      node = this.takeNext(node);
      pending--;
      const difference = (evaluate(nodes, values, node) ^ values[node]) & active;
      if (difference === 0) continue;
      if (pending === 0) this.handOn(stem, node, difference);
      else if (nodes[node * NODE_SIZE + FLAGS] & OBSERVED) active &= ~difference;
      else {
        trailNodes[trailLength] = node;
        trailValues[trailLength++] = values[node];
        values[node] ^= difference;
        pending += this.scheduleSinks(node);
      }
    }
    for (; pending > 0; pending--) node = this.takeNext(node);
    for (let at = 0; at < trailLength; at++) values[trailNodes[at]] = trailValues[at];
    stemLanes[stem] = wanted & ~active;
  }

  private handOn(stem: number, dominator: number, difference: number): void {
    const later = this.members[dominator * REGION_SIZE + STEM];
    this.handedStems[stem] = later;
    this.handedLanes[stem] = difference & this.sensitivities[dominator];
    this.stemLanes[later] |= this.handedLanes[stem];
  }

  private scheduleSinks(node: number): number {
    const { nodes, sinks, queueWords, queueSummary } = this;
    const end = nodes[(node + 1) * NODE_SIZE + SINK_START];
    let added = 0;
    for (let at = nodes[node * NODE_SIZE + SINK_START]; at < end; at++) {
      const sink = sinks[at];
      added += ~(queueWords[sink >> 5] >> sink) & 1;
      queueWords[sink >> 5] |= 1 << sink;
      queueSummary[sink >> 10] |= 1 << (sink >> 5);
    }
    return added;
  }

  private takeNext(from: number): number {
    const { queueWords, queueSummary } = this;
    let index = from >> 5;
    while (queueWords[index] === 0) {
      let group = index >> 5;
      while (queueSummary[group] === 0) group++;
      index = (group << 5) | lowestBit(queueSummary[group]);
      queueSummary[group] &= queueSummary[group] - 1;
    }
    const waiting = queueWords[index];
    queueWords[index] = waiting & (waiting - 1);
    return (index << 5) | lowestBit(waiting);
  }

  private countDetections(): void {
    const { cases, caseLanes, stemLanes, detections } = this;
    for (let fault = 0; fault < detections.length; fault++) {
      detections[fault] += bitCount(caseLanes[fault] & stemLanes[cases[fault * CASE_SIZE + ORIGIN]]);
    }
  }
}

function literalValue(values: Int32Array, literal: number): number {
  return values[literal >> 1] ^ -(literal & 1);
}

function evaluate(nodes: Int32Array, values: Int32Array, node: number): number {
  const left = literalValue(values, nodes[node * NODE_SIZE + LEFT]);
  const right = literalValue(values, nodes[node * NODE_SIZE + RIGHT]);
  return nodes[node * NODE_SIZE + FLAGS] & PARITY ? left ^ right : left & right;
}

function lowestBit(word: number): number {
  return 31 - Math.clz32(word & -word);
}

function bitCount(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

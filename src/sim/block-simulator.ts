import { Kernel } from '../base/util/wasm.js';
import { Bit, type GateGraph } from '../design/circuit/gate-graph.js';
import type { FaultList } from '../faults/lists/fault-list.js';
import { flagGuardedNodes, translateCases } from './cases.js';
import type { Masks } from './masks.js';
import { buildNetwork, type Network } from './network.js';
import { findRegions, RegionField } from './regions.js';

export type SimulatorMode = 'narrow' | 'wide' | 'ternary';

/** What `kernel/index.ts` exports. It never allocates, so views of its arrays stay valid. */
interface SimulatorKernel {
  simulateGood(): void;
  traceRegions(): void;
  detect(listLength: number): number;
  countDetections(detected: number): void;
  transposeDetections(detected: number, rowLength: number): void;
  bestLane(detected: number, firstLane: number, width: number): number;
  listLane(detected: number, lane: number): number;
  dropLane(detected: number, lane: number): number;
  work(): number;
}

/** Must match the variants in scripts/build-kernel.mjs. */
export const LANES: Readonly<Record<SimulatorMode, number>> = { narrow: 128, wide: 512, ternary: 128 };

/** Simulates a block of patterns at once, one a lane. Each thread needs a simulator of its own. */
export class BlockSimulator {
  /** Patterns in a block. */
  readonly lanes: number;
  /** 32-bit words in a set of lanes. */
  readonly words: number;
  /** Bit `lane & 31` of word `input * words + (lane >> 5)`. Callers may write it directly. */
  readonly inputOnes: Int32Array;
  /** The same layout, read in ternary mode only: the lanes where an input is X, whatever `inputOnes` holds. */
  readonly inputUnknown: Int32Array;
  /** After `detect`: the detected faults, in the order of the list. */
  readonly detectedFaults: Int32Array;
  /** After `detect`: all the lanes that detect the k-th detected fault, from word `k * words` on. */
  readonly detectedLanes: Int32Array;
  /** For each fault, the sum that `countDetections` keeps. */
  readonly detectionCounts: Int32Array;
  /** For each fault, what `bestLane` counts its detection for. Callers write it. */
  readonly faultWorth: Int32Array;

  private readonly network: Network;
  private readonly kernel: SimulatorKernel;
  private readonly isTernary: boolean;
  /** Words in one signal: a ternary one takes two bits a lane. */
  private readonly blockWords: number;
  private readonly values: Int32Array;
  /** The constant node's sensitivity, from which all others derive. */
  private readonly lanesInUse: Int32Array;
  /** A block for each output, after those of the nodes' sensitivities: the lanes that compare it. */
  private readonly comparedLanes: Int32Array;
  private readonly regionTable: Int32Array;
  private hasMasks = false;
  private readonly laneRows: Int32Array;
  private readonly listedFaults: Int32Array;
  private laneCount = 0;
  private isTraced = false;
  private detectedCount = 0;
  private sweepWork = 0;

  constructor(
    private readonly circuit: GateGraph,
    faults: FaultList,
    mode: SimulatorMode,
  ) {
    this.isTernary = mode === 'ternary';
    this.lanes = LANES[mode];
    this.words = this.lanes / 32;
    this.blockWords = this.isTernary ? this.words * 2 : this.words;
    this.network = buildNetwork(circuit);
    const { words, blockWords, network } = this;
    const { nodeCount } = network;
    flagGuardedNodes(network, faults);
    const regions = findRegions(network);
    const { cases, conditions, forces, originCount } = translateCases(circuit, faults, network, regions);
    const kernel = new Kernel<SimulatorKernel>(
      mode,
      { nodeCount, inputCount: circuit.inputCount, stemCount: regions.stems.length },
      {
        nodeTable: network.nodes,
        regionTable: regions.members,
        sinkList: regions.sinks,
        stemList: regions.stems,
        caseStartList: faults.caseStart,
        caseTable: cases,
        conditionList: conditions,
        forceList: forces,
        inputOnes: circuit.inputCount * words,
        inputUnknown: circuit.inputCount * words,
        listedFaults: faults.faultCount,
        detectedFaults: faults.faultCount,
        detectedLanes: faults.faultCount * words,
        detectionCounts: faults.faultCount,
        faultWorth: faults.faultCount,
        laneScores: this.lanes * 2,
        laneRows: this.lanes * Math.ceil(faults.faultCount / 32),
        values: nodeCount * blockWords,
        sensitivities: (nodeCount + circuit.outputs.length) * blockWords,
        originLanes: originCount * blockWords,
        handedLanes: originCount * blockWords,
        handedStems: originCount,
        activeLanes: blockWords,
        trailNodes: nodeCount,
        trailValues: nodeCount * blockWords,
        forceMarks: Math.ceil(nodeCount / 4),
        queueWords: Math.ceil(nodeCount / 64) * 2,
        queueSummary: Math.ceil(nodeCount / 4096) * 2,
      },
    );
    this.kernel = kernel.exports;
    this.inputOnes = kernel.array('inputOnes');
    this.inputUnknown = kernel.array('inputUnknown');
    this.listedFaults = kernel.array('listedFaults');
    this.detectedFaults = kernel.array('detectedFaults');
    this.detectedLanes = kernel.array('detectedLanes');
    this.detectionCounts = kernel.array('detectionCounts');
    this.faultWorth = kernel.array('faultWorth');
    this.laneRows = kernel.array('laneRows');
    this.values = kernel.array('values').fill(-1, 0, blockWords);
    this.lanesInUse = kernel.array('sensitivities').subarray(0, blockWords);
    this.comparedLanes = kernel.array('sensitivities').subarray(nodeCount * blockWords);
    this.regionTable = kernel.array('regionTable');
  }

  /** Gate evaluations and case visits so far: a measure of cost that repeats exactly. */
  get work(): number {
    return this.sweepWork + this.kernel.work();
  }

  /** Takes `Bit` values, one row a lane. The binary modes read an X as 0. */
  setPatterns(patterns: readonly Uint8Array[]): void {
    const { inputOnes, inputUnknown, words } = this;
    const { inputCount } = this.circuit;
    if (patterns.length > this.lanes) throw new RangeError(`a block holds at most ${this.lanes} patterns`);
    inputOnes.fill(0);
    inputUnknown.fill(0);
    for (let lane = 0; lane < patterns.length; lane++) {
      const row = patterns[lane];
      const word = lane >> 5;
      for (let input = 0; input < inputCount; input++) inputOnes[input * words + word] |= (row[input] & 1) << lane;
      if (!this.isTernary) continue;
      for (let input = 0; input < inputCount; input++) inputUnknown[input * words + word] |= (row[input] >> 1) << lane;
    }
  }

  /** Computes the fault-free values. Lanes from `laneCount` on never detect anything, and none does where its mask is set. */
  simulateGood(laneCount: number, masks?: Masks): void {
    if (laneCount > this.lanes) throw new RangeError(`a block holds at most ${this.lanes} patterns`);
    for (let word = 0; word < this.words; word++) {
      const used = Math.max(0, laneCount - word * 32);
      const at = this.wordOffset(word);
      this.lanesInUse[at] = used >= 32 ? -1 : ~(-1 << used);
      if (this.isTernary) this.lanesInUse[at + 2] = this.lanesInUse[at];
    }
    if (masks || this.hasMasks) this.setMasks(masks);
    this.laneCount = laneCount;
    this.isTraced = false;
    this.sweepWork += this.network.nodeCount;
    this.kernel.simulateGood();
  }

  /** A gate's fault-free value. */
  value(gate: number, lane: number): Bit {
    if ((this.unknownWord(gate, lane >> 5) >> lane) & 1) return Bit.Unknown;
    return (this.onesWord(gate, lane >> 5) >> lane) & 1;
  }

  /** The fault-free response in each lane in use. */
  responses(): Uint8Array[] {
    const { outputs } = this.circuit;
    const ones = new Int32Array(outputs.length);
    const unknown = new Int32Array(outputs.length);
    const bits = new Uint8Array(this.laneCount * outputs.length);
    const rows: Uint8Array[] = [];
    for (let lane = 0; lane < this.laneCount; lane++) {
      for (let output = 0; lane % 32 === 0 && output < outputs.length; output++) {
        unknown[output] = this.unknownWord(outputs[output], lane >> 5);
        ones[output] = this.onesWord(outputs[output], lane >> 5) & ~unknown[output];
      }
      const row = bits.subarray(lane * outputs.length, (lane + 1) * outputs.length);
      for (let output = 0; output < outputs.length; output++) {
        row[output] = ((ones[output] >> lane) & 1) | (((unknown[output] >> lane) & 1) << 1);
      }
      rows.push(row);
    }
    return rows;
  }

  /** Simulates the listed faults, each named once, and returns how many are detected in some lane. */
  detect(faults: Int32Array): number {
    if (!this.isTraced) {
      this.kernel.traceRegions();
      this.sweepWork += this.network.nodeCount;
      this.isTraced = true;
    }
    this.listedFaults.set(faults);
    this.detectedCount = this.kernel.detect(faults.length);
    return this.detectedCount;
  }

  /** Adds to `detectionCounts` the number of lanes in which the last `detect` found each fault. */
  countDetections(): void {
    this.kernel.countDetections(this.detectedCount);
  }

  /** For each lane in use, a bit for each fault that the last `detect` found there. */
  detectionRows(): Int32Array[] {
    const rowLength = this.laneRows.length / this.lanes;
    this.kernel.transposeDetections(this.detectedCount, rowLength);
    return Array.from({ length: this.laneCount }, (_, lane) =>
      this.laneRows.slice(lane * rowLength, (lane + 1) * rowLength),
    );
  }

  /** The lane whose detections are worth most, of `width` from `firstLane` on. The width is a power of 2 that divides `firstLane`. */
  bestLane(firstLane: number, width: number): number {
    return this.kernel.bestLane(this.detectedCount, firstLane, width);
  }

  /** The faults that the last `detect` found in a lane. */
  listLane(lane: number): Int32Array {
    return this.listedFaults.slice(0, this.kernel.listLane(this.detectedCount, lane));
  }

  /** The faults of the last `detect` that are still in its result. */
  get detected(): Int32Array {
    return this.detectedFaults.subarray(0, this.detectedCount);
  }

  /** Takes those faults out of the result. */
  dropLane(lane: number): void {
    this.detectedCount = this.kernel.dropLane(this.detectedCount, lane);
  }

  /** An output is a stem, which takes its sensitivity from its parent: the lanes in use, or here a block of its own. */
  private setMasks(masks: Masks | undefined): void {
    const { comparedLanes, blockWords, network } = this;
    const { outputs, responseBits } = this.circuit;
    this.hasMasks = masks !== undefined;
    outputs.forEach((gate, output) => {
      const region = (network.gateLiteral[gate] >> 1) * RegionField.Count;
      this.regionTable[region + RegionField.Parent] = masks ? network.nodeCount + output : 0;
      comparedLanes.set(this.lanesInUse, output * blockWords);
    });
    masks?.forEach((mask, lane) => {
      for (let output = 0; mask && output < outputs.length; output++) {
        const at = output * blockWords + this.wordOffset(lane >> 5);
        comparedLanes[at] &= ~(mask[responseBits?.[output] ?? output] << lane);
        if (this.isTernary) comparedLanes[at + 2] = comparedLanes[at];
      }
    });
  }

  /** A ternary vector is two words of "is 1", then the same lanes' two words of "may be 1". */
  private wordOffset(word: number): number {
    return this.isTernary ? word + (word & ~1) : word;
  }

  /** The lanes where a gate is 1; arbitrary where it is X. */
  onesWord(gate: number, word: number): number {
    const literal = this.network.gateLiteral[gate];
    return this.values[(literal >> 1) * this.blockWords + this.wordOffset(word)] ^ -(literal & 1);
  }

  unknownWord(gate: number, word: number): number {
    if (!this.isTernary) return 0;
    const at = (this.network.gateLiteral[gate] >> 1) * this.blockWords + this.wordOffset(word);
    return this.values[at] ^ this.values[at + 2];
  }
}

import { lowestBit } from '../base/util/bits.js';
import { isTurnDue, nextTurn } from '../base/util/turn.js';
import type { GateGraph } from '../design/circuit/gate-graph.js';
import type { FaultList } from '../faults/lists/fault-list.js';
import { BlockSimulator, LANES, type SimulatorMode } from './block-simulator.js';
import type { Stimuli } from './stimuli.js';

export interface GradeOptions {
  /** Whether a fault is left out of later blocks once it is detected. */
  readonly drop: boolean;
  /** Whether a vector that repeats an earlier one is left out of the counts. */
  readonly distinct?: boolean;
  /** Receives each block's fault-free responses, in order. Without it they are not extracted. */
  readonly onResponses?: (responses: Uint8Array[]) => void;
  readonly onProgress?: (simulated: number) => void;
  readonly signal?: AbortSignal;
}

export interface Grade {
  /** For each fault, how many vectors detect it. With dropping, only whether this is 0 has a meaning. */
  readonly detections: Int32Array;
  /** For each fault, the first vector to detect it, counted from 1; 0 if there is none. */
  readonly firstDetections: Int32Array;
  /** Fewer than all vectors only if the run was stopped. */
  readonly simulated: number;
}

/** Finds which faults a sequence of vectors detects. */
export async function grade(
  circuit: GateGraph,
  faults: FaultList,
  stimuli: Stimuli,
  options: GradeOptions,
): Promise<Grade> {
  const { drop, distinct, onResponses } = options;
  const findRepeats = distinct ? stimuli.repeatFinder(circuit.inputCount) : undefined;
  const pooledMasks = distinct ? stimuli.pooledMasks?.() : undefined;
  const simulator = new BlockSimulator(circuit, faults, modeFor(stimuli));
  const { detectionCounts, lanes } = simulator;
  const firstDetections = new Int32Array(faults.faultCount);
  const repeats = new Int32Array(simulator.words);
  const endsAtPeriod = (drop || distinct) && !onResponses;
  let open: Int32Array = new Int32Array(faults.faultCount);
  for (let fault = 0; fault < open.length; fault++) open[fault] = fault;
  let simulated = 0;
  options.onProgress?.(simulated);
  while (simulated < stimuli.count && !options.signal?.aborted) {
    stimuli.load(simulator, simulated, Math.min(lanes, stimuli.count - simulated));
    const end = endsAtPeriod ? Math.min(stimuli.count, stimuli.period ?? stimuli.count) : stimuli.count;
    const count = Math.min(lanes, end - simulated);
    findRepeats?.(simulator, simulated, count, repeats.fill(0));
    simulator.simulateGood(count, stimuli.masks?.slice(simulated, simulated + count));
    onResponses?.(simulator.responses());
    let detected = open.length > 0 ? simulator.detect(open) : 0;
    noteFirstDetections(simulator, detected, simulated, firstDetections);
    if (pooledMasks) {
      simulator.simulateGood(count, pooledMasks.slice(simulated, simulated + count));
      detected = simulator.detect(open);
    }
    if (detected > 0) {
      if (repeats.some((word) => word !== 0)) clearLanes(simulator, detected, repeats);
      simulator.countDetections();
      if (drop) open = keepUndetected(open, firstDetections);
    }
    simulated += count;
    if (simulated === end || (open.length === 0 && !onResponses)) simulated = stimuli.count;
    options.onProgress?.(simulated);
    if (isTurnDue()) await nextTurn();
  }
  // A vector with X that is taken for a repeat may still be the only one to detect a fault.
  const detections = findRepeats
    ? detectionCounts.map((count, fault) => count || Math.sign(firstDetections[fault]))
    : detectionCounts.slice();
  return { detections, firstDetections, simulated };
}

function noteFirstDetections(simulator: BlockSimulator, detected: number, before: number, firsts: Int32Array): void {
  const { detectedFaults, detectedLanes, words } = simulator;
  for (let row = 0; row < detected; row++) {
    const fault = detectedFaults[row];
    if (firsts[fault] !== 0) continue;
    let word = 0;
    while (detectedLanes[row * words + word] === 0) word++;
    firsts[fault] = before + word * 32 + lowestBit(detectedLanes[row * words + word]) + 1;
  }
}

function clearLanes({ detectedLanes, words }: BlockSimulator, detected: number, lanes: Int32Array): void {
  for (let row = 0; row < detected; row++) {
    for (let word = 0; word < words; word++) detectedLanes[row * words + word] &= ~lanes[word];
  }
}

function modeFor(stimuli: Stimuli): SimulatorMode {
  if (stimuli.hasUnknowns) return 'ternary';
  return stimuli.count <= LANES.narrow ? 'narrow' : 'wide';
}

function keepUndetected(faults: Int32Array, firstDetections: Int32Array): Int32Array {
  let kept = 0;
  for (let index = 0; index < faults.length; index++)
    if (firstDetections[faults[index]] === 0) faults[kept++] = faults[index];
  return faults.subarray(0, kept);
}

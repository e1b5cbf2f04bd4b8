// What a set of vectors does on each net. A bridge's count is then an AND of two rows, with no simulation of its own.

import { nextTurn } from '../../base/util/turn.js';
import { controllingValue, GateFlag, type GateGraph } from '../../design/circuit/gate-graph.js';
import { type FaultList, FaultListBuilder } from '../../faults/lists/fault-list.js';
import { BlockSimulator } from '../../sim/block-simulator.js';
import type { Stimuli } from '../../sim/stimuli.js';
import type { Control } from './control.js';
import type { Measure } from './measure.js';
import { necessaryAssignmentsMet } from './necessary.js';
import { rangeMask, VectorSets } from './vector-sets.js';

/** Rows are numbered by literal, `gate * 2 + value`. */
export interface Survey {
  /** Where the net has the value. An unknown net has neither. */
  readonly holds: VectorSets;
  /** Where forcing the net to the value changes an output. */
  readonly observed: VectorSets;
  /** Where forcing the net to the value counts under the chosen measure. It includes `observed`. */
  readonly exposed: VectorSets;
}

export async function survey(
  circuit: GateGraph,
  stimuli: Stimuli,
  measure: Measure,
  control: Control,
): Promise<Survey> {
  const faults = netStuckAtFaults(circuit);
  const simulator = new BlockSimulator(circuit, faults, stimuli.hasUnknowns ? 'ternary' : 'wide');
  const holds = new VectorSets(circuit.gateCount * 2, stimuli.count);
  const observed = new VectorSets(circuit.gateCount * 2, stimuli.count);
  const listed = new Int32Array(faults.faultCount).map((_, fault) => fault);
  for (let first = 0; first < stimuli.count && !control.signal?.aborted; first += simulator.lanes) {
    const count = Math.min(simulator.lanes, stimuli.count - first);
    stimuli.load(simulator, first, count);
    copyInputs(simulator, circuit.inputCount, holds, first, count);
    simulator.simulateGood(count);
    copyDetections(simulator, simulator.detect(listed), observed, first, count);
    control.onProgress?.({ stage: 'simulate', done: first + count, total: stimuli.count, patterns: first + count });
    await nextTurn();
  }
  for (let gate = circuit.inputCount; gate < circuit.gateCount; gate++) evaluate(circuit, gate, holds);
  return { holds, observed, exposed: measure === 'necessary' ? necessaryAssignmentsMet(circuit, holds) : observed };
}

/** Fault `gate * 2 + value` forces just that. Those of an output gate, which drives no net, have no case. */
export function netStuckAtFaults(circuit: GateGraph): FaultList {
  const builder = new FaultListBuilder();
  for (let literal = 0; literal < circuit.gateCount * 2; literal++) {
    if (!(circuit.kind[literal >> 1] & GateFlag.Output)) {
      builder.force(literal >> 1, literal & 1);
      builder.endCase();
    }
    builder.endFault();
  }
  return builder.finish();
}

function copyInputs(
  simulator: BlockSimulator,
  inputCount: number,
  holds: VectorSets,
  first: number,
  count: number,
): void {
  const { inputOnes, inputUnknown, words } = simulator;
  for (let word = 0; word * 32 < count; word++) {
    const inUse = rangeMask(word, 0, count);
    for (let input = 0; input < inputCount; input++) {
      const known = inUse & ~inputUnknown[input * words + word];
      const at = input * 2 * holds.words + first / 32 + word;
      holds.bits[at] = known & ~inputOnes[input * words + word];
      holds.bits[at + holds.words] = known & inputOnes[input * words + word];
    }
  }
}

function copyDetections(
  simulator: BlockSimulator,
  detected: number,
  sets: VectorSets,
  first: number,
  count: number,
): void {
  const { detectedFaults, detectedLanes, words } = simulator;
  for (let index = 0; index < detected; index++) {
    const start = detectedFaults[index] * sets.words + (first >> 5);
    for (let word = 0; word * 32 < count; word++) sets.bits[start + word] = detectedLanes[index * words + word];
  }
}

/** Fills a gate's two rows from those of its inputs. */
function evaluate({ kind, faninStart, fanin }: GateGraph, gate: number, holds: VectorSets): void {
  const { bits, words, vectorCount } = holds;
  const high = (gate * 2 + 1 - (kind[gate] & GateFlag.InvertOutput)) * words;
  const low = (gate * 2 + (kind[gate] & GateFlag.InvertOutput)) * words;
  const isParity = (kind[gate] & GateFlag.Parity) !== 0;
  const neutral = isParity ? low : high;
  bits.fill(-1, neutral, neutral + words);
  bits[neutral + words - 1] = rangeMask(words - 1, 0, vectorCount);
  for (let pin = faninStart[gate]; pin < faninStart[gate + 1]; pin++) {
    const literal = fanin[pin] * 2 + controllingValue(kind[gate]);
    const pinLow = literal * words;
    const pinHigh = (literal ^ 1) * words;
    for (let word = 0; word < words; word++) {
      const wasLow = bits[low + word];
      const wasHigh = bits[high + word];
      const isLow = bits[pinLow + word];
      const isHigh = bits[pinHigh + word];
      bits[low + word] = isParity ? (wasLow & isLow) | (wasHigh & isHigh) : wasLow | isLow;
      bits[high + word] = isParity ? (wasLow & isHigh) | (wasHigh & isLow) : wasHigh & isHigh;
    }
  }
}

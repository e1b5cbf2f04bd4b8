// A net's necessary assignments are the side-input values along its path to the next stem or output.
import { controllingValue, fanoutCount, GateFlag, type GateGraph } from '../../design/circuit/gate-graph.js';
import { VectorSets } from './vector-sets.js';

/** By literal: where the net has the other value, and its necessary assignments are met. */
export function necessaryAssignmentsMet(circuit: GateGraph, holds: VectorSets): VectorSets {
  const { words, vectorCount } = holds;
  const paths = openPaths(circuit, holds);
  const exposed = new VectorSets(holds.rowCount, vectorCount);
  for (let literal = 0; literal < holds.rowCount; literal++) {
    for (let word = 0; word < words; word++) {
      const isOpen = paths.bits[(literal >> 1) * words + word];
      exposed.bits[literal * words + word] = holds.bits[(literal ^ 1) * words + word] & isOpen;
    }
  }
  return exposed;
}

function openPaths(circuit: GateGraph, holds: VectorSets): VectorSets {
  const paths = new VectorSets(circuit.gateCount, holds.vectorCount);
  for (let gate = circuit.gateCount - 1; gate >= 0; gate--) {
    if (circuit.kind[gate] & GateFlag.Output || fanoutCount(circuit, gate) > 1) paths.row(gate).fill(-1);
    handDown(circuit, gate, holds, paths);
  }
  return paths;
}

/** Extends a gate's path to its inputs. Those that are stems start a path afresh when their turn comes. */
function handDown({ kind, faninStart, fanin }: GateGraph, gate: number, holds: VectorSets, paths: VectorSets): void {
  const { words } = holds;
  const passing = 1 - controllingValue(kind[gate]);
  const canBlock = kind[gate] & GateFlag.Parity ? 0 : -1;
  for (let word = 0; word < words; word++) {
    // Counting blockers up to two keeps a wide gate linear in its pins.
    let blockedOnce = 0;
    let blockedTwice = 0;
    for (let pin = faninStart[gate]; pin < faninStart[gate + 1]; pin++) {
      const blocks = canBlock & ~holds.bits[(fanin[pin] * 2 + passing) * words + word];
      blockedTwice |= blockedOnce & blocks;
      blockedOnce |= blocks;
    }
    const isOpen = paths.bits[gate * words + word] & ~blockedTwice;
    for (let pin = faninStart[gate]; pin < faninStart[gate + 1]; pin++) {
      const blocks = ~holds.bits[(fanin[pin] * 2 + passing) * words + word];
      paths.bits[fanin[pin] * words + word] = isOpen & (~blockedOnce | blocks);
    }
  }
}

// Small seeded machines, with faults of every shape.

import { Random } from '../../../src/base/util/random.js';
import { GateFlag } from '../../../src/design/circuit/gate-graph.js';
import type { ScanView } from '../../../src/design/circuit/scan-cut.js';
import { viewOf } from '../../../src/design/circuit/structure.js';
import type { FaultList } from '../../../src/faults/lists/fault-list.js';
import { BRIDGE_KINDS } from '../../../src/faults/models/bridge/bridge.js';
import { bridgeLister } from '../../../src/faults/models/bridge/chosen.js';
import { parseCircuit } from '../../../src/index.js';
import { everyStuckAt, randomFaults } from '../../support/random-circuits.js';

const GATES = ['AND', 'AND', 'NAND', 'OR', 'OR', 'NOR', 'XOR', 'XNOR', 'NOT'];

export interface RandomMachine {
  readonly view: ScanView;
  readonly isScanned: Uint8Array;
  readonly faults: FaultList;
  readonly frames: number;
}

/** Few inputs and outputs for the state, so that many states cannot be reached and many effects die in it. */
export function randomMachine(seed: number): RandomMachine {
  const random = new Random(seed, 3);
  const inputs = 1 + random.below(2);
  const flipFlops = 1 + Math.max(random.below(4), random.below(4));
  const sources = inputs + flipFlops;
  const nets = sources + 3 + random.below(10);
  const lines = [`OUTPUT(n${nets - 1})`];
  if (random.below(4) === 0) lines.push(`OUTPUT(n${random.below(nets - 1)})`);
  // Half of the machines are close to a pipeline: a flip-flop reads an early net, and is read late.
  const dataLimit = random.below(2) ? nets : sources + 3;
  for (let net = 0; net < nets; net++) {
    if (net < inputs) lines.push(`INPUT(n${net})`);
    else if (net < sources) lines.push(`n${net} = DFF(n${random.below(dataLimit)})`);
    else if (random.below(40) === 0) lines.push(`n${net} = ${random.below(2) ? 'vdd' : 'gnd'}`);
    else {
      const type = GATES[random.below(GATES.length)];
      const operand = (): string => `n${random.below(3) ? random.below(net) : net - 1}`;
      const operands = Array.from({ length: type === 'NOT' ? 1 : 2 + Number(random.below(4) === 0) }, operand);
      lines.push(`n${net} = ${type}(${operands.join(', ')})`);
    }
  }
  const view = viewOf(parseCircuit(lines.join('\n')));
  const isPartial = random.below(4) === 0;
  const isScanned = Uint8Array.from({ length: flipFlops }, () => Number(isPartial && random.below(3) === 0));
  return { view, isScanned, faults: someFaults(view, random), frames: [0, 1, 1, 2, 2, 3][random.below(6)] };
}

function someFaults(view: ScanView, random: Random): FaultList {
  const { circuit } = view;
  const model = random.below(3);
  if (model === 0) return everyStuckAt(circuit);
  if (model === 1) return randomFaults(circuit, random.bits(), 60);
  const nets = [...circuit.kind.keys()].filter((gate) => !(circuit.kind[gate] & GateFlag.Output));
  const bridges = Array.from({ length: 80 }, () => ({
    a: nets[random.below(nets.length)],
    b: nets[random.below(nets.length)],
    kind: BRIDGE_KINDS[random.below(BRIDGE_KINDS.length)],
  })).filter(({ a, b }) => a !== b);
  return bridgeLister(view)(bridges).list;
}

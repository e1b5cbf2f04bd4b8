// Small seeded circuits and fault lists, rich in the shapes that shortcuts get wrong: repeated pins, wide XORs,
// constants, chains of inverters, dangling gates, outputs that fan out and inputs that are outputs.

import { Random } from '../../src/base/util/random.js';
import { GateGraphBuilder } from '../../src/design/circuit/builder.js';
import { GateFlag, type GateGraph } from '../../src/design/circuit/gate-graph.js';
import { type FaultList, FaultListBuilder } from '../../src/faults/lists/fault-list.js';

export interface CircuitSize {
  /** Default 6. */
  readonly maxInputs?: number;
  /** Default 24. */
  readonly maxGates?: number;
}

const KIND = {
  AND: 0,
  NAND: GateFlag.InvertOutput,
  OR: GateFlag.InvertInputs | GateFlag.InvertOutput,
  NOR: GateFlag.InvertInputs,
  XOR: GateFlag.Parity,
  XNOR: GateFlag.Parity | GateFlag.InvertOutput,
  BUFF: 0,
  NOT: GateFlag.InvertOutput,
  vdd: 0,
  gnd: GateFlag.InvertOutput,
};
type GateType = keyof typeof KIND;

/** Nets are numbered: the inputs, then the gates. */
interface Netlist {
  readonly inputCount: number;
  readonly gates: { type: GateType; operands: number[] }[];
  readonly outputs: number[];
}

function pick<T>(random: Random, items: ArrayLike<T>): T {
  return items[random.below(items.length)];
}

function randomGate(random: Random, netCount: number): Netlist['gates'][number] {
  // Recent nets make depth, and the others make reconvergence.
  const operand = (): number => netCount - 1 - random.below(random.below(2) ? Math.min(3, netCount) : netCount);
  const shape = random.below(24);
  if (shape === 0) return { type: pick<GateType>(random, ['vdd', 'gnd']), operands: [] };
  if (shape < 7) return { type: pick<GateType>(random, ['BUFF', 'NOT', 'NOT']), operands: [operand()] };
  return {
    type: pick<GateType>(random, ['AND', 'NAND', 'OR', 'NOR', 'XOR', 'XNOR']),
    operands: Array.from({ length: pick(random, [1, 2, 2, 2, 2, 2, 2, 3, 3, 4, 5]) }, operand),
  };
}

function randomNetlist(seed: number, { maxInputs = 6, maxGates = 24 }: CircuitSize): Netlist {
  const random = new Random(seed);
  const inputCount = 1 + Math.max(random.below(maxInputs), random.below(maxInputs));
  const gates = Array.from({ length: 1 + random.below(maxGates) }, (_, gate) => randomGate(random, inputCount + gate));
  const used = new Set(gates.flatMap((gate) => gate.operands));
  const last = inputCount + gates.length - 1;
  const outputs: number[] = [];
  for (let net = 0; net <= last; net++) {
    if (net === last || random.below(10) < (used.has(net) ? 1 : 8)) outputs.push(net);
  }
  return { inputCount, gates, outputs };
}

export function randomCircuit(seed: number, size: CircuitSize = {}): GateGraph {
  const { inputCount, gates, outputs } = randomNetlist(seed, size);
  const builder = new GateGraphBuilder(inputCount);
  for (const { type, operands } of gates) {
    for (const net of operands) builder.addPin(net);
    builder.addGate(KIND[type]);
  }
  return builder.finish(
    Int32Array.from(outputs, (net) => {
      builder.addPin(net);
      return builder.addGate(GateFlag.Output);
    }),
  );
}

/** The circuit that `randomCircuit` gives for the same arguments. Gate `k` drives the net `nk`. */
export function randomBench(seed: number, size: CircuitSize = {}): string {
  const { inputCount, gates, outputs } = randomNetlist(seed, size);
  const lines = [
    ...Array.from({ length: inputCount }, (_, net) => `INPUT(n${net})`),
    ...outputs.map((net) => `OUTPUT(n${net})`),
    ...gates.map(({ type, operands }, gate) => {
      const pins = operands.length === 0 ? '' : `(${operands.map((net) => `n${net}`).join(', ')})`;
      return `n${inputCount + gate} = ${type}${pins}`;
    }),
  ];
  return `${lines.join('\n')}\n`;
}

/** Both stuck-at faults of every net and pin. Fault `site * 2 + value` forces just that. */
export function everyStuckAt(circuit: GateGraph): FaultList {
  const builder = new FaultListBuilder();
  for (let force = 0; force < (circuit.gateCount + circuit.fanin.length) * 2; force++) {
    builder.force(force >> 1, force & 1);
    builder.endCase();
    builder.endFault();
  }
  return builder.finish();
}

/** Faults with up to three cases, each with up to three conditions and up to four sites. Some are guarded. */
export function randomFaults(circuit: GateGraph, seed: number, faultCount = 20): FaultList {
  const random = new Random(seed, 1);
  const builder = new FaultListBuilder();
  for (let fault = 0; fault < faultCount; fault++) {
    for (let cases = pick(random, [0, 1, 1, 1, 1, 1, 1, 2, 2, 3]); cases > 0; cases--) {
      for (let conditions = pick(random, [0, 0, 0, 1, 1, 2, 3]); conditions > 0; conditions--) {
        builder.require(random.below(circuit.gateCount), random.below(2));
      }
      for (const site of randomSites(circuit, random)) builder.force(site, random.below(2));
      builder.endCase(random.below(3) === 0);
    }
    builder.endFault();
  }
  return builder.finish();
}

/** Often neighbours, so that one site lies just downstream of another. */
function randomSites(circuit: GateGraph, random: Random): Set<number> {
  const { gateCount, fanin, fanoutStart, fanoutPin, pinGate, kind } = circuit;
  const sites = new Set<number>();
  const anySite = (): number => random.below(gateCount + fanin.length);
  function downstream(site: number): number {
    if (site >= gateCount) return pinGate[site - gateCount];
    const sinks = fanoutPin.subarray(fanoutStart[site], fanoutStart[site + 1]);
    return sinks.length === 0 ? anySite() : gateCount + pick(random, sinks);
  }
  let site = anySite();
  for (let count = pick(random, [1, 1, 1, 2, 2, 3, 4]); count > 0; count--) {
    // An output gate drives no net of the design.
    while (site < gateCount && kind[site] & GateFlag.Output) site = anySite();
    sites.add(site);
    site = pick(random, [anySite(), anySite(), downstream(site), downstream(downstream(site))]);
  }
  return sites;
}

/** Rows of 0 and 1, with about `unknownPercent` of the bits X. */
export function randomVectors(inputCount: number, count: number, seed: number, unknownPercent = 0): Uint8Array[] {
  const random = new Random(seed, 2);
  return Array.from({ length: count }, () =>
    Uint8Array.from({ length: inputCount }, () => (random.below(100) < unknownPercent ? 2 : random.below(2))),
  );
}

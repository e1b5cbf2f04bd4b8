// Three-valued logic for a two-valued engine. Each gate that an unknown reaches becomes two rails, "is 1" and "is 0".
// An output there becomes two alarms that are 0 in the good circuit, and 1 where a fault turns one definite value
// into the other. So a difference at an output is a detection whatever the unknowns are.
import { GateGraphBuilder } from '../../design/circuit/builder.js';
import { controllingValue, GateFlag, type GateGraph, siteGate } from '../../design/circuit/gate-graph.js';
import { fanoutCone } from '../../design/circuit/reach.js';
import { type FaultList, forcedSite, mapCases, unknownAt } from '../../faults/lists/fault-list.js';

const NEVER = GateFlag.InvertOutput;
const OR = GateFlag.InvertInputs | GateFlag.InvertOutput;

/** What sets off an alarm: the opposite value, or any loss of the fault-free one, to X too. */
export type Alarm = 'opposite' | 'lost';

/** Keeps the first `freeCount` inputs, and takes the others as unknown. Pins, but no whole nets, may be forced unknown. */
export function onRails(
  source: GateGraph,
  faults: FaultList,
  freeCount: number,
  alarm: Alarm = 'opposite',
): { circuit: GateGraph; faults: FaultList } {
  const firstUnknown = unknownAt(source, 0) * 2;
  const doubtful = faults.forces
    .filter((force) => force >= firstUnknown)
    .map((force) => siteGate(source, forcedSite(source, force).site));
  if (source.inputCount === freeCount && doubtful.length === 0) return { circuit: source, faults };
  const rails = new Rails(source, freeCount, doubtful);
  const circuit = rails.build(alarm);
  const { gateCount } = source;
  return {
    circuit,
    faults: mapCases(faults, (builder, conditions, forces) => {
      for (const code of conditions) {
        if (rails.isDouble[code >> 1]) builder.require(rails.gateRail[code], 1);
        else builder.require(rails.gateRail[code | 1], code & 1);
      }
      for (const force of forces) {
        const [code, isUnknown] = [force % firstUnknown, force >= firstUnknown];
        for (let rail = 1; rail >= 1 - rails.isDouble[siteGate(source, code >> 1)]; rail--) {
          const place = (code & ~1) + rail;
          const pin = rails.pinRail[place - gateCount * 2];
          const site = code >> 1 < gateCount ? rails.gateRail[place] : pin < 0 ? ~pin : circuit.gateCount + pin;
          builder.force(site, Number(!isUnknown && rail === (code & 1)));
        }
      }
    }),
  };
}

class Rails {
  readonly isDouble: Uint8Array;
  /** By `gate * 2 + value`: the gate that says it has the value. For a single gate, that of 0 is made when needed. */
  readonly gateRail: Int32Array;
  /** The same by pin: the pin that carries the rail, or the complement (`~`) of a buffer that does. */
  readonly pinRail: Int32Array;
  private readonly gates: GateGraphBuilder;

  constructor(
    private readonly source: GateGraph,
    private readonly freeCount: number,
    doubtful: Int32Array,
  ) {
    const unknownInputs = Array.from({ length: source.inputCount - freeCount }, (_, at) => freeCount + at);
    this.isDouble = fanoutCone(source, [...unknownInputs, ...doubtful]);
    this.gateRail = new Int32Array(source.gateCount * 2).fill(-1);
    this.pinRail = new Int32Array(source.fanin.length * 2);
    this.gates = new GateGraphBuilder(freeCount);
  }

  build(alarm: Alarm): GateGraph {
    const { source, gates, gateRail, isDouble } = this;
    const { gateCount, inputCount, kind } = source;
    for (let gate = 0; gate < gateCount; gate++) {
      if (gate < this.freeCount) gateRail[gate * 2 + 1] = gate;
      else if (gate < inputCount) gateRail.set([gates.add(NEVER), gates.add(NEVER)], gate * 2);
      else if (!isDouble[gate]) gateRail[gate * 2 + 1] = this.overPins(gate, 1, kind[gate]);
      else if (kind[gate] & GateFlag.Parity) this.addParity(gate);
      else this.addAnd(gate);
    }
    const outputs = [...source.outputs].flatMap((gate) => {
      if (!isDouble[gate]) return gateRail[gate * 2 + 1];
      return [0, 1].map((value) => {
        const expected = gates.add(GateFlag.Mirror, gateRail[gate * 2 + value]);
        const wrong =
          alarm === 'lost'
            ? gates.add(GateFlag.InvertOutput, gateRail[gate * 2 + value])
            : gateRail[gate * 2 + 1 - value];
        return gates.add(GateFlag.Output, gates.add(0, expected, wrong));
      });
    });
    const responseBits = [...source.outputs].flatMap((gate, at) => {
      const bit = source.responseBits?.[at] ?? at;
      return isDouble[gate] ? [bit, bit] : bit;
    });
    return { ...gates.finish(Int32Array.from(outputs)), responseBits: Int32Array.from(responseBits) };
  }

  private rail(gate: number, value: number): number {
    if (this.gateRail[gate * 2 + value] < 0)
      this.gateRail[gate * 2] = this.gates.add(GateFlag.InvertOutput, this.gateRail[gate * 2 + 1]);
    return this.gateRail[gate * 2 + value];
  }

  /** A gate of this kind over one rail of each input. */
  private overPins(gate: number, value: number, kind: number): number {
    const { faninStart, fanin } = this.source;
    for (let pin = faninStart[gate]; pin < faninStart[gate + 1]; pin++) this.rail(fanin[pin], value);
    for (let pin = faninStart[gate]; pin < faninStart[gate + 1]; pin++) {
      this.pinRail[pin * 2 + value] = this.gates.pinCount;
      this.gates.addPin(this.rail(fanin[pin], value));
    }
    return this.gates.addGate(kind);
  }

  private addAnd(gate: number): void {
    const kind = this.source.kind[gate];
    const decided = gate * 2 + (kind & GateFlag.InvertOutput);
    this.gateRail[decided] = this.overPins(gate, controllingValue(kind), OR);
    this.gateRail[decided ^ 1] = this.overPins(gate, controllingValue(kind) ^ 1, 0);
  }

  private addParity(gate: number): void {
    const { gates, pinRail } = this;
    const { kind, faninStart, fanin } = this.source;
    let sum: number[] = [];
    for (let pin = faninStart[gate]; pin < faninStart[gate + 1]; pin++) {
      const term = [0, 1].map((value) => gates.add(0, this.rail(fanin[pin], value)));
      pinRail.set([~term[0], ~term[1]], pin * 2);
      const [zero, one] = sum;
      sum =
        sum.length === 0
          ? term
          : [0, 1].map((value) => gates.add(OR, gates.add(0, zero, term[value]), gates.add(0, one, term[value ^ 1])));
    }
    // Buffers of its own, so that a fault on the gate is not one on its only pin.
    for (const value of [0, 1])
      this.gateRail[gate * 2 + (value ^ (kind[gate] & GateFlag.InvertOutput))] = gates.add(0, sum[value]);
  }
}

import { IntList } from '../../base/util/arrays.js';
import { GateGraphBuilder } from '../circuit/builder.js';
import { GateFlag } from '../circuit/gate-flag.js';
import { Bit, type GateGraph, pinSite, siteGate } from '../circuit/gate-graph.js';
import { NO_GATE } from './registers.js';

/** The design's logic at one moment. It may hold only some of the gates. */
export interface Frame {
  /** By input of the design: what drives it. A fault on the input's net acts after this. */
  readonly sources: number[];
  /** By gate of the design: its copy, which has the same pins in the same order, or `NO_GATE`. */
  readonly copies: Int32Array;
}

/** Given the gate that drives a site, returns the one to read in its place. */
type Through = (site: number, gate: number) => number;

const LOGIC_FLAGS = GateFlag.InvertInputs | GateFlag.InvertOutput | GateFlag.Parity;

/** Builds a circuit out of copies of another. Its inputs are the free bits, and after them the unknown values. */
export class FrameBuilder {
  readonly gates: GateGraphBuilder;
  /** How many unknowns were asked for. Past `unknownCount` they are mere stand-ins, so the circuit must be built again. */
  unknownsUsed = 0;
  private readonly constants: readonly number[];

  constructor(
    private readonly design: GateGraph,
    private readonly freeCount: number,
    private readonly unknownCount: number,
  ) {
    this.gates = new GateGraphBuilder(freeCount + unknownCount);
    this.constants = [this.gates.add(GateFlag.InvertOutput), this.gates.add(0)];
  }

  /** A gate that has this `Bit`. Each unknown is a new one. */
  bit(value: number): number {
    if (value < Bit.Unknown) return this.constants[value];
    return this.unknownsUsed++ < this.unknownCount ? this.freeCount + this.unknownsUsed - 1 : this.gates.add(0);
  }

  /** A frame with the `needed` gates, or with all. */
  frame(sources: number[], bases: readonly Frame[] = [], needed?: Uint8Array, through?: Through): Frame {
    const frame = emptyFrame(this.design, sources);
    this.extend(frame, bases, needed, through);
    return frame;
  }

  /** Adds the `needed` gates, which must hold their own fanin cones. A gate that a base has with the same inputs is shared. */
  extend(
    { sources, copies }: Frame,
    bases: readonly Frame[],
    needed?: Uint8Array,
    through: Through = (_, gate) => gate,
  ): void {
    const { gateCount, inputCount, kind, faninStart, fanin } = this.design;
    const { gates } = this;
    const drivers = new IntList();
    for (let gate = 0; gate < gateCount; gate++) {
      if (copies[gate] !== NO_GATE || needed?.[gate] === 0) continue;
      for (let at = 0; at < bases.length && copies[gate] === NO_GATE; at++) {
        const base = bases[at];
        let isShared = gate >= inputCount || sources[gate] === base.sources[gate];
        for (let pin = faninStart[gate]; isShared && pin < faninStart[gate + 1]; pin++)
          isShared = copies[fanin[pin]] === base.copies[fanin[pin]];
        if (isShared) copies[gate] = base.copies[gate];
      }
      if (copies[gate] !== NO_GATE) continue;
      drivers.clear();
      if (gate < inputCount) drivers.push(sources[gate]);
      for (let pin = faninStart[gate]; pin < faninStart[gate + 1]; pin++)
        drivers.push(through(gateCount + pin, copies[fanin[pin]]));
      for (let at = 0; at < drivers.length; at++) gates.addPin(drivers.items[at]);
      copies[gate] = through(gate, gates.addGate(kind[gate] & LOGIC_FLAGS));
    }
  }

  // These gates are no fault's site, so constants can be folded away.

  not(gate: number): number {
    return this.constants[1 - this.constants.indexOf(gate)] ?? this.gates.add(GateFlag.InvertOutput, gate);
  }

  and(...gates: number[]): number {
    return this.join(gates, 0);
  }

  or(...gates: number[]): number {
    return this.join(gates, 1);
  }

  /** For any number of gates: their AND if 0 decides, and their OR if 1 does. */
  join(gates: readonly number[], deciding: number): number {
    if (gates.includes(this.constants[deciding])) return this.constants[deciding];
    const open = [...new Set(gates)].filter((gate) => gate !== this.constants[1 - deciding]);
    if (open.length <= 1) return open[0] ?? this.constants[1 - deciding];
    for (const gate of open) this.gates.addPin(gate);
    return this.gates.addGate(deciding ? GateFlag.InvertInputs | GateFlag.InvertOutput : 0);
  }

  /** Unknown while `select` is, even if both values agree: a late clock edge would load data that has changed meanwhile. */
  choose(select: number, ifOne: number, ifZero: number): number {
    if (this.constants.includes(select)) return select === this.constants[1] ? ifOne : ifZero;
    const other = this.not(select);
    return this.or(this.and(select, ifOne), this.and(other, ifZero), this.and(select, other));
  }
}

export function emptyFrame({ gateCount }: GateGraph, sources: number[]): Frame {
  return { sources, copies: new Int32Array(gateCount).fill(NO_GATE) };
}

/** The copy of one of the design's sites, in the circuit that was built, or `NO_GATE`. */
export function siteInFrame(design: GateGraph, circuit: GateGraph, { copies }: Frame, site: number): number {
  const gate = siteGate(design, site);
  if (site < design.gateCount || copies[gate] === NO_GATE) return copies[gate];
  return pinSite(circuit, circuit.faninStart[copies[gate]] + site - design.gateCount - design.faninStart[gate]);
}

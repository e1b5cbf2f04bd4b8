import { IntList } from '../../base/util/arrays.js';
import { GateGraphBuilder } from '../circuit/builder.js';
import { GateFlag, type GateGraph, pinSite, siteGate } from '../circuit/gate-graph.js';

/** The design's logic at one moment. */
export interface Frame {
  /** By input of the design: what drives it. A fault on the input's net acts after this. */
  readonly sources: readonly number[];
  /** By gate of the design: its copy, which has the same pins in the same order. */
  readonly copies: Int32Array;
}

const LOGIC_FLAGS = GateFlag.InvertInputs | GateFlag.InvertOutput | GateFlag.Parity;

/** Builds a circuit out of copies of another. Its inputs are the free bits, and after them the unknown values. */
export class FrameBuilder {
  readonly gates: GateGraphBuilder;
  private readonly constants: readonly number[];
  private nextUnknown: number;

  constructor(
    private readonly design: GateGraph,
    freeCount: number,
    unknownCount: number,
  ) {
    this.gates = new GateGraphBuilder(freeCount + unknownCount);
    this.constants = [this.gates.add(GateFlag.InvertOutput), this.gates.add(0)];
    this.nextUnknown = freeCount;
  }

  /** A gate that has this `Bit`. Each unknown is a new one. */
  bit(value: number): number {
    return this.constants[value] ?? this.nextUnknown++;
  }

  /**
   * With a `base`, whatever the changed sources do not reach is shared with it. `through` may put gates on a site: it is
   * given the gate that drives the site, and returns the one to read in its place.
   */
  frame(sources: readonly number[], base?: Frame, through = (_site: number, gate: number): number => gate): Frame {
    const { gateCount, inputCount, kind, faninStart, fanin } = this.design;
    const { gates } = this;
    const drivers = new IntList();
    const copies = base?.copies.slice() ?? new Int32Array(gateCount);
    for (let input = 0; input < inputCount; input++) {
      if (sources[input] !== base?.sources[input]) copies[input] = through(input, gates.add(0, sources[input]));
    }
    for (let gate = inputCount; gate < gateCount; gate++) {
      let isShared = base !== undefined;
      for (let pin = faninStart[gate]; isShared && pin < faninStart[gate + 1]; pin++) {
        isShared = copies[fanin[pin]] === base?.copies[fanin[pin]];
      }
      if (isShared) continue;
      drivers.clear();
      for (let pin = faninStart[gate]; pin < faninStart[gate + 1]; pin++)
        drivers.push(through(gateCount + pin, copies[fanin[pin]]));
      for (let at = 0; at < drivers.length; at++) gates.addPin(drivers.items[at]);
      copies[gate] = through(gate, gates.addGate(kind[gate] & LOGIC_FLAGS));
    }
    return { sources, copies };
  }

  not(gate: number): number {
    return this.gates.add(GateFlag.InvertOutput, gate);
  }

  and(...gates: number[]): number {
    return this.gates.add(0, ...gates);
  }

  or(...gates: number[]): number {
    return this.gates.add(GateFlag.InvertInputs | GateFlag.InvertOutput, ...gates);
  }
}

/** The copy of one of the design's sites, in the circuit that was built. */
export function siteInFrame(design: GateGraph, circuit: GateGraph, { copies }: Frame, site: number): number {
  if (site < design.gateCount) return copies[site];
  const gate = siteGate(design, site);
  return pinSite(circuit, circuit.faninStart[copies[gate]] + site - design.gateCount - design.faninStart[gate]);
}

// The gates around a case, nearest first.
import { type GateGraph, siteGate } from '../../design/circuit/gate-graph.js';
import type { Problem } from '../../faults/lists/fault-list.js';

/** A circuit, perhaps one that is being edited. */
export interface Graph {
  readonly circuit: GateGraph;
  /** In place of the circuit's. */
  readonly kind?: Uint8Array;
  /** By pin: 1 if it is gone. */
  readonly isCut?: Uint8Array;
}

export interface Reach {
  /** In topological order. */
  readonly gates: Int32Array;
  /** False if the limit cut the walk short. */
  readonly isWhole: boolean;
}

/** Walks breadth first in one direction, at a cost that depends only on what it reaches. */
export class Walker {
  private readonly stamps: Int32Array;
  private stamp = 0;

  constructor(
    gateCount: number,
    private readonly start: Int32Array,
    /** -1 where the edge is cut. */
    private readonly neighbour: (at: number) => number,
  ) {
    this.stamps = new Int32Array(gateCount);
  }

  static forward({ circuit, isCut }: Graph): Walker {
    const { gateCount, fanoutStart, fanoutPin, pinGate } = circuit;
    return new Walker(gateCount, fanoutStart, (at) => (isCut?.[fanoutPin[at]] ? -1 : pinGate[fanoutPin[at]]));
  }

  static backward({ circuit, isCut }: Graph): Walker {
    return new Walker(circuit.gateCount, circuit.faninStart, (pin) => (isCut?.[pin] ? -1 : circuit.fanin[pin]));
  }

  neighbours(gate: number): number[] {
    const found: number[] = [];
    for (let at = this.start[gate]; at < this.start[gate + 1]; at++) found.push(this.neighbour(at));
    return found.filter((it) => it >= 0);
  }

  /** Always holds the roots, even if they are more than `limit`. */
  walk(roots: Iterable<number>, limit: number): Reach {
    const { stamps, start } = this;
    const stamp = ++this.stamp;
    const gates = [...new Set(roots)];
    let isWhole = true;
    for (const gate of gates) stamps[gate] = stamp;
    for (let index = 0; index < gates.length && isWhole; index++) {
      for (let at = start[gates[index]]; at < start[gates[index] + 1] && isWhole; at++) {
        const next = this.neighbour(at);
        if (next < 0 || stamps[next] === stamp) continue;
        isWhole = gates.length < limit;
        if (!isWhole) break;
        stamps[next] = stamp;
        gates.push(next);
      }
    }
    return { gates: Int32Array.from(gates).sort(), isWhole };
  }

  /** Whether the last walk reached a gate. */
  has(gate: number): boolean {
    return this.stamps[gate] === this.stamp;
  }
}

export interface Parts {
  readonly forces: number[];
  readonly conditions: number[];
  /** For each force, the first gate that it can change. */
  readonly siteGates: number[];
}

/** What the cases from `first` up to `end` force and require. */
export function partsOf({ circuit, faults }: Problem, first: number, end: number): Parts {
  const forces = [...faults.forces.subarray(faults.forceStart[first], faults.forceStart[end])];
  const conditions = [...faults.conditions.subarray(faults.conditionStart[first], faults.conditionStart[end])];
  return { forces, conditions, siteGates: forces.map((force) => siteGate(circuit, force >> 1)) };
}

/** The gates whose fault-free values decide whether a case is detected within a cone. */
export function rootsOf(cone: Reach, { conditions }: Parts): number[] {
  return [...cone.gates, ...conditions.map((condition) => condition >> 1)];
}

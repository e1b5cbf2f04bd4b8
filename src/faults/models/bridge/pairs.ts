// The bridges of a circuit for which there is no list: all pairs of nets, or a sample of them.

import { InputError } from '../../../base/io/errors.js';
import { type GateGraph, isNet } from '../../../design/circuit/gate-graph.js';
import type { NamedFaults } from '../../lists/named-faults.js';
import { chooseIndices, type Sample, shuffledIndices } from '../../lists/sample.js';
import type { SiteNames } from '../../lists/sites.js';
import { type Bridge, bridgeFaults, expandPair, type PairKind } from './bridge.js';
import { Reachability } from './feedback.js';

export interface PairChoice {
  readonly kind: PairKind;
  /** Whether to keep the pairs that close a loop. */
  readonly feedback: boolean;
  readonly sample?: Sample;
}

/** The most bridges that are gone through one by one. */
const MAX_ENUMERATED = 1_000_000;

export function pairFaults(circuit: GateGraph, sites: SiteNames, choice: PairChoice): NamedFaults {
  const { bridges, population } = choosePairs(circuit, choice);
  return { ...bridgeFaults(circuit, bridges, sites), ...(population !== undefined && { population }) };
}

export function choosePairs(
  circuit: GateGraph,
  { kind, feedback, sample }: PairChoice,
): { bridges: Iterable<Bridge>; population?: number } {
  const all = new AllBridges(circuit, kind);
  if (!sample && all.count > MAX_ENUMERATED) {
    throw new InputError(
      `the circuit has ${all.count} bridges, and at most ${MAX_ENUMERATED} are enumerated: ` +
        'take a sample with --sample N, or give a list with --faults FILE, which "dchain rank" can write',
    );
  }
  const { indices, population } = feedback
    ? { indices: chooseIndices(all.count, sample), population: all.count }
    : chooseLoopFree(all, new Reachability(circuit), sample);
  return {
    bridges: all.each(indices),
    ...(sample && population !== undefined && { population }),
  };
}

interface Chosen {
  readonly indices: Float64Array;
  readonly population?: number;
}

function chooseLoopFree(all: AllBridges, reachability: Reachability, sample: Sample | undefined): Chosen {
  function isLoopFree(index: number): boolean {
    const { a, b } = all.at(index);
    return !reachability.isFeedback(a, b);
  }
  if (!sample || all.count <= MAX_ENUMERATED) {
    const loopFree = chooseIndices(all.count).filter(isLoopFree);
    return { indices: chooseIndices(loopFree.length, sample).map((at) => loopFree[at]), population: loopFree.length };
  }
  const indices: number[] = [];
  let rejected = 0;
  for (const index of shuffledIndices(all.count, sample.seed)) {
    if (isLoopFree(index)) indices.push(index);
    else if (++rejected > MAX_ENUMERATED + 2 * sample.size) {
      throw new InputError(`too few pairs are free of feedback: only ${indices.length} of ${sample.size} were found`);
    }
    if (indices.length === sample.size) break;
  }
  return { indices: Float64Array.from(indices).sort() };
}

/** Numbers every bridge of a circuit without storing any. */
class AllBridges {
  readonly count: number;
  private readonly nets: Int32Array;
  private readonly perPair: number;

  constructor(
    circuit: GateGraph,
    private readonly kind: PairKind,
  ) {
    this.nets = Int32Array.from(circuit.kind.keys()).filter((gate) => isNet(circuit.kind[gate]));
    this.perPair = expandPair(0, 1, kind).length;
    this.count = pairsAmong(this.nets.length) * this.perPair;
  }

  at(index: number): Bridge {
    const pair = Math.floor(index / this.perPair);
    let later = Math.ceil(Math.sqrt(2 * pair)) + 1;
    while (pairsAmong(later) > pair) later--;
    return expandPair(this.nets[pair - pairsAmong(later)], this.nets[later], this.kind)[index % this.perPair];
  }

  *each(indices: Float64Array): Generator<Bridge> {
    for (const index of indices) yield this.at(index);
  }
}

function pairsAmong(count: number): number {
  return (count * (count - 1)) / 2;
}

// The bridges of a circuit for which there is no list: all pairs of nets, or a sample of them.

import { InputError } from '../../../base/io/errors.js';
import { type GateGraph, isNet } from '../../../design/circuit/gate-graph.js';
import { chooseIndices, drawSample, type Sample, shuffledIndices } from '../../lists/sample.js';
import { type Indexed, indexed, picked } from '../../model.js';
import { type Bridge, expandPair, type PairKind } from './bridge.js';
import type { Reachability } from './feedback.js';

/** The most bridges that are gone through one by one. */
const MAX_ENUMERATED = 1_000_000;

/** Numbers every bridge of a circuit without storing any. */
export function allBridges(circuit: GateGraph, kind: PairKind, sample?: Sample): Indexed<Bridge> {
  const nets = Int32Array.from(circuit.kind.keys()).filter((gate) => isNet(circuit.kind[gate]));
  const perPair = expandPair(0, 1, kind).length;
  const count = pairsAmong(nets.length) * perPair;
  if (!sample && count > MAX_ENUMERATED) {
    throw new InputError(
      `the circuit has ${count} bridges, and at most ${MAX_ENUMERATED} are enumerated: ` +
        'take a sample with --sample N, or give a list with --faults FILE, which "dchain rank" can write',
    );
  }
  return indexed(count, (index) => {
    const pair = Math.floor(index / perPair);
    let later = Math.ceil(Math.sqrt(2 * pair)) + 1;
    while (pairsAmong(later) > pair) later--;
    return expandPair(nets[pair - pairsAmong(later)], nets[later], kind)[index % perPair];
  });
}

function pairsAmong(count: number): number {
  return (count * (count - 1)) / 2;
}

/** A uniform sample, or all. With `loops`, only of the bridges that close none. */
export function drawBridges<Pair extends Bridge>(
  all: Indexed<Pair>,
  loops: Reachability | undefined,
  sample: Sample | undefined,
  isListed: boolean,
): { faults: Indexed<Pair>; population?: number } {
  if (!loops) return drawSample(all, sample);
  const isLoopFree = (index: number): boolean => {
    const { a, b } = all.at(index) as Pair;
    return !loops.isFeedback(a, b);
  };
  if (!sample || isListed || all.length <= MAX_ENUMERATED)
    return drawSample(picked(all, chooseIndices(all.length).filter(isLoopFree)), sample);

  const indices: number[] = [];
  let rejected = 0;
  for (const index of shuffledIndices(all.length, sample.seed)) {
    if (isLoopFree(index)) indices.push(index);
    else if (++rejected > MAX_ENUMERATED + 2 * sample.size)
      throw new InputError(`too few pairs are free of feedback: only ${indices.length} of ${sample.size} were found`);
    if (indices.length === sample.size) break;
  }
  return { faults: picked(all, Float64Array.from(indices).sort()) };
}

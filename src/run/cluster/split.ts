// Which faults are whose. Every shard works this out for itself, so it depends on nothing but the problem.

import { gradeHardness } from '../../atpg/generate/hardness.js';
import { simulatorFor } from '../../atpg/generate/task.js';
import { bucketIndices, IntList } from '../../base/util/arrays.js';
import { Random } from '../../base/util/random.js';
import { type GateGraph, siteGate } from '../../design/circuit/gate-graph.js';
import type { Problem } from '../../faults/lists/fault-list.js';
import type { Shard } from '../options/table.js';

/** What a fault that random patterns miss is taken to cost, where one that they detect costs 1. */
const HARD_WEIGHT = 20;

/**
 * A shard's faults, in rising order: a stretch of the circuit, taken cone by cone, with an even share of the expected
 * work. Neighbours share their patterns, and the patterns of different stretches need mostly different inputs.
 */
export async function faultsOfShard(problem: Problem, { index, count }: Shard): Promise<Int32Array> {
  const { circuit, faults } = problem;
  const { faultCount, caseStart, forceStart, forces } = faults;
  const rank = rankByCones(circuit);
  const places = new Int32Array(faultCount).map((_, fault) => {
    const first = forceStart[caseStart[fault]];
    return first < forceStart[caseStart[fault + 1]] ? rank[siteGate(circuit, forces[first] >> 1)] : 0;
  });
  const { hits } = await gradeHardness(new Int32Array(faultCount), simulatorFor(problem, false), new Random(1));
  const weightOf = (fault: number): number => (hits[fault] === 0 ? HARD_WEIGHT : 1);
  const order = bucketIndices(places, circuit.gateCount + 1).items;
  const total = order.reduce((sum, fault) => sum + weightOf(fault), 0);
  const own = new IntList();
  let before = 0;
  for (const fault of order) {
    if (Math.floor((before * count) / total) === index - 1) own.push(fault);
    before += weightOf(fault);
  }
  return own.toArray().sort();
}

/** By gate: its place, from 1, in a depth-first walk back from each output in turn. 0 if it reaches no output. */
function rankByCones({ gateCount, outputs, faninStart, fanin }: GateGraph): Int32Array {
  const rank = new Int32Array(gateCount);
  const stack = new IntList();
  let reached = 0;
  for (const output of outputs) {
    stack.push(output);
    while (stack.length > 0) {
      const gate = stack.pop();
      if (rank[gate] > 0) continue;
      rank[gate] = ++reached;
      for (let pin = faninStart[gate]; pin < faninStart[gate + 1]; pin++) stack.push(fanin[pin]);
    }
  }
  return rank;
}

import { constantValues } from '../../design/circuit/evaluate.js';
import { Bit, controllingValue, GateFlag, type GateGraph } from '../../design/circuit/gate-graph.js';
import type { Setting } from '../../design/clocking/settings.js';
import { Hold } from './plan.js';

/**
 * The free primary inputs to set so that gates get values, each goal a `gate * 2 + value`. It takes the cheapest
 * way to each and never goes back, so callers check what came of it. `inputs` has a `Hold` for each primary input.
 */
export function justify(circuit: GateGraph, inputs: Uint8Array, goals: readonly number[]): Setting[] {
  if (goals.length === 0) return [];
  const { inputCount, kind, faninStart, fanin } = circuit;
  const cost = settingCosts(circuit, inputs);
  const isVisited = new Uint8Array(cost.length);
  const settings: Setting[] = [];
  const pending = goals.toReversed();
  for (let goal = pending.pop(); goal !== undefined; goal = pending.pop()) {
    if (isVisited[goal] || isVisited[goal ^ 1] || cost[goal] === 0 || cost[goal] === Number.POSITIVE_INFINITY) continue;
    isVisited[goal] = 1;
    const gate = goal >> 1;
    if (gate < inputCount) {
      settings.push({ input: gate, value: goal & 1 });
      continue;
    }
    const needsAll = ((goal & 1) ^ (kind[gate] & GateFlag.InvertOutput)) === 1;
    const value = controllingValue(kind[gate]) ^ Number(needsAll);
    const ways = Array.from(fanin.subarray(faninStart[gate], faninStart[gate + 1]), (driver) => driver * 2 + value);
    const price = (way: number): number =>
      isVisited[way] ? 0 : isVisited[way ^ 1] ? Number.POSITIVE_INFINITY : cost[way];
    if (needsAll) for (const way of ways) pending.push(way);
    else pending.push(ways.reduce((best, way) => (price(way) < price(best) ? way : best)));
  }
  return settings.sort((first, second) => first.input - second.input);
}

/** By `gate * 2 + value`: about how many free inputs it takes. */
function settingCosts(circuit: GateGraph, inputs: Uint8Array): Float64Array {
  const { gateCount, inputCount, kind, faninStart, fanin } = circuit;
  const values = constantValues(circuit, inputs);
  const cost = new Float64Array(gateCount * 2).fill(Number.POSITIVE_INFINITY);
  for (let gate = 0; gate < gateCount; gate++) {
    if (values[gate] !== Bit.Unknown) cost[gate * 2 + values[gate]] = 0;
    else if (inputs[gate] === Hold.Free) cost.fill(1, gate * 2, gate * 2 + 2);
    else if (gate >= inputCount && !(kind[gate] & GateFlag.Parity)) {
      const decided = gate * 2 + (kind[gate] & GateFlag.InvertOutput);
      cost[decided ^ 1] = 0;
      for (let pin = faninStart[gate]; pin < faninStart[gate + 1]; pin++) {
        const controlling = fanin[pin] * 2 + controllingValue(kind[gate]);
        cost[decided] = Math.min(cost[decided], cost[controlling]);
        cost[decided ^ 1] += cost[controlling ^ 1];
      }
    }
  }
  return cost;
}

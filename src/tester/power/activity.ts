// Where a pattern's free bits go in the chains and in the circuit: all that it takes to count toggles, as plain data.

import type { GateGraph } from '../../design/circuit/gate-graph.js';
import type { Tester } from '../protocol/tester.js';

/**
 * By chain, from the scan input on: what goes into the chain for each stage. It is `bit * 2 + inversion` for a free bit
 * of the pattern, and the complement (`~`) of the value for any other.
 */
export type ChainLoads = readonly Int32Array[];

export interface Activity {
  readonly loads: ChainLoads;
  /** Its inputs past the free bits are unknown. */
  readonly circuit: GateGraph;
  /** The gates of the scan cells' states, as they are loaded and after each cycle. A negative one is unknown. */
  readonly states: readonly Int32Array[];
}

/** Nothing without chains. */
export function chainLoads(tester: Tester): ChainLoads | undefined {
  return tester.plan.chains.length > 0 ? loadsOf(tester) : undefined;
}

export function activityOf(tester: Tester): Activity {
  const { circuit, states } = tester.states();
  return { loads: loadsOf(tester), circuit, states: states.map((gates) => Int32Array.from(gates)) };
}

/** Without chains, the flip-flops are taken as one in declared order. */
function loadsOf({ plan, columns }: Tester): ChainLoads {
  const { scanned, sources } = columns;
  const sourceOf = new Map(scanned.map((flipFlop, at) => [flipFlop, sources[plan.held.length + at]]));
  const virtual = { stages: scanned.map((flipFlop) => ({ flipFlop, isInverted: false })) };
  return (plan.chains.length > 0 ? plan.chains : [virtual]).map(({ stages }) =>
    Int32Array.from(stages, ({ flipFlop, isInverted }) => {
      const [source, inversion] = [sourceOf.get(flipFlop), Number(isInverted)];
      if (source === undefined) return ~0;
      return source >= 0 ? source * 2 + inversion : ~((~source & 1) ^ inversion);
    }),
  );
}

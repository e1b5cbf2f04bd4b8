import { IntList } from '../../../base/util/arrays.js';
import type { GateGraph } from '../../../design/circuit/gate-graph.js';
import { addIdleCase, type Weighed, weighing } from '../../lists/defect.js';
import { type FaultList, FaultListBuilder } from '../../lists/fault-list.js';
import type { NamedFaults } from '../../lists/named-faults.js';
import type { SiteNames } from '../../lists/sites.js';
import { Reachability } from './feedback.js';

/** With `dom`, A overrides B; with `dom0` and `dom1`, only while A is 0, or 1. */
export type BridgeKind = 'and' | 'or' | 'dom' | 'dom0' | 'dom1';
export const BRIDGE_KINDS: readonly BridgeKind[] = ['and', 'or', 'dom', 'dom0', 'dom1'];

/** What a pair of nets with no kind stands for. */
export type PairKind = BridgeKind | 'four-way';
export const PAIR_KINDS: readonly PairKind[] = ['four-way', ...BRIDGE_KINDS];

/** A short to ground, or to power. */
export type SupplyKind = 'sa0' | 'sa1';
const ALL_KINDS: readonly Bridge['kind'][] = [...BRIDGE_KINDS, 'sa0', 'sa1'];

export function isSupplyKind(kind: Bridge['kind']): kind is SupplyKind {
  return kind === 'sa0' || kind === 'sa1';
}

/** A short between the nets of two different gates, or between one, as both `a` and `b`, and a supply. */
export interface Bridge extends Weighed {
  readonly a: number;
  readonly b: number;
  readonly kind: BridgeKind | SupplyKind;
}

/** The faults of a pair. A pair has no order, so a dominant kind comes in both directions. */
export function expandPair(a: number, b: number, kind: PairKind): Bridge[] {
  if (kind === 'and' || kind === 'or') return [{ a, b, kind }];
  const kinds: BridgeKind[] = kind === 'four-way' ? ['dom0', 'dom1'] : [kind];
  return [...kinds.map((each) => ({ a, b, kind: each })), ...kinds.map((each) => ({ a: b, b: a, kind: each }))];
}

/** One fault for each bridge, in order, named `NET_A NET_B KIND` or `NET sa0`. */
export function bridgeFaults(circuit: GateGraph, bridges: Iterable<Bridge>, sites: SiteNames): NamedFaults {
  const builder = new FaultListBuilder();
  const reachability = new Reachability(circuit);
  // The victim's opposite value is no condition: a forced site that does not differ detects nothing anyway.
  function override(aggressor: number, victim: number, value: number, closesLoop: boolean): void {
    if (sites.isDeadWire(aggressor)) {
      addIdleCase(builder, victim);
      return;
    }
    builder.require(aggressor, value);
    builder.force(victim, value);
    builder.endCase(closesLoop);
  }

  const [first, second, kinds] = [new IntList(), new IntList(), new IntList()];
  const weighed: Weighed[] = [];
  const plain: Weighed = {};
  let feedbackCount = 0;
  for (const bridge of bridges) {
    const { a, b, kind, weight, defect } = bridge;
    const isFeedback = reachability.isFeedback(a, b);
    if (defect?.obstacle) addIdleCase(builder);
    else if (isSupplyKind(kind)) {
      builder.force(a, Number(kind === 'sa1'));
      builder.endCase();
    } else {
      if (kind !== 'or' && kind !== 'dom1') override(a, b, 0, isFeedback && a > b);
      if (kind !== 'and' && kind !== 'dom0') override(a, b, 1, isFeedback && a > b);
      if (kind === 'and' || kind === 'or') override(b, a, Number(kind === 'or'), isFeedback && b > a);
    }
    builder.endFault();
    first.push(a);
    second.push(b);
    kinds.push(ALL_KINDS.indexOf(kind));
    weighed.push(weight === undefined && !defect ? plain : bridge);
    feedbackCount += Number(isFeedback);
  }
  const { weights, defects } = weighing(weighed);
  const list = builder.finish();
  return {
    model: 'bridge',
    list,
    ...(feedbackCount > 0 && { unrestricted: () => withLoopsOpen(list) }),
    name(fault: number): string {
      const [defect, kind] = [defects?.[fault], ALL_KINDS[kinds.items[fault]]];
      if (defect?.obstacle) return defect.name;
      const other = isSupplyKind(kind) ? '' : ` ${sites.name(second.items[fault])}`;
      return `${sites.name(first.items[fault])}${other} ${kind}`;
    },
    feedbackCount,
    ...(weights && { weights }),
    ...(defects && { defects }),
  };
}

/**
 * A loop can latch its aggressor at a value that the fault-free circuit does not give it. So the bridge is harmless
 * only if its victim can be forced unseen whatever the aggressor is.
 */
function withLoopsOpen({ faultCount, caseStart, conditionStart, conditions, forces, isGuarded }: FaultList): FaultList {
  const builder = new FaultListBuilder();
  for (let fault = 0; fault < faultCount; fault++) {
    for (let at = caseStart[fault]; at < caseStart[fault + 1]; at++) {
      for (const code of isGuarded[at] ? [] : conditions.subarray(conditionStart[at], conditionStart[at + 1]))
        builder.require(code >> 1, code & 1);
      // Each case of a bridge forces one net.
      builder.force(forces[at] >> 1, forces[at] & 1);
      builder.endCase();
    }
    builder.endFault();
  }
  return builder.finish();
}

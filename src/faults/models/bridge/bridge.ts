import type { Weighed } from '../../lists/defect.js';

/** With `dom`, A overrides B; with `dom0` and `dom1`, only while A is 0, or 1. */
export type BridgeKind = 'and' | 'or' | 'dom' | 'dom0' | 'dom1';
export const BRIDGE_KINDS: readonly BridgeKind[] = ['and', 'or', 'dom', 'dom0', 'dom1'];

/** What a pair of nets with no kind stands for. */
export type PairKind = BridgeKind | 'four-way';
export const PAIR_KINDS: readonly PairKind[] = ['four-way', ...BRIDGE_KINDS];

/** A short to ground, or to power. */
export type SupplyKind = 'sa0' | 'sa1';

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

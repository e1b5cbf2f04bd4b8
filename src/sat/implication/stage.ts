/** What proved a fault untestable, from the cheapest method to the costliest. */
export enum Stage {
  None,
  Uncontrollability,
  Equivalence,
  StuckAt,
  Implication,
  Observability,
  Search,
}

/** The user's word for each. */
export const STAGE_WORDS = [
  '',
  'uncontrollability',
  'equivalence',
  'stuck-at',
  'implication',
  'observability',
  'search',
] as const;

/** By fault: a `Verdict`, and for an untestable one its `Stage`. */
export interface Classification {
  readonly verdicts: Uint8Array;
  readonly stages: Uint8Array;
}

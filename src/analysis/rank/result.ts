import type { FaultRecord } from '../../faults/fault-record.js';
import type { Summary } from '../../report/result.js';
import type { Measure } from './measure.js';

/** A bridge with its class and difficulty. The status `detected` means that it has a test. */
export interface RankedBridge extends FaultRecord {
  /** Its place, counted from 1 for the hardest. */
  readonly rank: number;
  /** In bits: about one vector in 2 to this power meets the measure. An estimate where `count` is 0. */
  readonly difficulty: number;
  /** How many of the vectors meet the measure. */
  readonly count: number;
  /** How many of the vectors detect it. */
  readonly detections: number;
  /** From the given list, where that has one. */
  readonly weight?: number;
}

export interface RankSummary extends Summary {
  readonly ranking: {
    readonly measure: Measure;
    /** The lines of `bridges.txt`. */
    readonly selected: number;
    /** Testable bridges that none of the vectors detects. */
    readonly escaped: number;
    /** Their weight, where the list gives any. */
    readonly escapedWeight?: number;
  };
}

export interface RankResult {
  readonly summary: RankSummary;
  /** The `top` hardest, hardest first. */
  readonly bridges: readonly RankedBridge[];
  /** Every bridge of a given list, in its order; without a list, the same as `bridges`. */
  readonly faults: readonly RankedBridge[];
  /** The files that the run read its bridges and patterns from. `writeRanking` never replaces them. */
  readonly sources: readonly string[];
}

import type { Place } from '../design/layout/place.js';
import type { FaultClass } from './classes.js';
import type { FaultStatus } from './verdict.js';

/** Where some faults of a run have a weight, place or risk, the others have that field undefined. */
export interface FaultRecord extends Partial<Place> {
  readonly fault: string;
  /** The same. It is not enumerable. */
  readonly name?: string;
  readonly status: FaultStatus;
  /** One word that says why a fault is untestable or aborted, or `chain-test` where only that detects it; otherwise empty. */
  readonly reason: string;
  readonly class: FaultClass;
  /** Where the run names any: the input, output, cell or net that keeps the fault from being detected, or empty. */
  readonly blame?: string;
  /** Where the run has any such fault: a pattern turns a definite response into X, and none detects it. */
  readonly possiblyDetected?: boolean;
  /** From `untestable`: what proved the fault untestable; otherwise empty. */
  readonly stage?: string;
  /** How many different patterns detect it, where they are counted. */
  readonly detections?: number;
  /** From `atpg`, beside `detections`: it has fewer than required, and is proven to have no other test. */
  readonly exhausted?: boolean;
  /** With wire capacitances: it is a detected break whose test charge sharing could spoil. */
  readonly chargeSharing?: boolean;
  /** Where several models are run at once. */
  readonly model?: string;
  readonly weight?: number;
  /** For an open, beside `detections`: a bound on the chance that it escapes, and the mean of that over its net. */
  readonly escapeRisk?: number;
  readonly netRisk?: number;
}

/** One record a fault, made on demand. */
export interface FaultTable extends Iterable<FaultRecord> {
  readonly length: number;
  get(index: number): FaultRecord;
}

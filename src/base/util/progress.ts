export interface Progress {
  readonly stage: 'prepare' | 'generate' | 'compact' | 'simulate' | 'prove';
  /** Units of the stage's own work: faults settled, patterns simulated, or thousandths of the compaction. */
  readonly done: number;
  readonly total: number;
  readonly patterns: number;
}

import { now } from './util/turn.js';

/** What one phase of a run took. The time of a phase that runs on several threads is their sum. */
export interface PhaseStats {
  readonly phase: string;
  readonly seconds: number;
  readonly work?: number;
  readonly attempts?: number;
  readonly successes?: number;
  /** How many it made, or left. */
  readonly patterns?: number;
}

export const COUNTERS = ['work', 'attempts', 'successes', 'patterns'] as const;
type Counts = Pick<PhaseStats, (typeof COUNTERS)[number]>;

/** Sums by phase, in the order in which the phases first ended. */
export class Stats {
  private readonly phases = new Map<string, { -readonly [Key in keyof PhaseStats]: PhaseStats[Key] }>();

  /** Starts the clock. Calling the result stops it. */
  begin(phase: string): (counts?: Counts) => void {
    const start = now();
    return (counts = {}) => this.add(phase, (now() - start) / 1000, counts);
  }

  async time<Result>(phase: string, job: () => Result | Promise<Result>): Promise<Result> {
    const end = this.begin(phase);
    const result = await job();
    end();
    return result;
  }

  merge(others: readonly PhaseStats[] = []): void {
    for (const other of others) this.add(other.phase, other.seconds, other);
  }

  /** Gives the sums, and starts again from nothing. */
  take(): PhaseStats[] {
    const all = [...this.phases.values()];
    this.phases.clear();
    return all;
  }

  private add(phase: string, seconds: number, counts: Counts): void {
    const sums = this.phases.get(phase) ?? { phase, seconds: 0 };
    this.phases.set(phase, sums);
    sums.seconds += seconds;
    for (const name of COUNTERS) if (counts[name] !== undefined) sums[name] = (sums[name] ?? 0) + counts[name];
  }
}

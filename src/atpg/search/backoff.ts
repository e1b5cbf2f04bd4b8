const MOST_CREDIT = 32;
/** With no credit left, one chance in this many is still taken, in case the faults have changed in kind. */
const RETRY_INTERVAL = 8;

/** Keeps up a costly step for as long as it succeeds often enough. */
export class Backoff {
  private credit = MOST_CREDIT;
  private skipped = 0;

  /** One success makes up for `reward` failures. */
  constructor(private readonly reward: number) {}

  isDue(): boolean {
    return this.credit > 0 || ++this.skipped % RETRY_INTERVAL === 0;
  }

  note(isSuccess: boolean): void {
    this.credit = isSuccess ? Math.min(MOST_CREDIT, this.credit + this.reward) : Math.max(0, this.credit - 1);
  }
}

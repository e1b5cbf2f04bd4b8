// Threads share a generation by taking the next step's number from one counter, and sending each batch to all others.

import { nextTurn } from '../../base/util/turn.js';
import type { Coverage } from '../compact/coverage.js';
import type { Generator } from '../generate/generator.js';
import type { Batch } from '../generate/task.js';

/** The shared counters: the next step, the next block to simulate, and the flag of a stop. */
export enum Counter {
  Step,
  Block,
  Stop,
  Count,
}

export interface Report {
  readonly step: number;
  readonly batch: Batch;
}

/** The batches that have come, by their step. */
export class Mailbox {
  readonly batches: (Batch | undefined)[] = [];
  private wake: (() => void) | undefined;

  deliver({ step, batch }: Report): void {
    this.batches[step] ??= batch;
    this.nudge();
  }

  /** Ends a wait. */
  nudge(): void {
    this.wake?.();
  }

  wait(): Promise<void> {
    return new Promise((resolve) => {
      this.wake = resolve;
    });
  }
}

export interface Stepper {
  readonly generator: Generator;
  readonly mailbox: Mailbox;
  readonly shouldStop: () => boolean;
  /** Gives the number of a step that no other thread takes. */
  claim(): number;
  publish(report: Report): void;
  /** Is told of each batch, in order, as it counts. */
  onHeard?(batch: Batch): void;
  /** Whether a step that is waited for will never come. */
  isAbandoned?(): boolean;
}

/** Takes steps until the generation is finished or stopped. Those that are still under way then count for nothing. */
export async function takeSteps({
  generator,
  mailbox,
  shouldStop,
  claim,
  publish,
  onHeard,
  isAbandoned,
}: Stepper): Promise<void> {
  const { ledger } = generator;
  for (;;) {
    const step = claim();
    while (ledger.reach <= step && !ledger.isFinished) {
      const batch = mailbox.batches[ledger.heard];
      if (batch) {
        const counted = ledger.hear(batch);
        onHeard?.(counted);
      } else if (shouldStop() || isAbandoned?.()) return;
      else await mailbox.wait();
    }
    if (ledger.isFinished || shouldStop()) return;
    const report = { step, batch: await generator.step(step) };
    mailbox.deliver(report);
    publish(report);
    await nextTurn();
  }
}

/** Simulates the blocks of patterns that no other thread has taken, against all faults. */
export async function simulateBlocks(
  coverage: Pick<Coverage, 'simulate'>,
  patterns: readonly Uint8Array[],
  lanes: number,
  counters: Int32Array,
  onRows: (block: number, rows: Int32Array[]) => void,
): Promise<void> {
  for (;;) {
    const block = Atomics.add(counters, Counter.Block, 1);
    if (block * lanes >= patterns.length || Atomics.load(counters, Counter.Stop)) return;
    onRows(
      block,
      coverage.simulate(patterns.slice(block * lanes, (block + 1) * lanes)).map(({ detects }) => detects),
    );
    await nextTurn();
  }
}

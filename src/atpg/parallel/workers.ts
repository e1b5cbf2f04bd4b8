import { MessageChannel, type MessagePort } from 'node:worker_threads';
import type { Coverage } from '../compact/coverage.js';
import type { Task } from '../generate/task.js';
import { reportDeath, spawn, type Thread } from './spawn.js';
import { Counter, type Mailbox, type Report, simulateBlocks } from './steps.js';

/** A worker is sent the batches that came before it, and in the end the patterns to simulate. */
export type Order = Report | { readonly patterns: readonly Uint8Array[]; readonly lanes: number };
export type Answer = Report | { readonly block: number; readonly rows: Int32Array[] };

/** Worker threads that generate beside the calling thread. */
export class Workers {
  private readonly threads: Thread[] = [];
  private readonly rows: (Int32Array[] | undefined)[] = [];
  isDismissed = false;

  constructor(
    private readonly task: Task,
    private readonly counters: Int32Array,
    private readonly mailbox: Mailbox,
    private readonly onWarning?: (message: string) => void,
  ) {}

  get count(): number {
    return this.threads.length;
  }

  /** They set themselves up while the caller goes on. Each has a line to each other, since the caller is often busy. */
  start(count: number): void {
    const { task, counters, mailbox } = this;
    const peers = Array.from({ length: count }, (): MessagePort[] => []);
    for (let worker = 0; worker < count; worker++) {
      for (let other = worker + 1; other < count; other++) {
        const { port1, port2 } = new MessageChannel();
        peers[worker].push(port1);
        peers[other].push(port2);
      }
      const onAnswer = (answer: Answer): void => {
        if ('batch' in answer) mailbox.deliver(answer);
        else this.rows[answer.block] = answer.rows;
        mailbox.nudge();
      };
      this.threads.push(
        spawn({ task, counters, peers: peers[worker] }, onAnswer, (error) => this.bury(error), peers[worker]),
      );
    }
    for (const [step, batch] of mailbox.batches.entries()) if (batch) this.send({ step, batch });
  }

  send(order: Order): void {
    for (const thread of this.threads) thread.postMessage(order);
  }

  /** By pattern: a bit for each fault that it detects. A stop or a death leaves gaps. */
  async simulate(
    coverage: Coverage,
    patterns: readonly Uint8Array[],
    lanes: number,
  ): Promise<(Int32Array | undefined)[]> {
    const { rows, counters } = this;
    this.send({ patterns, lanes });
    await simulateBlocks(coverage, patterns, lanes, counters, (block, own) => {
      rows[block] = own;
    });
    for (let block = 0; block * lanes < patterns.length; block++)
      while (!rows[block] && !this.isDismissed && !Atomics.load(counters, Counter.Stop)) await this.mailbox.wait();
    return patterns.map((_, at) => rows[Math.floor(at / lanes)]?.[at % lanes]);
  }

  dismiss(): void {
    this.isDismissed = true;
    for (const thread of this.threads) void thread.terminate();
  }

  /** Its last batch may have reached only some, so the caller goes on alone. */
  private bury(error?: Error): void {
    if (this.isDismissed) return;
    reportDeath(error, this.onWarning);
    this.dismiss();
    this.mailbox.nudge();
  }
}

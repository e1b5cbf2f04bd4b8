import { IntList } from '../../base/util/arrays.js';
import { isAborted, Verdict } from '../../faults/verdict.js';

/** Neighbours in the order are often alike. In one hand they meet in one pattern, and are not tried twice at once. */
const HANDS_EACH = 128;

export enum State {
  Open,
  /** A pattern that has not been simulated yet was made to detect it. */
  Claimed,
  /** Not targeted again, but a pattern may still detect it. */
  Aborted,
  Settled,
  /** Waits for the second stage. A pattern may detect it meanwhile. */
  Deferred,
}

/** What is known when a generation starts. */
export interface Start {
  /** By fault: how many more patterns must detect it. */
  readonly missing: Int32Array;
  /** Pairs of a fault and a verdict other than `Detected`. */
  readonly news: Int32Array;
}

/** One generator's view of the faults that are left. */
export class TargetQueue {
  readonly state: Uint8Array;
  readonly missing: Int32Array;
  /** The faults that are not settled: first this generator's own, then the others, each in the order of trial. */
  readonly faults: IntList;
  ownCount: number;
  /** The same faults by number, in which order the simulator reads its tables from front to back. */
  private readonly byNumber: IntList;
  /** Pairs of a fault and a verdict reached here, that the other generators have not been told yet. */
  private readonly news = new IntList();
  private readonly isForeign: Uint8Array;

  constructor(order: Int32Array, start: Start) {
    this.state = new Uint8Array(order.length);
    this.missing = start.missing.slice();
    this.isForeign = new Uint8Array(order.length);
    this.faults = IntList.from(order);
    this.ownCount = order.length;
    this.byNumber = new IntList(order.length + 1);
    for (let fault = 0; fault < order.length; fault++) {
      if (this.missing[fault] > 0) this.byNumber.push(fault);
      else this.state[fault] = State.Settled;
    }
    this.hear(start.news);
  }

  /** Deals the faults out in small hands, so that shares are equally hard. All must deal from the same queue. */
  keepShare(order: Int32Array, share: number, shareCount: number): void {
    const all = order.filter((fault) => this.state[fault] !== State.Settled);
    const hand = Math.ceil(all.length / shareCount / HANDS_EACH);
    const owner = (index: number): number => Math.floor(index / hand) % shareCount;
    this.faults.clear();
    this.isForeign.fill(0);
    for (let index = 0; index < all.length; index++) if (owner(index) === share) this.faults.push(all[index]);
    this.ownCount = this.faults.length;
    for (let index = 0; index < all.length; index++) {
      if (owner(index) === share) continue;
      this.faults.push(all[index]);
      this.isForeign[all[index]] = 1;
    }
  }

  isOwn(fault: number): boolean {
    return this.isForeign[fault] === 0;
  }

  /** `Detected` counts one more pattern. */
  record(fault: number, verdict: Verdict): void {
    this.apply(fault, verdict);
    this.news.push(fault);
    this.news.push(verdict);
  }

  defer(fault: number): void {
    if (this.state[fault] === State.Open) this.state[fault] = State.Deferred;
  }

  isDeferred(fault: number): boolean {
    return this.state[fault] === State.Deferred;
  }

  deferredFaults(): Int32Array {
    return this.faults.view().filter((fault) => this.isDeferred(fault));
  }

  takeNews(): Int32Array {
    const news = this.news.toArray();
    this.news.clear();
    return news;
  }

  hear(news: Int32Array): void {
    for (let at = 0; at < news.length; at += 2) this.apply(news[at], news[at + 1]);
  }

  /** The faults for which a detection would still count. */
  toSimulate(): Int32Array {
    const { state, byNumber } = this;
    let kept = 0;
    for (let index = 0; index < byNumber.length; index++) {
      if (state[byNumber.items[index]] !== State.Settled) byNumber.items[kept++] = byNumber.items[index];
    }
    byNumber.length = kept;
    return byNumber.view();
  }

  /** Drops the settled faults and reopens the claimed ones. Returns how many own faults are open. */
  sweep(): number {
    const { state, faults } = this;
    let kept = 0;
    let ownCount = 0;
    let open = 0;
    for (let index = 0; index < faults.length; index++) {
      const fault = faults.items[index];
      if (state[fault] === State.Settled) continue;
      if (state[fault] === State.Claimed) state[fault] = State.Open;
      faults.items[kept++] = fault;
      if (index >= this.ownCount) continue;
      ownCount++;
      if (state[fault] === State.Open) open++;
    }
    faults.length = kept;
    this.ownCount = ownCount;
    return open;
  }

  /**
   * Puts the faults that miss most detections first, and keeps the order among equals. The tests of one fault then
   * lie far apart, and meet different company.
   */
  putNeediestFirst(mostMissing: number): void {
    const all = this.faults.view();
    for (const part of [all.subarray(0, this.ownCount), all.subarray(this.ownCount)]) {
      const next = new Int32Array(mostMissing + 2);
      const before = part.slice();
      for (let index = 0; index < part.length; index++) next[mostMissing - this.missing[before[index]] + 1]++;
      for (let rank = 0; rank <= mostMissing; rank++) next[rank + 1] += next[rank];
      for (let index = 0; index < part.length; index++)
        part[next[mostMissing - this.missing[before[index]]]++] = before[index];
    }
  }

  private apply(fault: number, verdict: Verdict): void {
    if (this.state[fault] === State.Settled) return;
    if (verdict === Verdict.Detected && --this.missing[fault] > 0) return;
    this.state[fault] = verdict === Verdict.Undetected || isAborted(verdict) ? State.Aborted : State.Settled;
  }
}

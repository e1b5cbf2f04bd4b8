import { IntList } from '../../base/util/arrays.js';
import { isAborted, Verdict } from '../../faults/verdict.js';
import { Journal } from './journal.js';

/** Neighbours in the order are often alike. In one hand they meet in one pattern, and are not tried twice at once. */
const HANDS_EACH = 16;

export enum State {
  Open,
  /** The step in hand has dealt with it, as by a pattern that has not been simulated yet. */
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

/** The faults that are left, as of the batches that have been heard, with the changes of the step in hand on top. */
export class TargetQueue {
  readonly state: Int32Array;
  readonly missing: Int32Array;
  /** The open faults at the start of the step: first its own, then the others, each in the order of trial. */
  readonly faults = new IntList();
  ownCount = 0;
  /** By `State`: how many faults have it, between steps. */
  readonly counts = new Int32Array(State.Deferred + 1);
  private readonly journal: Journal;
  /** The faults that are not settled: in the order of trial, and by number, which is how the simulator's tables lie. */
  private readonly ordered: IntList;
  private readonly byNumber: IntList;
  private readonly rank: Int32Array;
  private readonly simulated = new IntList();
  /** Pairs of a fault and a verdict that the step has reached. */
  private readonly news = new IntList();
  private share = { index: 0, count: 1, hand: 1 };

  constructor(order: Int32Array, start: Start) {
    const { length } = order;
    this.journal = new Journal(new Int32Array(length * 2));
    this.state = this.journal.values.subarray(0, length);
    this.missing = this.journal.values.subarray(length);
    this.missing.set(start.missing);
    this.ordered = IntList.from(order);
    this.byNumber = IntList.from(order.map((_, fault) => fault));
    this.rank = new Int32Array(length);
    for (let place = 0; place < length; place++) {
      this.rank[order[place]] = place;
      if (this.missing[place] <= 0) this.state[place] = State.Settled;
      this.counts[this.state[place]]++;
    }
    this.hear(start.news);
  }

  /** Deals the faults out to `count` steps that are under way at once, in small hands, so that shares are equally hard. */
  beginStep(index: number, count: number): void {
    const { state, faults } = this;
    this.share = { index, count, hand: Math.ceil(state.length / count / HANDS_EACH) };
    const all = this.withoutSettled(this.ordered, this.ordered);
    this.withoutSettled(this.byNumber, this.byNumber);
    faults.clear();
    for (let at = 0; at < all.length; at++)
      if (state[all[at]] === State.Open && this.isOwn(all[at])) faults.push(all[at]);
    this.ownCount = faults.length;
    for (let at = 0; at < all.length && count > 1; at++)
      if (state[all[at]] === State.Open && !this.isOwn(all[at])) faults.push(all[at]);
  }

  /** Takes back all that the step changed, and gives its news. */
  endStep(): Int32Array {
    const news = this.news.toArray();
    this.news.clear();
    this.journal.takeBack();
    return news;
  }

  isOwn(fault: number): boolean {
    const { index, count, hand } = this.share;
    return count === 1 || ((this.rank[fault] / hand) | 0) % count === index;
  }

  /** Keeps the step from targeting the fault again. */
  claim(fault: number): void {
    this.journal.set(fault, State.Claimed);
  }

  /** `Detected` counts one more pattern. */
  record(fault: number, verdict: Verdict): void {
    this.journal.set(fault, this.stateAfter(fault, verdict));
    if (verdict === Verdict.Detected) this.journal.set(this.state.length + fault, this.missing[fault] - 1);
    this.news.push(fault);
    this.news.push(verdict);
  }

  hear(news: Int32Array, deferred: readonly number[] = []): void {
    for (let at = 0; at < news.length; at += 2) {
      this.move(news[at], this.stateAfter(news[at], news[at + 1]));
      if (news[at + 1] === Verdict.Detected && this.missing[news[at]] > 0) this.missing[news[at]]--;
    }
    for (const fault of deferred) if (this.state[fault] === State.Open) this.move(fault, State.Deferred);
  }

  /** Only between steps. */
  move(fault: number, state: State): void {
    this.counts[this.state[fault]]--;
    this.counts[state]++;
    this.state[fault] = state;
  }

  deferredFaults(): Int32Array {
    return this.ordered.view().filter((fault) => this.state[fault] === State.Deferred);
  }

  /** The faults for which a detection would still count. */
  toSimulate(): Int32Array {
    return this.withoutSettled(this.byNumber, this.simulated);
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

  private stateAfter(fault: number, verdict: Verdict): State {
    const state = this.state[fault];
    if (state === State.Settled || (verdict === Verdict.Detected && this.missing[fault] > 1)) return state;
    return verdict === Verdict.Undetected || isAborted(verdict) ? State.Aborted : State.Settled;
  }

  private withoutSettled(from: IntList, into: IntList): Int32Array {
    const [all, { state }] = [from.view(), this];
    into.clear();
    for (let at = 0; at < all.length; at++) if (state[all[at]] !== State.Settled) into.push(all[at]);
    return into.view();
  }
}

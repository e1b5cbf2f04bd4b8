// The set that the search works on. Unlike that of `Coverage`, it may lack detections for a while.
import { lowestBit } from '../../../base/util/bits.js';
import type { Random } from '../../../base/util/random.js';
import type { Test } from '../coverage.js';

export class DetectionMatrix {
  /** A place is empty once its test is dropped. */
  readonly tests: (Test | undefined)[];
  readonly counts: Int32Array;
  /** The faults with fewer detections than they need. */
  readonly lacking = new Set<number>();
  size = 0;
  /** Steps taken so far, on the scale of the solver's. */
  work = 0;
  /** A bit for each fault that has no detection to spare. */
  private readonly scarce: Int32Array;
  /** For each fault, a bit for each place that detects it. */
  private readonly places: Int32Array;
  private readonly placeWords: number;

  constructor(
    tests: readonly Test[],
    readonly needed: Int32Array,
  ) {
    this.tests = tests.map(() => undefined);
    this.counts = new Int32Array(needed.length);
    this.scarce = new Int32Array((needed.length + 31) >> 5);
    this.placeWords = (tests.length + 31) >> 5;
    this.places = new Int32Array(needed.length * this.placeWords);
    tests.forEach((test, place) => void this.put(place, test));
    for (let fault = 0; fault < needed.length; fault++) this.classify(fault);
  }

  list(): Test[] {
    return this.tests.filter((test) => test !== undefined);
  }

  put(place: number, test: Test | undefined): void {
    const old = this.tests[place];
    const { counts, needed, places, placeWords } = this;
    this.tests[place] = test;
    this.size += Number(test !== undefined) - Number(old !== undefined);
    this.work += 1 + (test && old ? this.scarce.length >> 1 : this.scarce.length);
    for (let word = 0; word < this.scarce.length; word++) {
      const fresh = test ? test.detects[word] : 0;
      for (let rest = fresh ^ (old ? old.detects[word] : 0); rest !== 0; rest &= rest - 1) {
        const bit = lowestBit(rest);
        const fault = (word << 5) + bit;
        places[fault * placeWords + (place >> 5)] ^= 1 << place;
        counts[fault] += (fresh >> bit) & 1 ? 1 : -1;
        if (counts[fault] <= needed[fault] + 1) this.classify(fault);
      }
    }
  }

  /** The faults that would lack a detection without a test, or without any one of the tests. */
  essentials(test?: Test): number[] {
    const { scarce } = this;
    const found: number[] = [];
    for (let word = 0; word < scarce.length; word++) {
      for (let rest = scarce[word] & (test ? test.detects[word] : -1); rest !== 0; rest &= rest - 1)
        found.push((word << 5) + lowestBit(rest));
    }
    this.work += (scarce.length >> 4) + (found.length >> 2);
    return found;
  }

  /** By place: the weight of those of the faults that it detects. */
  weigh(faults: ArrayLike<number>, weights: Float64Array): Float64Array {
    const { places, placeWords } = this;
    const sums = new Float64Array(this.tests.length);
    for (let index = 0; index < faults.length; index++) {
      const fault = faults[index];
      for (let word = 0; word < placeWords; word++) {
        for (let rest = places[fault * placeWords + word]; rest !== 0; rest &= rest - 1)
          sums[(word << 5) + lowestBit(rest)] += weights[fault];
      }
    }
    this.work += (faults.length * (placeWords + 2)) >> 4;
    return sums;
  }

  /** The places in use, by rising cost, with ties in random order. */
  ranked(costs: Float64Array, random: Random): number[] {
    const places = Int32Array.from(this.tests.keys()).filter((place) => this.tests[place] !== undefined);
    random.shuffle(places);
    this.work += 16 + this.tests.length * 2;
    return Array.from(places).sort((first, second) => costs[first] - costs[second]);
  }

  private classify(fault: number): void {
    const spare = this.counts[fault] - this.needed[fault];
    if (spare <= 0 && this.needed[fault] > 0) this.scarce[fault >> 5] |= 1 << fault;
    else this.scarce[fault >> 5] &= ~(1 << fault);
    if (spare < 0) this.lacking.add(fault);
    else this.lacking.delete(fault);
  }
}

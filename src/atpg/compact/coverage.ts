import { lowestBit } from '../../base/util/bits.js';
import { isTurnDue, nextTurn } from '../../base/util/turn.js';
import type { BlockSimulator } from '../../sim/block-simulator.js';
import { type Mask, type Masks, maskedCount } from '../../sim/masks.js';
import { MaskedTests } from './masked-tests.js';
import type { PatternIndex } from './pattern-index.js';

/** A pattern with the faults that the simulator found it to detect, a bit for each. */
export interface Test {
  readonly bits: Uint8Array;
  readonly detects: Int32Array;
  /** Only a given pattern has one. */
  readonly mask?: Mask;
}

/** Counts how often a changing set of tests detects each fault, and knows which detections cannot be spared. */
export class Coverage {
  readonly counts: Int32Array;
  readonly masked = new MaskedTests();
  private readonly allFaults: Int32Array;
  /** A bit for each fault that has no detection to spare. */
  private readonly scarce: Int32Array;
  /** A bit for each fault that has at most one. */
  private readonly rare: Int32Array;

  constructor(
    private readonly simulator: BlockSimulator,
    faultCount: number,
    private readonly required: number,
    private readonly shouldStop?: () => boolean,
  ) {
    this.counts = new Int32Array(faultCount);
    this.allFaults = new Int32Array(faultCount);
    for (let fault = 0; fault < faultCount; fault++) this.allFaults[fault] = fault;
    this.scarce = new Int32Array((faultCount + 31) >> 5).fill(-1);
    this.rare = this.scarce.slice();
  }

  /** Simulates at most a block of patterns against every fault, or the listed ones, without counting them. */
  simulate(patterns: readonly Uint8Array[], masks?: Masks, faults = this.allFaults): Test[] {
    const { simulator } = this;
    simulator.setPatterns(patterns);
    simulator.simulateGood(patterns.length, masks);
    simulator.detect(faults);
    return simulator.detectionRows().map((detects, lane) => this.masked.news({ bits: patterns[lane], detects }));
  }

  /**
   * Simulates any number of patterns and counts them. A stopped run must end soon, so where one detection is enough,
   * it looks for no more.
   */
  async add(patterns: readonly Uint8Array[]): Promise<Test[]> {
    const { simulator, counts } = this;
    const tests: Test[] = [];
    if (patterns.length === 0) return tests;
    if (this.masked.tests.length > 0) return this.addByRows(patterns);
    simulator.detectionCounts.set(counts);
    for (let first = 0; first < patterns.length; first += simulator.lanes) {
      if (isTurnDue()) await nextTurn();
      const isHasty = this.required === 1 && this.shouldStop?.();
      const faults = isHasty
        ? this.allFaults.filter((fault) => simulator.detectionCounts[fault] === 0)
        : this.allFaults;
      tests.push(...this.simulate(patterns.slice(first, first + simulator.lanes), undefined, faults));
      simulator.countDetections();
    }
    counts.set(simulator.detectionCounts);
    for (let fault = 0; fault < counts.length; fault++) this.classify(fault);
    return tests;
  }

  /** Counts a test that was simulated elsewhere. */
  addSimulated(found: Test): Test {
    const test = this.masked.news(found);
    for (let word = 0; word < test.detects.length; word++) this.count(word, test.detects[word], 1);
    return test;
  }

  /** Counts each different pattern once for a fault. Those that compare everything go into `seen`. */
  async addGiven(patterns: readonly Uint8Array[], masks: Masks | undefined, seen: PatternIndex): Promise<Test[]> {
    const whole = await this.add(patterns.filter((pattern, at) => !masks?.[at] && seen.add(pattern)));
    if (!masks) return whole;
    // Of equal patterns, the one that compares most gets the credit that they share.
    const sizes = masks.map(maskedCount);
    const places = [...patterns.keys()].filter((at) => masks[at] && !seen.has(patterns[at]));
    places.sort((first, second) => sizes[first] - sizes[second]);
    const partial = await this.addByRows(
      places.map((at) => patterns[at]),
      places.map((at) => masks[at]),
    );
    return [...whole, ...partial];
  }

  /** Takes a test out if that loses no fault. */
  remove(test: Test): boolean {
    for (let word = 0; word < this.scarce.length; word++) if (test.detects[word] & this.scarce[word]) return false;
    for (let word = 0; word < this.scarce.length; word++) this.count(word, test.detects[word], -1);
    return true;
  }

  /** Swaps one test for another if that loses no fault. */
  replace(old: Test, fresh: Test): boolean {
    const { scarce } = this;
    for (let word = 0; word < scarce.length; word++) {
      if (old.detects[word] & ~fresh.detects[word] & scarce[word]) return false;
    }
    for (let word = 0; word < scarce.length; word++) {
      this.count(word, fresh.detects[word] & ~old.detects[word], 1);
      this.count(word, old.detects[word] & ~fresh.detects[word], -1);
    }
    return true;
  }

  /** The faults that would be lost with this test. */
  essentials(test: Test): number[] {
    return common(test.detects, this.scarce);
  }

  /** Its faults that have at most one detection to spare, and how many of them have none. */
  rareFaults(test: Test): { faults: number[]; essentialCount: number } {
    return { faults: common(test.detects, this.rare), essentialCount: this.essentials(test).length };
  }

  /** The simulator's own counts know nothing of what equal patterns with masks have earned. */
  private async addByRows(patterns: readonly Uint8Array[], masks?: Masks): Promise<Test[]> {
    const { lanes } = this.simulator;
    const tests: Test[] = [];
    for (let first = 0; first < patterns.length; first += lanes) {
      if (isTurnDue()) await nextTurn();
      for (const found of this.simulate(patterns.slice(first, first + lanes), masks?.slice(first, first + lanes))) {
        const test = masks ? this.masked.news({ ...found, mask: masks[tests.length] }) : found;
        if (masks) this.masked.add(test);
        for (let word = 0; word < test.detects.length; word++) this.count(word, test.detects[word], 1);
        tests.push(test);
      }
    }
    return tests;
  }

  private count(word: number, faults: number, change: number): void {
    for (let rest = faults; rest !== 0; rest &= rest - 1) {
      const fault = (word << 5) + lowestBit(rest);
      this.counts[fault] += change;
      if (this.counts[fault] <= this.required + 2) this.classify(fault);
    }
  }

  private classify(fault: number): void {
    const { scarce, rare } = this;
    const word = fault >> 5;
    const spare = this.counts[fault] - this.required;
    scarce[word] = spare > 0 ? scarce[word] & ~(1 << fault) : scarce[word] | (1 << fault);
    rare[word] = spare > 1 ? rare[word] & ~(1 << fault) : rare[word] | (1 << fault);
  }
}

function common(first: Int32Array, second: Int32Array): number[] {
  const found: number[] = [];
  for (let word = 0; word < first.length; word++) {
    for (let bits = first[word] & second[word]; bits !== 0; bits &= bits - 1) found.push((word << 5) + lowestBit(bits));
  }
  return found;
}

export function detects(test: Test, fault: number): boolean {
  return ((test.detects[fault >> 5] >> fault) & 1) === 1;
}

/** By fault: how many of the tests detect it. */
export function countDetections(tests: readonly Test[], faultCount: number): Int32Array {
  const counts = new Int32Array(faultCount);
  for (const { detects: row } of tests) {
    for (let word = 0; word < row.length; word++) {
      for (let rest = row[word]; rest !== 0; rest &= rest - 1) counts[(word << 5) + lowestBit(rest)]++;
    }
  }
  return counts;
}

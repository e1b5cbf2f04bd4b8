import type { Test } from './coverage.js';
import { patternKey } from './pattern-index.js';

/**
 * What the given patterns with masks detect. A set may need the same bits again with more outputs compared, and that
 * is another detection only of the faults that the masks hid.
 */
export class MaskedTests {
  readonly tests: Test[] = [];
  private readonly detected = new Map<string, Int32Array>();

  constructor(tests: readonly Test[] = []) {
    for (const test of tests) this.add(test);
  }

  add(test: Test): void {
    const key = patternKey(test.bits);
    const earlier = this.detected.get(key);
    this.detected.set(key, earlier?.map((word, at) => word | test.detects[at]) ?? test.detects);
    this.tests.push(test);
  }

  /** Whether these bits count for the fault already. */
  counts(bits: Uint8Array, fault: number): boolean {
    const row = this.rowOf(bits);
    return row !== undefined && ((row[fault >> 5] >> fault) & 1) === 1;
  }

  /** The test without the faults that its bits count for already. */
  news(test: Test): Test {
    const row = this.rowOf(test.bits);
    return row ? { ...test, detects: test.detects.map((word, at) => word & ~row[at]) } : test;
  }

  /** Those of the listed faults that the bits do not count for yet. */
  newAmong(bits: Uint8Array, faults: Int32Array): Int32Array {
    const row = this.rowOf(bits);
    return row ? faults.filter((fault) => !((row[fault >> 5] >> fault) & 1)) : faults;
  }

  private rowOf(bits: Uint8Array): Int32Array | undefined {
    return this.tests.length > 0 ? this.detected.get(patternKey(bits)) : undefined;
  }
}

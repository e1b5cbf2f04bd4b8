/** Tells whether a pattern has been seen, bit for bit. */
export class PatternIndex {
  private readonly seen = new Set<string>();

  constructor(patterns: readonly Uint8Array[] = []) {
    for (const pattern of patterns) this.add(pattern);
  }

  has(pattern: Uint8Array): boolean {
    return this.seen.has(patternKey(pattern));
  }

  /** False if it was there already. */
  add(pattern: Uint8Array): boolean {
    const before = this.seen.size;
    return this.seen.add(patternKey(pattern)).size > before;
  }

  delete(pattern: Uint8Array): void {
    this.seen.delete(patternKey(pattern));
  }
}

export function patternKey(pattern: Uint8Array): string {
  return Buffer.from(pattern.buffer, pattern.byteOffset, pattern.length).toString('latin1');
}

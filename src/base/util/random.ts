/** A seeded generator (sfc32). Every random choice comes from one, so that runs repeat exactly. */
export class Random {
  private readonly state = new Int32Array(4);
  private readonly buffer = new Int32Array(16);
  /** The first filling only stirs the state. */
  private used = this.buffer.length;

  /** Different `stream` numbers give independent sequences for one seed. */
  constructor(seed: number, stream = 0) {
    this.state.set([seed | 0, Math.floor(seed / 2 ** 32) ^ 0x9e3779b9, stream, 1]);
    this.fill(this.buffer);
  }

  /** 32 random bits, as a signed integer. */
  bits(): number {
    if (this.used === this.buffer.length) {
      this.fill(this.buffer);
      this.used = 0;
    }
    return this.buffer[this.used++];
  }

  /** An integer from 0 up to, but not including, `limit`. */
  below(limit: number): number {
    return Math.floor(((this.bits() >>> 0) / 2 ** 32) * limit);
  }

  fill(words: Int32Array): void {
    let [a, b, c, counter] = this.state;
    for (let index = 0; index < words.length; index++) {
      const result = (a + b + counter) | 0;
      counter = (counter + 1) | 0;
      a = b ^ (b >>> 9);
      b = (c + (c << 3)) | 0;
      c = (((c << 21) | (c >>> 11)) + result) | 0;
      words[index] = result;
    }
    this.state.set([a, b, c, counter]);
  }

  shuffle(items: Int32Array): void {
    for (let last = items.length - 1; last > 0; last--) {
      const other = this.below(last + 1);
      const item = items[last];
      items[last] = items[other];
      items[other] = item;
    }
  }
}

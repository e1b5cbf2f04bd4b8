/** Numbered sets of vectors, each a row of bits. */
export class VectorSets {
  /** 32-bit words in a row. */
  readonly words: number;
  /** Vector `k` of a row is bit `k & 31` of word `row * words + (k >> 5)`. Bits past the last vector are 0. */
  readonly bits: Int32Array;

  constructor(
    readonly rowCount: number,
    readonly vectorCount: number,
  ) {
    this.words = Math.ceil(vectorCount / 32);
    this.bits = new Int32Array(rowCount * this.words);
  }

  row(row: number): Int32Array {
    return this.bits.subarray(row * this.words, (row + 1) * this.words);
  }

  /** How many vectors each row holds. */
  sizes(): Int32Array {
    const sizes = new Int32Array(this.rowCount);
    for (let row = 0; row < sizes.length; row++) sizes[row] = this.countShared(row, this, row);
    return sizes;
  }

  /** How many vectors are in both rows. Counting may stop once it has reached `enough`. */
  countShared(row: number, other: VectorSets, otherRow: number, enough: number = this.vectorCount): number {
    const { bits, words } = this;
    const otherBits = other.bits;
    let count = 0;
    for (let word = 0; word < words && count < enough; word++) {
      count += countBits(bits[row * words + word] & otherBits[otherRow * words + word]);
    }
    return count;
  }

  /** A hash of a row's vectors from `first` up to `end`. It is 0 if there are none, and seldom otherwise. */
  signature(row: number, first: number, end: number): number {
    let hash = 0;
    for (let word = first >> 5; word * 32 < end; word++) {
      hash = Math.imul(hash ^ (this.bits[row * this.words + word] & rangeMask(word, first, end)), 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    return hash;
  }
}

/** The bits of a word that stand for the vectors from `first` up to `end`. The range must touch the word. */
export function rangeMask(word: number, first: number, end: number): number {
  return (-1 << Math.max(0, first - word * 32)) & (-1 >>> Math.max(0, word * 32 + 32 - end));
}

export function countBits(word: number): number {
  const pairs = (word - ((word >>> 1) & 0x55555555)) | 0;
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

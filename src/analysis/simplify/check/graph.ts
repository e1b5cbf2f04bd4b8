// A graph of two-input ANDs and XORs with structural hashing, simulated as it grows.
// A literal is `node * 2`, plus 1 if negated. Node 0 is true, as variable 0 is in a formula.

import { Random } from '../../../base/util/random.js';
import { controllingValue, GateFlag } from '../../../design/circuit/gate-graph.js';
import { constantLiteral } from '../../../sat/cnf/formula.js';

const TRUE = constantLiteral(1);
const FALSE = constantLiteral(0);
/** Each word holds 32 vectors. */
const WORDS = 16;

export class Graph {
  /** By node: `GateFlag.Input`, `GateFlag.Parity`, or 0 for an AND. */
  readonly kind: Uint8Array;
  /** By node: the literals that it reads. */
  readonly left: Int32Array;
  readonly right: Int32Array;
  private size = 1;
  /** The hash table: the first node of each bucket, and by node the next. 0 ends a list. */
  private readonly heads: Int32Array;
  private readonly next: Int32Array;
  /** By word, and then by node. */
  private readonly values: Int32Array[];
  private oldestWord = 0;
  private readonly random = new Random(1);

  constructor(readonly capacity: number) {
    const byNode = (): Int32Array => new Int32Array(capacity);
    this.kind = new Uint8Array(capacity);
    this.left = byNode();
    this.right = byNode();
    this.heads = byNode();
    this.next = byNode();
    this.values = Array.from({ length: WORDS }, () => byNode().fill(-1, 0, 1));
  }

  input(): number {
    const node = this.add(GateFlag.Input, 0, 0);
    for (const word of this.values) word[node] = this.random.bits();
    return node * 2;
  }

  /** The literal of a circuit's gate. */
  gate(kind: number, operands: readonly number[]): number {
    const inversion = controllingValue(kind);
    let result = kind & GateFlag.Parity ? FALSE : TRUE;
    for (const operand of operands)
      result = kind & GateFlag.Parity ? this.xor(result, operand ^ inversion) : this.and(result, operand ^ inversion);
    return result ^ (kind & GateFlag.InvertOutput);
  }

  and(first: number, second: number): number {
    const [low, high] = first < second ? [first, second] : [second, first];
    if (low === TRUE || low === high) return high;
    return low === FALSE || (low ^ 1) === high ? FALSE : this.hashed(0, low, high);
  }

  or(first: number, second: number): number {
    return this.and(first ^ 1, second ^ 1) ^ 1;
  }

  /** Whether any simulated vector tells two literals apart. */
  isSeenToDiffer(first: number, second: number): boolean {
    return this.values.some((word) => bitsOf(word, first) !== bitsOf(word, second));
  }

  /** Simulates a vector, given by input node, and 31 that are close to it, in place of the oldest. */
  learn(vector: ReadonlyMap<number, number>): void {
    const word = this.values[this.oldestWord];
    this.oldestWord = (this.oldestWord + 1) % WORDS;
    const given = [...vector.keys()];
    for (const [node, value] of vector) word[node] = -value;
    for (let lane = 1; lane < 32 && given.length > 0; lane++) word[given[this.random.below(given.length)]] ^= 1 << lane;
    for (let node = 1; node < this.size; node++) if (this.kind[node] !== GateFlag.Input) this.simulate(word, node);
  }

  private xor(first: number, second: number): number {
    const [low, high] = [Math.min(first, second) & ~1, Math.max(first, second) & ~1];
    const sign = (first ^ second) & 1;
    if (low === high) return FALSE ^ sign;
    return (low === TRUE ? high ^ 1 : this.hashed(GateFlag.Parity, low, high)) ^ sign;
  }

  private hashed(kind: number, low: number, high: number): number {
    const bucket = ((Math.imul(low, 0x9e3779b1) + high) >>> 0) % this.capacity;
    for (let node = this.heads[bucket]; node > 0; node = this.next[node])
      if (this.left[node] === low && this.right[node] === high && this.kind[node] === kind) return node * 2;
    const node = this.add(kind, low, high);
    this.next[node] = this.heads[bucket];
    this.heads[bucket] = node;
    for (const word of this.values) this.simulate(word, node);
    return node * 2;
  }

  private add(kind: number, left: number, right: number): number {
    if (this.size === this.capacity) throw new Error('the graph of the equivalence check is full');
    this.kind[this.size] = kind;
    this.left[this.size] = left;
    this.right[this.size] = right;
    return this.size++;
  }

  private simulate(word: Int32Array, node: number): void {
    const left = bitsOf(word, this.left[node]);
    const right = bitsOf(word, this.right[node]);
    word[node] = this.kind[node] === GateFlag.Parity ? left ^ right : left & right;
  }
}

function bitsOf(word: Int32Array, literal: number): number {
  return word[literal >> 1] ^ -(literal & 1);
}

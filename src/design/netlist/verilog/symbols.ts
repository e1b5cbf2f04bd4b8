import { grown } from '../../../base/util/arrays.js';

/** A token is an integer: the index of its spelling, and its kind in the low bits. Equal tokens are equal integers. */
export enum TokenKind {
  /** A keyword or an operator. */
  Fixed,
  Name,
  Decimal,
  /** The part of a number from the apostrophe on. */
  Based,
  /** A system function, such as `$signed`. */
  System,
  UndefinedMacro,
  /** A string, a real number or a stray character. */
  Other,
}

const KIND_BITS = 3;
const KIND_MASK = (1 << KIND_BITS) - 1;
const KIND_WORDS = ['', '<name>', '<decimal>', '<based>', '<system>', '<macro>', '<other>'];

export function wordSet(words: string): ReadonlySet<string> {
  return new Set(words.split(/\s+/));
}

export const DIRECTIONS = wordSet('input output inout');
export const NET_TYPES = wordSet('wire tri uwire wand triand wor trior tri0 tri1 trireg supply0 supply1 reg');
export const GATES = wordSet(`and nand or nor xor xnor buf not bufif0 bufif1 notif0 notif1
  nmos pmos rnmos rpmos pullup pulldown`);
export const SWITCHES = wordSet('cmos rcmos tran rtran tranif0 tranif1 rtranif0 rtranif1');
export const ALWAYS = wordSet('always always_ff always_latch always_comb');
export const BEHAVIOURAL = wordSet(`function task generate genvar integer real realtime time event initial
  for while repeat forever case casex casez if begin fork`);
export const OPERATORS = wordSet(`( ) [ ] { } , ; : . # @ = ? + - * / % & | ^ ~ ! < >
  +: -: ** && || ~& ~| ~^ ^~ == != <= >= << >> === !== <<< >>>`);
const OTHER_KEYWORDS = wordSet(`module macromodule endmodule primitive endprimitive specify endspecify specparam
  endfunction endtask parameter localparam defparam assign signed scalared vectored posedge negedge else end`);

const FIXED_WORDS = [
  '<end>',
  ...[OPERATORS, DIRECTIONS, NET_TYPES, GATES, SWITCHES, ALWAYS, BEHAVIOURAL, OTHER_KEYWORDS].flatMap((set) => [
    ...set,
  ]),
];

export const END_OF_FILE = 0;

/** What the parser switches on: the spelling of a keyword or an operator, or else the kind, such as `<name>`. */
export function wordOf(token: number): string {
  const kind = token & KIND_MASK;
  return kind === TokenKind.Fixed ? FIXED_WORDS[token >> KIND_BITS] : KIND_WORDS[kind];
}

export function fixedToken(word: string): number {
  return FIXED_WORDS.indexOf(word) << KIND_BITS;
}

export function isName(token: number): boolean {
  return (token & KIND_MASK) === TokenKind.Name;
}

/** Tokens are numbered densely, in the order of first use. */
export function indexOf(token: number): number {
  return token >> KIND_BITS;
}

export function hashStep(sum: number, code: number): number {
  return Math.imul(sum ^ code, 0x01000193);
}

/** Turns spellings into tokens. Unlike a `Map`, it needs no string for a spelling that it has seen. */
export class Symbols {
  private readonly spellings: string[] = [];
  private tokens = new Int32Array(1024);
  private hashes = new Int32Array(1024);
  /** Open addressing: pairs of a hash and a token, which is 0 in a free slot. */
  private slots = new Int32Array(4096);

  constructor() {
    this.spellings.push(FIXED_WORDS[END_OF_FILE]);
    for (const word of FIXED_WORDS.slice(1)) this.intern(word, 0, word.length, TokenKind.Fixed);
  }

  get count(): number {
    return this.spellings.length;
  }

  spelling(token: number): string {
    return this.spellings[token >> KIND_BITS];
  }

  intern(text: string, start: number, end: number, kind: TokenKind): number {
    let sum = 0;
    for (let at = start; at < end; at++) sum = hashStep(sum, text.charCodeAt(at));
    return this.find(text, start, end, sum, kind, false);
  }

  /** A keyword, or else a name. The scanner takes the steps of the hash as it goes. */
  internWord(text: string, start: number, end: number, sum: number): number {
    return this.find(text, start, end, sum, TokenKind.Name, true);
  }

  private find(text: string, start: number, end: number, sum: number, kind: TokenKind, mayBeKeyword: boolean): number {
    let hash = Math.imul(sum ^ (sum >>> 15), 0x2c1b3c6d);
    hash ^= hash >>> 13;
    const { slots } = this;
    const mask = slots.length - 1;
    let slot = (hash << 1) & mask;
    for (let token = slots[slot + 1]; token !== 0; slot = (slot + 2) & mask, token = slots[slot + 1]) {
      if (slots[slot] !== hash) continue;
      const found = token & KIND_MASK;
      if (found !== kind && !(mayBeKeyword && found === TokenKind.Fixed)) continue;
      if (isSpelled(this.spellings[token >> KIND_BITS], text, start, end)) return token;
    }
    return this.add(text.slice(start, end), kind, hash);
  }

  private add(spelling: string, kind: TokenKind, hash: number): number {
    const index = this.spellings.length;
    this.spellings.push(spelling);
    if (index === this.tokens.length) {
      this.tokens = grown(this.tokens, index + 1);
      this.hashes = grown(this.hashes, index + 1);
    }
    this.tokens[index] = (index << KIND_BITS) | kind;
    this.hashes[index] = hash;
    if (index * 4 > this.slots.length) {
      this.slots = new Int32Array(this.slots.length * 4);
      // In the order of first use, so that a keyword stays ahead of an escaped name that is spelled alike.
      for (let earlier = 1; earlier < index; earlier++) this.place(earlier);
    }
    this.place(index);
    return this.tokens[index];
  }

  private place(index: number): void {
    const { slots } = this;
    const mask = slots.length - 1;
    let slot = (this.hashes[index] << 1) & mask;
    while (slots[slot + 1] !== 0) slot = (slot + 2) & mask;
    slots[slot] = this.hashes[index];
    slots[slot + 1] = this.tokens[index];
  }
}

function isSpelled(spelling: string, text: string, start: number, end: number): boolean {
  if (spelling.length !== end - start) return false;
  // Comparing whole strings has a fixed cost, which the long names of cells repay.
  if (spelling.length > 12) return spelling === text.slice(start, end);
  for (let at = start; at < end; at++) if (spelling.charCodeAt(at - start) !== text.charCodeAt(at)) return false;
  return true;
}

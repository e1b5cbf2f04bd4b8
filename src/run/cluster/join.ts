// Lays the shards' patterns over each other. Each needs few of its bits, so one pattern can serve several shards.

import { lowestBit } from '../../base/util/bits.js';
import { Bit } from '../../design/circuit/gate-graph.js';
import type { State } from '../checkpoint/format.js';

/** The share of its needed bits that a pattern may give up. The faults that this loses are tested again afterwards. */
const MOST_LOST = 0.2;

/** A pattern, and a bit for each input that it needs at 1 or at 0. */
interface Host {
  readonly bits: Uint8Array;
  readonly ones: Int32Array;
  readonly zeros: Int32Array;
}

/** A pattern, and the words of such masks that are not empty. */
interface Guest {
  readonly pattern: Uint8Array;
  readonly neededCount: number;
  readonly words: readonly { readonly at: number; readonly ones: number; readonly zeros: number }[];
}

/** Puts each pattern into the one of other shards that contradicts it least. The caller must simulate the outcome. */
export function joinPatterns(shards: readonly Pick<State, 'patterns' | 'careBits'>[]): Uint8Array[] {
  const hosts: Host[] = [];
  for (const { patterns, careBits = [] } of shards.toSorted(
    (one, other) => other.patterns.length - one.patterns.length,
  )) {
    // Two patterns of one shard stay apart, since a fault may count on both.
    const free = [...hosts];
    const guests = patterns.map((pattern, at) => guestOf(pattern, careBits[at] ?? pattern));
    for (const guest of guests.sort((one, other) => other.neededCount - one.neededCount)) {
      const found = bestHost(free, guest);
      if (found < 0) hosts.push(emptyHost(guest.pattern));
      takeIn(found < 0 ? hosts[hosts.length - 1] : free.splice(found, 1)[0], guest);
    }
  }
  return hosts.map(({ bits }) => bits);
}

function guestOf(pattern: Uint8Array, careBits: Uint8Array): Guest {
  const words: Guest['words'][number][] = [];
  let neededCount = 0;
  for (let first = 0; first < careBits.length; first += 32) {
    let [ones, zeros] = [0, 0];
    for (let input = first; input < Math.min(first + 32, careBits.length); input++) {
      if (careBits[input] === Bit.Unknown) continue;
      neededCount++;
      if (careBits[input] === Bit.One) ones |= 1 << input;
      else zeros |= 1 << input;
    }
    if ((ones | zeros) !== 0) words.push({ at: first >> 5, ones, zeros });
  }
  return { pattern, neededCount, words };
}

function emptyHost(pattern: Uint8Array): Host {
  const wordCount = (pattern.length + 31) >> 5;
  return { bits: pattern.slice(), ones: new Int32Array(wordCount), zeros: new Int32Array(wordCount) };
}

/** -1 if the guest would lose too much in each. */
function bestHost(hosts: readonly Host[], { words, neededCount }: Guest): number {
  let best = -1;
  let allowed = Math.floor(neededCount * MOST_LOST);
  for (let index = 0; index < hosts.length && allowed >= 0; index++) {
    const host = hosts[index];
    let lost = 0;
    for (let word = 0; word < words.length && lost <= allowed; word++) {
      const { at, ones, zeros } = words[word];
      for (let rest = (host.ones[at] & zeros) | (host.zeros[at] & ones); rest !== 0; rest &= rest - 1) lost++;
    }
    if (lost <= allowed) [best, allowed] = [index, lost - 1];
  }
  return best;
}

function takeIn(host: Host, { pattern, words }: Guest): void {
  for (const { at, ones, zeros } of words) {
    const open = ~(host.ones[at] | host.zeros[at]);
    host.ones[at] |= ones & open;
    host.zeros[at] |= zeros & open;
    for (let rest = (ones | zeros) & open; rest !== 0; rest &= rest - 1) {
      const input = (at << 5) + lowestBit(rest);
      host.bits[input] = pattern[input];
    }
  }
}

import { Bit } from './gate-graph.js';

const CHARACTER_OF_BIT = Buffer.from('01X', 'latin1');
const BIT_OF_CHARACTER = new Uint8Array(256).fill(Bit.Unknown);
BIT_OF_CHARACTER[CHARACTER_OF_BIT[Bit.Zero]] = Bit.Zero;
BIT_OF_CHARACTER[CHARACTER_OF_BIT[Bit.One]] = Bit.One;

/** A row of `Bit` values as `0`, `1` and `X`. */
export function bitsToText(bits: Uint8Array): string {
  const characters = Buffer.allocUnsafe(bits.length);
  for (let index = 0; index < bits.length; index++) characters[index] = CHARACTER_OF_BIT[bits[index]];
  return characters.toString('latin1');
}

/** The reverse of `bitsToText`. Any character but `0` and `1` is unknown. */
export function textToBits(text: string): Uint8Array {
  const bits = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++)
    bits[index] = BIT_OF_CHARACTER[text.charCodeAt(index)] ?? Bit.Unknown;
  return bits;
}

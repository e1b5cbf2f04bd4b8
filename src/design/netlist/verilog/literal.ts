import { excerpt } from '../../../base/io/lines.js';
import { type Bit, fromInteger, ONE, resized, X, Z, ZERO } from './bits.js';
import type { Cursor } from './cursor.js';
import { INTEGER_WIDTH, Vector } from './values.js';

const DIGIT_WIDTHS: Readonly<Record<string, number>> = { b: 1, o: 3, h: 4 };
const UNKNOWN_DIGITS: Readonly<Record<string, Bit>> = { x: X, z: Z, '?': Z };

/** Reads a number: `12`, `4'b10xz`, `'shF` or `'1`. */
export function readLiteral(cursor: Cursor): Vector {
  let size: number | undefined;
  if (cursor.is('<decimal>')) {
    const digits = cursor.spelling.replaceAll('_', '');
    if (cursor.peek() !== '<based>') {
      const bits = decimalBits(cursor, digits);
      cursor.advance();
      return new Vector(resized(bits, Math.max(INTEGER_WIDTH, bits.length + 1), ZERO), true);
    }
    size = Number(digits);
    cursor.checkWidth(size, 'the size of this number');
    cursor.advance();
  }
  const text = cursor.spelling.toLowerCase().replace(/['_\s]/g, '');
  const isSigned = text[0] === 's';
  const [base, digits] = isSigned ? [text[1], text.slice(2)] : [text[0], text.slice(1)];
  if (size === undefined && /^[01xz]$/.test(text)) {
    const bit = UNKNOWN_DIGITS[text] ?? (text === '1' ? ONE : ZERO);
    cursor.advance();
    return new Vector([bit], false, bit);
  }
  if (digits === '') throw malformed(cursor);
  const bits = base === 'd' ? decimalBits(cursor, digits) : digitBits(cursor, digits, DIGIT_WIDTHS[base]);
  const highest = bits[bits.length - 1];
  const fill = highest === X || highest === Z ? highest : undefined;
  const width = size ?? Math.max(INTEGER_WIDTH, bits.length);
  cursor.advance();
  return new Vector(resized(bits, width, fill ?? ZERO), isSigned, size === undefined ? fill : undefined);
}

function decimalBits(cursor: Cursor, digits: string): readonly Bit[] {
  if (!/^\d/.test(digits)) return [UNKNOWN_DIGITS[digits]];
  cursor.checkWidth(digits.length * Math.log2(10), 'this number');
  const value = BigInt(digits);
  return fromInteger(value, value.toString(2).length);
}

function digitBits(cursor: Cursor, digits: string, digitWidth: number): Bit[] {
  cursor.checkWidth(digits.length * digitWidth, 'this number');
  const bits: Bit[] = [];
  for (let at = digits.length - 1; at >= 0; at--) {
    const unknown = UNKNOWN_DIGITS[digits[at]];
    const value = Number.parseInt(digits[at], 1 << digitWidth);
    if (unknown === undefined && Number.isNaN(value)) throw malformed(cursor);
    for (let place = 0; place < digitWidth; place++) bits.push(unknown ?? ((value >> place) & 1 ? ONE : ZERO));
  }
  return bits;
}

function malformed(cursor: Cursor): Error {
  return cursor.error(`${excerpt(cursor.spelling)} is not a valid number`);
}

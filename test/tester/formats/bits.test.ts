import { expect, it } from 'vitest';
import { bitsToText, textToBits } from '../../../src/design/circuit/bit-text.js';
import { Bit } from '../../../src/design/circuit/gate-graph.js';

it('converts between bits and text', () => {
  const bits = Uint8Array.of(Bit.One, Bit.Unknown, Bit.Zero, Bit.One);
  expect(bitsToText(bits)).toBe('1X01');
  expect(textToBits('1X01')).toEqual(bits);
  expect(textToBits('1x01')).toEqual(bits);
  expect(bitsToText(textToBits(''))).toBe('');
});

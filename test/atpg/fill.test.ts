import { expect, it } from 'vitest';
import { bitsToText, textToBits } from '../../src/design/circuit/bit-text.js';
import { fillFixed } from '../../src/tester/protocol/fill.js';

it.each([
  ['0', 'XX1X0XX1X', '001000010'],
  ['1', 'XX1X0XX1X', '111101111'],
  ['adjacent', 'XX1X0XX1X', '111100011'],
  ['adjacent', 'XXX', '000'],
  ['x', 'XX1X0XX1X', 'XX1X0XX1X'],
] as const)('fill %s turns %s into %s', (fill, cube, pattern) => {
  expect(bitsToText(fillFixed(textToBits(cube), fill))).toBe(pattern);
});

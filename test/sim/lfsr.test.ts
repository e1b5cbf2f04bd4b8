import { describe, expect, it } from 'vitest';
import { InputError } from '../../src/base/io/errors.js';
import { type Lfsr, LfsrStimuli } from '../../src/sim/lfsr.js';
import { formatPolynomial, parseLfsr } from '../../src/sim/lfsr-text.js';
import { vectorsOf } from '../support/stimuli.js';

/** A register and a scan chain, a clock at a time. Stage 1 is the seed's highest bit. */
function naiveVectors({ taps, seed }: Lfsr, inputCount: number, count: number): string[] {
  const stages = Array.from(seed.toString(2).padStart(taps[0], '0'), Number);
  const chain = new Array(inputCount).fill(0);
  return Array.from({ length: count }, () => {
    for (let clock = 0; clock < inputCount; clock++) {
      stages.unshift(taps.reduce((sum, tap) => sum ^ stages[tap - 1], 0));
      chain.unshift(stages.pop());
      chain.pop();
    }
    return chain.join('');
  });
}

describe('LfsrStimuli', () => {
  it.each([
    ['x+1', 1n],
    ['4,3', 9n],
    ['16,14,13,11', 0xace1n],
    ['32,22,2,1', 0xffffffffn],
    ['33,20', 2n ** 32n],
    ['168,166,153,151', 3n ** 100n],
  ])('gives the vectors of a naive register for %s', (polynomial, seed) => {
    const lfsr = parseLfsr(polynomial, seed);
    for (const inputCount of [1, 5, 32, 33, 100]) {
      const expected = naiveVectors(lfsr, inputCount, 600);
      const stimuli = new LfsrStimuli(600, lfsr, inputCount);
      expect(vectorsOf(stimuli, inputCount, 4)).toEqual(expected);
      expect(vectorsOf(stimuli, inputCount, 16, 64)).toEqual(expected.slice(64));
    }
  });

  it('gives the example of the manual', () => {
    expect(vectorsOf(new LfsrStimuli(4, parseLfsr('x^4+x^3+1'), 5), 5)).toEqual(['10001', '01100', '11101', '10001']);
  });

  it.each([
    ['4,3', 7, 15],
    ['4,3', 6, 5],
    ['4,3', 15, 1],
    ['4,3,2,1', 7, 5],
    ['64,0', 1, 64],
    ['16,14,13,11', 2, 65_535],
    ['16,14,13,11', 3, 21_845],
    ['31,28', 2, undefined],
  ])('finds that %s on %i inputs has the period %s', (polynomial, inputCount, period) => {
    const stimuli = new LfsrStimuli(66_000, parseLfsr(polynomial), inputCount);
    vectorsOf(stimuli, inputCount, 4, 65_984);
    expect(stimuli.period).toBe(period);
  });
});

describe('parseLfsr', () => {
  it.each([
    ['x^16+x^14+x^13+x^11+1'],
    ['1 + X11 + x^13 + x ^ 14 + x16'],
    ['16,14,13,11'],
    ['0 11 13 14 16'],
    ['0x16801'],
    [[16, 14, 13, 11]],
  ])('reads %s', (polynomial) => {
    expect(formatPolynomial(parseLfsr(polynomial))).toBe('x^16+x^14+x^13+x^11+1');
  });

  it.each([44_257, '44257', '0xACE1', '0b1010_1100_1110_0001'])('reads the seed %s', (seed) => {
    expect(parseLfsr('16,14,13,11', seed).seed).toBe(0xace1n);
  });

  it.each<[string, string | number, string]>([
    ['x^4+y', 1, 'cannot be read'],
    ['19', 1, 'cannot be read'],
    ['', 1, 'cannot be read'],
    ['x^4+x^3', 1, 'lacks the term 1'],
    ['0xb400', 1, 'lacks the term 1'],
    ['4,3,3', 1, 'exponent 3 twice'],
    ['1', 1, 'degree from 1'],
    ['x^99999999999+1', 1, 'degree from 1'],
    ['4,3', 0, 'must not be 0'],
    ['4,3', 16, 'does not fit'],
    ['4,3', -1, 'whole number'],
    ['64,63', 2 ** 60, 'whole number'],
  ])('refuses %j with the seed %s', (polynomial, seed, message) => {
    expect(() => parseLfsr(polynomial, seed)).toThrow(InputError);
    expect(() => parseLfsr(polynomial, seed)).toThrow(message);
  });
});

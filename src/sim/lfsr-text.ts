// The ways in which users write an LFSR's polynomial and seed.
import { InputError } from '../base/io/errors.js';
import { excerpt } from '../base/io/lines.js';
import type { Lfsr } from './lfsr.js';

/** Far above any real register; it keeps a mistyped exponent from filling the memory. */
const MAX_DEGREE = 65_536;
const FORMS = 'write it as x^16+x^14+x^13+x^11+1, as 16,14,13,11 or as 0x16801';

export function parseLfsr(polynomial: string | readonly number[], seed: string | number | bigint = 1): Lfsr {
  const text = String(polynomial).trim();
  function refuse(problem: string): never {
    throw new InputError(`the LFSR polynomial ${excerpt(text)} ${problem}`);
  }
  const exponents = parseExponents(text)?.sort((a, b) => b - a) ?? refuse(`cannot be read: ${FORMS}`);
  const twice = exponents.find((exponent, at) => exponent === exponents[at + 1]);
  if (twice !== undefined) refuse(`has the exponent ${twice} twice`);
  if (exponents.pop() !== 0) refuse(`lacks the term 1: ${FORMS}`);
  if (!(exponents[0] <= MAX_DEGREE)) refuse(`must have a degree from 1 to ${MAX_DEGREE}`);
  return { taps: exponents, seed: parseSeed(seed, exponents[0]) };
}

export function formatPolynomial({ taps }: Lfsr): string {
  return [...taps.map((tap) => (tap === 1 ? 'x' : `x^${tap}`)), '1'].join('+');
}

function parseExponents(text: string): number[] | undefined {
  if (/^0x[\da-f]+$/i.test(text)) {
    const coefficients = [...BigInt(text).toString(2)].reverse();
    return coefficients.flatMap((coefficient, exponent) => (coefficient === '1' ? exponent : []));
  }
  // A lone number could as well be the coefficients in decimal, so it is not taken for an exponent.
  if (/^\d+([\s,]+\d+)+$/.test(text)) {
    const exponents = text.split(/[\s,]+/).map(Number);
    return exponents.includes(0) ? exponents : [...exponents, 0];
  }
  const terms = text.split('+').map((term) => /^\s*(?:(1)|x(?:\s*\^?\s*(\d+))?)\s*$/i.exec(term));
  return terms.every((term) => term !== null)
    ? terms.map(([, one, power = 1]) => (one ? 0 : Number(power)))
    : undefined;
}

function parseSeed(seed: string | number | bigint, degree: number): bigint {
  const text = String(seed).replaceAll('_', '');
  if (!/^(\d+|0x[\da-f]+|0b[01]+)$/i.test(text) || (typeof seed === 'number' && !Number.isSafeInteger(seed))) {
    throw new InputError(`the LFSR seed must be a whole number such as 44257, 0xace1 or 0b101, not ${excerpt(text)}`);
  }
  const value = BigInt(text);
  if (value === 0n) throw new InputError('the LFSR seed must not be 0: the register would never leave that state');
  if (value >> BigInt(degree) > 0n) {
    throw new InputError(`the LFSR seed ${excerpt(text)} does not fit in the register's ${degree} bits`);
  }
  return value;
}

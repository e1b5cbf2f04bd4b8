// What given patterns do not compare: each X in an expected response, where the circuit gives a definite value.
import { type Mask, type Masks, maskedCount } from '../../sim/masks.js';
import type { Pattern, PatternSet } from './pattern-set.js';
import { Tester } from './tester.js';

/**
 * Nothing if no comparison is lost. An X that the circuit gives too is no mask: it detects nothing as it is, and may
 * be compared once the pattern's open bits are filled.
 */
export function masksOf(tester: Tester, { patterns }: PatternSet, vectors: readonly Uint8Array[]): Masks | undefined {
  const places = [...patterns.keys()].filter((place) => patterns[place].response?.includes('X'));
  if (places.length === 0) return undefined;
  const masks: (Mask | undefined)[] = patterns.map(() => undefined);
  tester.responses(places.map((place) => vectors[place])).forEach((actual, at) => {
    const { response: expected = actual } = patterns[places[at]];
    if (expected === actual) return;
    const mask = new Uint8Array(actual.length);
    for (let bit = 0; bit < mask.length; bit++) mask[bit] = Number(expected[bit] === 'X' && actual[bit] !== 'X');
    if (mask.includes(1)) masks[places[at]] = mask;
  });
  return masks.some((mask) => mask) ? masks : undefined;
}

/** A response as it is written again. */
export function withMask(response: string, mask: Mask | undefined): string {
  return mask ? Array.from(response, (bit, at) => (mask[at] ? 'X' : bit)).join('') : response;
}

export function countMasked(masks: Masks = []): number {
  return masks.reduce((sum, mask) => sum + maskedCount(mask), 0);
}

/** The tester for patterns that replace a set. What the set never compares may be beyond its tester, so it stays unread. */
export function withoutUnread(tester: Tester, { outputs, patterns }: PatternSet, masks: Masks): Tester {
  const { view, plan, timing, columns } = tester;
  const unread = [...outputs.keys()].filter((bit) => patterns.every(({ response }) => response?.[bit] === 'X'));
  if (unread.length === outputs.length) return tester;
  const outputCount = view.design.outputs.length;
  const isMasked = plan.isMasked.slice();
  for (const bit of unread.filter((each) => masks.some((mask) => mask?.[each])))
    isMasked[bit < outputCount ? bit : outputCount + columns.scanned[bit - outputCount]] = 1;
  return new Tester(view, { ...plan, isMasked }, timing);
}

/** Vectors of free bits as they are written. `simulated` are the engine's responses. */
export function patternsOf(
  tester: Tester,
  vectors: readonly Uint8Array[],
  masks?: Masks,
  simulated?: readonly Uint8Array[],
): Pattern[] {
  const responses = vectors.length > 0 ? tester.responses(vectors, simulated) : [];
  return vectors.map((bits, at) => ({
    stimulus: tester.columns.stimulus(bits),
    response: withMask(responses[at], masks?.[at]),
  }));
}

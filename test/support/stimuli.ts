import type { BlockSimulator } from '../../src/sim/block-simulator.js';
import type { Stimuli } from '../../src/sim/stimuli.js';

/** The vectors that generated stimuli put on the inputs, as text, taken `words * 32` at a time from `from` on. */
export function vectorsOf(stimuli: Stimuli, inputCount: number, words = 4, from = 0): string[] {
  const inputOnes = new Int32Array(inputCount * words);
  const vectors: string[] = [];
  for (let first = from; first < stimuli.count; first += words * 32) {
    const count = Math.min(words * 32, stimuli.count - first);
    stimuli.load({ inputOnes, words } as BlockSimulator, first, count);
    for (let lane = 0; lane < count; lane++) {
      const bitOf = (input: number) => (inputOnes[input * words + (lane >> 5)] >> lane) & 1;
      vectors.push(Array.from({ length: inputCount }, (_, input) => bitOf(input)).join(''));
    }
  }
  return vectors;
}

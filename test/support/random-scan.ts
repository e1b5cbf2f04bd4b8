import { Random } from '../../src/base/util/random.js';
import { type CircuitSize, randomBench } from './random-circuits.js';

/** A `randomBench` in which some inputs are flip-flops, each reading any net. */
export function randomScanBench(seed: number, size: CircuitSize = {}): string {
  const random = new Random(seed, 3);
  const text = randomBench(seed, size);
  const netCount = text.match(/^INPUT|=/gm)?.length ?? 0;
  return text.replace(/^INPUT\((.+)\)$/gm, (line, net) =>
    random.below(4) === 0 ? `${net} = DFF(n${random.below(netCount)})` : line,
  );
}

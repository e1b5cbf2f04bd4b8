import { Random } from '../../base/util/random.js';
import { type Indexed, picked } from '../model.js';

/** How many faults to draw, without replacement. */
export interface Sample {
  readonly size: number;
  readonly seed: number;
}

/** Apart from the streams that make patterns, so that a sample is independent of the patterns that grade it. */
const SAMPLE_STREAM = 0x5a3d;

/** Every index below `population` once, in random order. Memory grows with the draws, not with the population. */
export function* shuffledIndices(population: number, seed: number): Generator<number> {
  const random = new Random(seed, SAMPLE_STREAM);
  const moved = new Map<number, number>();
  for (let drawn = 0; drawn < population; drawn++) {
    // The pairs of a large circuit outnumber what 32 bits can choose from.
    const fraction = ((random.bits() >>> 12) * 2 ** 32 + (random.bits() >>> 0)) / 2 ** 52;
    const place = drawn + Math.floor(fraction * (population - drawn));
    yield moved.get(place) ?? place;
    moved.set(place, moved.get(drawn) ?? drawn);
    moved.delete(drawn);
  }
}

/** The sample's indices in ascending order. All of them, if there is no sample or it is as large as the population. */
export function chooseIndices(population: number, sample?: Sample): Float64Array {
  const indices = new Float64Array(Math.min(population, sample?.size ?? population));
  if (!sample || sample.size >= population) {
    for (let index = 0; index < population; index++) indices[index] = index;
    return indices;
  }
  const draws = shuffledIndices(population, sample.seed);
  return indices.map(() => draws.next().value).sort();
}

/** All the faults, or a uniform sample in their order. */
export function drawSample<Fault>(
  all: Indexed<Fault>,
  sample?: Sample,
): { faults: Indexed<Fault>; population?: number } {
  return sample ? { faults: picked(all, chooseIndices(all.length, sample)), population: all.length } : { faults: all };
}

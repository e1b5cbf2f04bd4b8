import Flatbush from 'flatbush';
import { grown } from '../../base/util/arrays.js';

/** Neighbours are sorted into so many bands of distance, which costs less than a full sort. */
const BANDS = 64;

/** The targets that one defect can hit together with a given one, roughly nearest first. */
export class Neighbours {
  count = 0;
  targets = new Int32Array(256);
  /** Rising. No smaller square hits both. */
  distances = new Int32Array(256);
  private bands = new Int32Array(256);
  private readonly starts = new Int32Array(BANDS + 2);
  private readonly index: Flatbush;

  constructor(
    private readonly boxes: Int32Array,
    private readonly most: number,
  ) {
    this.index = new Flatbush(boxes.length / 4, 16, Int32Array);
    for (let at = 0; at < boxes.length; at += 4) {
      const [x0, y0, x1, y1] = [boxes[at], boxes[at + 1], boxes[at + 2], boxes[at + 3]];
      this.index.add(Math.min(x0, x1), Math.min(y0, y1), Math.max(x0, x1), Math.max(y0, y1));
    }
    this.index.finish();
  }

  find(target: number): void {
    const { boxes, most, starts } = this;
    const left = boxes[4 * target];
    const bottom = boxes[4 * target + 1];
    const right = boxes[4 * target + 2];
    const top = boxes[4 * target + 3];
    const near = this.index.search(left - most, bottom - most, right + most, top + most);
    if (near.length > this.targets.length) {
      this.targets = grown(this.targets, near.length);
      this.distances = grown(this.distances, near.length);
      this.bands = grown(this.bands, near.length);
    }
    const { targets, distances, bands } = this;
    const width = Math.ceil(most / BANDS);
    starts.fill(0);
    for (let at = 0; at < near.length; at++) {
      const other = 4 * near[at];
      const across = Math.max(boxes[other] - right, left - boxes[other + 2]);
      const up = Math.max(boxes[other + 1] - top, bottom - boxes[other + 3]);
      bands[at] = Math.min(BANDS, (Math.max(0, across, up) / width) | 0);
      starts[bands[at] + 1]++;
    }
    for (let band = 0; band < BANDS; band++) starts[band + 1] += starts[band];
    this.count = starts[BANDS];
    for (let at = 0; at < near.length; at++) {
      const place = starts[bands[at]]++;
      targets[place] = near[at];
      distances[place] = bands[at] * width;
    }
  }
}

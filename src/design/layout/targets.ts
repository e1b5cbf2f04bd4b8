import { IntList } from '../../base/util/arrays.js';
import type { Rect } from './geometry.js';
import type { DefectSizes } from './size-integral.js';

/** Longer targets are split, so that each has few neighbours. In sizes of the largest defect. */
const LONGEST = 3;

/**
 * What defects can hit on one layer. A square hits a target if it reaches right of its left bound, left of its right
 * bound, and likewise up and down. With the bounds in order, that is touching a rectangle. With one pair swapped it is
 * cutting across a wire, and with both it is covering a via.
 */
export class Targets {
  /** Left, bottom, right and top of each. */
  readonly bounds = new IntList();
  /** Targets with one label do the same harm. */
  readonly labels = new IntList();

  constructor(readonly sizes: DefectSizes) {}

  add([left, bottom, right, top]: Rect, label: number): void {
    const { most } = this.sizes;
    if (left - right >= most || bottom - top >= most) return;
    const step = Math.ceil(LONGEST * most);
    for (let x = left; x === left || x < right; x += step) {
      for (let y = bottom; y === bottom || y < top; y += step) {
        this.bounds.push(x);
        this.bounds.push(y);
        this.bounds.push(Math.min(right, x + step));
        this.bounds.push(Math.min(top, y + step));
        this.labels.push(label);
      }
    }
  }
}

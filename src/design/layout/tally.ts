import { grown } from '../../base/util/arrays.js';

const WEIGHT = 0;
const LARGEST = 1;
const LAYER = 2;
const X = 3;
const Y = 4;
const FIELDS = 5;

/** Adds up the weight of each numbered fault, and remembers the place that gave the most. */
export class Tally {
  private fields = new Float64Array(64 * FIELDS);

  /** Whether this is the fault's largest part so far. */
  add(fault: number, weight: number, layer: number, x: number, y: number): boolean {
    const at = fault * FIELDS;
    if (at >= this.fields.length) this.fields = grown(this.fields, at + FIELDS);
    const { fields } = this;
    fields[at + WEIGHT] += weight;
    if (weight <= fields[at + LARGEST]) return false;
    fields[at + LARGEST] = weight;
    fields[at + LAYER] = layer;
    fields[at + X] = x;
    fields[at + Y] = y;
    return true;
  }

  weight(fault: number): number {
    return this.fields[fault * FIELDS + WEIGHT] ?? 0;
  }

  place(fault: number): { layer: number; x: number; y: number } {
    const { fields } = this;
    const at = fault * FIELDS;
    return { layer: fields[at + LAYER], x: fields[at + X], y: fields[at + Y] };
  }
}

/** A fault's weight and where it is likeliest, in grid steps. */
export interface Weighted {
  readonly weight: number;
  readonly layer: number;
  readonly x: number;
  readonly y: number;
}

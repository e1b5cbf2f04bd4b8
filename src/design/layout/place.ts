/** A point of a layout, in micrometres. */
export interface Place {
  readonly layer: string;
  readonly x: number;
  readonly y: number;
}

// Compiled into the kernels too, so it holds nothing but this enum.

export enum Outcome {
  Found,
  Impossible,
  GaveUp,
}

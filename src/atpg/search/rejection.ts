// Compiled into the kernels too, so it holds nothing but this enum.

/** Why a secondary fault was not added to a cube. None of these proves anything about the fault. */
export enum Rejection {
  /** The quick look ruled it out. */
  Screened = -1,
  /** The search found that it does not fit. */
  Refuted = -2,
  GaveUp = -3,
}

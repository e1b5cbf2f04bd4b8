// Compiled into the kernels too, so it holds nothing but this enum.

/** What a variable of a miter stands for. */
export enum Role {
  /** The AND or the XOR inside a faulty gate, before its output is inverted. */
  Faulty,
  /** A link of the D-chain: the gate differs, and so does a gate after it, unless it is observed. */
  Link,
  /** Under a guard: whether the gate keeps a value with the forced sites unknown. */
  Steady,
  /** Part of a wide XOR, or of the question as a whole. */
  Helper,
}

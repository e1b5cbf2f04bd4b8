// Compiled into the kernels too, so it holds nothing but this enum.

/** What implication found out about a case. Every finding but the first proves that it has no test. */
export enum Finding {
  Nothing,
  /** It needs two equivalent nets to differ. */
  Equivalence,
  /** Its conditions and excitation contradict each other. */
  NoExcitation,
  /** Its one site is untestable as a stuck-at fault, whatever the conditions. */
  StuckAt,
  /** What the effect needs to pass its dominators contradicts the rest. */
  NoPassage,
  /** The implied values block or cancel the effect on every path. */
  NoPath,
}

/** One way to apply patterns. It drives `inputs`, and calls `check` with indices into the outputs and then `observed`. */
export interface Method {
  /** Finishes the sentence "This testbench ...". */
  readonly summary: string;
  /** What else than the primary outputs it checks, for messages. */
  readonly observed: readonly string[];
  readonly declarations: Iterable<string>;
  /** The statements of the `initial` block. */
  readonly statements: Iterable<string>;
}
